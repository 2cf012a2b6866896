// How each metric develops over one replication, warm-up included, to advise a warm-up from.

import type { Recorder } from "./recorder.ts";
import type { Plans } from "../warnings/plans.ts";
import { type SliceSums, type Trajectory, widened } from "../shared/trajectory.ts";

/** MSER-5 makes 100 batches of them. */
const POINTS = 500;
/** Besides those that lead. More would cost memory, and chances of a false alarm. */
const MOST_SERIES = 100;

export class TrajectoryRecorder {
  readonly #recorder: Recorder;
  readonly #isOpenEnded: boolean;
  readonly #series = new Map<string, SliceSums & { before: [number, number] }>();
  readonly #plans: Plans;
  readonly #leading: string[];
  readonly #leftOut = new Set<string>();
  #others = 0;
  #span: number;
  #cycle: number | undefined;
  #done = 0;
  #wasDry = false;

  /** Make it just after `setup`. The metrics in `leading` are followed whatever else is. */
  constructor(recorder: Recorder, plans: Plans, leading: string[] = []) {
    this.#recorder = recorder;
    this.#plans = plans;
    this.#leading = leading;
    this.#isOpenEnded = this.#end === Infinity;
    this.#span = this.#isOpenEnded ? POINTS * 2 ** -30 : this.#end;
    this.#note();
    // A fixed cost that setup has counted is no part of how the model settles.
    for (const { totals, weights } of this.#series.values()) if (weights[0] === 0) totals[0] = 0;
  }

  /** When the current slice ends. Whole times stay whole. */
  get next(): number {
    const time = this.#done + 1 === POINTS ? this.#span : this.#span * (this.#done + 1) / POINTS;
    return Math.abs(time / this.#end - 1) < 1e-12 ? this.#end : time;
  }

  get #end(): number {
    return this.#plans.model.warmUp + this.#plans.model.duration;
  }

  /** Call it just before the metrics are reset. */
  carryOver(): void {
    this.#note();
    for (const sums of this.#series.values()) sums.before = [0, 0];
  }

  /** `isDry` if nothing is left to happen. */
  endSlice(isDry: boolean): void {
    if (this.#done === 0 && this.#cycle === undefined && this.#fitCycle()) return;
    if (this.#isOpenEnded || this.next <= 0.98 * this.#end) this.#wasDry = isDry;
    this.#note();
    if (++this.#done < POINTS || !this.#isOpenEnded) return;
    this.#span *= 2;
    this.#done /= 2;
    for (const sums of this.#series.values()) Object.assign(sums, widened(sums));
  }

  finish(isDry: boolean): Trajectory {
    return {
      width: this.#span / POINTS,
      length: this.#done,
      ranDry: isDry && (this.#isOpenEnded || this.#wasDry),
      cycle: this.#cycle,
      closed: [...this.#plans.closed],
      leftOut: this.#leftOut.size,
      series: [...this.#series].map(([name, { totals, weights }]) => [name, { totals, weights }]),
    };
  }

  /**
   * Widens the slices until they end where cycles do, or each cycle would get another part of its
   * neighbour's rush. It waits for the first slice, as a process may bring a plan. True if it did.
   */
  #fitCycle(): boolean {
    const cycle = this.#cycle = this.#plans.cycle;
    if (cycle === undefined) return false;
    const [before, slices] = [this.next, cycle * POINTS / this.#span];
    this.#span = POINTS * cycle /
      (this.#isOpenEnded
        ? 2 ** Math.floor(Math.log2(slices))
        : slices >= 1
        ? Math.floor(slices + 1e-9)
        : 1 / Math.ceil(1 / slices - 1e-9));
    return this.next > before;
  }

  /** `desk.wait.p90` leads to `desk.wait`, and `desk.utilization` to all the series of `desk`. */
  #hasRoomFor(name: string): boolean {
    const subject = name.replace(/\.[^.]*$/, "");
    const isWatched = [...this.#recorder.watches.keys()].some(({ name }) => name === subject);
    const leads = this.#leading.some((metric) =>
      metric.startsWith(`${name}.`) || (isWatched && metric.startsWith(`${subject}.`))
    );
    return leads || this.#others++ < MOST_SERIES;
  }

  #note(): void {
    for (const [name, total, weight] of this.#recorder.sums()) {
      if (!this.#series.has(name)) {
        if (this.#leftOut.has(name)) continue;
        if (!this.#leading.includes(name) && !this.#hasRoomFor(name)) {
          this.#leftOut.add(name);
          continue;
        }
        const zeros = () => new Array(POINTS).fill(0);
        this.#series.set(name, { totals: zeros(), weights: zeros(), before: [0, 0] });
      }
      const sums = this.#series.get(name)!;
      sums.totals[this.#done] += total - sums.before[0];
      sums.weights[this.#done] += weight - sums.before[1];
      sums.before = [total, weight];
    }
  }
}
