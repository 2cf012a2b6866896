import { checkCount, checkFinite, invalid } from "../checks/arguments.ts";
import { noteOptions } from "../checks/options.ts";
import type { Warner } from "../checks/warner.ts";

/** One bar of a histogram. It takes values from `from` up to `to`, and the last bar `to` too. */
export interface Bin {
  /** Its lower edge. */
  from: number;
  /** Its upper edge. */
  to: number;
  /** The number of observations in it; for a `Level`, the time spent in it. */
  count: number;
}

/** Options for `histogram()`. Values outside the range are left out. */
export interface HistogramOptions {
  /** How many bars, of equal width. Default 20. */
  bins?: number;
  /** The lower edge. Default: the least value. */
  min?: number;
  /** The upper edge. Default: the greatest value. */
  max?: number;
}

/** @internal */
export type Weighted = readonly [value: number, weight: number];

const bits = new DataView(new ArrayBuffer(8));
const BUCKETS = 128;
/** Most sketches of an experiment see fewer values than this, and are never read. */
const MOST_PENDING = 2048;

/**
 * Weighted values in bounded memory. Each power of two has a page of 128 buckets, found from a
 * value's bits. A bucket keeps its weight and its latest value, which is within 1/128 of the rest,
 * so small whole numbers stay exact.
 * @internal
 */
export class Sketch {
  readonly #pages: (Float64Array | undefined)[] = [];
  /** The first values and their weights, which get their buckets only when there is need. */
  #pending: number[] | null = [];
  zeros = 0;

  add(value: number, weight: number): void {
    if (value === 0) this.zeros += weight;
    else if (this.#pending === null) this.#file(value, weight);
    else if (this.#pending.push(value, weight) === 2 * MOST_PENDING) this.#filePending();
  }

  #filePending(): void {
    const pending = this.#pending ?? [];
    this.#pending = null;
    for (let i = 0; i < pending.length; i += 2) this.#file(pending[i], pending[i + 1]);
  }

  #file(value: number, weight: number): void {
    bits.setFloat64(0, value, true);
    const high = bits.getInt32(4, true);
    const exponent = ((high >> 20) & 0x7ff) - 1023;
    // Exponents near 0 come first, which keeps the array short.
    const index = 2 * ((exponent << 1) ^ (exponent >> 31)) + (high >>> 31);
    const page = this.#pages[index] ?? this.#newPage(index);
    const bucket = 2 * ((high >> 13) & (BUCKETS - 1));
    if (weight > 0) page[bucket] = value;
    page[bucket + 1] += weight;
  }

  #newPage(index: number): Float64Array {
    return this.#pages[index] = new Float64Array(2 * BUCKETS);
  }

  /** The buckets and any `extra` values, by rising value. */
  sorted(...extra: Weighted[]): Weighted[] {
    this.#filePending();
    const entries: Weighted[] = [[0, this.zeros], ...extra];
    this.#pages.forEach((page) => {
      for (let i = 0; i < page!.length; i += 2) entries.push([page![i], page![i + 1]]);
    });
    return entries.filter(([, weight]) => weight > 0).sort(([a], [b]) => a - b);
  }
}

/** @internal The least value with at least the share `p` of the weight at or below it. */
export function quantileOf(sorted: Weighted[], p: number): number | null {
  if (!(typeof p === "number" && p >= 0 && p <= 1)) {
    throw invalid("find quantile", "p", p, "a number from 0 to 1, such as 0.95");
  }
  // The margin keeps 0.07 * 100 from asking for an eighth observation.
  const needed = p * sorted.reduce((total, [, weight]) => total + weight, 0) * (1 - 1e-15);
  let below = 0;
  return sorted.find(([, weight]) => (below += weight) >= needed)?.[0] ?? null;
}

/** @internal */
export function histogramOf(
  sorted: Weighted[],
  range: { min: number | null; max: number | null },
  options: HistogramOptions,
  warner: Warner,
): Bin[] {
  noteOptions(warner, "histogram", options, ["bins", "min", "max"]);
  const action = "make histogram";
  const count = checkCount(action, "bins", options.bins ?? 20);
  if (sorted.length === 0) return [];
  const min = checkFinite(action, "min", options.min ?? range.min!);
  const max = checkFinite(action, "max", options.max ?? Math.max(range.max!, min));
  if (max < min) throw invalid(action, "max", max, `at least min, ${min}`);
  const length = max === min ? 1 : count;
  const edge = (index: number) => index === length ? max : min + (max - min) * index / length;
  const bins = Array.from({ length }, (_, i) => ({ from: edge(i), to: edge(i + 1), count: 0 }));
  let index = 0;
  for (const [value, weight] of sorted) {
    while (index < length - 1 && value >= bins[index].to) index++;
    if (value >= min && value <= max) bins[index].count += weight;
  }
  return bins;
}
