// Finds what keeps growing. The rates of hits and false alarms are in docs/validation.md.

import { estimate } from "../shared/estimate.ts";
import { Slices, type SliceSeries } from "../shared/slices.ts";
import { type BareWarning, roughly } from "../shared/warning.ts";
import type { Trend } from "../shared/evidence.ts";

/** A divisor of the slices of a report, so that both end at the same times. */
const SLICES = 28;
/** A replication that stopped with fewer slices than this shows no trend. */
const LEAST_SLICES = 12;

interface Followed {
  about: Pick<Trend, "subject" | "name" | "isQueue" | "cure">;
  /** Its time average from `since` up to now. */
  mean: () => number | null;
  since: number;
  /** What to take from its integral, to leave that of the current slice. */
  before: number;
  series: SliceSeries;
}

/** Follows time averages slice by slice. It costs nothing between the ends of slices. */
export class Trends {
  readonly slices: Slices;
  readonly #followed: Followed[] = [];
  #sliceStart = 0;

  constructor(readonly warmUp: number, end: number) {
    this.slices = new Slices(SLICES, end);
  }

  /** `mean` counts from the time `since`. Up to now, the value has been `initial`. */
  follow(
    about: Followed["about"],
    mean: Followed["mean"],
    since: number,
    initial = 0,
  ): void {
    const series = this.slices.newSeries().fill(initial, 0, this.slices.done);
    const before = initial * (this.#sliceStart - since);
    this.#followed.push({ about, mean, since, before, series });
  }

  /** Call it just before the averages are reset. */
  carryOver(now: number): void {
    for (const each of this.#followed) {
      each.before -= integral(each, now);
      each.since = now;
    }
  }

  endSlice(now: number): void {
    for (const each of this.#followed) {
      const total = integral(each, now);
      each.series[this.slices.done] = (total - each.before) / (now - this.#sliceStart);
      each.before = total;
    }
    this.#sliceStart = now;
    this.slices.advance();
  }

  read(): Trend[] {
    const { done } = this.slices;
    if (done < LEAST_SLICES) return [];
    const firstMeasured = Math.min(Math.ceil(SLICES * this.warmUp / this.slices.span), done - 2);
    const pace = (series: SliceSeries) =>
      (series[done - 1]! - series[firstMeasured]!) * done / (done - 1 - firstMeasured);
    return this.#followed.map(({ about, series }) => ({
      ...about,
      lateRise: pace(series) || 0,
      ...shapeOf(series.slice(done % 4, done) as number[]),
    }));
  }
}

function integral({ mean, since }: Followed, now: number): number {
  return (mean() ?? 0) * (now - since);
}

function shapeOf(values: number[]): Pick<Trend, "quarters" | "stayedUp" | "steadiness"> {
  const [quarters, lows] = [[0, 0, 0, 0], [Infinity, Infinity, Infinity, Infinity]];
  const length = values.length / 4;
  // A debt that keeps growing is as unstable as a stock that does.
  const sign = values.at(-1)! < 0 ? -1 : 1;
  let squares = 0;
  for (let index = 0; index < values.length; index++) {
    const quarter = Math.floor(index / length);
    quarters[quarter] += values[index] / length;
    lows[quarter] = Math.min(lows[quarter], sign * values[index]);
    const step = index === 0 ? 0 : values[index] - values[index - 1];
    squares += step * step;
  }
  const steps = values.length - 1;
  const rise = sign * (values[steps] - values[0]);
  const noise = Math.sqrt(Math.max(squares - rise * rise / steps, 0));
  return {
    quarters: quarters.map((mean) => Number.isFinite(mean) ? mean : 0),
    stayedUp: lows[2] > lows[0] && lows[3] > lows[1] && lows[3] > sign * quarters[0],
    steadiness: Math.min(rise / noise, 1000) || 0,
  };
}

/** The least growth from the first quarter to the last, as a share of the last. */
const LEAST_GROWTH = 0.1;
/** Growth that has slowed below this share of its first pace is a warm-up that ends. */
const LEAST_PACE = 0.4;
/** The share of the replications in which it must have stayed up. */
const LEAST_SHARE = 0.6;
/** What shows growth where there are too few replications to tell it from chance. */
const STEADY = 2.5;

/** `trends` are of one subject, one from each replication. */
export function judgeTrends(trends: Trend[]): BareWarning | undefined {
  const average = (of: (trend: Trend) => number) =>
    trends.reduce((sum, trend) => sum + of(trend), 0) / trends.length;
  const sign = average(({ quarters }) => quarters[3]) < 0 ? -1 : 1;
  const [first, second, third, last] = [0, 1, 2, 3].map((index) =>
    sign * average(({ quarters }) => quarters[index])
  );
  const keepsPace = second > first && third > second &&
    last - third > LEAST_PACE * (second - first) && last - first > LEAST_GROWTH * last &&
    sign * average(({ lateRise }) => lateRise) > LEAST_PACE * (last - first);
  if (!keepsPace || average(({ stayedUp }) => +stayedUp) < LEAST_SHARE) return undefined;

  const late = estimate(trends.map(({ quarters }) => sign * (quarters[3] - quarters[1])));
  const isSignificant = late.mean! > 1.5 * (late.halfWidth ?? Infinity);
  if (!isSignificant && average(({ steadiness }) => steadiness) < STEADY) return undefined;

  const { subject, isQueue, cure } = trends[0];
  return {
    kind: "unstable",
    message:
      `${subject} keeps ${sign > 0 ? "growing" : "falling"}, from ${
        roughly(sign * first)
      } in the first quarter of the run to ` +
      `${roughly(sign * last)} in the last, so its figures depend on the length of the run. ` +
      (cure ??
        (isQueue
          ? "Add capacity or lower the demand, or run longer to see whether it settles."
          : "Balance what comes in and goes out, or run longer to see whether it settles. For a " +
            "running total, use stats.counter.")),
  };
}
