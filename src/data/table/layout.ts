import Papa from "papaparse";
import { show } from "../../checks/text.ts";
import { isMissing } from "./cells.ts";
import {
  type Column,
  normalize,
  SHEET_MARK,
  SidewaysTableError,
  TableError,
  type TableOptions,
} from "./columns.ts";
import { splitDate } from "./date_cells.ts";
import { findColumns, lacksColumn, list, looseMatcher, type Wanted } from "./headings.ts";
import { isValue } from "./times.ts";

/** A table's cells, once its separator and its header are known. */
export interface TableLayout {
  /** `""` for a table of one column, which may hold decimal commas. */
  delimiter: string;
  /** A sheet's cells are never split by a stray separator. */
  isSheet: boolean;
  header: string[];
  headerRow: number;
  /** What the user should know of how the header was found. */
  doubt?: string;
  columns: Column[];
  /**
   * Goes through the rows below the header that are not empty or comments, numbered as a
   * spreadsheet shows them. It keeps none, so a pass takes no memory.
   */
  eachRow(visit: RowVisitor, visitComment?: RowVisitor): void;
}

type RowVisitor = (cells: string[], number: number) => unknown;

/** The first rows of a file, split by one separator. */
interface Preview {
  delimiter: string;
  rows: string[][];
}

/** Where the header is. Numbered columns have one of our own. */
type Header = { delimiter: string; number: number; header?: string[]; doubt?: string };

const DELIMITERS = [",", ";", "\t", "|"];
/** Not in any text, so that each line is one cell. */
const NO_DELIMITER = "\0";
/** The header is looked for in this many rows, below any title. */
const HEADER_ROWS = 30;
const MAX_CELLS_IN_LINE = 1_000_000;
/** Each row becomes an object, and this many take about 400 MB. */
const MAX_ROWS = 6_000_000;
const TOO_LONG = "it has more than the limit of 6 million rows, so split it or take a sample";

/** A visitor of rows returns this to see no more. */
export const STOP: unique symbol = Symbol("stop");

/** The text below any `sep=` line, and its first rows by each separator that it may have. */
export function previewsOf(text: string): { body: string; previews: Preview[] } {
  const declared = /^"?sep=([,;\t|])"?\n/i.exec(text);
  const isSheet = text.startsWith(SHEET_MARK);
  const body = text.slice(isSheet ? SHEET_MARK.length : declared?.[0].length);
  const delimiters = isSheet ? [","] : declared ? [declared[1]] : DELIMITERS;
  return { body, previews: delimiters.map((delimiter) => preview(body, delimiter)) };
}

/** Goes through the rows after the `first` few that are not empty or comments. */
export function rowsOf(body: string, delimiter: string, first: number): TableLayout["eachRow"] {
  checkWidth(body, delimiter);
  return (visit, visitComment) =>
    split(body, delimiter, (cells, at) => {
      if (at <= first || !cells.some(Boolean)) return;
      return (cells[0].startsWith("# ") ? visitComment : visit)?.(cells, at) === STOP;
    });
}

export function findLayout(text: string, options: TableOptions<Wanted>): TableLayout {
  const { body, previews } = previewsOf(text);
  const [wanted, isSheet] = [options.columns, text.startsWith(SHEET_MARK)];
  const named = findHeader(previews, wanted);
  const found = findNumbered(previews, Object.keys(wanted), named) ?? named;
  if (found === undefined && !isBareColumn(body, options)) throw whyNoHeader(previews, options);
  const { delimiter, number, header: numbered, doubt } = found ?? { delimiter: "", number: 0 };
  let header = numbered ?? Object.keys(wanted);
  const separator = isSheet && found ? "," : delimiter;
  const rows = rowsOf(body, separator, number);
  if (found !== undefined && numbered === undefined) {
    split(body, separator, (cells, at) => (header = joinBrackets(cells, separator), at === number));
  }
  const width = header.findLastIndex(Boolean) + 1;
  const eachRow: TableLayout["eachRow"] = (visit, visitComment) => {
    const [footer, held] = [Number(options.footer ?? 0), [] as Parameters<RowVisitor>[]];
    let count = 0;
    rows((cells, number) => {
      if (cells.length > width && !cutAside(cells, width, isSheet)) return;
      if (++count > MAX_ROWS + footer) throw new TableError(TOO_LONG);
      if (footer === 0) return visit(cells, number);
      const due = held[count % footer];
      held[count % footer] = [cells, number];
      return due && visit(...due);
    }, visitComment);
  };
  try {
    const columns = findColumns(header, wanted, options.strict);
    return { delimiter, isSheet, header, headerRow: number, doubt, eachRow, columns };
  } catch (error) {
    throw findSideways(previews, wanted) ?? error;
  }
}

/**
 * Removes what stands to the right of a table, such as `Average, 30` beyond an empty column. One
 * word there stays, as it may be the row's label. False if that leaves nothing.
 */
export function cutAside(cells: string[], width: number, isSheet: boolean): boolean {
  const first = cells.findIndex(Boolean);
  if (cells[width] && !isSheet) return true;
  if (first >= width || cells.slice(width).filter(Boolean).length > 1) cells.fill("", width);
  return first < width;
}

/** Columns that are asked for by their numbers from 1, unless the header has those as headings. */
function findNumbered(previews: Preview[], names: string[], named?: Header): Header | undefined {
  const { delimiter, rows } = likeliestOf(previews);
  const isData = (cell = "") => /\d/.test(cell) && (isValue(cell) || !/^\p{L}/u.test(cell));
  const fits = (cells: string[]) => names.every((name) => isData(cells[+name - 1]));
  const first = names.every((name) => /^[1-9]\d*$/.test(name)) ? rows.findIndex(fits) : -1;
  if (first < 0) return;
  const top = rows.findIndex((cells) =>
    cells.filter(Boolean).length >= rows[first].filter(Boolean).length
  );
  if (named && named.number <= top + 1 && !rows[top].some((cell) => /\d[-/.:]\d/.test(cell))) {
    const isPlain = !isData(rows[top][0]) &&
      rows[top].some((cell) => Math.abs(+cell - +names[0]) === 1);
    const doubt = `row ${named.number} is read as the header, since it holds ${list(names)}`;
    return isPlain ? named : { ...named, doubt };
  }
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  return { delimiter, number: first, header: Array.from(Array(width), (_, at) => `${at + 1}`) };
}

/** A comma that splits as many rows as another separator is a decimal mark. */
function likeliestOf(previews: Preview[]): Preview {
  const splitRows = ({ rows }: Preview) => rows.filter((cells) => cells.length > 1).length;
  return previews.reduce((a, b) => splitRows(b) >= Math.max(1, splitRows(a)) ? b : a);
}

/** A row is split whole, and a cell takes far more memory than its one byte. */
function checkWidth(text: string, delimiter: string): void {
  for (let at = 0, line = 1, end; text.length - at >= MAX_CELLS_IN_LINE; at = end + 1, line++) {
    end = (text.indexOf("\n", at) + 1 || text.length + 1) - 1;
    if (end - at < MAX_CELLS_IN_LINE || delimiter === "") continue;
    if (text.slice(at, end).split(delimiter, MAX_CELLS_IN_LINE + 1).length <= MAX_CELLS_IN_LINE) {
      continue;
    }
    throw new TableError(
      `line ${line} has more than the limit of a million cells, so drop unused columns`,
    );
  }
}

/** `stay (hours, rounded)` is one heading, though it was typed without quotes. */
function joinBrackets(cells: string[], delimiter: string): string[] {
  if (delimiter !== "," && delimiter !== ";") return cells;
  const joined: string[] = [];
  for (let at = 0; at < cells.length; at++) {
    const rest = /[([][^()[\]]*$/.test(cells[at]) ? cells.slice(at + 1, at + 5) : [];
    const last = rest.findIndex((cell) => /[()[\]]/.test(cell));
    const count = last >= 0 && /^[^([]*[)\]]/.test(rest[last]) ? last + 1 : 0;
    joined.push([cells[at], ...rest.slice(0, count)].join(`${delimiter} `));
    at += count;
  }
  return joined;
}

/** Finds the separator and the row that give the most of the `wanted` headings. */
function findHeader(previews: Preview[], wanted: Wanted): Header | undefined {
  const names = new Set(Object.keys(wanted).map(normalize));
  const matchLoosely = looseMatcher(wanted);
  let best: Header & { score: number } | undefined;
  for (const { delimiter, rows } of previews) {
    rows.map((cells) => joinBrackets(cells, delimiter)).forEach((cells, index) => {
      const exact = new Set(cells.map(normalize).filter((cell) => names.has(cell))).size;
      const loose = new Set(cells.map(matchLoosely).filter(Boolean)).size;
      if (exact + loose === 0) return;
      // A title can be one of the names, but fills only one cell.
      const score = exact + 0.45 * loose + (cells.filter(Boolean).length > 1 ? 0.5 : 0);
      if (score <= (best?.score ?? 0)) return;
      best = { score, delimiter: cells.length === 1 ? "" : delimiter, number: index + 1 };
    });
  }
  return best;
}

/** One column of numbers or times needs no header, if only one was asked for. */
function isBareColumn(body: string, { columns, decimal }: TableOptions<Wanted>): boolean {
  const types = Object.values(columns);
  if (types.length !== 1 || types[0].startsWith("text")) return false;
  const lines = preview(body, "").rows.map(([line]) => line)
    .filter((line) => !isMissing(line) && !/^(# |```)/.test(line));
  const values = lines.filter((line) =>
    isValue(line) || (types[0].startsWith("datetime") && splitDate(line)) ||
    /^(true|false|yes|no)$/i.test(line)
  );
  // If each line has a comma, 1,5 may be two cells.
  return values.length > 0 && values[0] === lines[0] &&
    (decimal !== undefined || values.some((line) => !line.includes(",")));
}

function whyNoHeader(previews: Preview[], { columns }: TableOptions<Wanted>): TableError {
  const names = Object.keys(columns);
  const expected = `expected a row with the columns ${list(names)}`;
  const filled = (cells: string[]) => cells.filter(Boolean);
  const likeliest = likeliestOf(previews);
  const rows = likeliest.rows.map(filled).filter((cells) => cells.length > 0);
  if (rows.length === 0) return new TableError(`it is empty, ${expected}`);

  const firstData = rows.findIndex((cells) =>
    cells.some((cell) => isValue(cell) || splitDate(cell))
  );
  const above = firstData < 0 ? rows.slice(0, 1) : rows.slice(0, firstData);
  if (above.length === 0) {
    const start = show(rows[0].join(likeliest.delimiter).slice(0, 80));
    return new TableError(`it has no header (it begins ${start}), ${expected}`);
  }
  const header = above.reduce((a, b) => b.length >= a.length ? b : a);
  const words = header.length === 1 ? header[0].split(/[\s:]+/).map(normalize) : [];
  if (names.filter((name) => words.includes(normalize(name))).length > 1) {
    return new TableError(
      `its header ${show(header[0].slice(0, 80))} is one cell, so separate the columns with ` +
        "commas, semicolons, tabs or |",
    );
  }
  if (firstData < 0 && likeliest.rows.length === HEADER_ROWS && header.length === 1) {
    return new TableError(`it has no header in its first ${HEADER_ROWS} rows, ${expected}`);
  }
  const required = names.find((name) => !columns[name].endsWith("?"));
  if (required !== undefined) return lacksColumn(required, header);
  return new TableError(`the header has none of the columns ${list(names)}, only ${list(header)}`);
}

/** The error for a table whose wanted names run down its first column, if they do. */
function findSideways(previews: Preview[], wanted: Wanted): TableError | undefined {
  const names = new Set(Object.keys(wanted).map(normalize));
  const matchLoosely = looseMatcher(wanted);
  const isName = (cell: string) => names.has(normalize(cell)) || matchLoosely(cell) !== undefined;
  for (const { rows } of previews) {
    const named = rows.map((cells) => cells.filter(Boolean))
      .filter((cells) => cells.length > 1 && cells.findLastIndex(isName) === 0);
    const firsts = [...new Set(named.map(([first]) => first))];
    if (firsts.length > 1 || named.some((cells) => cells.slice(1).every(isValue))) {
      return new SidewaysTableError(
        `it is laid out in columns, with ${
          list(firsts)
        } down the side, so transpose it to put them in the header`,
      );
    }
  }
}

function preview(body: string, delimiter: string): Preview {
  const config = { delimiter: delimiter || NO_DELIMITER, newline: "\n", preview: HEADER_ROWS };
  const { data }: { data: string[][] } = Papa.parse(body.slice(0, 2 ** 18), config);
  return { delimiter, rows: data.map((cells) => cells.map(clean)) };
}

/** Hands over a row at a time, until `visit` returns true. */
function split(
  text: string,
  delimiter: string,
  visit: (cells: string[], number: number) => boolean | void,
): void {
  if (!text.includes('"')) return splitPlain(text, delimiter || NO_DELIMITER, visit);
  let number = 0;
  Papa.parse(text, {
    delimiter: delimiter || NO_DELIMITER,
    newline: "\n",
    // The fast mode begins by making a string of every line.
    fastMode: false,
    step({ data, errors }: { data: string[]; errors: unknown[] }, parser: { abort(): void }) {
      number++;
      if (errors.length > 0) {
        throw new TableError(`row ${number} has an unmatched quote; inside quotes, write ""`);
      }
      for (let at = 0; at < data.length; at++) data[at] = clean(data[at]);
      if (visit(data, number)) parser.abort();
    },
  });
}

/** Text with no quotes, which the library splits far more slowly. */
function splitPlain(text: string, delimiter: string, visit: Parameters<typeof split>[2]): void {
  const find = (what: string, from: number) =>
    (text.indexOf(what, from) + 1 || text.length + 1) - 1;
  for (let at = 0, number = 1, cut = find(delimiter, 0); at < text.length; number++) {
    const end = find("\n", at);
    const cells: string[] = [];
    for (; cut < end; cut = find(delimiter, at = cut + 1)) cells.push(text.slice(at, cut).trim());
    cells.push(text.slice(at, end).trim());
    at = end + 1;
    if (visit(cells, number)) return;
  }
}

/** A quote after a space does not open a quoted cell, but people type it that way. */
function clean(cell: string): string {
  return (cell.includes('"') ? cell.replace(/^\s+"([^"]*)"\s*$/, "$1") : cell).trim();
}
