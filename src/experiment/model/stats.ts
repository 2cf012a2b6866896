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

/** Where one observation counts, besides in its tally. */
export interface RecordOptions {
  /** It counts in the metric `NAME.GROUP` too. */
  group?: string | number | boolean;
  /** The time under which it counts in a profile, such as that of an arrival. Default: now. */
  at?: number;
}

/** What `stats.tally` gives. */
export interface MetricTally extends Tally {
  /** Adds an observation. */
  record(value: number, options?: RecordOptions | number): void;
}

/** Asks for a profile: the same figure for each stretch of time. */
export interface ProfileOptions {
  /**
   * In local time with a calendar, and else time 0 is Monday 00:00. Stretches of `every` come round
   * after `period`; without one, they are a series over the run.
   */
  by?: "hour" | "weekday" | "hourOfWeek" | { every: number; period?: number };
}

/** Further figures of a tally, or of the waits of those whom a watched subject served. */
export interface StatsOptions extends ProfileOptions {
  /** `[0.9]` adds `NAME.p90`, which is within 1%. For a watch, it is `NAME.wait.p90`. */
  quantiles?: readonly number[];
  /**
   * `[20]` adds `NAME.within20`: the exact share of the observations that are 20 or less. A watch
   * also gets `NAME.servedWithin20`, a share of all who asked.
   */
  within?: readonly number[];
  /**
   * `true` estimates the figure of all observations of all replications, in place of the mean over
   * replications. `false` keeps that mean, with no warning where the two differ.
   */
  pooled?: boolean;
}

/**
 * Makes a model's metrics, each of which gives one number a replication. All are reset when the
 * warm-up ends. Asking again for a tally, level or counter gives the same one. A number in place
 * of options is ignored, so that `resources.map(stats.watch)` works.
 */
export interface Stats {
  /** The metric is the mean of what is recorded. */
  tally(name: string, options?: StatsOptions | number): MetricTally;
  /** The metric is the time average. It is `initial` (default 0) until it is first changed. */
  level(name: string, initial?: number, options?: ProfileOptions | readonly string[]): Level;
  /** The metric is the total: 0 in a replication that never reaches the counter. */
  counter(name: string, options?: ProfileOptions | number): Counter;
  /** The metric is what `read` gives at the end, such as a quantile or a ratio; `null` for none. */
  metric(name: string, read: () => number | null): void;
  /**
   * Returns `subject`, and adds `NAME.utilization`, `.queueLength`, `.wait`, `.served`, `.gaveUp`,
   * `.stillWaiting`, and `.inUse` or `.contents`. A `State` gets `NAME.VALUE` instead: the share of
   * the time in each value.
   */
  watch<W extends Facility>(subject: W, options?: StatsOptions | number): W;
}
