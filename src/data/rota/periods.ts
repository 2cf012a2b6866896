// Times of day, and stretches between two of them, as rotas write them. Both are in milliseconds.
import { TableError } from "../table/columns.ts";
import { readClock } from "../table/times.ts";
import { DAY, HOUR, MINUTE } from "../time/clock.ts";
import { readDays } from "./days.ts";

export interface Period {
  from: number;
  to?: number;
  /** In a cell such as `Mon-Fri 08:00-16:00`. */
  days?: number[];
}

const TIME = String
  .raw`(?:\d{1,4}(?:[:.h]\d\d){0,2} ?(?:[ap]\.? ?m\.?|[ap]\b|h\b|uhr)?|(?:12 ?)?(?:noon|midnight))`;
const RANGE = new RegExp(
  String
    .raw`^(?:(\p{L}[^\d(]*?)[ :(]+)?(${TIME}) ?(?:[-‐-―−~]|to|until|till) ?(${TIME})\)?(?: \(?\p{L}[\p{L} ]*\)?)?$`,
  "iu",
);

const tidy = (cell: string) => cell.slice(0, 100).normalize("NFKC").replace(/\s+/g, " ");

export function isRange(cell: string): boolean {
  return RANGE.test(tidy(cell));
}

/** Whether it is meant as a time, though it may prove wrong or ambiguous. */
export function looksLikeTime(cell: string): boolean {
  return readClock(tidy(cell)) !== undefined || /^\d{1,4}([.,]\d+)?$/.test(cell);
}

export function isClosed(cell: string): boolean {
  return /^(closed|off|none|[-–—])$/i.test(cell);
}

export function readPeriod(cell: string): Period {
  const [, label = "", start, end] = RANGE.exec(tidy(cell)) ?? [];
  if (start === undefined) return { from: readTime(cell) };
  const [first, last] = [start, end].map((text) => text.trim().replace(/(?<=\d ?)[ap]$/i, "$&m"));
  const to = readEnd(last);
  let from = readTime(first);
  // In 6-7PM and 9-5PM, the start is the last such hour before the end.
  if (/m\.?$/i.test(last) && isOfTwelveHours(first)) {
    from = (to + DAY - ((to + DAY - from) % (DAY / 2) || DAY / 2)) % DAY;
  } else checkTwelveHours(first, last);
  return { from, to, days: readDays(label) };
}

/** An end at 08:59 is meant to meet the next line at 09:00. A spreadsheet shows 25:00 as 01:00. */
export function readEnd(cell: string): number {
  const isLate = /^(2[4-9]|3\d|4[0-7]):/.test(cell) && readClock(cell) !== undefined;
  const time = isLate ? 1000 * Math.round(readClock(cell)!) : readTime(cell);
  return time % HOUR >= 59 * MINUTE ? Math.ceil(time / HOUR) * HOUR : time;
}

export function readTime(cell: string): number {
  const text = tidy(cell).replace(/^(\d\d?)([0-5]\d)$|^(\d\d?)[.,](00|15|30|45)$/, "$1$3:$2$4");
  const isHours = /^\d\d?([.,](0|5|25|75))?$/.test(text);
  const seconds = isHours ? 3600 * +text.replace(",", ".") : readClock(text);
  if (seconds !== undefined && 1000 * seconds <= DAY) return 1000 * Math.round(seconds);
  throw new TableError(
    /^0[.,]\d{3}/.test(text)
      ? "it may be a fraction of a day, so format the times as times"
      : /^\d\d?[.,]\d+$/.test(text)
      ? "it could be a time or a number of hours, so write a time such as 08:30"
      : "expected a time of day such as 08:00, or a stretch such as 08:00-16:00",
  );
}

function isOfTwelveHours(text: string): boolean {
  return /^([1-9]|1[0-2])([:.]\d\d)?$/.test(text);
}

/** Read on a 24-hour clock, "9 to 5" would last 20 hours. */
export function checkTwelveHours(first: string, last: string): void {
  if (!isOfTwelveHours(last) || !(isOfTwelveHours(first) || /am$/i.test(first))) return;
  if (readTime(last) >= readTime(first)) return;
  throw new TableError(
    `${first} to ${last} may end in the afternoon or on the next day, so add AM or PM to its end`,
  );
}
