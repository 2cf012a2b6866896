import { libraryUrl } from "../../checks/library.ts";
import { builtin } from "../../data/builtin.ts";
import { type Import, PACKAGE, watchImports } from "./imports.ts";
import { isScript, namedFiles } from "./named_files.ts";
import { type FileAccess, watchReads } from "./reads.ts";

const TICKLESS = /^((jsr|npm):\/?)?@tickless\/sim\b/;

/**
 * Begins to watch what a model loads and reads in this thread. Call it before the model is loaded.
 * The function that it gives takes the URLs that are new since its last call.
 *
 * A package stands for itself by its package.json and the file that was imported from it. Tickless
 * is left out, as it differs between runtimes.
 */
export async function watchSources(
  model: URL,
  onTouch?: (touch: FileAccess) => void,
): Promise<() => string[]> {
  const [all, own, read] = [new Set<string>(), new Set<string>(), new Set<string>()];
  // Reads come first, as the watch on imports hands out the functions that this replaces.
  await watchReads((url) => void (all.has(url) || read.add(url)), onTouch);
  const takeImports = await watchImports();
  if (takeImports === undefined && model.protocol === "file:") {
    for (const { href } of namedFiles(model, await builtin("fs"))) read.add(href);
  }
  let fresh: string[] = [];
  const add = (url: string) => void (all.has(url) || (all.add(url), fresh.push(url)));
  const packageOf = (url: string) => PACKAGE.exec(url)?.[0];
  const isForeign = (url: string) => ![undefined, packageOf(model.href)].includes(packageOf(url));

  function follow(imports: Import[]) {
    for (const { specifier, parent = "", url } of imports) {
      const isModel = own.size === 0 && specifier === model.href;
      if (!isModel && !own.has(parent)) continue;
      if (TICKLESS.test(specifier) || isLibrary(url) || /^(node|data|blob):/.test(url)) continue;
      add(url);
      if (isForeign(url)) add(`${packageOf(url)}package.json`);
      else if (isModel || url.startsWith("file:")) own.add(url);
    }
  }
  return () => {
    follow(takeImports?.() ?? []);
    // Some loaders read modules as any other file.
    for (const url of read) {
      if (!isLibrary(url) && !(isForeign(url) && isScript(new URL(url)))) add(url);
    }
    read.clear();
    const taken = fresh;
    fresh = [];
    return taken;
  };
}

function isLibrary(url: string): boolean {
  const library = libraryUrl();
  if (library === undefined) return false;
  return url.startsWith(library) || url.replace(/mod\.[jt]s$/, "src/") === library;
}
