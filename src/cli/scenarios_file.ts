import { basename } from "node:path";
import { escapeControls, show } from "../checks/text.ts";
import { type ColumnType, normalize, SidewaysTableError } from "../data/table/columns.ts";
import { findLayout, type TableLayout } from "../data/table/layout.ts";
import { tableReader } from "../data/table/parse_table.ts";
import { describeSkipped } from "../data/table/rows.ts";
import { readFile, type TableReader } from "../data/table/source.ts";
import { isValue } from "../data/table/times.ts";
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
  const about = (notice: string) =>
    escapeControls(`In ${show(basename(path))}: ${withoutOptions(notice)}.`);
  const onNotice = (notice: string) => onWarning({ kind: "input", message: about(notice) });
  const reader = { ...readerOf(columns, defaults), onNotice };
  const { rows, warnings } = await readFile(path, {}, reader).catch(
    (error) => {
      const cure = error instanceof SidewaysTableError ? ", with a row for each scenario" : "";
      throw new UsageError(withoutOptions(error.message) + cure);
    },
  );
  if (rows.length === 0) {
    throw new UsageError(
      `Cannot read ${show(path)}: it has a header but no scenario, so add a row`,
    );
  }
  if (Object.values(rows[0]).every((cell) => cell === undefined || cell === "-")) {
    const notice = "the first row has no name and changes nothing, so it runs the defaults; " +
      "name it, or remove it if it is a row of units";
    // At once too, since every comparison of a long run would be with that row.
    console.warn(about(notice));
    onNotice(notice);
  }
  for (const warning of warnings) onWarning(warning);
  return rows.map((row) => ({
    name: labels.map((label) => row[label] as string | undefined).find(Boolean),
    params: Object.fromEntries(
      params.flatMap((name) => row[name] === undefined ? [] : [[name, row[name]]]),
    ),
  }));
}

/** The reader's cures name its options, and no flag gives those to a scenarios file. */
function withoutOptions(text: string): string {
  return text.replace(", or say with `footer`", "")
    .replace("pass `decimal` to say which it is", "use one mark throughout")
    .replace(/, or name its encoding, such as "[^"]*"/, "")
    .replace("pass `sheet` to say which", "if another is meant, save that in a file of its own");
}

/** `# of nurses` may be a name. The reader has already judged names such as `# 2`. */
function skippedScenarios({ columns, eachRow }: TableLayout, params: Params): string[] {
  const notices: string[] = [];
  const given = columns.filter(({ name, index }) => index > 0 && Object.hasOwn(params, name));
  eachRow(() => {}, (cells, number) => {
    const filled = given.filter(({ index }) => cells[index]);
    const isValid = filled.every(({ type, index }) => type !== "number" || isValue(cells[index]));
    if (filled.length === 0 || !isValid || /^# \d+$/.test(cells[0])) return;
    notices.push(describeSkipped(cells, number));
  });
  return notices;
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
      const layout = findLayout(source.text, options);
      for (const notice of skippedScenarios(layout, defaults)) notify(notice);
      return { rows, warnings: noteSignedCells(layout) };
    },
  };
}
