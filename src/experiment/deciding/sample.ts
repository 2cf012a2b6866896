// The metrics of many replications. Their outcomes are not kept, as they would take far more room.

import type { Outcome } from "../shared/task.ts";

export type MetricValues = (number | null)[];

/** What the replications of all combinations have told of the model's metrics. */
export class MetricCatalogue {
  readonly names = new Set<string>();
  /** The model's own, which replace an added metric of the same name. */
  readonly firm = new Set<string>();
  /** What each tally and counter is where it was never reached. */
  readonly untouched = new Map<string, number | null>();
}

/** Consecutive replications of one combination, from the number `first`. */
export class ReplicationSample {
  count = 0;
  readonly #columns = new Map<string, (number | null | undefined)[]>();
  /** A level's initial value may depend on a parameter, so each combination keeps its own. */
  readonly #initial = new Map<string, number | null>();

  constructor(readonly first: number, readonly catalogue: MetricCatalogue) {}

  add({ metrics = [], untouched = [], added = [], evidence }: Outcome): void {
    const { names, firm } = this.catalogue;
    for (const [name, value, isLevel] of untouched) {
      (isLevel ? this.#initial : this.catalogue.untouched).set(name, value);
    }
    const unmeasured = evidence?.endedInWarmUp
      ? [...names].map((name) => [name, null] as const)
      : [];
    for (const [name] of metrics) if (!added.includes(name)) firm.add(name);
    for (const [name, value] of [...unmeasured, ...metrics]) {
      if (firm.has(name) && added.includes(name)) continue;
      names.add(name);
      if (!this.#columns.has(name)) this.#columns.set(name, []);
      this.#columns.get(name)![this.count] = value;
    }
    this.count++;
  }

  values(name: string): MetricValues {
    const column = this.#columns.get(name) ?? [];
    const fallback = this.#initial.get(name) ?? this.catalogue.untouched.get(name) ?? null;
    return Array.from(
      { length: this.count },
      (_, at) => column[at] === undefined ? fallback : column[at],
    );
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
