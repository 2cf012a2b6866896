// From what each replication reported to one table of values for all scenarios.

import type { Params } from "../model/params.ts";
import type { Origin } from "../shared/origin.ts";
import type { Outcome } from "../shared/task.ts";

/** One metric in each finished replication of one scenario. */
export interface MetricColumn {
  values: (number | null)[];
  /** Where it can be pooled. */
  counts?: number[];
  points?: (number[] | undefined)[];
}

export interface ScenarioValues {
  /** The numbers of the replications that finished, in order. */
  numbers: number[];
  columns: Map<string, MetricColumn>;
  /** For a metric with no value to fall back on: how many replications never made it. */
  absent: Map<string, number>;
}

export interface MetricTable {
  /** Every metric that any replication made, in the order that they first appear. */
  origins: Map<string, Origin>;
  scenarios: ScenarioValues[];
}

/** `scenarios` holds the outcomes of each, in the order of replication, and `params` their parameters. */
export function tabulate(
  scenarios: [replication: number, outcome: Outcome][][],
  params: Params[],
): MetricTable {
  const all = scenarios.flatMap((outcomes) => outcomes.map(([, outcome]) => outcome));
  const catalogue = new Origins();
  for (const outcome of all) catalogue.add(outcome);
  const { origins } = catalogue;
  // A level may begin at a parameter, so only a plain 0 or 1 is taken from another scenario.
  const varied = Object.keys(params[0]).map((name) => new Set(params.map((each) => each[name])))
    .filter(({ size }) => size > 1);
  const plain = [0, 1].filter((value) => !varied.some((values) => values.has(value)));
  const anywhere = fallbacksOf(all, (value) => plain.includes(value!));

  return {
    origins,
    scenarios: scenarios.map((outcomes) => {
      const finished = outcomes.filter(([, { metrics }]) => metrics !== undefined);
      const fallbacks = new Map([
        ...anywhere,
        ...fallbacksOf(outcomes.map(([, each]) => each), () => true),
      ]);
      const each = finished.map(([, outcome]) => outcome);
      const [columns, absent] = [columnsOf(each, catalogue), new Map<string, number>()];
      for (const [name, { values }] of columns) {
        each.forEach(({ evidence }, at) => {
          if (values[at] !== undefined) return;
          const fallback = evidence?.endedInWarmUp ? null : fallbacks.get(name);
          if (fallback === undefined) absent.set(name, (absent.get(name) ?? 0) + 1);
          values[at] = fallback ?? null;
        });
      }
      return { numbers: finished.map(([number]) => number), columns, absent };
    }),
  };
}

/** Gathers where each metric comes from. One of the model's own replaces one that we added. */
export class Origins {
  readonly origins = new Map<string, Origin>();
  /** Those that give way to no other. */
  readonly #firm = new Set<string>();
  /** Those that have been added, and so may have given way. */
  readonly #added = new Set<string>();

  add({ metrics = [], origins, added = [], own }: Outcome): void {
    for (const name of added) this.#added.add(name);
    let parsed: Origin[] | undefined;
    const adds = new Set(added);
    metrics.forEach(([name], at) => {
      const isFirm = !adds.has(name);
      if (this.#firm.has(name) || (!isFirm && this.origins.has(name))) return;
      if (isFirm) this.#firm.add(name);
      // An outcome of the releases tells only whether a metric is a watch's.
      parsed ??= JSON.parse(origins ?? "[]") as Origin[];
      const isOwn = own?.includes(name) ?? true;
      this.origins.set(name, parsed[at] ?? { figure: "metric", ...!isOwn && { facility: "" } });
    });
  }

  /** Whether the `outcome`'s metric of that name is ours, where another's is the model's. */
  givesWay(name: string, { added }: Outcome): boolean {
    return this.#added.has(name) && this.#firm.has(name) && added?.includes(name) === true;
  }
}

/** A value is left `undefined` where a replication did not make the metric. */
function columnsOf(outcomes: Outcome[], catalogue: Origins): Map<string, MetricColumn> {
  const { length } = outcomes;
  const columns = new Map<string, MetricColumn>();
  for (const name of catalogue.origins.keys()) columns.set(name, { values: new Array(length) });
  outcomes.forEach((outcome, at) => {
    for (const [name, value, count, points] of outcome.metrics!) {
      if (catalogue.givesWay(name, outcome)) continue;
      const column = columns.get(name)!;
      column.values[at] = value;
      if (count !== undefined) (column.counts ??= new Array(length).fill(0))[at] = count;
      if (points !== undefined) (column.points ??= [])[at] = points;
    }
  });
  return columns;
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
