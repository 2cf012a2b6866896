import { checkFinite } from "../checks/arguments.ts";
import { Warner } from "../checks/warner.ts";
import {
  type Bin,
  histogramOf,
  type HistogramOptions,
  quantileOf,
  type Weighted,
} from "./sketch.ts";
import { Summary } from "./summary.ts";

/**
 * Summarises observations, such as waits, in bounded memory. With no data, a figure is `null`.
 *
 * @example
 * ```ts
 * import { Tally } from "@tickless/sim";
 *
 * const wait = new Tally();
 * for (const minutes of [0, 2, 3, 15]) wait.record(minutes);
 * console.log(wait.mean, wait.quantile(0.5), wait.max); // 5 2 15
 * ```
 */
export class Tally {
  /** @ignore @internal */ _warner: Warner | undefined;
  #summary = new Summary();
  /** Exact counts of the observations at or below some limits, which the sketch cannot give. */
  #within: { limit: number; count: number }[] | null = null;

  /** Adds an observation. */
  record(value: number): void {
    if (!Number.isFinite(value)) checkFinite("record", "the value", value);
    this.#summary.add(value, 1);
    this.#summary.reach(value);
    if (this.#within !== null) this.#count(value, 1);
  }

  /** How many observations there are. */
  get count(): number {
    return this.#summary.weight;
  }

  /** Their mean. */
  get mean(): number | null {
    return this.count > 0 ? this.#summary.mean : null;
  }

  /** Their sample variance, which divides by `count - 1` and so needs two. */
  get variance(): number | null {
    return this.count > 1 ? this.#summary.squares / (this.count - 1) : null;
  }

  /** The least. */
  get min(): number | null {
    return this.count > 0 ? this.#summary.min : null;
  }

  /** The greatest. */
  get max(): number | null {
    return this.count > 0 ? this.#summary.max : null;
  }

  /** The least observation with the share `p` of them at or below it, within 1%. */
  quantile(p: number): number | null {
    if (p === 0 || p === 1) return p === 0 ? this.min : this.max;
    return quantileOf(this._sorted(), p);
  }

  /** Counts by ranges of equal width. A value within 1% of an edge may fall on its other side. */
  histogram(options: HistogramOptions = {}): Bin[] {
    return histogramOf(this._sorted(), this, options, this._warner ??= new Warner());
  }

  /** @ignore @internal Takes back one observation. Its least and greatest are then within 1%. */
  _forget(value: number): void {
    const summary = this.#summary;
    if (summary.weight <= 1) return this.reset();
    summary.add(value, -1);
    if (this.#within !== null) this.#count(value, -1);
    summary.squares = Math.max(summary.squares, 0);
    if (value === 0 ? summary.sketch.zeros > 0 : value !== summary.max && value !== summary.min) {
      return;
    }
    const sorted = summary.sketch.sorted();
    if (value === summary.min) summary.min = sorted[0][0];
    if (value === summary.max) summary.max = sorted.at(-1)![0];
  }

  /** @ignore @internal Keeps a count of those at or below `limit`. Nothing, if it is too late. */
  _countWithin(limit: number): { readonly count: number } | undefined {
    let counted = this.#within?.find((each) => each.limit === limit);
    if (counted === undefined && this.count > 0) return undefined;
    if (counted === undefined) (this.#within ??= []).push(counted = { limit, count: 0 });
    return counted;
  }

  /** @ignore @internal */
  _sorted(): Weighted[] {
    return this.#summary.sketch.sorted();
  }

  /** Forgets every observation. */
  reset(): void {
    this.#summary = new Summary();
    for (const each of this.#within ?? []) each.count = 0;
  }

  #count(value: number, change: number): void {
    for (const each of this.#within!) if (value <= each.limit) each.count += change;
  }
}
