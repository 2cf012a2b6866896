import { show } from "../checks/text.ts";
import { type ColumnType, normalize, SidewaysTableError } from "../data/table/columns.ts";
import { findLayout } from "../data/table/layout.ts";
import { tableReader } from "../data/table/parse_table.ts";
import { readFile, type TableReader } from "../data/table/source.ts";
import type { Params } from "../experiment/model/params.ts";
import type { Scenario } from "../experiment/shared/plan.ts";
import type { BareWarning } from "../experiment/shared/warning.ts";
import { UsageError } from "./command.ts";
import { changed, holdsChanges, noteSignedCells } from "./scenario_changes.ts";

/** The first of these that is filled in names a scenario. */
const LABELS = ["name", "scenario", "scenario name", "label", "id", "scenario id", "#"];
/** Columns for people. Any other is refused, as it may be a misspelt parameter. */
const REMARKS = ["note", "notes", "comment", "comments", "remarks", "description"];

/** An empty cell leaves its parameter as it is. */
export async function readScenarios(
  path: string,
  defaults: Params,
  onWarning: (warning: BareWarning) => void = () => {},
): Promise<Scenario[]> {
  const params = Object.keys(defaults);
  const isFree = (header: string) => !params.map(normalize).includes(normalize(header));
  const labels = LABELS.filter(isFree);
  const columns: Record<string, ColumnType> = Object.fromEntries([
    ...[...labels, ...REMARKS.filter(isFree)].map((header) => [header, "text?"]),
    ...params.map((name) => [name, `${(typeof defaults[name]).replace("string", "text")}?`]),
  ]);
  const { rows, warnings } = await readFile(path, {}, readerOf(columns, defaults)).catch(
    (error) => {
      const cure = error instanceof SidewaysTableError ? ", with a row for each scenario" : "";
      throw new UsageError(error.message + cure);
    },
  );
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
  for (const warning of warnings) onWarning(warning);
  return rows.map((row) => ({
    name: labels.map((label) => row[label] as string | undefined).find(Boolean),
    params: Object.fromEntries(
      params.flatMap((name) => row[name] === undefined ? [] : [[name, row[name]]]),
    ),
  }));
}

/** A column of changes is read as text, since it may mix +1 with +10%. */
function readerOf(
  columns: Record<string, ColumnType>,
  defaults: Params,
): TableReader<{ rows: Partial<Params>[]; warnings: BareWarning[] }> {
  const strictly = (columns: Record<string, ColumnType>) => ({ columns, strict: true });
  return {
    ...tableReader(strictly(columns)),
    read(source, notify) {
      const changing = findLayout(source.text, strictly(columns)).columns
        .filter((column) => column.type === "number" && holdsChanges(column));
      const texts = Object.fromEntries(changing.map(({ name }) => [name, "text?" as const]));
      const options = strictly({ ...columns, ...texts });
      const rows: Partial<Params>[] = tableReader(options).read(source, notify);
      for (const row of rows) {
        for (const column of changing) {
          const { name } = column;
          row[name] = changed(defaults[name] as number, String(row[name] ?? ""), column);
        }
      }
      return { rows, warnings: noteSignedCells(findLayout(source.text, options)) };
    },
  };
}
