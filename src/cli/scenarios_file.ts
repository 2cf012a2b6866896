import { show } from "../checks/text.ts";
import { type ColumnType, normalize, SidewaysTableError } from "../data/table/columns.ts";
import { readTable } from "../data/table/read_table.ts";
import type { Params } from "../experiment/model/params.ts";
import type { Scenario } from "../experiment/shared/plan.ts";
import { UsageError } from "./command.ts";

/** The first of these that is filled in names a scenario. */
const LABELS = ["name", "scenario", "scenario name", "label", "id", "scenario id", "#"];
/** Columns for people. Any other is refused, as it may be a misspelt parameter. */
const REMARKS = ["note", "notes", "comment", "comments", "remarks", "description"];

/** An empty cell leaves its parameter as it is. */
export async function readScenarios(path: string, defaults: Params): Promise<Scenario[]> {
  const params = Object.keys(defaults);
  const isFree = (header: string) => !params.map(normalize).includes(normalize(header));
  const labels = LABELS.filter(isFree);
  const columns: Record<string, ColumnType> = Object.fromEntries([
    ...[...labels, ...REMARKS.filter(isFree)].map((header) => [header, "text?"]),
    ...params.map((name) => [name, `${(typeof defaults[name]).replace("string", "text")}?`]),
  ]);
  const rows = await readTable(path, { columns, strict: true }).catch((error) => {
    const cure = error instanceof SidewaysTableError ? ", with a row for each scenario" : "";
    throw new UsageError(error.message + cure);
  });
  if (rows.length === 0) {
    throw new UsageError(
      `Cannot read ${show(path)}: it has a header but no scenario, so add a row`,
    );
  }
  if (Object.values(rows[0]).every((cell) => cell === undefined || cell === "-")) {
    console.warn(
      `In ${show(path)}: the first row has no name and changes nothing, so it runs the defaults; ` +
        "name it, or remove it if it is a row of units",
    );
  }
  return rows.map((row) => ({
    name: labels.map((label) => row[label] as string | undefined).find(Boolean),
    params: Object.fromEntries(
      params.flatMap((name) => row[name] === undefined ? [] : [[name, row[name]]]),
    ),
  }));
}
