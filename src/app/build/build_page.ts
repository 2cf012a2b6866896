import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, parse, relative } from "node:path";
import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { UNNAMED } from "../../experiment/model/model.ts";
import { firstDifference } from "../worker/signature.ts";
import { bundlePage, bundleWorker } from "./bundle.ts";
import { appDocument } from "./document.ts";
import { describeLack, lackIn, looksAtRuntime } from "./lacks.ts";
import { licencesOf } from "./licences.ts";
import { Modules } from "./modules.ts";
import { tryOriginal } from "./original.ts";
import { loadEsbuild, MissingToolError } from "./packages.ts";
import { runTrial, ThrewOnLoadError } from "./trial.ts";

export interface BuildOptions {
  /** Hears of each local file that the page depends on, even if the build then fails. */
  onInput(path: string): void;
  /** For a page that is served: what its server calls this build of it. */
  edition?: string;
}

export interface Built {
  html: string;
  /** The files whose data is in the page. */
  data: { name: string; size: number }[];
  notices: string[];
}

/** One HTML file that runs the model at `path`. */
export async function buildPage(path: string, options: BuildOptions): Promise<Built> {
  try {
    return await build(path, options);
  } catch (cause) {
    if (cause instanceof MissingToolError) throw cause;
    const { message } = cause as Error;
    const lack = lackIn(message);
    const why = lack ? describeLack(lack) : message;
    // The page's script is minified, so only the model's own files can give the line.
    const line = cause instanceof ThrewOnLoadError && !lack && (await tryOriginal(path, 0)).line;
    const place = line ? ` (at ${line})` : "";
    throw new TicklessError(`Cannot make a page of ${show(path)}: ${why}${place}`, { cause });
  }
}

async function build(path: string, { onInput, edition }: BuildOptions): Promise<Built> {
  const [esbuild, model] = [await loadEsbuild(), realpathSync(path)];
  const modules = new Modules(esbuild, model, onInput);
  const { worker, lines } = await bundleWorker(esbuild, modules, model);
  const lack = lackIn(worker);
  if (lack && ![...modules.own.values()].some(looksAtRuntime)) {
    throw new TicklessError(describeLack(lack));
  }
  const trying = runTrial(worker, lines, dirname(model), onInput);
  const bundling = bundlePage(esbuild, modules);
  // If the command ended while esbuild was at work, that would print the trace of a crash.
  await Promise.allSettled([trying, bundling]);
  const [trial, script] = [await trying, await bundling];
  const { signature, isErratic } = trial;
  if (signature && !isErratic) {
    const difference = firstDifference(
      signature,
      (await tryOriginal(model, signature.steps)).signature ?? signature,
    );
    if (difference) {
      trial.notices.push(
        `Warning: the page's figures are not those of tickless run: in a trial run, ${difference}. ` +
          "A page has no Deno, process or environment variables, so look for code that asks for " +
          "them, or for the time or Math.random. Make what varies a parameter",
      );
    }
  }

  const imported = [...modules.own].filter(([file]) => !/\.[cm]?[jt]sx?$/.test(file))
    .map(([file, text]) => [file, text.length] as const);
  const data = [...trial.sizes, ...imported]
    .map(([file, size]) => ({ name: relative(".", file), size }))
    .sort((a, b) => a.name < b.name ? -1 : 1);
  const html = appDocument({
    title: trial.title === UNNAMED ? parse(path).name : trial.title,
    description: trial.description,
    script,
    pageData: {
      worker,
      lines,
      fractional: trial.fractional,
      files: trial.files,
      model: isAbsolute(path) || path.startsWith("..") ? basename(path) : path,
      signature,
      isErratic,
    },
    dataNames: data.map(({ name }) => basename(name)),
    licences: await licencesOf(modules.foreign),
    edition,
  });
  return { html, data, notices: trial.notices };
}
