// One cell that holds a date, and perhaps a time, in the ways that logs write them.
import { DAY, midnightOf, MONTHS, readOffset } from "../time/clock.ts";
import type { Moment } from "../time/moment.ts";
import { TableError } from "./columns.ts";
import { readClock } from "./times.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";
export const ORDERS: DateOrder[] = ["dmy", "mdy", "ymd"];

/** The start of the date in each order, or NaN. A date that shows its order is the same in all. */
export type DateByOrder = Record<DateOrder, number>;

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? /i;
const MONTH = `(?:${MONTHS.join("|")})[a-z]{0,6}\\.?`;
const DATE = new RegExp(
  String
    .raw`^(?:\d{1,4}[-/.] ?\d\d?[-/.] ?\d{1,4}\.?|\d{8}(?=T)|\d{1,4}(?:st|nd|rd|th|\.)?[-/ ]?${MONTH},?[-/ ]?\d{1,4}|${MONTH}[-/ ]\d\d?(?:st|nd|rd|th)?,?[-/ ]\d{2,4})(?!\d)`,
  "i",
);
/** Dates that do not come first, or that nothing sets apart from their times. */
const REWRITES: [RegExp, string][] = [
  [/^((?:19|20)\d\d[01]\d[0-3]\d)(?: |(?=[0-2]\d[0-5]\d(?:[0-5]\d)?$))/, "$1T"],
  [/^([a-z]{3} \d\d?) (\d\d:\S+(?: \S+)?) (\d{4})$/i, "$1 $3 $2"],
  [/^(\d\d?:[\d:]+(?: ?[ap]m)?),? (\S.*)$/i, "$2 $1"],
];
const PLAIN_TIME = /^[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/;
const MONTH_NAMES =
  "january february march april may june july august september october november december".split(
    " ",
  );
const EXPECTED = "expected a date and time such as 2024-01-13 07:44";

/** The date at the start of a cell, and the rest. */
export function splitDate(cell: string): [date: string, rest: string] | undefined {
  if (cell.length > 80) return undefined;
  const text = /^\d[!-~]*( [!-~]+)*$/.test(cell)
    ? cell
    : cell.normalize("NFKC").replace(/\s+/g, " ").replace(/[‐-–−]/g, "-")
      .replace(/^\[([^\]]*)\]?$/, "$1").replace(WEEKDAY, "");
  const parts = splitAtStart(text);
  if (parts !== undefined) return parts;
  const rewrite = REWRITES.find(([pattern]) => pattern.test(text));
  return rewrite && splitAtStart(text.replace(...rewrite));
}

function splitAtStart(text: string): [date: string, rest: string] | undefined {
  const date = DATE.exec(text)?.[0];
  // In "Jan 13 07:14:00", 07 is no year.
  if (date === undefined || (text[date.length] === ":" && / \d\d?$/.test(date))) return undefined;
  return [date, text.slice(date.length)];
}

export function readingsOf(date: string): DateByOrder {
  const parts = /^\d{8}$/.test(date)
    ? [date.slice(0, 4), date.slice(4, 6), date.slice(6)]
    : date.replace(/(?<=\d)(st|nd|rd|th)/i, "").match(/\d+|[a-z]+/gi)!;
  const [a, b, c] = parts;
  const read = (year: string, month: string, day: string) =>
    day.length > 2 ? NaN : midnightOf(yearOf(year), monthOf(month), +day);
  const readings = { dmy: read(c, b, a), mdy: read(c, a, b), ymd: read(a, b, c) };
  const isNamed = isNaN(+a + +b);
  if (isNamed && !isNaN(+b)) return allAre(readings.mdy);
  if (a.length === 4) return allAre(readings.ymd);
  if (isNamed) return c.length === 4 ? allAre(readings.dmy) : { ...readings, mdy: readings.dmy };
  return readings;
}

function allAre(midnight: number): DateByOrder {
  return { dmy: midnight, mdy: midnight, ymd: midnight };
}

/** Two digits are a year from 1969 to 2068, as in POSIX. */
function yearOf(text: string): number {
  return text.length === 4 ? +text : text.length === 2 ? +text + (+text < 69 ? 2000 : 1900) : NaN;
}

function monthOf(text: string): number {
  return +text || MONTH_NAMES.findIndex((name) => name.startsWith(text.toLowerCase())) + 1;
}

/** Joins the start of a date with what follows it in its cell. */
export function withTime(midnight: number, rest: string): Moment {
  if (rest === "") return { wall: midnight };
  const plain = PLAIN_TIME.exec(rest);
  if (plain) {
    return { wall: midnight + 1000 * (3600 * +plain[1] + 60 * +plain[2] + +(plain[3] ?? 0)) };
  }
  const [, clock = "", suffix] =
    /^(?:,? (?:at |- )?|[T:_,])(\d.*?) ?(Z|UTC|GMT|(?:UTC|GMT)?[-+][\d:]+)?(?:\[[^\]]*\])?$/i.exec(
      // JavaScript spells out the zone after its offset.
      rest.replace(/(?<=[-+]\d{4}) \([^()]*\)$/, ""),
    ) ?? [];
  const seconds = readClock(
    clock.replace(/^(\d\d)(\d\d)(\d\d)$|^(\d\d?)\.(\d\d)\.(\d\d)/, "$1$4:$2$5:$3$6")
      .replace(/^(\d\d)(\d\d)$|^(\d\d?)\.(\d\d)$/, "$1$3:$2$4"),
  );
  if (seconds === undefined || 1000 * seconds > DAY) {
    throw new TableError(
      / (?![AP]M)[A-Z]{3,4}$/.test(rest)
        ? "letters can stand for several zones, so write an offset such as +01:00, or none"
        : EXPECTED,
    );
  }
  const wall = midnight + Math.min(Math.round(1000 * seconds), 1000 * Math.floor(seconds) + 999);
  if (suffix === undefined) return { wall };
  const offset = readOffset(suffix.replace(/^[a-z]+/i, "") || "+0");
  if (offset === undefined) throw new TableError("expected an offset such as +01:00 or Z");
  return { wall, offset };
}

export function whyNoDate(cell: string): TableError {
  if (readClock(cell) !== undefined) return new TableError(`${EXPECTED}, so add its date`);
  const isSerial = /^\d{5,}([.,]\d+)?$/.test(cell);
  return new TableError(isSerial ? `${EXPECTED}, so format the column as dates` : EXPECTED);
}

/** `13 Jan 2024`, which nobody can misread. */
export function spellOut(midnight: number): string {
  const date = new Date(midnight);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}
