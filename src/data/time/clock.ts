// A reading of a wall clock is held as the milliseconds that it would be in UTC. Its weekday and
// hour are then plain arithmetic, and the machine's zone and locale play no part.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
export const WEEKDAY_NAMES = "monday tuesday wednesday thursday friday saturday sunday".split(" ");
export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export const UNITS = { seconds: 1000, minutes: MINUTE, hours: HOUR, days: DAY };

export function modulo(value: number, period: number): number {
  return value - Math.floor(value / period) * period;
}

/** Days count from 1970-01-01, and weekdays from Monday. */
export function weekdayOf(day: number): number {
  return modulo(day + 3, 7);
}

/** The start of a date, or NaN if there is no such date. */
export function midnightOf(year: number, month: number, day: number): number {
  if (year < 100 || month < 1 || month > 12 || day < 1) return NaN;
  const midnight = Date.UTC(year, month - 1, day);
  return day <= 28 || midnight < Date.UTC(year, month, 1) ? midnight : NaN;
}

const two = (value: number) => String(Math.floor(value)).padStart(2, "0");

/** `08:30`, with seconds only if it has any. */
export function clockText(sinceMidnight: number): string {
  const seconds = sinceMidnight % MINUTE >= 1000 ? `:${two(sinceMidnight % MINUTE / 1000)}` : "";
  return `${two(sinceMidnight / HOUR)}:${two(sinceMidnight % HOUR / MINUTE)}${seconds}`;
}

/** `2027-03-22T08:30:00`, with a fraction only if it has one. */
export function isoText(wall: number): string {
  const day = Math.floor(wall / DAY);
  const time = wall - day * DAY;
  if (time % 1000 !== 0) return new Date(wall).toISOString().replace(/(\.000)?Z/, "");
  // `Date` is slow to write, and a log has the same day in row after row.
  const date = dates[day & 255]?.day === day
    ? dates[day & 255]
    : dates[day & 255] = { day, text: new Date(wall).toISOString().slice(0, -13) };
  const [hours, minutes] = [Math.floor(time / HOUR), Math.floor(time / MINUTE) % 60];
  return [date.text + TWO[hours], TWO[minutes], TWO[time / 1000 % 60]].join(":");
}

const TWO = Array.from({ length: 60 }, (_, value) => two(value));
const dates: { day: number; text: string }[] = [];

export function dayText(day: number): string {
  return isoText(day * DAY).split("T")[0];
}

export function offsetText(offset: number): string {
  return (offset < 0 ? "-" : "+") + clockText(Math.abs(offset));
}

/** The milliseconds in `+01:00`, `-0330` or `+01`. */
export function readOffset(text: string): number | undefined {
  const parts = /^([-+−])([01]?\d|2[0-3])(?::?([0-5]\d)(?::([0-5]\d))?)?$/.exec(text);
  if (parts === null) return undefined;
  const [, sign, hours, minutes = 0, seconds = 0] = parts;
  return (sign === "+" ? 1 : -1) * (+hours * HOUR + +minutes * MINUTE + +seconds * 1000) + 0;
}
