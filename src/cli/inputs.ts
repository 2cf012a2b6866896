import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import process from "node:process";
import { show } from "../checks/text.ts";
import { type ColumnType, normalize } from "../data/table/columns.ts";
import { readTable } from "../data/table/read_table.ts";
import { loadModel, urlOf } from "../experiment/model/load_model.ts";
import type { Model } from "../experiment/model/model.ts";
import { fromText, type Params, withChanges } from "../experiment/model/params.ts";
import type { Scenario } from "../experiment/running/plan.ts";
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

/** Columns for people. Any other is refused, as it may be a misspelt parameter. */
const REMARKS = ["note", "notes", "comment", "comments", "remarks", "description"];

/** An empty cell leaves its parameter as it is. */
export async function readScenarios(path: string, defaults: Params): Promise<Scenario[]> {
  const params = Object.keys(defaults);
  const isFree = (header: string) => !params.map(normalize).includes(header);
  const labels = ["name", "scenario"].filter(isFree);
  const columns: Record<string, ColumnType> = Object.fromEntries([
    ...[...labels, ...REMARKS.filter(isFree)].map((header) => [header, "text?"]),
    ...params.map((name) => [name, `${(typeof defaults[name]).replace("string", "text")}?`]),
  ]);
  const rows = await readTable(path, { columns, strict: true }).catch((error) => {
    throw new UsageError(error.message);
  });
  if (rows.length === 0) {
    throw new UsageError(
      `Cannot read ${show(path)}: it has a header but no scenario, so add a row`,
    );
  }
  return rows.map((row) => ({
    name: labels.map((label) => row[label] as string | undefined).find(Boolean),
    params: Object.fromEntries(
      params.flatMap((name) => row[name] === undefined ? [] : [[name, row[name]]]),
    ),
  }));
}
