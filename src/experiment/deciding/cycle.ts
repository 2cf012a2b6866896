// Finds a model's cycle, such as its day. Chance makes waves too, but different ones in each
// replication, so a cycle is what two halves of the replications share when one is shifted.

import type { Ensemble } from "./ensemble.ts";

/** In slices. A batch of five averages most of a shorter one out. */
const SHORTEST = 8;
/** The correlation that shows a cycle. */
const LEAST_LIKENESS = 0.5;

/** The cycle's length in slices, if there is one that the run repeats. */
export function findCycle(ensembles: Ensemble[]): number | undefined {
  const curves = ensembles.map(likenessByLag).filter((curve) => peaksOf(curve).length > 0);
  if (curves.length === 0) return undefined;
  const likeness = curves[0].map((_, lag) =>
    curves.reduce((sum, curve) => sum + curve[lag], 0) / curves.length
  );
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
  return cycle < SHORTEST ? undefined : cycle;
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
