import type { Facility } from "../../resources/facility.ts";
import type { Level } from "../../stats/level.ts";
import type { Tally } from "../../stats/tally.ts";

/** A running total. */
export interface Counter {
  /** The total since the warm-up. */
  readonly value: number;
  /** Adds `amount`, by default 1. */
  add(amount?: number): void;
}

/** Further metrics of a tally, or of the waits of those whom a watched subject served. */
export interface StatsOptions {
  /** `[0.9]` adds `NAME.p90`, which is within 1%. For a watch, it is `NAME.wait.p90`. */
  quantiles?: readonly number[];
  /** `[20]` adds `NAME.within20`: the exact share of the observations that are 20 or less. */
  within?: readonly number[];
}

/**
 * Makes a model's metrics, each of which gives one number a replication. All are reset when the
 * warm-up ends. Asking again for a tally, level or counter gives the same one. A number in place
 * of options is ignored, so that `resources.map(stats.watch)` works.
 */
export interface Stats {
  /** The metric is the mean of what is recorded. */
  tally(name: string, options?: StatsOptions | number): Tally;
  /** The metric is the time average. It is `initial` (default 0) until it is first changed. */
  level(name: string, initial?: number): Level;
  /** The metric is the total: 0 in a replication that never reaches the counter. */
  counter(name: string): Counter;
  /** The metric is what `read` gives at the end, such as a quantile or a ratio; `null` for none. */
  metric(name: string, read: () => number | null): void;
  /**
   * Returns `subject`, and adds `NAME.utilization`, `.queueLength`, `.wait`, `.served`, `.gaveUp`
   * and `.stillWaiting`. A resource that had an outage has `NAME.down`. A store or container has `NAME.contents` too, and with a capacity, the last
   * five for `NAME.puts`.
   */
  watch<W extends Facility>(subject: W, options?: StatsOptions | number): W;
}
