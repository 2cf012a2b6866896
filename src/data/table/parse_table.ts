import { checkCount, checkObject, checkOptions, invalid } from "../../checks/arguments.ts";
import { noteBoolean } from "../../checks/options.ts";
import { show } from "../../checks/text.ts";
import { Warner } from "../../checks/warner.ts";
import type { ColumnType, Row, TableOptions } from "./columns.ts";
import { ORDERS } from "./date_cells.ts";
import { checkGarbledNames, checkSpelling } from "./decode.ts";
import { findLayout } from "./layout.ts";
import { checkUnreadEnds } from "./line_ends.ts";
import { readRows, type RowOptions } from "./rows.ts";
import { readData, type TableReader } from "./source.ts";

/** For the bytes of an xlsx workbook it gives a promise, as zlib has to be loaded. */
export function parseTable<const C extends Record<string, ColumnType>>(
  data: Uint8Array,
  options: TableOptions<C> & { sheet: string | number },
): Promise<Row<C>[]>;
/**
 * Reads a CSV table from text or bytes, however a spreadsheet saved it. Where a cell is wrong or
 * ambiguous, the error names its row and column. A total or a note below the data is left out,
 * with a notice through `console.warn`. The limit is 256 MiB.
 *
 * @example
 * ```ts
 * import { parseTable } from "@tickless/sim/experiment";
 *
 * const rates = parseTable("From;Rate\n0:00;1,5\n8:30;12\n", {
 *   columns: { from: "hours", rate: "number" },
 * });
 * console.log(rates); // [{ from: 0, rate: 1.5 }, { from: 8.5, rate: 12 }]
 * ```
 */
export function parseTable<const C extends Record<string, ColumnType>>(
  data: string | Uint8Array,
  options: TableOptions<C>,
): Row<C>[];
export function parseTable<const C extends Record<string, ColumnType>>(
  data: string | Uint8Array,
  options: TableOptions<C>,
): Row<C>[] | Promise<Row<C>[]> {
  const reader = tableReader(options);
  if (typeof data !== "string" && !(data instanceof Uint8Array)) {
    throw invalid("read table", "data", data, "a string or a Uint8Array");
  }
  return readData("table", data, options, reader);
}

/** @internal */
export function tableReader<C extends Record<string, ColumnType>>(
  options: TableOptions<C>,
  onRow?: RowOptions["onRow"],
): TableReader<Row<C>[]> {
  const action = "read table";
  checkOptions(action, options, [
    "columns",
    "strict",
    "decimal",
    "encoding",
    "sheet",
    "dateOrder",
    "footer",
  ]);
  const { columns, decimal, dateOrder, footer } = options;
  checkObject(action, "columns", columns, '{ time: "number" }');
  for (const [name, type] of Object.entries(columns)) {
    if (/^(number|text|boolean|hours|minutes|datetime|duration)\??$/.test(type)) continue;
    throw invalid(action, `the type of ${show(name)}`, type, 'a ColumnType such as "number"');
  }
  if (dateOrder !== undefined && !ORDERS.includes(dateOrder)) {
    throw invalid(action, "dateOrder", dateOrder, '"dmy", "mdy" or "ymd"');
  }
  if (footer !== undefined && typeof footer !== "boolean") checkCount(action, "footer", footer, 0);
  const warner = new Warner();
  noteBoolean(warner, "strict", options.strict);
  if (![".", ","].includes(decimal ?? ".")) {
    const what = `the option "decimal" is ${show(decimal)}, which is read as ","`;
    warner.warn("option", what, 'pass "." or ","');
  }
  return {
    suits: (text) => findLayout(text, options),
    read({ text, isGuess, doubtsAbout }, notify) {
      if (isGuess) checkGarbledNames(text, Object.keys(columns));
      const layout = findLayout(text, options);
      if (layout.doubt) notify(layout.doubt);
      const readText = isGuess ? checkSpelling : String;
      const rows = readRows(layout, { ...options, readText, notify, onRow });
      checkUnreadEnds(layout, notify);
      const places = layout.columns.map(({ index }) => index);
      for (const doubt of doubtsAbout?.(places, layout.headerRow) ?? []) notify(doubt);
      return rows as Row<C>[];
    },
  };
}
