import { studentT } from "../shared/estimate.ts";
import type { SliceSums } from "../shared/trajectory.ts";
import { momentsOf } from "../results/sample.ts";

/** From one place to another, counted in slices, which need not be whole. */
export type Stretch = readonly [from: number, to: number];

/** The trajectory of one metric in each replication. */
export class Ensemble {
  constructor(readonly metric: string, readonly series: SliceSums[], readonly length: number) {}

  /** Over all replications. `null` where nothing was observed. */
  mean(stretch: Stretch, series = this.series): number | null {
    let [total, weight] = [0, 0];
    for (const { totals, weights } of series) {
      total += sumOver(totals, stretch);
      weight += sumOver(weights, stretch);
    }
    return weight > 0 ? total / weight : null;
  }

  /** The mean of each whole stretch of `size` slices. */
  means(size: number, series = this.series): (number | null)[] {
    const length = Math.floor(this.length / size + 1e-6);
    return Array.from({ length }, (_, at) => this.mean([at * size, (at + 1) * size], series));
  }

  /** As if nothing had been observed in these slices. */
  without(slices: Set<number>): Ensemble {
    if (slices.size === 0) return this;
    const kept = (values: number[]) => values.map((value, at) => slices.has(at) ? 0 : value);
    const series = this.series.map((sums) => ({
      totals: kept(sums.totals),
      weights: kept(sums.weights),
    }));
    return new Ensemble(this.metric, series, this.length);
  }

  /** With each stretch of `size` slices evened out, so that only slower changes are left. */
  evened(size: number): Ensemble {
    const length = size * Math.floor(this.length / size);
    const series = this.series.map((sums) => {
      const wide = resliced(sums, size);
      const spread = (values: number[]) =>
        Array.from({ length }, (_, at) => values[Math.floor(at / size)] / size);
      return { totals: spread(wide.totals), weights: spread(wide.weights) };
    });
    return new Ensemble(this.metric, series, length);
  }

  /**
   * By how much the mean over `one` stretch is above that over an `other`, as a share of the latter,
   * if the replications agree on it beyond the chance `error`. Otherwise 0.
   */
  difference(one: Stretch, other: Stretch, error: number): number {
    const [ours, theirs] = [one, other].map((each) =>
      this.series.map((sums) => this.mean(each, [sums]))
    );
    const { n, mean, variance } = momentsOf(ours, theirs);
    if (n === 0 || (n === 1 && this.series.length > 1)) return 0;
    if (n > 1 && Math.abs(mean) <= studentT(n - 1, 1 - error) * Math.sqrt(variance / n)) return 0;
    // A metric that settles at 0 is measured against its largest value.
    const level = Math.abs(momentsOf(theirs).mean);
    const peak = Math.max(...this.means(this.length / 20).map((value) => Math.abs(value ?? 0)));
    return mean / Math.max(level, peak / 100);
  }
}

/** The same sums in slices that are `ratio` times as wide. */
export function resliced({ totals, weights }: SliceSums, ratio: number): SliceSums {
  const summed = (values: number[]) =>
    values.map((_, at) => sumOver(values, [at * ratio, (at + 1) * ratio]));
  return { totals: summed(totals), weights: summed(weights) };
}

function sumOver(values: number[], [from, to]: Stretch): number {
  let sum = 0;
  for (let at = Math.floor(from); at < Math.min(to, values.length); at++) {
    sum += values[at] * (Math.min(to, at + 1) - Math.max(from, at));
  }
  return sum;
}
