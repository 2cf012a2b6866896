// The two scripts of a page: the one that draws it, and the one that runs the model in workers.
import { dirname, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { TicklessError } from "../../checks/errors.ts";
import { libraryUrl } from "../../checks/library.ts";
import { show } from "../../checks/text.ts";
import type { SourceLine } from "../stand_ins/host.ts";
import type { Modules } from "./modules.ts";
import type { Esbuild, EsbuildMessage } from "./packages.ts";
import { sourceLinesOf } from "./source_lines.ts";

const quoted = (module: string) => JSON.stringify(libraryUrl(`app/${module}`));

export async function bundlePage(esbuild: Esbuild, modules: Modules): Promise<string> {
  const entry = `import * as dagre from "tool:@dagrejs/dagre";
    import { start } from ${quoted("page/main")};
    start({ Graph: dagre.Graph, layout: dagre.layout });`;
  return `(()=>{"use strict";${(await bundle(esbuild, modules, entry, ".")).code}})()`;
}

/**
 * A function of a `Host`. It is no module, since a page on disk can start only plain workers, and it
 * is async for the sake of a model's top-level `await`.
 */
export async function bundleWorker(
  esbuild: Esbuild,
  modules: Modules,
  model: string,
): Promise<{ worker: string; lines: SourceLine[] }> {
  const entry = `import model from ${JSON.stringify(pathToFileURL(model).href)};
    import { serve } from ${quoted("worker/serve")};
    serve(model);`;
  const { code, map } = await bundle(esbuild, modules, entry, dirname(model));
  // esbuild's `using` looks for these symbols where a browser has none of its own.
  const symbols = ["dispose", "asyncDispose"]
    .map((name) => `Symbol.${name}??=Symbol.for("Symbol.${name}");`).join("");
  // The code has rows of its own, from the second on.
  const worker = `(async function(__tickless){"use strict";${symbols}\n${code}\n})`;
  return { worker, lines: sourceLinesOf(map) };
}

async function bundle(esbuild: Esbuild, modules: Modules, contents: string, resolveDir: string) {
  const { outputFiles } = await esbuild.build({
    stdin: { contents, resolveDir },
    plugins: [modules.plugin],
    bundle: true,
    write: false,
    outfile: "script.js",
    sourcemap: "external",
    sourcesContent: false,
    format: "esm",
    platform: "browser",
    target: "es2022",
    minify: true,
    // Processes are named after their functions.
    keepNames: true,
    legalComments: "eof",
    define: { "import.meta": "{}" },
    tsconfigRaw: "{}",
    logLevel: "silent",
  }).catch((error) => {
    throw error.errors?.length > 0 ? new TicklessError(describe(error.errors[0])) : error;
  });
  const [map, code] = outputFiles.map(({ text }) => text);
  return { code, map };
}

function describe({ text, location }: EsbuildMessage): string {
  const isOfEntry = !location || location.file === "<stdin>";
  if (isOfEntry && /No matching export .* "default"/.test(text)) {
    return "it has no model, so add export default defineModel({ … })";
  }
  const isPlaced = isOfEntry || /, line \d+$/.test(text);
  return isPlaced ? text : `${text}, in ${show(relative(".", location.file))}`;
}
