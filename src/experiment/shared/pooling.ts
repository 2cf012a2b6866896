// Figures over all observations of all replications. Only the replications are independent, so the
// intervals come from leaving out one of them at a time: the jackknife.

import { quantileOf, type Weighted } from "../../stats/sketch.ts";
import { estimate, studentT } from "./estimate.ts";

/** What each replication saw of one metric. */
export interface Poolable {
  /** Its mean, or share. */
  values: readonly (number | null)[];
  /** Of how many observations. */
  counts: readonly number[];
  /** For the quantile `p`: its observations, from `thin`. */
  points?: readonly (readonly number[] | undefined)[];
  p?: number;
}

/** A pooled figure, and each replication's pull on it. They vary as the values of a plain mean do. */
export interface Pooling {
  mean: number;
  /** `null` if one replication has all the observations. */
  pulls: number[] | null;
  /** Whether a quantile's interval runs into the last observation, and should go further. */
  isOpen?: boolean;
}

/** Over the replications at the indices `among`. `undefined` if they saw nothing. */
export function pool(seen: Poolable, among: readonly number[]): Pooling | undefined {
  const counts = among.map((at) => seen.counts[at]);
  if (seen.p === undefined) return poolMeans(among.map((at) => seen.values[at] ?? 0), counts);
  return poolQuantiles(among.map((at) => seen.points?.[at] ?? []), counts, seen.p);
}

/** The indices of the replications that saw anything. */
export function withObservations({ counts }: Poolable): number[] {
  return [...counts.keys()].filter((at) => counts[at] > 0);
}

/** The pooled figure of all replications, with its interval. */
export function pooledEstimate(
  seen: Poolable,
): { mean: number | null; halfWidth: number | null } {
  const pooling = pool(seen, withObservations(seen));
  const pulls = pooling?.pulls;
  return { mean: pooling?.mean ?? null, halfWidth: pulls ? halfWidthOf(pulls, seen.counts) : null };
}

/**
 * Where replications weigh differently, a few busy ones pull hardest, and Student's interval is too
 * narrow. It is widened by the term for skewness in its Edgeworth expansion at 95%.
 */
export function halfWidthOf(
  pulls: readonly number[],
  ...counts: (readonly number[])[]
): number | null {
  const { mean, halfWidth, n } = estimate(pulls);
  const areEven = (each: readonly number[]) =>
    each.every((count) => Math.abs(count - each[0]) <= 1e-9 * count);
  if (!halfWidth || counts.every(areEven)) return halfWidth;
  let [squares, cubes] = [0, 0];
  for (const pull of pulls) {
    const distance = (pull - mean!) / halfWidth;
    squares += distance * distance;
    cubes += distance * distance * distance;
  }
  const skewSquared = n * cubes * cubes / (squares * squares * squares);
  return halfWidth * (1 + 1.08 * skewSquared / n);
}

/** A value for each replication, whose plain mean and variance are those of the pooled figure. */
export function pseudoValues(seen: Poolable): (number | null)[] {
  const pooling = pool(seen, [...seen.counts.keys()]);
  if (!pooling?.pulls) return [...seen.values];
  const shift = pooling.mean - estimate(pooling.pulls).mean!;
  return pooling.pulls.map((pull) => pull + shift);
}

function poolMeans(values: number[], counts: number[]): Pooling | undefined {
  let [total, mean] = [0, 0];
  counts.forEach((count, at) => {
    if (count > 0) mean += (values[at] - mean) * (count / (total += count));
  });
  if (total === 0) return undefined;
  if (counts.includes(total)) return { mean, pulls: null };
  const others = counts.length - 1;
  return {
    mean,
    pulls: counts.map((count, at) => others * (values[at] - mean) * (count / (total - count))),
  };
}

/** Woodruff's method: an interval for the share at or below the quantile, turned into values. */
function poolQuantiles(
  points: (readonly number[])[],
  counts: number[],
  p: number,
): Pooling | undefined {
  const sorted = merged(points);
  const mean = quantileOf(sorted, p);
  if (mean === null) return undefined;
  const shares = points.map((each, at) => {
    let below = 0;
    for (let i = 0; i < each.length && each[i] <= mean; i += 2) below += each[i + 1];
    return below / counts[at] || 0;
  });
  const pulls = poolMeans(shares, counts)?.pulls;
  if (!pulls) return { mean, pulls: null };
  const n = counts.filter((count) => count > 0).length;
  const margin = halfWidthOf(pulls, counts)! * studentT(n - 1) / studentT(pulls.length - 1);
  const [low, high] = [Math.max(p - margin, 0), Math.min(p + margin, 1)]
    .map((share) => quantileOf(sorted, share)!);
  // The interval is shown as symmetric, so it leans to its longer side.
  const reach = (Math.max(high - mean, mean - low) + (high - low) / 2) / 2;
  return {
    mean,
    pulls: pulls.map((pull) => margin > 0 ? -pull * reach / margin : 0),
    isOpen: margin >= Math.min(p, 1 - p),
  };
}

/** The points of many replications, by rising value. */
export function merged(points: readonly (readonly number[])[]): Weighted[] {
  const all: Weighted[] = [];
  for (const each of points) {
    for (let i = 0; i < each.length; i += 2) all.push([each[i], each[i + 1]]);
  }
  return all.sort(([a], [b]) => a - b);
}

/** A point stands for at most this share of the observations between it and the quantile. */
const COARSENESS = 0.2;

/**
 * Some dozens of points, as value, weight, value, weight…, that stand for the `sorted` ones. Near
 * each quantile of `ps` none is lost, and further off neighbours are merged into their median.
 */
export function thin(sorted: readonly Weighted[], ps: readonly number[]): number[] {
  const total = sorted.reduce((sum, [, weight]) => sum + weight, 0);
  const points: number[] = [];
  for (let [first, below] = [0, 0]; first < sorted.length;) {
    const most = COARSENESS * Math.min(...ps.map((p) => Math.abs(below - p * total)));
    let [end, weight] = [first + 1, sorted[first][1]];
    while (end < sorted.length && weight + sorted[end][1] <= most) weight += sorted[end++][1];
    let median = first;
    for (let half = weight / 2; (half -= sorted[median][1]) > 0;) median++;
    if (points.at(-2) === sorted[median][0]) points[points.length - 1] += weight;
    else points.push(sorted[median][0], weight);
    [first, below] = [end, below + weight];
  }
  return points;
}
