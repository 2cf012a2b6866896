import { invalid } from "../../checks/arguments.ts";
import { DAY, HOUR, isoText, midnightOf, MINUTE, readOffset } from "./clock.ts";
import { Zone } from "./zone.ts";

/**
 * ISO text, a `Date`, or Temporal's `Instant`, `ZonedDateTime`, `PlainDateTime` or `PlainDate`.
 * One that has no offset is a local time.
 */
export type DateLike =
  | string
  | Date
  | { readonly epochMilliseconds: number }
  | { readonly year: number; readonly month: number; readonly day: number };

/** @internal What a clock showed, and how far ahead of UTC it was, if that is known. */
export interface Moment {
  wall: number;
  offset?: number;
}

/** @internal */
export const A_DATE = 'ISO text such as "2027-03-22T08:00", a Date or a Temporal value';

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d)(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)?(Z|[-+][\d:]+)?)?(?:\[!?([^\]=]+)\])?$/i;

/** @internal `undefined` if it is no date. */
export function momentOf(date: DateLike): Moment | undefined {
  if (typeof date === "string") return readIso(date.trim());
  if (date instanceof Date) return isNaN(+date) ? undefined : { wall: +date, offset: 0 };
  if (!/^\[object Temporal\./.test(Object.prototype.toString.call(date))) return undefined;
  return readIso(String(date).replace(/\[u-ca=.*/, ""));
}

/** @internal */
export function instantOf({ wall, offset }: Moment, zone: Zone): number {
  return offset === undefined ? zone.instantOf(wall) : wall - offset;
}

/** @internal The zone that a `ZonedDateTime`, or its text, names. */
export function zoneNamedBy(date: DateLike): string | undefined {
  return momentOf(date) && /\[!?([^\]=]+)\]/.exec(String(date))?.[1];
}

/** @internal Gives its instant. */
export function checkDate(action: string, name: string, date: DateLike, zone: Zone): number {
  const moment = momentOf(date);
  if (moment === undefined) throw invalid(action, name, date, `a real date: ${A_DATE}`);
  return instantOf(moment, zone);
}

/** @internal The local days of the option `closed`. */
export function closedDays(action: string, closed: readonly DateLike[] = [], zone: Zone): number[] {
  if (!Array.isArray(closed)) throw invalid(action, "closed", closed, 'dates: ["2027-03-26"]');
  return Array.from(closed, (date: DateLike, index) => {
    const instant = checkDate(action, `closed[${index}]`, date, zone);
    const day = Math.floor(zone.wallOf(instant) / DAY);
    if (zone.reaches(day * DAY) === instant) return day;
    // new Date("2027-03-26") is the 25th in New York.
    const local = isoText(zone.wallOf(instant));
    throw invalid(action, `closed[${index}]`, local, 'a whole local day, such as "2027-03-26"');
  });
}

function readIso(text: string): Moment | undefined {
  const parts = ISO.exec(text);
  if (parts === null) return undefined;
  const [, year, month, day, hours = 0, minutes = 0, seconds = "0", suffix, zone] = parts;
  const time = +hours * HOUR + +minutes * MINUTE + +seconds.replace(",", ".") * 1000;
  const wall = midnightOf(+year, +month, +day) + time;
  if (isNaN(wall) || time > DAY) return undefined;
  if (suffix !== undefined) {
    const offset = /z/i.test(suffix) ? 0 : readOffset(suffix);
    return offset === undefined ? undefined : { wall, offset };
  }
  if (zone === undefined) return { wall };
  return { wall, offset: wall - new Zone("read date", zone).instantOf(wall) };
}
