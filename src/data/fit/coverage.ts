// Which stretches of time a log covers. No log says so, but a rate is a count over that time.
import { abridge } from "../../checks/text.ts";
import { DAY, dayText, HOUR, isoText, weekdayOf } from "../time/clock.ts";
import type { Zone } from "../time/zone.ts";

/** The arrivals in each hour of the clock, by the day. Only days that have any are in it. */
export type Counts = Map<number, Uint32Array>;

/** A day that counts. */
export interface LoggedDay {
  /** Where its hours begin among the rates. */
  first: number;
  counts: ArrayLike<number>;
  /** For how long each of its hours was logged. */
  hours: Float64Array;
}

/** The days that count, in order, with the time for which each of their hours was logged. */
export type Coverage = Map<number, Float64Array>;

const NOBODY = new Uint32Array(24);

/** A day with this many to be expected is empty by chance once in 160,000. */
const SURELY_SOME = 12;
/** The same for the hours before the first arrival, or after the last: once in 1,100. */
const LIKELY_SOME = 7;

const sum = (counts: Iterable<number>) => [...counts].reduce((a, b) => a + b, 0);

/** The upper of the two middle ones. */
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function loggedDays(coverage: Coverage, counts: Counts, isWeekly: boolean): LoggedDay[] {
  return [...coverage].map(([day, hours]) => ({
    first: isWeekly ? 24 * weekdayOf(day) : 0,
    counts: counts.get(day) ?? NOBODY,
    hours,
  }));
}

/** The arrivals in each hour of the week, or of the day, and for how long it was logged. */
export function totalsOf(log: LoggedDay[]): [arrivals: Float64Array, time: Float64Array] {
  const [arrivals, time] = [new Float64Array(168), new Float64Array(168)];
  for (const { first, counts, hours } of log) {
    for (let hour = 0; hour < 24; hour++) {
      arrivals[first + hour] += counts[hour];
      time[first + hour] += hours[hour];
    }
  }
  return [arrivals, time];
}

export function ratesOf(log: LoggedDay[]): Float64Array {
  const [arrivals, time] = totalsOf(log);
  return arrivals.map((count, at) => count && count / time[at]);
}

/** Takes out the days on which far fewer came than on others of their weekday, such as holidays. */
export function dropQuietDays(coverage: Coverage, counts: Counts, warn: (text: string) => void) {
  const log = loggedDays(coverage, counts, true);
  const rates = ratesOf(log);
  const days = [...coverage.keys()].map((day, at) => {
    const { first, hours } = log[at];
    const usual = rates.subarray(first, first + 24);
    const count = sum(counts.get(day) ?? []);
    const share = sum(usual.map((rate, hour) => rate * Math.min(hours[hour], 1))) / sum(usual);
    return { day, first, count, share };
  }).filter(({ share }) => share > 0.25);
  const usual = Array.from({ length: 7 }, (_, weekday) => {
    const peers = days.filter(({ first }) => first === 24 * weekday);
    return peers.length >= 4 ? median(peers.map(({ count, share }) => count / share)) : 0;
  });
  // The root of a Poisson count has an sd of a half, and busy days add to that.
  const judged = days.filter(({ first }) => usual[first / 24] >= SURELY_SOME).map((each) => ({
    ...each,
    shortfall: Math.sqrt(usual[each.first / 24] * each.share) - Math.sqrt(each.count),
  }));
  const sd = Math.max(0.5, 1.48 * median(judged.map(({ shortfall }) => Math.abs(shortfall))));
  const quiet = judged.filter(({ first, count, share, shortfall }) =>
    shortfall > 5 * sd && 2 * count < usual[first / 24] * share
  );
  if (quiet.length === 0) return;
  for (const { day } of quiet) coverage.delete(day);
  warn(
    `far fewer came on ${
      abridge(quiet, 10, ({ day, count }) => `${dayText(day)} (${count})`).join(", ")
    } than on other such weekdays, so that is taken as a holiday and left out of the rates; ` +
      "pass such dates as `closed`, to the calendar too",
  );
}

/** The days from the first to the last, but for those that were plainly closed or not logged. */
export function coveredDays(counts: Counts, closed: Set<number>, warn: (text: string) => void) {
  const active = [...counts.keys()].sort((a, b) => a - b);
  if (closed.size > 0 && ![...closed].some((day) => day >= active[0] && day <= active.at(-1)!)) {
    warn(
      `none of the closed dates is within the log, which runs from ${dayText(active[0])} to ` +
        `${dayText(active.at(-1)!)}; see that their year is right`,
    );
  }
  const gaps = active.slice(1).map((day, at) => day - active[at]);
  const longest = 30 * (gaps.toSorted((a, b) => a - b)[(gaps.length - 1) >> 1] ?? 1);
  const days = active.flatMap((day, at) => {
    const gap = gaps[at] ?? 1;
    if (gap <= longest) return Array.from({ length: gap }, (_, step) => day + step);
    warn(
      `nothing is logged between ${dayText(day)} and ${dayText(day + gap)}, so that time is left ` +
        "out; if one of those dates is wrong, mend it",
    );
    return day;
  }).filter((day) => !closed.has(day));

  const shut = new Set(
    Array.from({ length: 7 }, (_, weekday) => {
      const peers = days.filter((day) => weekdayOf(day) === weekday);
      const empty = peers.filter((day) => !counts.has(day));
      const mean = sum(peers.map((day) => sum(counts.get(day) ?? []))) / peers.length;
      return 2 * empty.length <= peers.length && mean >= SURELY_SOME ? empty : [];
    }).flat().sort((a, b) => a - b),
  );
  if (shut.size > 0) {
    warn(
      `nobody came on ${abridge([...shut], 10, dayText).join(", ")}, unlike on other such ` +
        "weekdays, so that is taken as closed and left out of the rates; pass such dates as " +
        "`closed`, to the calendar too",
    );
  }
  return days.filter((day) => !shut.has(day));
}

/** The real hours in each hour of the clock on a day: 0 or 2 where the clocks change. */
export function hoursOf(day: number, zone: Zone | undefined): Float64Array {
  return Float64Array.from({ length: 24 }, (_, hour) => {
    const wall = day * DAY + hour * HOUR;
    return zone ? (zone.reaches(wall + HOUR) - zone.reaches(wall)) / HOUR : 1;
  });
}

/**
 * A log covers whole days, unless arrivals were plainly due before its first or after its last.
 * Then this takes that part out of the `hours` of the day.
 */
export function trimEdge(
  edge: "begin" | "end",
  wall: number,
  hours: Float64Array,
  rateAt: (hour: number) => number,
  warn: (text: string) => void,
): void {
  const at = (wall - Math.floor(wall / DAY) * DAY) / HOUR;
  const outside = (hour: number) =>
    Math.min(Math.max(edge === "begin" ? at - hour : hour + 1 - at, 0), 1);
  // The hour of the edge itself proves nothing: its arrivals may all come at its start.
  const due = sum(
    hours.map((length, hour) =>
      hour === Math.floor(at) ? 0 : length * outside(hour) * rateAt(hour)
    ),
  );
  if (due < LIKELY_SOME) return;
  hours.forEach((_, hour) =>
    hours[hour] *= Math.max(1 - outside(hour), hour === Math.floor(at) ? 1 / 60 : 0)
  );
  warn(`the log is taken to ${edge} at ${isoText(wall).slice(0, 16)}, in the course of that day`);
}
