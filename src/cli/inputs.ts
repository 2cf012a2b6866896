import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import process from "node:process";
import { show } from "../checks/text.ts";
import { loadModel, urlOf } from "../experiment/model/load_model.ts";
import type { Model } from "../experiment/model/model.ts";
import { fromText, type Params, withChanges } from "../experiment/model/params.ts";
import { type Invocation, UsageError } from "./flags.ts";

/** The model, and the changes that `--set` makes to it. */
export async function readModel({ model: path, set }: Invocation): Promise<[Model, Params]> {
  if (!existsSync(path) || !statSync(path).isFile()) {
    throw new UsageError(`Cannot load ${show(path)}: there is no such file`);
  }
  if (!/\.[cm]?[jt]sx?$/.test(path)) {
    throw new UsageError(`Cannot load ${show(path)}: expected a JavaScript or TypeScript file`);
  }
  const model = await loadModel(await urlOf(path)).catch((error) => {
    if (error instanceof SyntaxError && !("Deno" in globalThis)) throw locate(error, path);
    if (error?.code !== "ERR_UNKNOWN_FILE_EXTENSION") throw error;
    throw new UsageError(
      `Cannot load ${show(path)}: this Node needs JavaScript, so compile it or use Deno`,
    );
  });
  const changes = fromText(model.params, set);
  try {
    withChanges(model.params, changes);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  return [model, changes];
}

/** Node leaves the file and the line out of an import's syntax error, but its checker has them. */
function locate(error: SyntaxError, path: string): Error {
  const { stderr } = spawnSync(process.execPath, ["--check", path], { encoding: "utf8" });
  const place = stderr.split("\n\n")[0].trim();
  const cure = /\busing \w/.test(place) ? "\nThis Node has no `using`: release in try/finally" : "";
  return new Error(`Cannot load ${show(path)}: ${error}${place && `\n${place}`}${cure}`);
}
