// TypeScript and `using` on a Node that lacks them. The command finds esbuild, and names its folder
// in the environment, where each of its threads and processes finds it.
import { builtin, hasBuiltins } from "../../data/builtin.ts";

export const COMPILER_VARIABLE = "TICKLESS_ESBUILD";
/** The `code` of the error for a file that does not compile. */
export const NOT_COMPILED = "ERR_TICKLESS_NOT_COMPILED";
export const TYPESCRIPT: RegExp = /\.(m?ts|tsx)$/;
export const USING: RegExp = /^(?!\s*(\/\/|\/?\*)).*\busing\s+[\w$]+\s*([=:]|of\b)/m;

/** They run on a thread of their own. Packages and plain JavaScript are left as they are. */
const HOOKS = `import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
let folder;
export const initialize = (data) => void (folder = data);
export async function load(url, context, next) {
  const path = url.startsWith("file:") && !url.includes("/node_modules/") ? fileURLToPath(url) : "";
  const isTyped = ${TYPESCRIPT}.test(path);
  const text = isTyped || /\\.m?js$/.test(path) ? readFileSync(path, "utf8") : "";
  if (!isTyped && !(${USING}.test(text) && /\\b(im|ex)port\\b/.test(text))) return next(url, context);
  try {
    const { code } = await createRequire(folder + "/package.json")(folder).transform(text, {
      loader: isTyped ? (path.endsWith("x") ? "tsx" : "ts") : "js",
      target: "node" + process.versions.node,
      sourcefile: url,
      sourcemap: "inline",
      sourcesContent: false,
    });
    return { format: "module", source: code, shortCircuit: true };
  } catch (error) {
    const { text, location } = error.errors?.[0] ?? {};
    if (!location) throw error;
    const message = text + "\\n    at " + [path, location.line, location.column + 1].join(":");
    throw Object.assign(new Error(message), { code: "${NOT_COMPILED}" });
  }
}`;

let isRegistered = false;

/** From now on this thread compiles what it imports, if the command has asked for that. */
export async function useCompiler(): Promise<void> {
  if (isRegistered || !hasBuiltins() || "Deno" in globalThis || "Bun" in globalThis) return;
  const [process, module] = await Promise.all([builtin("process"), builtin("module")]);
  const folder = process.env[COMPILER_VARIABLE];
  if (!folder || isRegistered || module.register === undefined) return;
  isRegistered = true;
  // So that a stack has the user's own lines.
  process.setSourceMapsEnabled(true);
  module.register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, { data: folder });
}
