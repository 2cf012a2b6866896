// Whether a run is long beside the time that a metric takes to forget its past. If not, it can look
// settled and be far from it. The rates of hits and false alarms are in docs/validation.md.

import { studentT } from "../shared/estimate.ts";
import type { Ensemble } from "./ensemble.ts";
import { momentsOf } from "../results/sample.ts";

const [BATCHES, FEWEST_CYCLES] = [24, 6];
/** In batches: a twelfth of the run, and from a third to a half of it. */
const [NEAR, FAR] = [[2], [8, 10, 12]];
/** 1 for a metric that forgets at once, and about 6 for a random walk. */
const LEAST_RATIO = 1.8;

/**
 * Each replication strays from the mean of all. One that forgets has strayed no further after half
 * the run than after a twelfth of it. `cycle` is in slices.
 */
export function outlastsRun(ensemble: Ensemble, cycle: number | undefined, error: number): boolean {
  const { length, series } = ensemble;
  // Lags of whole cycles compare like with like. Within a cycle, a day's rush is remembered.
  const unit = cycle && length >= FEWEST_CYCLES * cycle ? cycle : length / BATCHES;
  const size = Math.max(Math.floor(length / BATCHES / unit + 1e-9), 1) * unit;
  const common = ensemble.means(size);
  if (series.length < 3) return false;
  const spreads = series.map((sums) => {
    const strays = ensemble.means(size, [sums]).map((mean, at) =>
      mean === null ? null : mean - common[at]!
    );
    return [NEAR, FAR].map((lags) => spreadAt(strays, lags));
  }).filter(([near, far]) => near > 0 && far > 0);
  if (spreads.length < Math.max(series.length / 2, 3)) return false;
  const [near, far] = [0, 1].map((at) => spreads.reduce((sum, each) => sum + each[at], 0));
  // Bounded, so that one wild replication cannot decide.
  const { n, mean, variance } = momentsOf(spreads.map(([a, b]) => (b - a) / (b + a)));
  return far > LEAST_RATIO * near && mean > studentT(n - 1, 1 - error) * Math.sqrt(variance / n);
}

/** The mean square of the changes over these lags. */
function spreadAt(values: (number | null)[], lags: number[]): number {
  const squares = lags.flatMap((share) => {
    const lag = Math.max(Math.round(share * values.length / BATCHES), 1);
    return values.slice(lag).map((value, at) => {
      const before = values[at];
      return value === null || before === null ? null : (value - before) * (value - before);
    });
  });
  return momentsOf(squares).mean;
}
