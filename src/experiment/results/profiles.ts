import { quantileOf } from "../../stats/sketch.ts";
import type { Outline } from "../model/model.ts";
import type { Origin } from "../shared/origin.ts";
import { merged, pooledEstimate } from "../shared/pooling.ts";
import { BAND, type ProfileSums, Stretches } from "../shared/stretches.ts";
import type { Outcome } from "../shared/task.ts";

/** A metric over one stretch of time, such as Mondays from 08:00 to 09:00. */
export interface ProfileRow {
  /** When it begins: in model time, counted from the start of the period if there is one. */
  from: number;
  /** When it ends. */
  to: number;
  /** Such as `"Mon 08:00"`. */
  label: string;
  /** Over all replications. `null` with no observation. */
  mean: number | null;
  /** The mean's 95% interval is `mean ± halfWidth`. */
  halfWidth: number | null;
  /** From `low` to `high` lie 90% of single stretches, such as single Mondays. */
  low: number | null;
  /** See `low`. */
  high: number | null;
}

/** @internal The profiles of one scenario, from its outcomes in the order of replication. */
export function combineProfiles(
  model: Outline,
  origins: ReadonlyMap<string, Origin>,
  outcomes: Outcome[],
): Record<string, ProfileRow[]> | undefined {
  if (outcomes.every(({ profiles }) => profiles === undefined)) return undefined;
  const measured = outcomes.filter(({ metrics, evidence }) => metrics && !evidence?.endedInWarmUp);
  const byName = measured.map(({ profiles }) => new Map(profiles));
  return Object.fromEntries([...origins].flatMap(([name, { by }]) => {
    const sample = byName.findIndex((profiles) => profiles.has(name));
    if (by === undefined || sample < 0) return [];
    const untouched = measured[sample].untouched?.find(([each]) => each === name)?.[1] ?? null;
    const unreached = untouched === null ? [] : [constant(byName[sample].get(name)!, untouched)];
    const sums = byName.flatMap((profiles) => profiles.get(name) ?? unreached);
    return [[name, rowsOf(new Stretches(name, by, model), sums, model)]];
  }));
}

/** For a replication that never reached a counter, a level or a state. */
function constant(like: ProfileSums, value: number): ProfileSums {
  const count = (points: number[]) => merged([points]).reduce((sum, [, weight]) => sum + weight, 0);
  return {
    ...like,
    totals: like.weights.map((weight) => weight * value),
    singles: like.singles?.map((points) => points.length > 0 ? [value, count(points)] : []),
    after: like.after === undefined ? undefined : value,
  };
}

function rowsOf(stretches: Stretches, all: ProfileSums[], model: Outline): ProfileRow[] {
  const most = (of: (sums: ProfileSums) => number) =>
    all.reduce((most, sums) => Math.max(most, of(sums)), -Infinity);
  const [first, past] = [
    -most(({ first }) => -first),
    most((each) => each.first + each.totals.length),
  ];
  const end = all.some(({ after }) => after !== undefined) ? Infinity : most(({ end }) => end);
  return Array.from({ length: past - first }, (_, offset) => {
    const index = first + offset;
    const [values, counts, singles]: [number[], number[], number[][]] = [[], [], []];
    const weightOfOthers = weightOfWhole(all, index) ?? Number(stretches.rows === undefined);
    for (const { first, totals, weights, after, singles: ofRows } of all) {
      const at = index - first;
      const isAfter = after !== undefined && (ofRows ? weights[at] === 0 : at >= totals.length);
      const weight = isAfter ? weightOfOthers : weights[at];
      if (!(weight > 0)) continue;
      const value = isAfter ? after : totals[at] / weight;
      values.push(value);
      counts.push(weight);
      singles.push(ofRows && !isAfter ? ofRows[at] : [value, 1]);
    }
    const sorted = merged(singles);
    const [low, high] = BAND.map((p) => quantileOf(sorted, p));
    return {
      ...stretches.rows === undefined
        ? stretches.describeStretch(index, model.warmUp, end)
        : stretches.describeRow(index),
      ...pooledEstimate({ values, counts }),
      low,
      high,
    };
  });
}

function weightOfWhole(all: ProfileSums[], index: number): number | undefined {
  const longer = all.find(({ first, weights }) => weights[index - first] > 0);
  return longer?.weights[index - longer.first];
}
