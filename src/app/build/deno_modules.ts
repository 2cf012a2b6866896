// Deno's own answers about modules, so that import maps, `npm:` and `jsr:` mean in the page what
// they mean to `tickless run`.
import module from "node:module";
import { TicklessError } from "../../checks/errors.ts";

const RESOLVER = "tickless-resolver.mjs";
const SOURCE = "export default (specifier) => import.meta.resolve(specifier)";
let isHooked = false;

/** The URL of what `importer` imports by `specifier`. A package is fetched if need be. */
export async function resolveInDeno(specifier: string, importer: string): Promise<string> {
  const resolve = await resolverBeside(importer);
  const url = resolve(specifier);
  if (!/^(npm|jsr):/.test(url)) return url;
  await import(url);
  return resolve(specifier);
}

/** Deno resolves only on behalf of the module that asks, so we make up one in the same folder. */
async function resolverBeside(importer: string): Promise<(specifier: string) => string> {
  if (!importer.startsWith("file:") || module.registerHooks === undefined) {
    return (specifier) => import.meta.resolve(specifier);
  }
  if (!isHooked) {
    isHooked = true;
    module.registerHooks({
      load: (url, context, next) =>
        url.endsWith(`/${RESOLVER}`)
          ? { format: "module", source: SOURCE, shortCircuit: true }
          : next(url, context),
    });
  }
  return (await import(new URL(RESOLVER, importer).href)).default;
}

/** The text of a remote file, through Deno's cache and permissions where it can import text. */
export async function remoteText(url: string): Promise<string> {
  try {
    return (await import(url, { with: { type: "text" } })).default;
  } catch {
    const response = await fetch(url);
    if (response.ok) return await response.text();
    throw new TicklessError(`${url} answers with status ${response.status}`);
  }
}
