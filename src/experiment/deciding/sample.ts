// The metrics of many replications. Their outcomes are not kept, as they would take far more room.

import type { Outcome } from "../shared/task.ts";

export type Values = (number | null)[];

/** What the replications of all combinations have told of the model's metrics. */
export class Catalogue {
  readonly names = new Set<string>();
  /** Those that give way to no other. */
  readonly firm = new Set<string>();
  /** What each tally and counter is where it was never reached. */
  readonly untouched = new Map<string, number | null>();
}

/** Consecutive replications of one combination, from the number `first`. */
export class Sample {
  count = 0;
  readonly #columns = new Map<string, (number | null | undefined)[]>();
  /** A level may begin at a parameter, so that holds only here. */
  readonly #initial = new Map<string, number | null>();

  constructor(readonly first: number, readonly catalogue: Catalogue) {}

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

  values(name: string): Values {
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
export function momentsOf(values: Values, others?: Values, most = Infinity): Moments {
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
