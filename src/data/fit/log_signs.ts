// Signs that the cells of a log are not what they seem.
import { show } from "../../checks/text.ts";
import { DAY } from "../time/clock.ts";

type Cells = (string | number | undefined)[];

/** The first and last dates of databases and spreadsheets, which stand where there is none. */
export function isPlaceholder(cell: string | number | undefined): boolean {
  return typeof cell === "string" &&
    /^(1753-01-01|1899-12-3[01]|19[07]0-01-01)T00:00:00|^(2[09]99-12-31|[3-9])/.test(cell);
}

/** Numbers that may be timestamps: from 1995 to 2040, in days, seconds or milliseconds. */
export function warningOfNumbers(name: string, cells: Cells, hasEnds: boolean): string | undefined {
  const values = cells.filter((value) => typeof value === "number");
  const mayBeDates = [[34_700, 51_100], [7.9e8, 2.2e9], [7.9e11, 2.2e12]].some(([least, most]) =>
    values.every((value, at) =>
      value > least && value < most && (hasEnds || !(value < values[at - 1]))
    )
  );
  if (!mayBeDates) return;
  return `the numbers in ${show(name)} are taken as they are, but may be dates as a spreadsheet ` +
    "or Unix counts them; if so, save them as dates";
}

/** Durations fall about as often as they rise, but times of day only once a day. */
export function warningOfDurations(name: string, seconds: number[]): string | undefined {
  const rises = seconds.filter((value, at) => value > seconds[at - 1]).length;
  const falls = seconds.filter((value, at) => value < seconds[at - 1]).length;
  if (rises < 20 || 4 * falls > rises || seconds.some((value) => 1000 * value > DAY)) return;
  return `${show(name)} is taken as durations, but rises like times of day; if it is those, ` +
    "name the column of their dates with --date";
}

export function warningOfEnds(names: string[], starts: Cells, ends: Cells): string | undefined {
  const [first, second] = [starts, ends].map((cells) =>
    cells.every((cell) => cell === undefined || String(cell).includes("T00:00:00"))
  );
  if (first === second) return;
  return `${show(names[first ? 0 : 1])} has no times of day, so each is taken as midnight, and a ` +
    "time between can be up to a day out";
}
