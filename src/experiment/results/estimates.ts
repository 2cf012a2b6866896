// From the values of one metric to its estimate, and its difference from the first scenario.

import { estimate, isResidue, type Metric } from "../shared/estimate.ts";
import { isPooled, type Origin } from "../shared/origin.ts";
import { halfWidthOf, pool, type Poolable, pooledEstimate } from "../shared/pooling.ts";
import type { MetricColumn, ScenarioValues } from "./values.ts";

/** The indices, in two scenarios, of the replications that both finished. */
type Pairs = [ours: number[], theirs: number[]];

export function estimateAll(
  origins: ReadonlyMap<string, Origin>,
  scenario: ScenarioValues,
  first: ScenarioValues | undefined,
): Record<string, Metric> {
  const pairs = first && pair(scenario.numbers, first.numbers);
  return Object.fromEntries([...origins].map(([name, origin]) => {
    const column = scenario.columns.get(name)!;
    const [seen, asPooled] = [observationsOf(column, origin), isPooled(origin, origins)];
    const metric: Metric = estimate(column.values);
    if (seen !== undefined) metric.pooled = pooledEstimate(seen);
    if (asPooled) Object.assign(metric, metric.pooled);
    if (first === undefined) return [name, metric];
    const theirs = first.columns.get(name)!;
    const others = observationsOf(theirs, origin);
    const difference = asPooled && seen && others
      ? pooledDifference(seen, others, pairs!)
      : estimate(
        pairs![0].map((at, i) => subtract(column.values[at], theirs.values[pairs![1][i]])),
      );
    const significant = Math.abs(difference.mean ?? 0) > (difference.halfWidth ?? Infinity);
    return [name, { ...metric, difference: { ...difference, significant } }];
  }));
}

export function observationsOf({ values, counts, points }: MetricColumn, origin: Origin) {
  const p = origin.figure === "quantile" ? origin.detail as number : undefined;
  return counts && { values, counts, points, p } satisfies Poolable;
}

function pair(ours: number[], theirs: number[]): Pairs {
  const places = new Map(theirs.map((number, at) => [number, at]));
  const shared = [...ours.keys()].filter((at) => places.has(ours[at]));
  return [shared, shared.map((at) => places.get(ours[at])!)];
}

/** The same sum in another order differs in its last bits, which must not pass for an effect. */
function subtract(ours: number | null, theirs: number | null): number | null {
  if (ours === null || theirs === null) return null;
  const isRounding = Math.abs(ours - theirs) <= 1e-13 * Math.abs(theirs) ||
    (isResidue(ours) && isResidue(theirs));
  return isRounding ? 0 : ours - theirs;
}

function pooledDifference(ours: Poolable, theirs: Poolable, pairs: Pairs) {
  const seen = [...pairs[0].keys()].filter((i) =>
    ours.counts[pairs[0][i]] > 0 || theirs.counts[pairs[1][i]] > 0
  );
  const [a, b] = [ours, theirs].map((each, side) => pool(each, seen.map((i) => pairs[side][i])));
  if (a === undefined || b === undefined) return { mean: null, halfWidth: null, n: 0 };
  const pulls = a.pulls && b.pulls &&
    a.pulls.map((pull, at) => subtract(a.mean + pull, b.mean + b.pulls![at])!);
  return {
    mean: subtract(a.mean, b.mean),
    halfWidth: halfWidthOf(pulls ?? [], ours.counts, theirs.counts),
    n: seen.length,
  };
}
