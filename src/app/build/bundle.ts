// The two scripts of a page: the one that draws it, and the one that runs the model in workers.
import { dirname, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { TicklessError } from "../../checks/errors.ts";
import { libraryUrl } from "../../checks/library.ts";
import { show } from "../../checks/text.ts";
import type { Modules } from "./modules.ts";
import type { Esbuild, EsbuildMessage } from "./packages.ts";

const quoted = (module: string) => JSON.stringify(libraryUrl(`app/${module}`));

export async function bundlePage(esbuild: Esbuild, modules: Modules): Promise<string> {
  const entry = `import * as dagre from "tool:@dagrejs/dagre";
    import { start } from ${quoted("page/main")};
    start({ Graph: dagre.Graph, layout: dagre.layout });`;
  return `(()=>{"use strict";${await bundle(esbuild, modules, entry, ".")}})()`;
}

/**
 * A function of a `Host`. It is no module, since a page on disk can start only plain workers, and it
 * is async for the sake of a model's top-level `await`.
 */
export async function bundleWorker(
  esbuild: Esbuild,
  modules: Modules,
  model: string,
): Promise<string> {
  const entry = `import model from ${JSON.stringify(pathToFileURL(model).href)};
    import { serve } from ${quoted("worker/serve")};
    serve(model);`;
  const code = await bundle(esbuild, modules, entry, dirname(model));
  // esbuild's `using` looks for these symbols where a browser has none of its own.
  const symbols = ["dispose", "asyncDispose"]
    .map((name) => `Symbol.${name}??=Symbol.for("Symbol.${name}");`).join("");
  return `(async function(__tickless){"use strict";${symbols}${code}\n})`;
}

async function bundle(esbuild: Esbuild, modules: Modules, contents: string, resolveDir: string) {
  const { outputFiles } = await esbuild.build({
    stdin: { contents, resolveDir },
    plugins: [modules.plugin],
    bundle: true,
    write: false,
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
  return outputFiles[0].text;
}

function describe({ text, location }: EsbuildMessage): string {
  const isOfEntry = !location || location.file === "<stdin>";
  if (isOfEntry && /No matching export .* "default"/.test(text)) {
    return "it has no model, so add export default defineModel({ … })";
  }
  const isPlaced = isOfEntry || /, line \d+$/.test(text);
  return isPlaced ? text : `${text}, in ${show(relative(".", location.file))}`;
}
