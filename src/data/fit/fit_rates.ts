import { checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessRangeError } from "../../checks/errors.ts";
import { giveFitNotice } from "../notices.ts";
import type { RotaLine } from "../rota/rota.ts";
import { clockText, DAY, HOUR, weekdayOf, WEEKDAYS } from "../time/clock.ts";
import { A_DATE, closedDays, type DateLike, type Moment, momentOf } from "../time/moment.ts";
import { Zone } from "../time/zone.ts";
import { type Counts, type Coverage, coveredDays, dropQuietDays, hoursOf } from "./coverage.ts";
import { loggedDays, ratesOf, totalsOf, trimEdge } from "./coverage.ts";
import { dispersionOf } from "./dispersion.ts";
import { narrowed, type OpenPart, openParts, SLOT, SLOTS } from "./opening_times.ts";
import { hourlyRates } from "./smoothing.ts";

/** Options for {@linkcode fitRates}. */
export interface FitRatesOptions {
  /** A rate for each hour of the day, or of the week. Default: `"weekday"` from 7 days of log on. */
  by?: "hour" | "weekday";
  /** The zone of the rota's clock. Default: each time as it is written, and a `Date` in UTC. */
  timeZone?: string;
  /** Dates that count for nothing, such as holidays. */
  closed?: readonly DateLike[];
}

/** A rota of arrivals an hour, with a line for each hour. */
export interface FittedRates extends Array<RotaLine> {
  /** The variance of the hourly counts over their mean: about 1 for Poisson arrivals. `null` with too few days. */
  dispersion: number | null;
  /** Whether the counts of hours or of days vary clearly more than those of Poisson arrivals. */
  overdispersed: boolean;
  /** How much whole days vary beyond chance, for `random.busyDays()`. 0 if they do not. */
  dayCv: number;
  /** For each line, the hours of log that stand behind it. */
  readonly logged: readonly number[];
  /** Reasons to doubt a model that uses it, even one with busy days. */
  readonly warnings: readonly string[];
}

/** @internal */
export interface RateFitting {
  rota: FittedRates;
  by: "hour" | "weekday";
  size: number;
  /** The days that count, in order. */
  days: number[];
  isSmoothed: boolean;
  warnings: string[];
}

/** @internal What a log covers, which holds for each group in it too. */
export interface LogSpan {
  coverage: Coverage;
  by: "hour" | "weekday";
  /** The arrivals of all its groups, and the part of each hour in which they came. */
  size: number;
  parts: OpenPart[];
  /** What was taken for granted, and what is amiss. */
  notices: string[];
  doubts: string[];
}

/**
 * The arrival rates in a log: each hour's count over the time for which that hour was logged. Those
 * of a short log are smoothed.
 * `console.warn` tells of time that is left out, and of counts that are unlike Poisson arrivals.
 *
 * @example
 * ```ts
 * import { fitRates } from "@tickless/sim/data";
 *
 * const rota = fitRates(["2027-03-22T08:10", "2027-03-22T08:40", "2027-03-23T08:25"], { by: "hour" });
 * console.log(rota[8]); // { from: "08:00", to: "09:00", value: 1.5 }
 * ```
 */
export function fitRates(
  timestamps: Iterable<DateLike>,
  options: FitRatesOptions = {},
): FittedRates {
  const action = "fit rates";
  checkOptions(action, options, ["by", "timeZone", "closed"]);
  if (![undefined, "hour", "weekday"].includes(options.by)) {
    throw invalid(action, "by", options.by, '"hour" or "weekday"');
  }
  const walls = wallsOf(timestamps, zoneOf(options));
  const span = spanOf(walls, options);
  const { rota, warnings } = ratesWithin(span, walls);
  for (const notice of span.notices) console.warn(`In fitRates: ${notice}`);
  for (const warning of warnings) {
    const asksForBusyDays = !rota.warnings.includes(warning);
    giveFitNotice({ text: `In fitRates: ${warning}`, fitted: [rota], asksForBusyDays });
  }
  return rota;
}

function zoneOf({ timeZone }: FitRatesOptions): Zone | undefined {
  return timeZone === undefined ? undefined : new Zone("fit rates", timeZone);
}

/** @internal What the rota's clock showed. */
export function wallIn(zone: Zone | undefined, { wall, offset }: Moment): number {
  return zone?.wallOf(offset === undefined ? zone.instantOf(wall) : wall - offset) ?? wall;
}

function wallsOf(timestamps: Iterable<DateLike>, zone: Zone | undefined): number[] {
  if (typeof timestamps !== "object" || typeof timestamps?.[Symbol.iterator] !== "function") {
    throw invalid("fit rates", "timestamps", timestamps, "an array of dates");
  }
  let hasTimes = false;
  const walls = Array.from(timestamps, (timestamp, index) => {
    const moment = momentOf(timestamp);
    if (moment === undefined) throw invalid("fit rates", `timestamps[${index}]`, timestamp, A_DATE);
    hasTimes ||= moment.wall % DAY !== 0;
    return wallIn(zone, moment);
  });
  if (hasTimes || walls.length === 0) return walls;
  throw new TicklessRangeError(
    "Cannot fit rates: the dates have no times of day, so add those to them",
  );
}

function countArrivals(walls: number[]): Counts {
  const counts: Counts = new Map();
  for (const wall of walls) {
    const day = Math.floor(wall / DAY);
    if (!counts.has(day)) counts.set(day, new Uint32Array(24));
    counts.get(day)![Math.floor((wall - day * DAY) / HOUR)]++;
  }
  return counts;
}

/** @internal */
export function spanOf(walls: number[], options: FitRatesOptions): LogSpan {
  if (walls.length === 0) throw invalid("fit rates", "the number of timestamps", 0, "1 or more");
  const [zone, counts] = [zoneOf(options), countArrivals(walls)];
  const [notices, doubts]: string[][] = [[], []];
  const notify = (text: string) => void notices.push(text);
  const closed = closedDays("fit rates", options.closed, zone ?? new Zone("fit rates", "UTC"));
  const days = coveredDays(counts, new Set(closed), notify);
  if (days.length === 0) {
    throw new TicklessRangeError("Cannot fit rates: every day of the log is closed");
  }
  const { by = days.at(-1)! - days[0] >= 6 ? "weekday" : "hour" } = options;
  const coverage: Coverage = new Map(days.map((day) => [day, hoursOf(day, zone)]));
  // A weekday's own hours are the best guide to what was due, once it has occurred twice.
  const guide = loggedDays(coverage, counts, by === "weekday" || days.length > 14);
  const rough = ratesOf(guide);
  for (const edge of ["begin", "end"] as const) {
    const wall = walls.reduce((a, b) => edge === "begin" ? Math.min(a, b) : Math.max(a, b));
    const day = guide.at(edge === "begin" ? 0 : -1)!;
    if (closed.includes(Math.floor(wall / DAY))) continue;
    trimEdge(edge, wall, day.hours, (hour) => rough[day.first + hour], notify);
  }
  dropQuietDays(coverage, counts, notify);

  const unseen = WEEKDAYS.filter((_, weekday) => !days.some((day) => weekdayOf(day) === weekday))
    .join(", ");
  if (unseen && by === "weekday") {
    doubts.push(`the log covers no ${unseen}, so the rates there are 0; or fit by "hour"`);
  } else if (unseen && options.by === undefined) {
    doubts.push(
      `the log covers no ${unseen}, but the rates are for every day; or fit by "weekday"`,
    );
  }
  if (mayLackPm(counts)) {
    doubts.push(
      "every time is from 01:00 to 12:59; if the log has lost its AM and PM, export it again",
    );
  }
  const parts = partsOf(walls, coverage, by === "weekday");
  return { coverage, by, size: walls.length, parts, notices, doubts };
}

function partsOf(walls: number[], coverage: Coverage, isWeekly: boolean): OpenPart[] {
  const slots = new Uint32Array((isWeekly ? 168 : 24) * SLOTS);
  for (const wall of walls) {
    const day = Math.floor(wall / DAY);
    if (!coverage.has(day)) continue;
    slots[(isWeekly ? 24 * SLOTS * weekdayOf(day) : 0) + Math.floor((wall - day * DAY) / SLOT)]++;
  }
  const [, time] = totalsOf(loggedDays(coverage, new Map(), isWeekly));
  return openParts(slots, (at) => Number.isInteger(time[at]));
}

/** @internal The rota of these arrivals, which may be only some of those that the span is of. */
export function ratesWithin(span: LogSpan, walls: number[]): RateFitting {
  const { coverage, by, doubts } = span;
  const isWeekly = by === "weekday";
  const log = loggedDays(coverage, countArrivals(walls), isWeekly);
  const [arrivals, time] = totalsOf(log);
  const parts = walls.length === span.size
    ? span.parts
    : partsOf(walls, coverage, isWeekly).map((own, at) => narrowed(own, span.parts[at]));
  const hours = parts.map(([from, to], at) => ({
    count: arrivals[at],
    logged: time[at] * ((to - from) / SLOTS),
  }));
  const { rates, isSmoothed } = hourlyRates(hours, span.size);
  const lines = parts.map(([from, to], at): RotaLine => ({
    ...isWeekly && { days: WEEKDAYS[Math.floor(at / 24)] },
    from: clockText(at % 24 * HOUR + from * SLOT),
    to: clockText(at % 24 * HOUR + to * SLOT),
    value: rates[at],
  }));

  const { ratio, dayCv, isExcessive, ...said } = dispersionOf(log, isWeekly);
  const rota = Object.assign(lines, { dispersion: ratio, overdispersed: isExcessive, dayCv });
  // Hidden, so that two rotas with the same rates compare as equal, and print briefly.
  Object.defineProperties(rota, {
    logged: { value: hours.map(({ logged }) => logged) },
    warnings: { value: [...doubts, ...said.doubts] },
  });
  const warnings = [...doubts, ...said.doubts, ...said.ofBusyDays];
  const days = [...coverage.keys()];
  return { rota: rota as FittedRates, by, size: walls.length, days, isSmoothed, warnings };
}

/** Finds a log that was written on a 12-hour clock, by the format hh:mm in place of HH:mm. */
function mayLackPm(counts: Counts): boolean {
  const hours = new Set<number>();
  for (const day of counts.values()) day.forEach((count, hour) => count > 0 && hours.add(hour));
  return hours.has(1) && hours.has(12) && [...hours].every((hour) => hour >= 1 && hour <= 12);
}
