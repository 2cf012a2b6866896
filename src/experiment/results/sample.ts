// The metrics of many replications. Their outcomes are not kept, as they would take far more room.

import { Origins } from "./values.ts";
import { isPooled } from "../shared/origin.ts";
import { pseudoValues } from "../shared/pooling.ts";
import { observationsOf } from "./estimates.ts";
import type { MetricReading, Outcome } from "../shared/task.ts";

export type MetricValues = (number | null)[];

/** What the replications of all combinations have told of the model's metrics. */
export class MetricCatalogue extends Origins {
  get names(): Set<string> {
    return new Set(this.origins.keys());
  }

  /** What each tally and counter is where it was never reached. */
  readonly untouched = new Map<string, number | null>();
}

/** Consecutive replications of one combination, from the number `first`. */
export class ReplicationSample {
  count = 0;
  readonly #columns = new Map<string, (number | null | undefined)[]>();
  readonly #pooled = new Map<string, { readings: MetricReading[]; values: MetricValues }>();
  /** A level's initial value may depend on a parameter, so each combination keeps its own. */
  readonly #initial = new Map<string, number | null>();

  constructor(readonly first: number, readonly catalogue: MetricCatalogue) {}

  add(outcome: Outcome): void {
    const [{ catalogue }, { metrics = [], untouched = [], evidence }] = [this, outcome];
    catalogue.add(outcome);
    for (const [name, value, isLevel] of untouched) {
      (isLevel ? this.#initial : catalogue.untouched).set(name, value);
    }
    const unmeasured = evidence?.endedInWarmUp ? [...catalogue.origins.keys()] : [];
    for (const reading of [...unmeasured.map((name): MetricReading => [name, null]), ...metrics]) {
      const [name, value] = reading;
      if (catalogue.givesWay(name, outcome)) continue;
      if (!this.#columns.has(name)) this.#columns.set(name, []);
      this.#columns.get(name)![this.count] = value;
      if (!isPooled(catalogue.origins.get(name)!, catalogue.origins)) continue;
      if (!this.#pooled.has(name)) this.#pooled.set(name, { readings: [], values: [] });
      this.#pooled.get(name)!.readings[this.count] = reading;
    }
    this.count++;
  }

  /** For a pooled metric, they are values whose mean is the pooled figure. */
  values(name: string): MetricValues {
    const column = this.#columns.get(name) ?? [];
    const fallback = this.#initial.get(name) ?? this.catalogue.untouched.get(name) ?? null;
    const values = Array.from(
      { length: this.count },
      (_, at) => column[at] === undefined ? fallback : column[at],
    );
    const pooled = this.#pooled.get(name);
    if (pooled === undefined) return values;
    if (pooled.values.length === this.count) return pooled.values;
    const counts = values.map((_, at) => pooled.readings[at]?.[2] ?? 0);
    const points = values.map((_, at) => pooled.readings[at]?.[3]);
    const seen = observationsOf({ values, counts, points }, this.catalogue.origins.get(name)!);
    return pooled.values = pseudoValues(seen!);
  }
}

export interface Moments {
  n: number;
  /** `NaN` with no value. */
  mean: number;
  /** 0 where the values differ only by rounding. */
  variance: number;
}

/** Numbers that differ by less than this share of their size differ only by rounding. */
export const ROUNDING = 1e-12;

/** Of the first `most` values, or of their differences from `others` where both have one. */
export function momentsOf(values: MetricValues, others?: MetricValues, most = Infinity): Moments {
  let [n, mean, squares, size] = [0, 0, 0, 0];
  const length = Math.min(values.length, others?.length ?? Infinity, most);
  for (let at = 0; at < length; at++) {
    const [value, other] = [values[at], others ? others[at] : 0];
    if (value === null || other === null) continue;
    const distance = value - other - mean;
    mean += distance / ++n;
    squares += distance * (value - other - mean);
    size = Math.max(size, Math.abs(value));
  }
  const [variance, dust] = [n > 1 ? squares / (n - 1) : 0, ROUNDING * size];
  return {
    n,
    mean: n === 0 ? NaN : Math.abs(mean) <= dust ? 0 : mean,
    variance: variance <= dust * dust ? 0 : variance,
  };
}
