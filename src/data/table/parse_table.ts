import { checkObject, checkOptions, invalid } from "../../checks/arguments.ts";
import { escapeControls, show } from "../../checks/text.ts";
import { type Mark, markShownBy, readBoolean, readClock, readNumber } from "./cells.ts";
import { type ColumnType, normalize, type Row, TableError, type TableOptions } from "./columns.ts";
import { decode } from "./decode.ts";
import { findLayout, type Layout } from "./layout.ts";

interface Column {
  name: string;
  type: string;
  optional: boolean;
  /** Where it stands in the file, or -1. */
  index: number;
}

/**
 * Reads a CSV table from text or bytes, however a spreadsheet saved it. Where a cell is wrong or
 * ambiguous, the error names its row and column. The limit is 16 MiB.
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
  try {
    const layout = findLayout(decode(data, options.encoding), Object.keys(options.columns));
    return readRows(layout, findColumns(layout.header, options), options.decimal) as Row<C>[];
  } catch (error) {
    throw error instanceof TableError ? new Error(`Cannot read ${label}: ${error.message}`) : error;
  }
}

function findColumns(
  header: string[],
  options: TableOptions<Record<string, ColumnType>>,
): Column[] {
  const names = Object.keys(options.columns);
  const list = (texts: string[]) => escapeControls(texts.slice(0, 40).join(", ").slice(0, 800));
  const normalized = header.map(normalize);
  const columns = Object.entries(options.columns).map(([name, type]) => {
    if (!/^(number|text|boolean|hours|minutes)\??$/.test(type)) {
      throw invalid(
        "read table",
        `the type of ${show(name)}`,
        type,
        'a ColumnType such as "number"',
      );
    }
    // Two names that differ only in case or spacing must be spelt exactly.
    const hasTwin = names.some((other) => other !== name && normalize(other) === normalize(name));
    const [headers, wanted] = hasTwin ? [header, name] : [normalized, normalize(name)];
    const [index, optional] = [headers.indexOf(wanted), type.endsWith("?")];
    if (index !== headers.lastIndexOf(wanted)) {
      throw new TableError(`the header has the column ${show(name)} twice, so remove one`);
    }
    if (index < 0 && !optional) {
      throw new TableError(`the header has no column ${show(name)}, only ${list(header)}`);
    }
    return { name, type: type.replace("?", ""), optional, index };
  });
  const stray = header.find((cell, at) =>
    cell !== "" && !columns.some(({ index }) => index === at)
  );
  if (options.strict && stray !== undefined) {
    throw new TableError(`the column ${show(stray)} is unknown, expected any of ${list(names)}`);
  }
  return columns;
}

function readRows(
  { header, rows, delimiter }: Layout,
  columns: Column[],
  decimal?: Mark,
): object[] {
  const firstMark = ({ type, index }: Column) => {
    if (type === "text" || type === "boolean") return undefined;
    for (const { cells } of rows) {
      const mark = markShownBy(cells[index] ?? "");
      if (mark !== undefined) return mark;
    }
  };
  const marks = columns.map(firstMark);
  const shown = new Set(marks.filter((mark) => mark !== undefined));
  const tableMark = shown.size === 1 ? [...shown][0] : undefined;
  const usual = delimiter === ";" ? "," : ".";
  const width = header.findLastIndex(Boolean) + 1;

  return rows.map(({ number, cells }) => {
    if (cells.findLastIndex(Boolean) >= width) {
      throw new TableError(
        `row ${number} has more cells than the header's ${width}; put quotes around a cell ` +
          `that holds ${show(delimiter)}`,
      );
    }
    return Object.fromEntries(columns.map(({ name, type, optional, index }, position) => {
      const cell = cells[index] ?? "";
      try {
        if (cell === "" && optional) return [name, undefined];
        if (cell === "") throw new TableError("expected a value, so fill it in or remove the row");
        if (type === "text") return [name, cell];
        if (type === "boolean") return [name, readBoolean(cell)];
        const seconds = type === "number" ? undefined : readClock(cell);
        if (seconds !== undefined) return [name, seconds / (type === "hours" ? 3600 : 60)];
        return [name, readNumber(cell, decimal ?? marks[position] ?? tableMark, usual)];
      } catch (error) {
        throw new TableError(
          `row ${number}, column ${show(header[index])} is ` +
            `${cell === "" ? "empty" : show(cell.slice(0, 60))}; ${(error as Error).message}`,
        );
      }
    }));
  });
}
