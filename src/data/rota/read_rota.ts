import { checkCount, checkOptions, invalid } from "../../checks/arguments.ts";
import { abridge, show } from "../../checks/text.ts";
import { type Mark, markShownBy, readNumber } from "../table/cells.ts";
import { type Notify, type SourceOptions, TableError } from "../table/columns.ts";
import type { Decoded } from "../table/decode.ts";
import { readFile } from "../table/source.ts";
import { clockText, DAY, HOUR, modulo } from "../time/clock.ts";
import { daysText, readDays } from "./days.ts";
import { type RotaEntry, warnOfRota } from "./warnings.ts";
import { describeRow, findGrid, type GridRow, isClosedDay } from "./grid.ts";
import { checkStart, endLines } from "./open_ends.ts";
import { checkTwelveHours, isClosed, type Period, readEnd, readPeriod } from "./periods.ts";
import { columnsUsed, findRoles, YES } from "./roles.ts";
import type { RotaLine } from "./rota.ts";
import { checkWhere, gridWhere } from "./chosen_rows.ts";

/** Options for {@linkcode readRota}. */
export interface ReadRotaOptions extends SourceOptions {
  /** The heading of the column of values, where several could be it. */
  value?: string;
  /** Only the rows that hold these values, by heading: `{ Role: "Nurse", Ward: ["A", "B"] }`. */
  where?: Readonly<Record<string, string | number | readonly (string | number)[]>>;
  /** How many rows at the end are no data. By default, totals and notes are found and left out. */
  footer?: number | boolean;
}

/**
 * Reads a rota or an arrival profile from a CSV or xlsx file, as people lay them out: a stretch
 * such as `6AM-7AM`, a start and an end, or an hour on each line, with days in a column or across.
 *
 * @example
 * ```ts ignore
 * import { readRota } from "@tickless/sim/data";
 *
 * const rota = await readRota(new URL("./rota.xlsx", import.meta.url), { value: "Nurses" });
 * ```
 */
export async function readRota(
  file: string | URL,
  options: ReadRotaOptions = {},
): Promise<RotaLine[]> {
  checkOptions("read rota", options, ["value", "where", "footer", "decimal", "encoding", "sheet"]);
  const where = checkWhere(options.where);
  const { value, decimal, footer } = options;
  if (typeof (footer ?? false) !== "boolean") {
    checkCount("read rota", "footer", footer as number, 0);
  }
  if (value !== undefined && typeof value !== "string") {
    throw invalid("read rota", "value", value, "the heading of a column");
  }
  if (decimal !== undefined && decimal !== "." && decimal !== ",") {
    throw invalid("read rota", "decimal", decimal, '"." or ","');
  }
  return await readFile(file, options, {
    suits: (text) => findRoles(gridWhere(findGrid(text, footer), where), value),
    spreadsMerged: true,
    read: (table, notify) => parseRota(table, options, notify),
  });
}

/** @internal */
function parseRota(table: Decoded, options: ReadRotaOptions, notify: Notify): RotaLine[] {
  const grid = gridWhere(findGrid(table.text, options.footer), checkWhere(options.where));
  const { header, rows, leftOut, delimiter } = grid;
  const roles = findRoles(grid, options.value);
  const mark = options.decimal ??
    rows.toSorted((a, b) => +!!a.summary - +!!b.summary).flatMap(({ cells }) =>
      roles.values.map(({ index }) => markShownBy(cells[index] ?? ""))
    )
      .find(Boolean);
  const usual: Mark = delimiter === ";" ? "," : ".";

  function read<T>({ cells, place }: GridRow, index: number, parse: (cell: string) => T): T {
    const cell = cells[index] ?? "";
    try {
      return parse(cell);
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      const heading = header[index] ? `, under ${show(header[index].slice(0, 60))},` : "";
      const shown = cell === "" ? "empty" : show(cell.slice(0, 60));
      throw new TableError(`${place}${heading} is ${shown}; ${error.message}`);
    }
  }
  const readValue = (isInGrid: boolean) => (cell: string) => {
    if (isClosed(cell) || (isInGrid && cell === "")) return 0;
    const value = /%$/.test(cell) ? NaN : readNumber(cell, mark, usual);
    if (value >= 0) return value;
    throw new TableError("expected a number of units or of arrivals an hour, 0 or more");
  };

  const isCounted = roles.values.length === 0;
  function entriesOf(row: GridRow): RotaEntry[] {
    if (header.length > 0 && row.cells.length > header.length) {
      throw new TableError(
        `${row.place} has more cells than the header's ${header.length}; put quotes around a ` +
          `cell that holds ${show(delimiter)}`,
      );
    }
    const period = read(row, roles.from, (cell) => {
      const period = readPeriod(cell);
      if (roles.isEnding) return hourUntil(period.from);
      if (period.to === undefined && roles.to === undefined) checkStart(period.from);
      return period;
    });
    const to = roles.to === undefined ? period.to : read(row, roles.to, (cell) => {
      if (cell === "") return undefined;
      checkTwelveHours(row.cells[roles.from], cell);
      return readEnd(cell);
    });
    if (to! - period.from > DAY) {
      throw new TableError(`${row.place} lasts over a day, so split it`);
    }
    const marked = roles.marks?.filter(({ index }) => YES.test(row.cells[index] ?? ""))
      .flatMap(({ days }) => days).filter((day) => period.days?.includes(day) ?? true);
    if (marked?.length === 0) return [];
    const ofRow = roles.days !== undefined
      ? read(row, roles.days, daysIn)
      : marked
      ? [...new Set(marked)].sort()
      : period.days;
    const line = { from: period.from % DAY, to, row };
    if (isCounted) return [{ ...line, days: daysText(ofRow), value: 1 }];
    return roles.values.map(({ index, days }) => ({
      ...line,
      days: daysText(days ?? ofRow),
      value: read(row, index, readValue(days !== undefined)),
    }));
  }
  /** A row that is labelled like a summary is a shift if it reads as one. */
  function entriesIfShift(row: GridRow): RotaEntry[] {
    try {
      const entries = entriesOf(row);
      const hasTimes = ({ from, to }: RotaEntry) =>
        to === undefined ? roles.to === undefined : to !== from;
      if (entries.every(hasTimes)) return entries;
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      if (roles.to !== undefined && row.cells[roles.from] && row.cells[roles.to]) {
        notify(
          `left out ${describeRow(row)}, which is a summary or a faulty shift: ${error.message}`,
        );
        return [];
      }
    }
    leftOut.push(row);
    return [];
  }
  const entries = rows.filter(({ cells }) => !isClosedDay(cells) || cells[roles.from] === "0")
    .filter(({ cells }) => !(isCounted && isClosed(cells[roles.from] ?? "")))
    .flatMap((row) => row.summary === undefined ? entriesOf(row) : entriesIfShift(row));
  if (entries.length === 0) throw new TableError("it has no line with a time and a value");

  const notices = new Set<string>();
  for (const days of new Set(entries.map((entry) => entry.days))) {
    const lines = entries.filter((entry) => entry.days === days);
    if (lines.every(({ to }) => to !== undefined)) continue;
    endLines(lines, roles.isHourly, days === undefined, (notice) => notices.add(notice));
  }
  notices.forEach((notice) => notify(notice));
  warnOfRota({ grid, roles, entries }, notify);
  if (leftOut.length > 0) {
    leftOut.sort((a, b) => a.place.localeCompare(b.place, "en", { numeric: true }));
    notify(
      `left out ${
        abridge(leftOut, 5, describeRow).join(", ")
      }, as a title, a total or a note; if it is data, reword it` +
        (options.footer === undefined ? ", or say with `footer`" : ""),
    );
  }
  table.doubtsAbout?.(grid.columnsOf(columnsUsed(roles))).forEach((doubt) => notify(doubt));
  return entries.map(({ days, from, to, value }) => ({
    ...days !== undefined && { days },
    from: clockText(from),
    to: clockText(to! > DAY ? to! - DAY : to!),
    value,
  }));
}

function hourUntil(end: number): Period {
  if (end % HOUR !== 0) throw new TableError("expected the end of an hour, such as 09:00");
  const from = modulo(end - HOUR, DAY);
  return { from, to: from + HOUR };
}

function daysIn(cell: string): number[] {
  const days = readDays(cell);
  if (days !== undefined) return days;
  throw new TableError(
    cell === ""
      ? "it could mean daily or the day above, so fill it in"
      : /^\d$/.test(cell)
      ? "weeks are numbered from Sunday or from Monday, so name the day, as in Mon"
      : "expected days in English, such as Mon, Mon-Fri or weekends",
  );
}
