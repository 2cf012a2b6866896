import { show } from "../checks/text.ts";
import { type ColumnType, normalize } from "../data/table/columns.ts";
import { readTable } from "../data/table/read_table.ts";
import type { Params } from "../experiment/model/params.ts";
import type { Scenario } from "../experiment/running/plan.ts";
import { UsageError } from "./flags.ts";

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
