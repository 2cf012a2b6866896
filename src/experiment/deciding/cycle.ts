// Finds a model's cycle, such as its day. Chance makes waves too, but different ones in each
// replication, so a cycle is what two halves of the replications share when one is shifted.

import type { Ensemble } from "./ensemble.ts";
import { momentsOf } from "../results/sample.ts";

/** In slices. A batch of five averages most of a shorter one out. */
const SHORTEST = 8;
/** The parts of a cycle that are compared, and the replications that this takes. */
const [PHASES, FEWEST_TO_TEST] = [8, 8];
/** In standard errors. It is high, as the cycle was picked for fitting these very data. */
const LEAST_AGREEMENT = 5;
/** The correlation that shows a cycle. */
const LEAST_LIKENESS = 0.5;

/** The cycle's length in slices, if there is one that the run repeats. */
export function findCycle(ensembles: Ensemble[]): number | undefined {
  const cyclic = ensembles.filter((each) => peaksOf(likenessByLag(each)).length > 0);
  if (cyclic.length === 0) return undefined;
  const likeness = meanOf(cyclic.map((each) => likenessByLag(each)));
  const peaks = peaksOf(likeness);
  const highest = Math.max(...peaks.map((lag) => likeness[lag]));
  // A week is a multiple of a day, and is the cycle only if it fits clearly better.
  const lag = peaks.find((each) => likeness[each] > 0.85 * highest);
  if (lag === undefined) return undefined;

  // Each further repeat gives the length more exactly.
  let cycle = summit(likeness, lag);
  for (let repeats = 2; repeats * cycle < likeness.length - 2; repeats++) {
    const near = peaks.find((each) => Math.abs(each - repeats * cycle) < cycle / 5);
    if (near !== undefined) cycle = summit(likeness, near) / repeats;
  }
  if (cycle < SHORTEST || !cyclic.some((each) => isShared(each, cycle))) return undefined;

  // A cycle of 18.5 slices matches itself best after 37, but its mean is the same every time.
  const isCycle = (part: number) =>
    part >= SHORTEST &&
    Math.max(likeness[Math.floor(part)], likeness[Math.ceil(part)]) > LEAST_LIKENESS / 2 &&
    cyclic.every((each) =>
      momentsOf(each.means(part).slice(1)).variance < 0.04 * momentsOf(each.means(1)).variance
    );
  return [5, 4, 3, 2].map((parts) => cycle / parts).find(isCycle) ?? cycle;
}

/** Slow waves of chance can match in two halves, but not in each replication against the rest. */
function isShared(ensemble: Ensemble, cycle: number): boolean {
  const { series, length } = ensemble;
  if (series.length < FEWEST_TO_TEST) return true;
  const step = cycle / PHASES;
  const shapes = series.map((sums) => {
    const shape: number[] = new Array(PHASES).fill(0);
    for (let at = 0; (at + 1) * step <= length; at++) {
      const start = Math.min(Math.max((at + 0.5) * step - cycle / 2, 0), length - cycle);
      const own = ensemble.mean([at * step, (at + 1) * step], [sums]);
      if (own !== null) shape[at % PHASES] += own - ensemble.mean([start, start + cycle], [sums])!;
    }
    return shape;
  });
  const total = meanOf(shapes).map((mean) => mean * shapes.length);
  const { n, mean, variance } = momentsOf(
    shapes.map((shape) => shape.reduce((sum, own, at) => sum + own * (total[at] - own), 0)),
  );
  return mean > LEAST_AGREEMENT * Math.sqrt(variance / n);
}

function meanOf(curves: number[][]): number[] {
  return curves[0].map((_, lag) =>
    curves.reduce((sum, curve) => sum + curve[lag], 0) / curves.length
  );
}

function likenessByLag(ensemble: Ensemble): number[] {
  const { series, length } = ensemble;
  // The start is left out, as it may be unlike the rest.
  const from = Math.floor(length / 8);
  const [a, b] = [0, 1].map((half) => {
    const some = series.length === 1 ? series : series.filter((_, at) => at % 2 === half);
    return withoutTrend(ensemble.means(1, some).slice(from));
  });
  return Array.from({ length: Math.floor(0.6 * a.length) }, (_, lag) => {
    let [products, squares] = [0, 0];
    for (let at = 0; at + lag < a.length; at++) {
      const to = at + lag;
      products += a[at] * b[to] + b[at] * a[to];
      squares += (a[at] * a[at] + b[to] * b[to] + b[at] * b[at] + a[to] * a[to]) / 2;
    }
    return squares > 0 ? products / squares : 0;
  });
}

function withoutTrend(values: (number | null)[]): number[] {
  const known = values.filter((value) => value !== null);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length || 0;
  const middle = (values.length - 1) / 2;
  let [products, squares] = [0, 0];
  values.forEach((value, at) => {
    products += (at - middle) * ((value ?? mean) - mean);
    squares += (at - middle) * (at - middle);
  });
  return values.map((value, at) => {
    const rest = value === null ? 0 : value - mean - products / squares * (at - middle);
    return Math.abs(rest) > 1e-9 * Math.abs(mean) ? rest : 0;
  });
}

/** The top of each high wave that rises from below 0, and is seen to fall again. */
function peaksOf(likeness: number[]): number[] {
  const peaks: number[] = [];
  let top: number | undefined;
  const start = likeness.findIndex((value) => value < 0);
  for (let lag = start; start >= 0 && lag <= likeness.length; lag++) {
    if (likeness[lag] >= 0) top = likeness[lag] <= likeness[top!] ? top : lag;
    else if (top !== undefined) {
      if (likeness[top] > LEAST_LIKENESS && top < likeness.length - 1) peaks.push(top);
      top = undefined;
    }
  }
  return peaks;
}

/** Where a parabola through a peak and its neighbours is highest. */
function summit(values: number[], at: number): number {
  const [before, top, after] = values.slice(at - 1, at + 2);
  return at + ((before - after) / (2 * (before - 2 * top + after)) || 0);
}
