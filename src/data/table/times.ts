import { isNumber } from "./cells.ts";
import { AmbiguousCellError, type Column, TableError } from "./columns.ts";

const SECONDS_IN: [unit: RegExp, seconds: number][] = [
  [/^(ms|millisecond)s?$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86400],
  [/^weeks?$/, 604800],
];

export function secondsIn(unit: string): number | undefined {
  return SECONDS_IN.find(([pattern]) => pattern.test(unit))?.[1];
}

/** For a unit such as "hh:mm" or "mm:ss", the seconds that the first part of a time counts. */
export function clockScale(unit: string): number | undefined {
  if (/^hh?[:.]?mm([:.]ss)?$/.test(unit)) return 3600;
  return /^(mm?[:.]?ss|min:sec)$/.test(unit) ? 60 : undefined;
}

/** Whether a format such as "hhmm" has nothing between its parts, so that 30 is 0030. */
export function isPacked(format: string): boolean {
  return !/[:.]/.test(format);
}

/** The two parts of a time in a declared format. A spreadsheet drops the zeros of 12.30 and 0030. */
function splitTime(cell: string, format: string): [large: number, small: number] | undefined {
  const isHours = clockScale(format) === 3600;
  if (/^\d+$/.test(cell)) {
    if (!isPacked(format) && (cell.length < 3 || !isHours)) return [+cell, 0];
    const hasThreeParts = isHours && format.endsWith("ss");
    if (+cell % 100 >= 60 || (hasThreeParts && cell.length > 4)) return undefined;
    return [Math.floor(+cell / 100), +cell % 100];
  }
  const parts = /^(\d+)[.,]([0-5]\d?)$/.exec(cell) ??
    (isHours ? null : /^(\d+)[:.]([0-5]\d(?:[.,]\d+)?)$/.exec(cell));
  return parts ? [+parts[1], +parts[2].padEnd(2, "0").replace(",", ".")] : undefined;
}

const CLOCK =
  /^(\d+)(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?|\.([0-5]\d))?\s*(?:([ap])\.? ?m\.?|(h|uhr))?$/i;

/** The seconds in a time such as 8:30, 20:15:30, 8 PM or 8h30. `undefined` if it is not one. */
export function readClock(cell: string): number | undefined {
  if (/^(12 ?)?(noon|midnight)$/i.test(cell)) return /noon/i.test(cell) ? 12 * 3600 : 0;
  const parts = CLOCK.exec(cell.normalize("NFKC").replace(/^(\d+) ?h ?(?=\d\d$)/i, "$1:"));
  if (parts === null) return undefined;
  const [, hours, afterColon, seconds = "0", afterPoint, half, word = ""] = parts;
  // Without a colon it may be a number: 8.30 is, and so is 8.30 h.
  const isClock = afterColon ?? half ?? (afterPoint === undefined ? word : /uhr/i.test(word));
  if (!isClock || (half !== undefined && +hours > 12)) return undefined;
  const hour = half === undefined ? +hours : +hours % 12 + (/p/i.test(half) ? 12 : 0);
  return 3600 * hour + 60 * +(afterColon ?? afterPoint ?? 0) + +seconds.replace(",", ".");
}

/** Whether a column of numbers or times could hold it. */
export function isValue(cell: string): boolean {
  return isNumber(cell) || readClock(cell) !== undefined;
}

/** Reads the cells of a column of hours or minutes, in the way that its heading declares. */
export function timeReader(
  { name, type, unit }: Column,
  readNumber: (cell: string) => number,
): (cell: string) => number {
  const wanted = secondsIn(type)!;
  const scale = clockScale(unit);
  const given = unit === "" || unit === "decimal" ? wanted : secondsIn(unit);
  const isShortUnit = (secondsIn(unit) ?? Infinity) < 3600;
  return (cell) => {
    const parts = scale && splitTime(cell, unit);
    if (parts) return (scale * parts[0] + scale / 60 * parts[1]) / wanted;
    if (isShortUnit && /^\d+:\d\d$/.test(cell)) {
      throw new TableError(minutesOrHours(name, cell));
    }
    const seconds = /^[\d.,]+$/.test(cell) ? undefined : readClock(cell);
    if (seconds !== undefined) return seconds / wanted;
    if (!isNumber(cell) || /[%％]$/.test(cell)) throw new TableError(whyNoTime(cell, type));
    if (given === wanted || (scale && !/\d/.test(cell))) return readNumber(cell);
    if (scale) {
      throw new TableError(
        `expected a time as ${unit}, so write one, or head the column "${name} (decimal)"`,
      );
    }
    if (given !== undefined) return readNumber(cell) * given / wanted;
    throw new AmbiguousCellError(
      `its unit is unclear, so write a time such as 8:30:00, or head the column "${name} (${type})"`,
    );
  };
}

export function minutesOrHours(name: string, cell: string): string {
  return `${cell} could be minutes and seconds or hours and minutes, so head the column ` +
    `"${name} (mm:ss)" or "${name} (hh:mm)", or write each time in full, as in 0:03:45`;
}

function whyNoTime(cell: string, type: string): string {
  const expected = `expected a time such as 8:30 or 8 PM, or a number of ${type}`;
  if (/\d+[-/.]\d+[-/.]\d\d/.test(cell)) return `${expected}, so leave out the date`;
  if (/\d.{0,9}(-|–|to) ?\d/.test(cell)) return `${expected}, so give each end a column of its own`;
  if (/^\d+(:\d\d)?:[6-9]\d/.test(cell)) return `${expected}, and minutes and seconds end at 59`;
  if (/^(1[3-9]|[2-9]\d)\b.*[ap]\.?m/i.test(cell)) return `${expected}, and AM and PM end at 12`;
  return expected;
}
