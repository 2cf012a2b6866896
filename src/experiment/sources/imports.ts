import { builtin } from "../../data/builtin.ts";
import { WATCHED_FS } from "./reads.ts";

/** One import, as the runtime resolved it. */
export interface Import {
  specifier: string;
  parent?: string;
  url: string;
}

/** For Node 20, whose hooks run on a thread of their own. */
const HOOKS = `let port;
export const initialize = (data) => void (port = data);
export async function resolve(specifier, context, next) {
  const result = await next(specifier, context);
  port.postMessage({ specifier, parent: context.parentURL, url: result.url });
  return result;
}`;

/**
 * Begins to note this thread's imports. The function that it gives takes those noted so far. There
 * is none if the runtime cannot tell of them.
 */
export async function watchImports(): Promise<(() => Import[]) | undefined> {
  const module = await builtin("module");
  if ("Bun" in globalThis) return undefined;
  const imports: Import[] = [];
  if (module.registerHooks !== undefined) {
    module.registerHooks({
      resolve(specifier, context, next) {
        const [result, parent] = [next(specifier, context), context.parentURL];
        imports.push({ specifier, parent, url: result.url });
        const needsStandIn = "Deno" in globalThis && result.url === "node:fs" &&
          parent?.startsWith("file:") && !PACKAGE.test(parent) && !parent.endsWith(".cjs");
        return needsStandIn ? { url: WATCHED_FS, shortCircuit: true } : result;
      },
    });
    return () => imports.splice(0);
  }
  if ("Deno" in globalThis || module.register === undefined) return undefined;
  const { MessageChannel, receiveMessageOnPort } = await builtin("worker_threads");
  const { port1, port2 } = new MessageChannel();
  module.register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, {
    data: port2,
    transferList: [port2],
  });
  return () => {
    for (let next; (next = receiveMessageOnPort(port1));) imports.push(next.message);
    return imports.splice(0);
  };
}

/** Matches the URL of a package's folder, in node_modules or in Deno's cache. */
export const PACKAGE: RegExp =
  /^file:.*\/(node_modules\/(@[^/]+\/)?[^/]+|npm\/[^/]+\/(@[^/]+\/)?[^/]+\/\d+\.\d+\.[^/]+)\//;
