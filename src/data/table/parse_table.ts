import { checkObject, checkOptions, invalid } from "../../checks/arguments.ts";
import { noteBoolean } from "../../checks/options.ts";
import { escapeControls, show } from "../../checks/text.ts";
import { Warner } from "../../checks/warner.ts";
import { type ColumnType, type Row, TableError, type TableOptions } from "./columns.ts";
import { checkNames, checkSpelling, decode } from "./decode.ts";
import { findLayout } from "./layout.ts";
import { checkUnreadEnds } from "./line_ends.ts";
import { readRows } from "./rows.ts";

/**
 * Reads a CSV table from text or bytes, however a spreadsheet saved it. Where a cell is wrong or
 * ambiguous, the error names its row and column. A total or a note below the data is left out,
 * with a notice through `console.warn`. The limit is 16 MiB.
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
): Row<C>[] {
  return parseNamedTable("table", data, options);
}

/** @internal */
export function parseNamedTable<C extends Record<string, ColumnType>>(
  label: string,
  data: string | Uint8Array,
  options: TableOptions<C>,
): Row<C>[] {
  checkOptions("read table", options, ["columns", "strict", "decimal", "encoding"]);
  checkObject("read table", "columns", options.columns, '{ time: "number" }');
  if (typeof data !== "string" && !(data instanceof Uint8Array)) {
    throw invalid("read table", "data", data, "a string or a Uint8Array");
  }
  for (const [name, type] of Object.entries(options.columns)) {
    if (/^(number|text|boolean|hours|minutes)\??$/.test(type)) continue;
    throw invalid("read table", `the type of ${show(name)}`, type, 'a ColumnType such as "number"');
  }

  const warner = new Warner();
  noteBoolean(warner, "strict", options.strict);
  if (![".", ","].includes(options.decimal ?? ".")) {
    const what = `the option "decimal" is ${show(options.decimal)}, which is read as ","`;
    warner.warn("option", what, 'pass "." or ","');
  }

  const notices: string[] = [];
  const notify = (notice: string) => void notices.push(notice);
  try {
    const { text, isGuess } = decode(data, options.encoding);
    if (isGuess) checkNames(text, Object.keys(options.columns));
    const layout = findLayout(text, options);
    const readText = isGuess ? checkSpelling : String;
    const rows = readRows(layout, { decimal: options.decimal, readText, notify });
    checkUnreadEnds(layout, notify);
    for (const notice of notices) console.warn(escapeControls(`In ${label}: ${notice}`));
    return rows as Row<C>[];
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    throw new Error(escapeControls(`Cannot read ${label}: ${error.message}`));
  }
}
