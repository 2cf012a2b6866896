import { checkFinite, invalid } from "../checks/arguments.ts";
import { Environment } from "../kernel/environment.ts";
import { histogramOf, quantileOf } from "./sketch.ts";
import type { Bin, HistogramOptions, Weighted } from "./sketch.ts";
import { Summary } from "./summary.ts";

/**
 * A value that changes over model time, such as the patients on a ward. Its figures weigh each
 * value by how long it lasted, up to now, and are `null` until time has passed.
 *
 * @example
 * ```ts
 * import { Environment, Level } from "@tickless/sim";
 *
 * const env = new Environment();
 * const patients = new Level(env, 4);
 * env.run(2);
 * patients.add(-4);
 * env.run(10);
 * console.log(patients.mean); // 0.8
 * ```
 */
export class Level {
  readonly #env: Environment;
  #summary = new Summary();
  #value = 0;
  /** The summary covers the time up to here. Reading leaves both alone. */
  #since = 0;
  #until = Infinity;

  /** Starts at `initial`, now. */
  constructor(env: Environment, initial: number = 0) {
    if (!(env instanceof Environment)) throw invalid("create level", "env", env, "an Environment");
    this.#env = env;
    this.#value = checkFinite("create level", "the value", initial);
    this.#since = env.now;
    this.#summary.reach(initial);
  }

  /** The current value. */
  get value(): number {
    return this.#value;
  }

  /** Changes the value, from now on. */
  set(value: number): void {
    checkFinite("set level", "the value", value);
    const lasted = this.#lasted;
    if (lasted > 0) this.#summary.add(this.#value, lasted);
    this.#summary.reach(value);
    this.#value = value;
    this.#since = this.#env.now;
  }

  /** Changes the value by `change`, which may be negative. */
  add(change: number): void {
    this.set(this.#value + checkFinite("add to level", "the change", change));
  }

  /** The time average. */
  get mean(): number | null {
    const { weight, mean } = this.#summary;
    const total = weight + this.#lasted;
    return total > 0 ? mean + (this.#value - mean) * (this.#lasted / total) : null;
  }

  /** The time average of the squared distance from the mean. */
  get variance(): number | null {
    const { weight, mean, squares } = this.#summary;
    const overall = this.mean;
    if (overall === null) return null;
    const latest = this.#lasted * (this.#value - mean) * (this.#value - overall);
    return (squares + latest) / (weight + this.#lasted);
  }

  /** The least value that it has had, however briefly. */
  get min(): number {
    return this.#summary.min;
  }

  /** The greatest value that it has had, however briefly. */
  get max(): number {
    return this.#summary.max;
  }

  /** The least value that it was at or below for the share `p` of the time, within 1%. */
  quantile(p: number): number | null {
    return quantileOf(this.#sorted(), p);
  }

  /** The time spent in ranges of equal width. */
  histogram(options: HistogramOptions = {}): Bin[] {
    return histogramOf(this.#sorted(), this, options, this.#env._engine.warner);
  }

  /** Forgets the past, and keeps the current value. */
  reset(): void {
    this.#summary = new Summary();
    this.#summary.reach(this.#value);
    this.#since = this.#env.now;
  }

  /** @ignore @internal Its figures end at `until`. A new level can have had its value `since`. */
  _cover(since: number | undefined, until: number): void {
    this.#since = since ?? this.#since;
    this.#until = until;
  }

  get #lasted(): number {
    return Math.max(Math.min(this.#env.now, this.#until) - this.#since, 0);
  }

  #sorted(): Weighted[] {
    return this.#summary.sketch.sorted([this.#value, this.#lasted]);
  }
}
