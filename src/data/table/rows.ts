import { show } from "../../checks/text.ts";
import { isMissing, readBoolean } from "./cells.ts";
import { checkOf } from "./column_checks.ts";
import { AmbiguousCellError, type Column, describeCell, isNumeric, isTime } from "./columns.ts";
import { type Notify, TableError, type TableOptions } from "./columns.ts";
import { type DatesSeen, orderOf, readDate, readPlainDate, seeDate } from "./date_orders.ts";
import { durationReader } from "./durations.ts";
import { signOf } from "./footer_signs.ts";
import { RowCollector, type RowReader } from "./footers.ts";
import type { Wanted } from "./headings.ts";
import type { TableLayout } from "./layout.ts";
import { markFinder } from "./marks.ts";
import type { RowValues } from "./sums.ts";
import { isValue, timeReader } from "./times.ts";

export interface RowOptions extends TableOptions<Wanted> {
  readText(cell: string): string;
  notify: Notify;
  /** Sees each row as it is read. With this, one that has a `problem` is kept, not refused. */
  onRow?(row: RowValues, number: number, problem: string | undefined, isAmbiguous: boolean): void;
}

export function readRows(layout: TableLayout, options: RowOptions): RowValues[] {
  const { header, columns, delimiter, isSheet, eachRow } = layout;
  const { footer, notify, onRow } = options;
  // Whole numbers, ISO dates and text can be read in one way only, and need no survey.
  let cached: CellReader[] | undefined;
  const surveyed = () => cached ??= survey(layout, options);
  if (columns.some((each) => isNumeric(each) && (each.type !== "number" || each.unit))) surveyed();
  const width = header.findLastIndex(Boolean) + 1;
  // What JSON.parse makes has no spare slots, and nor do its copies: 32 bytes a row, not 56.
  const blank: RowValues = JSON.parse(
    JSON.stringify(Object.fromEntries(columns.map(({ name }) => [name, null]))),
  );

  function readCell(cell: string, at: number): unknown {
    const { type, optional } = columns[at];
    if (type === "text" && cell !== "") return options.readText(cell);
    if (type === "number" && /^\d+$/.test(cell)) return Number(cell);
    const date = type === "datetime" ? readPlainDate(cell) : undefined;
    if (date !== undefined) return date;
    if (!isMissing(cell)) return type === "boolean" ? readBoolean(cell) : surveyed()[at](cell);
    if (!optional) throw new TableError("expected a value, so fill it in or remove the row");
  }

  const readRow: RowReader = (cells, number) => {
    const row = { ...blank };
    let problem: string | undefined;
    let isAmbiguous = false;
    if (!isSheet && cells.length > width && cells[width]) {
      problem = `row ${number} has more cells than the header's ${width}; put quotes around a ` +
        `cell that holds ${show(delimiter)}`;
    }
    for (let at = 0; at < columns.length; at++) {
      const cell = cells[columns[at].index] ?? "";
      try {
        row[columns[at].name] = readCell(cell, at);
      } catch (error) {
        surveyed(); // A fault of the whole table is not this cell's, and is thrown again here.
        if (problem !== undefined) continue;
        isAmbiguous = error instanceof AmbiguousCellError;
        problem = `${describeCell(number, columns[at], cell)}; ${(error as Error).message}`;
      }
    }
    onRow?.(row, number, problem, isAmbiguous);
    return onRow ? [row] : [row, problem];
  };

  const collector = new RowCollector(layout, footer === undefined, notify);
  let numbered: string | undefined;
  eachRow((cells, number) => collector.add(cells, number, readRow), (cells, number) => {
    if (!/^# \d+$/.test(cells[0]) || !cells.slice(1).some(Boolean)) return;
    numbered ??= describeSkipped(cells, number);
  });
  // Among rows that begin with 1 and 3, "# 2" was commented out. Elsewhere it may be a name.
  let isAmongNumbers = false;
  if (numbered) eachRow(([first]) => isAmongNumbers ||= isValue(first));
  if (numbered && !isAmongNumbers) notify(numbered);
  return collector.finish();
}

export function describeSkipped([first]: string[], number: number): string {
  const label = show(first.slice(0, 60));
  return `row ${number} is skipped, as ${label} begins with "# "; if it is data, remove the #`;
}

type CellReader = (cell: string) => unknown;

/** A pass that learns how each column is written. It gives the way to read each. */
function survey(layout: TableLayout, { decimal, dateOrder, notify }: RowOptions): CellReader[] {
  const { header, columns, eachRow } = layout;
  const marks = markFinder(layout, decimal, notify);
  const checks = columns.flatMap((column) => checkOf(column, notify) ?? []);
  const undated = columns.filter(({ type }) => type === "datetime" && dateOrder === undefined);
  const dates = new Map<Column, DatesSeen>(undated.map((column) => [column, new Map()]));
  eachRow((cells, number) => {
    marks.see(cells);
    for (const column of undated) seeDate(dates.get(column)!, cells[column.index] ?? "", number);
    // A total of hours passes midnight, and a total of shares need not have its sign.
    if (checks.length === 0 || signOf(cells, header)?.kind === "total") return;
    for (const { index, see } of checks) if (cells[index]) see(cells[index], number);
  });
  for (const check of checks) check.settle();
  const readNumber = marks.settle();
  return columns.map((column) => {
    const read = (cell: string) => readNumber(column, cell);
    if (column.type === "duration") return durationReader(column, read);
    if (column.type !== "datetime") return isTime(column) ? timeReader(column, read) : read;
    const [order, known] = [dateOrder ?? orderOf(column, dates), new Map()];
    return (cell) => readDate(cell, order, known);
  });
}
