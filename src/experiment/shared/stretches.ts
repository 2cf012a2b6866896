// The stretches of time that a profile is made of.

import { checkOptions, checkPositive, invalid } from "../../checks/arguments.ts";
import { TicklessRangeError, TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { clockText, DAY, HOUR, modulo, weekdayOf, WEEKDAYS } from "../../data/time/clock.ts";
import { type CalendarSettings, Dates } from "../../data/time/dates.ts";
import type { Outline } from "../model/model.ts";
import type { ProfileOptions } from "../model/stats.ts";
import { hourIn } from "../model/time_unit.ts";

export type By = NonNullable<ProfileOptions["by"]>;

/** What one replication saw of one profile: for each row, a total and the weight that divides it. */
export interface ProfileSums {
  /** For a series: the number of its first stretch, and when the replication's measuring ended. */
  first: number;
  end: number;
  totals: number[];
  weights: number[];
  /** With a period: the values of each row's single stretches, from `thin`. */
  singles?: number[][];
  /** For a run that ended by itself: its value in the rows that it did not reach. */
  after?: number;
}

/** The band of a profile lies between these quantiles of its single stretches. */
export const BAND = [0.05, 0.95];

/** In hours: `every` and `period`. */
const NAMED = { hour: [1, 24], weekday: [24, 168], hourOfWeek: [1, 168] };
/** The rows of a profile are in every outcome, and its stretches in memory while it is made. */
const [MOST_ROWS, MOST_STRETCHES] = [10_000, 2_000_000];
/** A time that falls short of an edge by this share of a stretch does so by rounding. */
const SLACK = 1e-9;

/** A zone's offsets are slow to look up, and the same in every replication. */
const datesOf = new WeakMap<CalendarSettings, Dates>();

export class Stretches {
  readonly every: number;
  /** How many make a period. `undefined` for a series. */
  readonly rows: number | undefined;
  /** Whether a change of the clocks only makes one longer or shorter. */
  readonly areDays: boolean;
  readonly #action: string;
  readonly #hour: number | undefined;
  readonly #dates: Dates | undefined;
  /** Where stretches follow the local clock: its reading where the first begins, less the start. */
  readonly #origin: number | undefined;

  constructor(name: string, by: By, model: Outline) {
    const action = this.#action = `make a profile of ${show(name)}`;
    const hour = this.#hour = hourIn(model.timeUnit);
    const { every, period } = this.#lengthsOf(by, model);
    this.every = every;
    this.rows = period && Math.round(period / every);
    this.areDays = hour !== undefined && isWhole(every / (24 * hour));
    if (period !== undefined && !isWhole(period / every)) {
      throw invalid(action, "period", period, `a whole multiple of every, which is ${every}`);
    }
    if (this.rows! > MOST_ROWS) throw this.#tooMany(MOST_ROWS);
    if (model.duration < Infinity) this.checkCount(Math.ceil(model.duration / every));

    const { calendar } = model;
    if (calendar === undefined) return;
    if (!datesOf.has(calendar)) datesOf.set(calendar, new Dates(calendar));
    const dates = this.#dates = datesOf.get(calendar)!;
    const start = dates.instantAt(0);
    const day = Math.floor(dates.zone.wallOf(start) / DAY);
    if (period !== undefined) this.#origin = (day - weekdayOf(day)) * DAY - start;
    else if (this.areDays) this.#origin = dates.zone.offsetAt(start);
  }

  checkCount(stretches: number): void {
    const most = this.rows === undefined ? MOST_ROWS : MOST_STRETCHES;
    if (stretches > most + 1) throw this.#tooMany(most);
  }

  /** The number of the stretch that `time` is in. An hour that the clocks repeat has one number. */
  indexAt(time: number): number {
    return Math.floor((time + this.#shiftAt(time)) / this.every + SLACK);
  }

  /** When the stretch that `time` is in ends, or else when the clocks change before that. */
  endAfter(time: number): number {
    const shift = this.#shiftAt(time);
    const end = (this.indexAt(time) + 1) * this.every - shift;
    if (this.#shiftAt(end) === shift) return end;
    const dates = this.#dates!;
    let [low, high] = [dates.instantAt(time), dates.instantAt(end)];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.#shiftAt(dates.timeAt(middle)) === shift) low = middle;
      else high = middle;
    }
    return dates.timeAt(high);
  }

  startOf(index: number): number {
    const time = index * this.every;
    return tidy(time - this.#shiftAt(time - this.#shiftAt(time)));
  }

  /** A row of a period, with its times counted from the period's start. */
  describeRow(row: number): { from: number; to: number; label: string } {
    const [from, to] = [tidy(row * this.every), tidy((row + 1) * this.every)];
    const hours = tidy(this.rows! * this.every / (this.#hour ?? NaN));
    if (hours !== 24 && hours !== 168) return { from, to, label: `${from}–${to}` };
    const wall = Math.round(from / this.#hour! * HOUR);
    const day = hours === 168 ? [WEEKDAYS[Math.floor(wall / DAY)]] : [];
    const clock = hours === 168 && this.areDays ? [] : [clockText(modulo(wall, DAY))];
    return { from, to, label: [...day, ...clock].join(" ") };
  }

  /** A stretch of a series, cut to the measured time. */
  describeStretch(index: number, start: number, end: number) {
    const from = Math.max(this.startOf(index), start);
    const next = this.startOf(index + 1);
    const to = end > from ? Math.min(next, end) : next;
    const digits = Math.max(3 - Math.floor(Math.log10(this.every)), 0);
    const date = this.#dates?.readable(from).replace(/:00$/, "");
    const label = this.areDays ? date?.replace(/ 00:00$/, "") : date;
    return { from, to, label: label || `${from}–${to < next ? Number(to.toFixed(digits)) : to}` };
  }

  /** What to add to a model time, to get the time since the first stretch began. */
  #shiftAt(time: number): number {
    const dates = this.#dates;
    if (this.#origin === undefined || !dates!.covers(time)) return 0;
    return (dates!.zone.offsetAt(dates!.instantAt(time)) - this.#origin) / dates!.unit;
  }

  #lengthsOf(by: By, { timeUnit }: Outline): { every: number; period?: number } {
    const action = this.#action;
    if (typeof by === "object" && by !== null) {
      checkOptions(action, by, ["every", "period"]);
      checkPositive(action, "every", by.every);
      if (by.period !== undefined) checkPositive(action, "period", by.period);
      return by;
    }
    if (!Object.hasOwn(NAMED, by)) {
      throw invalid(action, "by", by, '"hour", "weekday", "hourOfWeek" or { every, period }');
    }
    if (this.#hour === undefined) {
      throw new TicklessTypeError(
        `Cannot ${action} by ${by}: nothing says how long an hour is in ${show(timeUnit)}. Give ` +
          'the model a calendar, or a timeUnit such as "minutes"; or pass by: { every, period }',
      );
    }
    const [every, period] = NAMED[by].map((hours) => hours * this.#hour!);
    return { every, period };
  }

  #tooMany(most: number): Error {
    return new TicklessRangeError(
      `Cannot ${this.#action}: it has over ${most} stretches of ${this.every}, so make them longer`,
    );
  }
}

function isWhole(count: number): boolean {
  return count > 0.5 && Math.abs(count - Math.round(count)) <= SLACK * count;
}

function tidy(time: number): number {
  return Number(time.toPrecision(14));
}
