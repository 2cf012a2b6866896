// A log with a row for each event, as process mining has it.
import { show } from "../../checks/text.ts";
import { normalize } from "../table/columns.ts";
import { STOP, type TableLayout } from "../table/layout.ts";
import { instantOf, momentOf } from "../time/moment.ts";
import { Zone } from "../time/zone.ts";
import { isPlaceholder } from "./log_signs.ts";
import type { LogRecord, LogRoles } from "./observations.ts";

/** The key under which a case has its end, as `until` may name the column of its start. */
export const END_OF_CASE = "\0end";

/**
 * Of the rows at these `places`, the earliest of each case. It gets the case's latest end, or none
 * if an event has none. A row that has no case or no time is kept as it is.
 */
export function firstEvents(
  rows: LogRecord[],
  places: number[],
  heading: string,
  { column, until, arrivals, group, timeZone }: LogRoles,
): number[] {
  const zone = new Zone("fit", timeZone ?? "UTC");
  const timeOf = (cell: LogRecord[string]) =>
    cell === undefined || isPlaceholder(cell)
      ? Infinity
      : typeof cell === "number"
      ? cell
      : instantOf(momentOf(cell)!, zone);
  const cases = new Map<unknown, { place: number; from: number; to: number }>();
  for (const place of places) {
    const row = rows[place];
    const key = row[heading] ?? place;
    const [from, to] = [timeOf(row[column]), until === undefined ? 0 : timeOf(row[until])];
    row[END_OF_CASE] = row[until!];
    const known = cases.get(key);
    if (known === undefined) {
      cases.set(key, { place, from, to });
      continue;
    }
    const other = rows[known.place];
    const end = to > known.to && from < Infinity ? row : other;
    const [first, later] = from < known.from ? [row, other] : [other, row];
    first[END_OF_CASE] = end[END_OF_CASE];
    for (const name of [group, arrivals]) if (name !== undefined) first[name] ??= later[name];
    if (end === row) known.to = to;
    if (first === row) [known.place, known.from] = [place, from];
  }
  return Array.from(cases.values(), ({ place }) => place);
}

/** Finds a column of cases whose first rows repeat one. */
export function warningOfCases({ header, eachRow }: TableLayout): string | undefined {
  const index = header.findIndex((each) => /^case(id|:concept:name)?$/.test(normalize(each)));
  if (index < 0) return;
  const cells: string[] = [];
  eachRow((row) => row[index] && cells.push(row[index]) === 2000 ? STOP : undefined);
  if (new Set(cells).size > 0.9 * cells.length) return;
  return `each row counts as an arrival, but ${show(header[index])} repeats; if a row is an ` +
    `event, pass --case ${show(header[index])}`;
}
