import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";

/**
 * What a column holds. `"hours"` and `"minutes"` take a number, or a time such as `8:30`, which
 * they give in that unit. `"datetime"` gives ISO text, and `"duration"` seconds. With `?`, the column or its cells may be missing.
 */
export type ColumnType = `${
  | "number"
  | "text"
  | "boolean"
  | "hours"
  | "minutes"
  | "datetime"
  | "duration"}${"" | "?"}`;

/** One row of a table with the given columns. */
export type Row<C extends Record<string, ColumnType>> = {
  -readonly [K in keyof C]: C[K] extends infer T ?
      | (T extends `${"text" | "datetime"}${string}` ? string
        : T extends `boolean${string}` ? boolean
        : number)
      | (T extends `${string}?` ? undefined : never)
    : never;
};

/** How to read a file that does not say so itself. */
export interface SourceOptions {
  /** The decimal mark, for a file whose numbers do not show it. */
  decimal?: "." | ",";
  /** For a file that is not in UTF-8, UTF-16 or Windows-1252: a label such as `"shift_jis"`. */
  encoding?: string;
  /** For a workbook: the name of a sheet, or its number from 1. Default: the first that suits. */
  sheet?: string | number;
}

/** Options for {@linkcode readTable} and {@linkcode parseTable}. */
export interface TableOptions<C extends Record<string, ColumnType>> extends SourceOptions {
  /** The columns to read. Headers match whatever their case, spaces, hyphens and underscores. */
  columns: C;
  /** Refuse any other column, where a misspelt header would go unnoticed. Default false. */
  strict?: boolean;
  /** The order of day, month and year, for dates such as 01/02/2024 that do not show it. */
  dateOrder?: "dmy" | "mdy" | "ymd";
  /**
   * How many rows at the end are no data; `true` is 1. With it, no row is judged by its words, so 0
   * keeps them all. By default, totals and notes are found and left out, with a notice.
   */
  footer?: number | boolean;
}

/** @internal A column that was asked for, as the file has it. */
export interface Column {
  name: string;
  /** Without its `?`. */
  type: string;
  optional: boolean;
  /** Where it stands in the file, or -1. */
  index: number;
  heading: string;
  /** What the heading adds to the name, in lower case: "min" in `Stay (min)`. */
  unit: string;
}

/** @internal Takes something that the user should know of a table that could be read. A remark puts no figure in doubt. */
export type Notify = (notice: string, isRemark?: boolean) => void;

/** @internal The most that a table may take, in bytes. */
export const MAX_BYTES = 256 * 2 ** 20;
/** @internal */
export const TOO_LARGE =
  "it is larger than the limit of 256 MiB, so split it or drop unused columns";

/** @internal Begins the text of a workbook's sheet, whose commas are ours. No CSV file may hold it. */
export const SHEET_MARK = "\0\n";

/** @internal What is wrong with a table. The reader adds which table it is. */
export class TableError extends TicklessError {}

/** @internal A cell can be read in more than one way. */
export class AmbiguousCellError extends TableError {}

/** @internal A table has a row for each column. */
export class SidewaysTableError extends TableError {}

/** @internal */
export function isTime({ type }: Column): boolean {
  return type === "hours" || type === "minutes";
}

/** @internal */
export function isNumeric(column: Column): boolean {
  return column.type === "number" || column.type === "duration" || isTime(column);
}

/** @internal How a message about one cell begins. */
export function describeCell(row: number, { heading }: Column, cell: string): string {
  const value = cell === "" ? "empty" : show(cell.slice(0, 60));
  return `row ${row}, column ${show(heading.slice(0, 60))} is ${value}`;
}

/** @internal */
export function normalize(header: string): string {
  return header.normalize("NFKC").toLowerCase().replace(/[\s_\-\p{Cf}]/gu, "");
}
