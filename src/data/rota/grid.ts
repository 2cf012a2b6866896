// A rota's file as a header and rows, with its times running down.
import { show } from "../../checks/text.ts";
import { isMissing, isNumber } from "../table/cells.ts";
import { TableError } from "../table/columns.ts";
import { splitDate } from "../table/date_cells.ts";
import { signOf } from "../table/footer_signs.ts";
import { cutAside, previewsOf, rowsOf } from "../table/layout.ts";
import { readDays, spellOutWeek } from "./days.ts";
import { isClosed, isRange, looksLikeTime } from "./periods.ts";
import { readRoster, splitShifts } from "./rosters.ts";

export interface GridRow {
  cells: string[];
  /** Where it stands in the file: `row 3`, or `column 3` if the times ran across. */
  place: string;
  /** Its label, if that may be of a summary. `N` is a count, or the night shift. */
  summary?: string;
}

export interface RotaGrid {
  delimiter: string;
  header: string[];
  rows: GridRow[];
  /** Totals, notes, and rows that may be a title. */
  leftOut: GridRow[];
  /** The first row that repeats the header and has data below it. */
  secondHeader?: GridRow;
  /** The file's columns that are read, if these of the grid are. */
  columnsOf(used: number[]): number[];
}

/** A line for each minute of the week, and more. */
const MAX_CELLS = 200_000;
export const LAYOUTS = 'expected times and values under a header, as in "Shift,Staff" above ' +
  '"08:00-16:00,3", "Day,Start,End,Nurses" or "Hour,Mon,Tue"';

const isWhen = (cell: string) => isRange(cell) || looksLikeTime(cell);
const isClock = (cell: string) => isWhen(cell) && !isNumber(cell);
const isKnown = (cell: string) => isWhen(cell) || isNumber(cell) || readDays(cell) !== undefined;
const always = (columns: number[]) => () => columns;
const filled = (cells: string[]) => cells.filter(Boolean);

export function isSummary(heading: string): boolean {
  return heading !== "" && /^(total|statistic)/.test(signOf([heading], [])?.kind ?? "");
}

export function describeRow({ place, cells, summary = cells.find(Boolean) }: GridRow): string {
  return `${place} (${show(summary?.slice(0, 60))})`;
}

/** With `footer`, that many last rows are dropped, and no row is judged by its words. */
export function findGrid(text: string, footer?: number | boolean): RotaGrid {
  const { body, previews } = previewsOf(text);
  const scoreOf = ({ rows }: { rows: string[][] }) =>
    rows.filter((cells) => cells.length > 1).flat().filter(isKnown).length;
  const { delimiter } = previews.reduce((a, b) => scoreOf(b) >= Math.max(scoreOf(a), 1) ? b : a);
  let all: GridRow[] = [];
  let size = 0;
  rowsOf(body, delimiter, 0)((cells, number) => {
    cells.length = cells.findLastIndex(Boolean) + 1;
    if ((size += cells.length) > MAX_CELLS) {
      throw new TableError(`it has more than the limit of ${MAX_CELLS} cells for a rota`);
    }
    all.push({ cells: spellOutWeek(cells), place: `row ${number}` });
  });
  all.length = Math.max(all.length - Number(footer ?? 0), 0);
  const roster = readRoster(all);
  if (roster !== undefined) return { delimiter, ...roster };
  all = all.flatMap(splitShifts);

  let first = all.findIndex(({ cells }) => filled(cells).length > 1 && cells.some(isWhen));
  if (first < 0) throw new TableError(all.length === 0 ? `it is empty, ${LAYOUTS}` : LAYOUTS);
  const across = all.slice(0, 30).findIndex((row, at) =>
    hasTimesAcross(row, all[at + 1], all[at - 1])
  );
  const isAcross = across >= 0 && (across <= first || all[across].cells.some(isRange));
  const columnsOf = isAcross ? always([...all[across].cells.keys()]) : (used: number[]) => used;
  if (isAcross) {
    all = transpose(all.slice(across));
    first = 1;
  } else {
    // A title may hold a number, but has no second value beside it.
    const isData = ({ cells }: GridRow) =>
      cells.some(isWhen) && filled(cells).filter(isKnown).length > 1;
    first = Math.max(first, all.findIndex(isData));
    // A first row of data that is faulty must not pass for the header.
    const top = all.findIndex(({ cells }) => filled(cells).length > 1);
    const isFaulty = (at: number) =>
      all[at].cells.some((cell) => isClock(cell) || (at > top && isNumber(cell)));
    while (first > top && (isClosedDay(all[first - 1].cells) || isFaulty(first - 1))) first--;
  }
  const above = all.slice(0, first);
  const [title, heading = title ?? above.at(-1)] = above.filter(({ cells }) =>
    filled(cells).length > 1
  ).slice(-2);
  const header = heading?.cells ?? [];
  // What lies between the header and the data, or is as wide as the header, is no plain title.
  const leftOut = above.filter((row, at) =>
    row !== heading && signOf(row.cells, header)?.kind !== "markup" &&
    (at > above.indexOf(heading) ||
      (row === title && filled(row.cells).length >= filled(header).length))
  );
  const grid: RotaGrid = { delimiter, header, rows: [], leftOut, columnsOf };
  let repeated: GridRow | undefined;
  for (const row of all.slice(first)) {
    const hasAside = header.length > 0 && row.cells[header.length] === "";
    if (hasAside && !cutAside(row.cells, header.length, false)) continue;
    const kind = signOf(row.cells, header)?.kind;
    if (kind === "markup") {
      if (row.cells.join() === header.join() && grid.rows.length > 0) repeated ??= row;
      continue;
    }
    if (hasAside) row.cells.length = header.length;
    if (kind !== undefined && (footer === undefined || isAcross)) {
      if (kind === "total" || kind === "note" || (kind === "prose" && !row.cells.some(isKnown))) {
        leftOut.push(row);
        continue;
      }
      if (kind !== "prose" && !row.cells.some(isClock)) row.summary = row.cells.find(Boolean);
    }
    grid.rows.push(row);
    if (row.summary !== undefined) continue;
    grid.secondHeader = repeated;
    checkNoDates(row, header);
  }
  return grid;
}

function checkNoDates({ cells, place }: GridRow, header: string[]): void {
  const at = cells.findIndex((cell) => !isRange(cell) && splitDate(cell));
  if (at < 0) return;
  const heading = header[at] ? `, under ${show(header[at].slice(0, 60))},` : "";
  throw new TableError(
    `${place}${heading} is ${show(cells[at])}; it has dates, but a rota repeats every week, so ` +
      "give weekdays instead, or retype the cell if a spreadsheet made a date of it",
  );
}

/** `Sun,closed` or `Sun,,,0` */
export function isClosedDay(cells: string[]): boolean {
  const [day, ...rest] = filled(cells);
  return readDays(day) !== undefined && rest.every((cell) => isClosed(cell) || cell === "0");
}

/** A row of times, above one of values. */
function hasTimesAcross({ cells }: GridRow, next?: GridRow, previous?: GridRow): boolean {
  const [corner, ...rest] = filled(cells).filter((cell) => !isSummary(cell));
  if (next === undefined || corner === undefined || rest.length === 0) return false;
  const times = isWhen(corner) ? [corner, ...rest] : rest;
  const [label, ...values] = filled(next.cells);
  const isValue = (cell: string) => isNumber(cell) || isMissing(cell) || isClosed(cell);
  if (!times.every(isWhen) || !values.every(isValue)) return false;
  // Mon,09:00,17:00 above Sun,closed,closed is data.
  const isBelowHeader = filled(previous?.cells ?? []).length >= filled(cells).length;
  if (!values.some(isNumber) && isBelowHeader) return false;
  if (readDays(corner) && readDays(label)) return false;
  if (times.every((cell) => !isNumber(cell))) return times.length > 1 || !readDays(corner);
  // Bare hours could be a row of data, unless they count up.
  return times.length > 2 && !isWhen(label) && !readDays(corner) &&
    times.every((cell, at) => at === 0 || +cell > +times[at - 1] || +cell === 0);
}

function transpose(rows: GridRow[]): GridRow[] {
  const kept = rows.filter(({ cells }) => !/note|markup/.test(signOf(cells, [])?.kind ?? ""));
  const width = kept.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (width * kept.length > MAX_CELLS) throw new TableError(LAYOUTS);
  const columns = Array.from({ length: width }, (_, at) => ({
    cells: kept.map(({ cells }) => cells[at] ?? ""),
    place: `column ${at + 1}`,
  })).filter(({ cells }) => cells.some(Boolean));
  const hasLabels = !isWhen(columns[0].cells[0]);
  return hasLabels ? columns : [{ cells: [], place: "" }, ...columns];
}
