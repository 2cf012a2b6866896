// The esbuild plugin that finds and loads the modules of a page.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TicklessError } from "../../checks/errors.ts";
import { libraryUrl } from "../../checks/library.ts";
import { show } from "../../checks/text.ts";
import { PACKAGE } from "../../experiment/sources/imports.ts";
import { MODEL_FOLDER } from "../stand_ins/paths.ts";
import { remoteText, resolveInDeno } from "./deno_modules.ts";
import { builtinSource, HOST_NAMES, importOfRuntime } from "./lacks.ts";
import { withoutObserved } from "./observed.ts";
import type {
  Esbuild,
  EsbuildBuild,
  EsbuildImport,
  EsbuildLocation,
  EsbuildSource,
  Tool,
} from "./packages.ts";
import { OWN, SOURCE_MAP } from "./source_lines.ts";
import { folderOf, packageAround } from "./packages.ts";

const TICKLESS = /^(?:(?:jsr|npm):\/?)?@tickless\/sim(?:@[^/]+)?(?:\/(\w+))?$/;
/** Marks a question that we put to esbuild's own resolver. */
const ASKED_BY_US = "asked by us";
const LOADERS: Record<string, string> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".tsx": "tsx",
  ".jsx": "jsx",
};

export class Modules {
  /** The text of each of the model's own files, by its path. */
  readonly own: Map<string, string> = new Map();
  /** The files of packages that were loaded. */
  readonly foreign: Set<string> = new Set();
  readonly #esbuild: Esbuild;
  readonly #folder: string;
  readonly #onInput: (path: string) => void;

  constructor(esbuild: Esbuild, model: string, onInput: (path: string) => void) {
    this.#esbuild = esbuild;
    this.#folder = dirname(model);
    this.#onInput = onInput;
  }

  get plugin(): object {
    const setup = (build: EsbuildBuild) => {
      build.onResolve({ filter: /.*/ }, async (wanted) => {
        if (wanted.pluginData !== ASKED_BY_US) return await this.#find(build, wanted);
      });
      build.onLoad({ filter: /.*/ }, (place) => this.#load(place));
    };
    return { name: "tickless", setup };
  }

  async #find(build: EsbuildBuild, wanted: EsbuildImport): Promise<EsbuildLocation | undefined> {
    const { path: specifier, kind, resolveDir } = wanted;
    const importer = wanted.namespace === "file" && existsSync(wanted.importer)
      ? pathToFileURL(wanted.importer).href
      : wanted.importer;
    const ask = async (path: string, from = resolveDir) => {
      const found = await build.resolve(path, { kind, resolveDir: from, pluginData: ASKED_BY_US });
      if (found.errors.length > 0) return undefined;
      return { path: found.path, namespace: found.namespace, sideEffects: found.sideEffects };
    };
    /** A package knows best which of its files suits a browser. */
    const askPackage = (folder: string, name: string, rest = "") =>
      ask(name + rest, folder).then((found) => found ?? ask(`.${rest || "/"}`, folder));

    const [, tool, toolPath] = /^tool:((?:@[^/]+\/)?[^/]+)(.*)/.exec(specifier) ?? [];
    if (tool) return await askPackage(await folderOf(tool as Tool), tool, toolPath);
    // One copy of the library runs both the model and the page.
    const entry = TICKLESS.exec(specifier);
    if (entry) return placeOf(entry[1] ? libraryUrl(`${entry[1]}/mod`)! : libraryUrl("../mod")!);

    const isOfPackage = this.#isForeign(importer);
    const isPath = /^(\.{0,2}\/|file:|https?:)/.test(specifier);
    if (isPath && !isOfPackage) {
      const url = new URL(specifier, URL.canParse(importer) ? importer : undefined).href;
      if (isLibrary(url) || !url.startsWith("file:")) {
        return placeOf(standInFor(url, importer));
      }
      this.#onInput(fileURLToPath(url));
      return await ask(fileURLToPath(url));
    }
    if (isOfPackage || !("Deno" in globalThis)) {
      const found = await ask(specifier);
      if (found || isPath) return found;
    }
    const url = "Deno" in globalThis
      ? await resolveInDeno(specifier, importer).catch(() => undefined)
      : undefined;
    if (isBuiltin(url ?? specifier)) {
      const path = (url ?? specifier).replace(/^(node:)?/, "node:");
      return { path, namespace: isOfPackage ? "builtin" : "own-builtin", sideEffects: false };
    }
    if (url === undefined) return undefined;
    if (!this.#isForeign(url)) return placeOf(url);
    const { folder, name } = packageAround(fileURLToPath(url))!;
    const rest = /^(?:npm:\/?)?(?:@[^/]+\/)?[^/]+(.*)/.exec(specifier)![1];
    const isNamed =
      specifier.replace(/^npm:\/?/, "").split(/(?<=.)@/)[0].replace(rest, "") === name;
    return (isNamed && await askPackage(folder, name, rest)) || placeOf(url);
  }

  #isForeign(url: string): boolean {
    const packageOf = (url: string) => PACKAGE.exec(url)?.[0];
    const ours = packageOf(`${pathToFileURL(this.#folder)}/`);
    return !isLibrary(url) && ![undefined, ours].includes(packageOf(url));
  }

  async #load({ path, namespace }: EsbuildLocation): Promise<EsbuildSource | undefined> {
    if (namespace.endsWith("builtin")) {
      return { contents: await builtinSource(path, namespace !== "builtin"), loader: "js" };
    }
    const loader = LOADERS[extname(path)] ?? (path.endsWith(".json") ? "json" : "js");
    if (namespace === "remote") return { contents: await remoteText(path), loader };
    const url = pathToFileURL(path).href;
    if (namespace !== "file" || isLibrary(url)) return undefined;
    if (this.#isForeign(url)) return void this.foreign.add(path);

    this.#onInput(path);
    const source = readFileSync(path, "utf8");
    this.own.set(path, source);
    if (!/\.[cm]?[jt]sx?$/.test(path)) return undefined;
    const code = await withoutObserved(await this.#forPage(path, source, loader), this.#esbuild);
    const needsTemporal = /\b(Temporal|dateOf)\b/.test(code);
    const polyfill = needsTemporal ? 'import "tool:temporal-polyfill/global";' : "";
    const runtime = code.includes("__runtime.") ? importOfRuntime() : "";
    return {
      contents: polyfill + runtime + code.replace(/^#!.*/, ""),
      loader: "js",
      resolveDir: dirname(path),
    };
  }

  /** A file of the model as it is in the page: not the main module, and at a made-up path. */
  async #forPage(path: string, source: string, loader: string): Promise<string> {
    const steps = relative(this.#folder, path).split(sep).map(encodeURIComponent).join("/");
    const url = new URL(steps, `file://${MODEL_FOLDER}/`);
    const filename = decodeURIComponent(url.pathname);
    const { require: _, ...forCommonJs } = HOST_NAMES;
    const { code } = await this.#esbuild.transform(source, {
      loader,
      sourcefile: OWN + encodeURIComponent(basename(path)),
      ...SOURCE_MAP,
      logLevel: "silent",
      define: {
        ...path.endsWith(".cjs") ? forCommonJs : HOST_NAMES,
        "import.meta.main": "false",
        "import.meta.url": JSON.stringify(url.href),
        "import.meta.filename": JSON.stringify(filename),
        "import.meta.dirname": JSON.stringify(filename.replace(/\/[^/]*$/, "")),
      },
    }).catch(({ errors: [{ text, location }] }) => {
      throw new TicklessError(`${text}, at ${show(relative(".", path))}, line ${location?.line}`);
    });
    return code;
  }
}

/** The library's own folder, past any link, as esbuild names it. */
const ROOT = new URL("..", libraryUrl()).href;
const REAL_ROOT = ROOT.startsWith("file:")
  ? pathToFileURL(join(realpathSync(new URL(ROOT)), sep)).href
  : ROOT;

function isLibrary(url: string): boolean {
  return [ROOT, REAL_ROOT].some((root) =>
    url.startsWith(root) && /^(src\/|mod\.[jt]s$)/.test(url.slice(root.length))
  );
}

/** In a page, tables come from the page itself, and Temporal only to a model that uses it. */
function standInFor(url: string, importer: string): string {
  if (importer.includes("/app/stand_ins/")) return url;
  return url.replace(/\/data\/table\/source(\.[jt]s)$/, "/app/stand_ins/tables$1")
    .replace(/\/data\/calendar\/polyfill(\.[jt]s)$/, "/app/stand_ins/polyfill$1");
}

function placeOf(address: string): EsbuildLocation {
  const { href, protocol } = new URL(address);
  // Only what a module exports matters in the library, which lets a page leave out the rest.
  const sideEffects = !isLibrary(href);
  if (protocol !== "file:") return { path: href, namespace: "remote", sideEffects };
  const path = resolve(fileURLToPath(href));
  return { path: existsSync(path) ? realpathSync(path) : path, namespace: "file", sideEffects };
}
