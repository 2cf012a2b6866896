// From what each replication reported to one table of values for all scenarios.

import type { Params } from "../model/params.ts";
import type { Outcome } from "../shared/task.ts";

/** The values of one scenario: by replication, then by the name of the metric. */
export type ScenarioValues = Map<number, Map<string, number | null>>;

export interface MetricTable {
  /** Every metric that any replication made, in the order that they first appear. */
  names: string[];
  scenarios: {
    /** Each replication has each name. */
    values: ScenarioValues;
    /** For a metric with no value to fall back on: how many replications never made it. */
    absent: Map<string, number>;
  }[];
}

/** `scenarios` holds the outcomes of each, in the order of replication, and `params` their parameters. */
export function tabulate(
  scenarios: [replication: number, outcome: Outcome][][],
  params: Params[],
): MetricTable {
  const all = scenarios.flatMap((outcomes) => outcomes.map(([, outcome]) => outcome));
  const [names, own] = [new Set<string>(), new Set<string>()];
  for (const { metrics = [], added } of all) {
    for (const [name] of metrics) {
      names.add(name);
      if (!added?.includes(name)) own.add(name);
    }
  }
  // A level may begin at a parameter, so only a plain 0 or 1 is taken from another scenario.
  const varied = Object.keys(params[0]).map((name) => new Set(params.map((each) => each[name])))
    .filter(({ size }) => size > 1);
  const plain = [0, 1].filter((value) => !varied.some((values) => values.has(value)));
  const anywhere = fallbacksOf(all, (value) => plain.includes(value!));

  return {
    names: [...names],
    scenarios: scenarios.map((outcomes) => {
      const fallbacks = new Map([
        ...anywhere,
        ...fallbacksOf(outcomes.map(([, each]) => each), () => true),
      ]);
      const [values, absent]: [ScenarioValues, Map<string, number>] = [new Map(), new Map()];
      for (const [replication, { metrics, added = [], evidence }] of outcomes) {
        if (metrics === undefined) continue;
        const row = new Map(metrics);
        for (const name of added) if (own.has(name)) row.delete(name);
        for (const name of row.size < names.size ? names : []) {
          if (row.has(name)) continue;
          const fallback = evidence?.endedInWarmUp ? null : fallbacks.get(name);
          if (fallback === undefined) absent.set(name, (absent.get(name) ?? 0) + 1);
          row.set(name, fallback ?? null);
        }
        values.set(replication, row);
      }
      return { values, absent };
    }),
  };
}

/** What each metric is where it was never touched. `undefined` if replications disagree. */
function fallbacksOf(
  outcomes: Outcome[],
  holdsForLevel: (value: number | null) => boolean,
): Map<string, number | null | undefined> {
  const fallbacks = new Map<string, number | null | undefined>();
  for (const { untouched = [] } of outcomes) {
    for (const [name, value, isLevel] of untouched) {
      if (isLevel && !holdsForLevel(value)) continue;
      fallbacks.set(name, fallbacks.has(name) && fallbacks.get(name) !== value ? undefined : value);
    }
  }
  return fallbacks;
}
