// How each metric develops over one replication, warm-up included, to advise a warm-up from.

import type { Recorder } from "./recorder.ts";
import { type SliceSums, type Trajectory, widened } from "../shared/trajectory.ts";

/** MSER-5 makes 100 batches of them. */
const POINTS = 500;
/** More would cost memory, and add nothing but chances of a false alarm. */
const MOST_SERIES = 100;

export class TrajectoryRecorder {
  readonly #recorder: Recorder;
  readonly #isOpenEnded: boolean;
  readonly #series = new Map<string, SliceSums & { before: [number, number] }>();
  #span: number;
  #done = 0;
  #wasDry = false;

  constructor(recorder: Recorder, end: number) {
    this.#recorder = recorder;
    this.#isOpenEnded = end === Infinity;
    this.#span = this.#isOpenEnded ? POINTS * 2 ** -30 : end;
  }

  /** When the current slice ends. Whole times stay whole. */
  get next(): number {
    return this.#done + 1 === POINTS ? this.#span : this.#span * (this.#done + 1) / POINTS;
  }

  /** Call it just before the metrics are reset. */
  carryOver(): void {
    this.#note();
    for (const sums of this.#series.values()) sums.before = [0, 0];
  }

  /** `isDry` if nothing is left to happen. */
  endSlice(isDry: boolean): void {
    if (this.#done < 0.98 * POINTS) this.#wasDry = isDry;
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
      series: [...this.#series].map(([name, { totals, weights }]) => [name, { totals, weights }]),
    };
  }

  #note(): void {
    for (const [name, total, weight] of this.#recorder.sums()) {
      if (!this.#series.has(name)) {
        if (this.#series.size >= MOST_SERIES) continue;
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
