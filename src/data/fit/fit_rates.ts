import { checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessRangeError } from "../../checks/errors.ts";
import type { RotaLine } from "../rota/rota.ts";
import { clockText, DAY, HOUR, weekdayOf, WEEKDAYS } from "../time/clock.ts";
import { A_DATE, closedDays, type DateLike, momentOf } from "../time/moment.ts";
import { Zone } from "../time/zone.ts";
import { type Counts, coveredDays, hoursOf, trimEdge } from "./coverage.ts";
import { gammaTails } from "./special.ts";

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
}

/** @internal */
export interface RateFitting {
  rota: FittedRates;
  by: "hour" | "weekday";
  size: number;
  /** The days that count, in order. */
  days: number[];
  warnings: string[];
}

interface LoggedDay {
  /** Where its hours begin among the rates. */
  first: number;
  counts: ArrayLike<number>;
  hours: Float64Array;
}

const NOBODY = new Uint32Array(24);

/**
 * The arrival rates in a log: each hour's count over the time for which that hour was logged.
 * `console.warn` tells of time that is left out, and of counts that vary more than Poisson arrivals.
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
  const { rota, warnings } = fitAllRates(timestamps, options);
  for (const warning of warnings) console.warn(`In fitRates: ${warning}`);
  return rota;
}

/** @internal */
export function fitAllRates(timestamps: Iterable<DateLike>, options: FitRatesOptions): RateFitting {
  const action = "fit rates";
  checkOptions(action, options, ["by", "timeZone", "closed"]);
  if (![undefined, "hour", "weekday"].includes(options.by)) {
    throw invalid(action, "by", options.by, '"hour" or "weekday"');
  }
  const zone = options.timeZone === undefined ? undefined : new Zone(action, options.timeZone);
  const warnings: string[] = [];
  const warn = (text: string) => void warnings.push(text);
  const { counts, size, earliest, latest } = countArrivals(timestamps, zone);
  const closed = closedDays(action, options.closed, zone ?? new Zone(action, "UTC"));
  const days = coveredDays(counts, new Set(closed), warn);
  if (days.length === 0) {
    throw new TicklessRangeError("Cannot fit rates: every day of the log is closed");
  }
  const { by = days.at(-1)! - days[0] >= 6 ? "weekday" : "hour" } = options;
  const logOf = (isWeekly: boolean): LoggedDay[] =>
    days.map((day, at) => ({
      first: isWeekly ? 24 * weekdayOf(day) : 0,
      counts: counts.get(day) ?? NOBODY,
      hours: hours[at],
    }));
  const hours = days.map((day) => hoursOf(day, zone));
  // A weekday's own hours are the best guide to what was due, once it has occurred twice.
  const guide = logOf(by === "weekday" || days.length > 14);
  const rough = ratesOf(guide, 168);
  for (
    const [edge, wall, day] of [["begin", earliest, guide[0]], [
      "end",
      latest,
      guide.at(-1)!,
    ]] as const
  ) {
    if (closed.includes(Math.floor(wall / DAY))) continue;
    trimEdge(edge, wall, day.hours, (hour) => rough[day.first + hour], warn);
  }

  const log = logOf(by === "weekday");
  const rates = ratesOf(log, by === "weekday" ? 168 : 24);
  const unseen = WEEKDAYS.filter((_, weekday) => !days.some((day) => weekdayOf(day) === weekday))
    .join(", ");
  if (unseen && by === "weekday") {
    warn(`the log covers no ${unseen}, so the rates there are 0; or fit by "hour"`);
  } else if (unseen && options.by === undefined) {
    warn(`the log covers no ${unseen}, but the rates are for every day; or fit by "weekday"`);
  }
  if (mayLackPm(counts)) {
    warn("every time is from 01:00 to 12:59; if the log has lost its AM and PM, export it again");
  }
  const [hourly, daily] = [dispersionOf(log, rates, 1), dispersionOf(log, rates, 24)];
  const excess = [hourly, daily].find((each) => each?.isClear);
  if (excess) {
    warn(
      `the counts of ${excess === hourly ? "hours" : "days"} vary ${
        excess.ratio.toFixed(1)
      } times ` +
        "as much as those of Poisson arrivals, so a model with these rates will understate its " +
        `queues; ${
          by === "hour" ? 'fit by "weekday", ' : ""
        }look for groups, seasons or a trend, ` +
        "or replay the log",
    );
  }
  const lines = Array.from(rates, (value, at): RotaLine => ({
    ...by === "weekday" && { days: WEEKDAYS[Math.floor(at / 24)] },
    from: clockText(at % 24 * HOUR),
    to: clockText((at % 24 + 1) * HOUR),
    value,
  }));
  const verdict = { dispersion: hourly?.ratio ?? null, overdispersed: excess !== undefined };
  return { rota: Object.assign(lines, verdict), by, size, days, warnings };
}

function countArrivals(timestamps: Iterable<DateLike>, zone: Zone | undefined) {
  if (typeof timestamps !== "object" || typeof timestamps?.[Symbol.iterator] !== "function") {
    throw invalid("fit rates", "timestamps", timestamps, "an array of dates");
  }
  const counts: Counts = new Map();
  let [earliest, latest, index, hasTimes] = [Infinity, -Infinity, 0, false];
  for (const timestamp of timestamps) {
    const moment = momentOf(timestamp);
    if (moment === undefined) throw invalid("fit rates", `timestamps[${index}]`, timestamp, A_DATE);
    const { offset } = moment;
    const wall = zone === undefined
      ? moment.wall
      : zone.wallOf(offset === undefined ? zone.instantOf(moment.wall) : moment.wall - offset);
    const day = Math.floor(wall / DAY);
    if (!counts.has(day)) counts.set(day, new Uint32Array(24));
    counts.get(day)![Math.floor((wall - day * DAY) / HOUR)]++;
    earliest = Math.min(earliest, wall);
    latest = Math.max(latest, wall);
    hasTimes ||= moment.wall % DAY !== 0;
    index++;
  }
  if (index === 0) throw invalid("fit rates", "the number of timestamps", 0, "1 or more");
  if (hasTimes) return { counts, size: index, earliest, latest };
  throw new TicklessRangeError(
    "Cannot fit rates: the dates have no times of day, so add those to them",
  );
}

/** Finds a log that was written on a 12-hour clock, by the format hh:mm in place of HH:mm. */
function mayLackPm(counts: Counts): boolean {
  const hours = new Set<number>();
  for (const day of counts.values()) day.forEach((count, hour) => count > 0 && hours.add(hour));
  return hours.has(1) && hours.has(12) && [...hours].every((hour) => hour >= 1 && hour <= 12);
}

function ratesOf(log: LoggedDay[], length: number): Float64Array {
  const [arrivals, time] = [new Float64Array(length), new Float64Array(length)];
  for (const { first, counts, hours } of log) {
    for (let hour = 0; hour < 24; hour++) {
      arrivals[first + hour] += counts[hour];
      time[first + hour] += hours[hour];
    }
  }
  return arrivals.map((count, at) => count && count / time[at]);
}

/** Pearson's statistic for counts over `span` hours, over its degrees of freedom. */
function dispersionOf(log: LoggedDay[], rates: Float64Array, span: number) {
  const fitted = new Set<number>();
  let [statistic, cells] = [0, 0];
  for (const { first, counts, hours } of log) {
    for (let start = 0; start < 24; start += span) {
      let [count, expected] = [0, 0];
      for (let hour = start; hour < start + span; hour++) {
        count += counts[hour];
        expected += hours[hour] * rates[first + hour];
      }
      if (expected === 0) continue;
      statistic += (count - expected) * (count - expected) / expected;
      cells++;
      fitted.add(first + start);
    }
  }
  const freedom = cells - fitted.size;
  if (freedom === 0) return undefined;
  const ratio = statistic / freedom;
  // A long log shows an excess that is too small to matter.
  return { ratio, isClear: ratio > 1.2 && gammaTails(freedom / 2)(statistic / 2).above < 0.001 };
}
