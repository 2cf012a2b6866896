import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import process from "node:process";
import { isTicklessError, TicklessError } from "../checks/errors.ts";
import { userLineOf } from "../checks/stack.ts";
import { show } from "../checks/text.ts";
import { loadModel, urlOf } from "../experiment/replication/load_model.ts";
import type { Model } from "../experiment/model/model.ts";
import { fromText, type Params, withChanges } from "../experiment/model/params.ts";
import { watchSources } from "../experiment/sources/sources.ts";
import { UsageError } from "./command.ts";
import { compileIfNeeded } from "./compiling.ts";
import { noteFailure } from "./failure.ts";

/**
 * The model, the changes that `--set` makes to it, and a function that gives the URLs of the files
 * that it has loaded and read in this thread. Those are watched only if the command `writesFile`.
 */
export async function readModel(
  path: string,
  set: [string, string][] = [],
  writesFile = false,
): Promise<[Model, Params, () => string[]]> {
  checkModelFile(path);
  const url = await urlOf(path);
  const noCompiler = await compileIfNeeded(url);
  const takeSources = writesFile ? await watchSources(url) : () => [];
  const model = await loadModel(url).catch((error) => {
    if (noCompiler) noteFailure(noCompiler);
    if (error?.code === "ERR_UNKNOWN_FILE_EXTENSION") throw new UsageError(error.message);
    if (isTicklessError(error) || "Deno" in globalThis || "Bun" in globalThis) throw error;
    // Node's message names both files, and its stack only Node's own.
    if (error?.code === "ERR_MODULE_NOT_FOUND") throw new TicklessError(error.message);
    throw error instanceof SyntaxError && userLineOf(error) === undefined
      ? locate(error, path)
      : error;
  });
  const changes = fromText(model.params, set);
  try {
    withChanges(model.params, changes);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  return [model, changes, takeSources];
}

export function checkModelFile(path: string): void {
  if (!existsSync(path) || !statSync(path).isFile()) {
    throw new UsageError(`Cannot load ${show(path)}: there is no such file`);
  }
  if (!/\.[cm]?[jt]sx?$/.test(path)) {
    throw new UsageError(`Cannot load ${show(path)}: expected a JavaScript or TypeScript file`);
  }
}

/** Node leaves the file and the line out of an import's syntax error, but its checker has them. */
function locate(error: SyntaxError, path: string): Error {
  const { stderr } = spawnSync(process.execPath, ["--check", path], { encoding: "utf8" });
  const place = stderr.split("\n\n")[0].trim();
  return new TicklessError(`Cannot load ${show(path)}: ${error}${place && `\n${place}`}`);
}
