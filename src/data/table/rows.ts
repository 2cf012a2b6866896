import { show } from "../../checks/text.ts";
import { isMissing, type Mark, readBoolean } from "./cells.ts";
import {
  AmbiguousCellError,
  type Column,
  describeCell,
  isTime,
  type Notify,
  TableError,
} from "./columns.ts";
import type { DateOrder } from "./date_cells.ts";
import { DateOrders } from "./date_orders.ts";
import { checksOf } from "./column_checks.ts";
import { durationReader } from "./durations.ts";
import { signOf } from "./footer_signs.ts";
import { RowCollector, type RowReader } from "./footers.ts";
import type { TableLayout } from "./layout.ts";
import { Marks } from "./marks.ts";
import type { RowValues } from "./sums.ts";
import { isValue, timeReader } from "./times.ts";

/** Each row becomes an object, and this many take about 400 MB. */
const MAX_ROWS = 6_000_000;

export interface RowOptions {
  decimal?: Mark;
  readText(cell: string): string;
  notify: Notify;
  dateOrder?: DateOrder;
  footer?: number | boolean;
  /** Sees each row as it is read. With this, one that has a `problem` is kept, not refused. */
  onRow?(row: RowValues, number: number, problem: string | undefined, isAmbiguous: boolean): void;
}

/** Makes two passes: one to learn how each column is written, and one to read it. */
export function readRows(layout: TableLayout, reading: RowOptions): RowValues[] {
  const { decimal, dateOrder, readText, notify, onRow } = reading;
  const { header, columns, delimiter, isSheet, eachRow } = layout;
  const dates = new DateOrders(columns, dateOrder);
  const { size, numberReader } = survey(layout, decimal, dates, notify);
  const readers = columns.map((column) =>
    cellReader(
      column,
      numberReader(column),
      column.type === "datetime" ? dates.readerOf(column) : readText,
    )
  );
  const width = header.findLastIndex(Boolean) + 1;
  // What JSON.parse makes has no spare slots, and nor do its copies: 32 bytes a row, not 56.
  const blank: RowValues = JSON.parse(
    JSON.stringify(Object.fromEntries(columns.map(({ name }) => [name, null]))),
  );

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
        row[columns[at].name] = readers[at](cell);
      } catch (error) {
        if (problem !== undefined) continue;
        isAmbiguous = error instanceof AmbiguousCellError;
        problem = `${describeCell(number, columns[at], cell)}; ${(error as Error).message}`;
      }
    }
    onRow?.(row, number, problem, isAmbiguous);
    return onRow ? [row] : [row, problem];
  };

  const collector = new RowCollector(layout, size, reading.footer === undefined);
  eachRow((cells, number) => collector.add(cells, number, readRow));
  return collector.finish(notify);
}

function survey(layout: TableLayout, decimal: Mark | undefined, dates: DateOrders, notify: Notify) {
  const marks = new Marks(layout);
  const checks = layout.columns.flatMap((column) =>
    checksOf(column).map((check) => ({ index: column.index, check }))
  );
  let size = 0;
  let numbered: number | undefined;
  let beginsWithValue = false;
  layout.eachRow((cells, number) => {
    if (++size > MAX_ROWS) {
      throw new TableError(
        "it has more than the limit of 6 million rows, so split it or take a sample",
      );
    }
    marks.see(cells);
    beginsWithValue ||= isValue(cells[0]);
    dates.see(cells, number);
    // A total of hours passes midnight, and a total of shares need not have its sign.
    if (checks.length === 0 || signOf(cells, layout.header)?.kind === "total") return;
    for (const { index, check } of checks) if (cells[index]) check.see(cells[index], number);
  }, (cells, number) => {
    if (/^# \d+$/.test(cells[0]) && cells.slice(1).some(Boolean)) numbered ??= number;
  });
  // Among rows that begin with 1 and 3, "# 2" was commented out. Elsewhere it may be a name.
  if (numbered !== undefined && !beginsWithValue) {
    notify(
      `row ${numbered} is skipped, like any that begins with "# "; if it is data, remove the #`,
    );
  }
  for (const { check } of checks) check.settle(notify);
  return { size, numberReader: marks.settle(decimal, notify) };
}

function cellReader(
  column: Column,
  readNumber: (cell: string) => number,
  readText: (cell: string) => string,
): (cell: string) => unknown {
  const { type, optional } = column;
  const read = isTime(column)
    ? timeReader(column, readNumber)
    : type === "duration"
    ? durationReader(column, readNumber)
    : { number: readNumber, boolean: readBoolean, text: readText, datetime: readText }[type]!;
  return (cell) => {
    // As text, NA may be Namibia.
    if (type === "text" ? cell !== "" : !isMissing(cell)) return read(cell);
    if (!optional) throw new TableError("expected a value, so fill it in or remove the row");
  };
}
