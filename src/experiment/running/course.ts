// How each metric develops over one replication, warm-up included, to advise a warm-up from.

import type { Recorder } from "../model/recorder.ts";
import { halved } from "./slices.ts";

/** MSER-5 makes 100 batches of them. */
const POINTS = 500;
/** More would cost memory, and add nothing but chances of a false alarm. */
const MOST_SERIES = 100;

/** A metric over a stretch of time is the sum of its `totals` there, over that of its `weights`. */
export interface Track {
  totals: number[];
  weights: number[];
}

export interface Course {
  /** Of each slice. */
  width: number;
  /** How many slices are complete. */
  length: number;
  /** Whether it ran out of events, and not just as its time was up. */
  ranDry: boolean;
  tracks: [metric: string, track: Track][];
}

export class CourseRecorder {
  readonly #recorder: Recorder;
  readonly #isOpenEnded: boolean;
  readonly #tracks = new Map<string, Track & { before: [number, number] }>();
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
    for (const track of this.#tracks.values()) track.before = [0, 0];
  }

  /** `isDry` if nothing is left to happen. */
  endSlice(isDry: boolean): void {
    if (this.#done < 0.98 * POINTS) this.#wasDry = isDry;
    this.#note();
    if (++this.#done < POINTS || !this.#isOpenEnded) return;
    this.#span *= 2;
    this.#done /= 2;
    for (const track of this.#tracks.values()) Object.assign(track, widened(track));
  }

  finish(isDry: boolean): Course {
    return {
      width: this.#span / POINTS,
      length: this.#done,
      ranDry: isDry && (this.#isOpenEnded || this.#wasDry),
      tracks: [...this.#tracks].map(([name, { totals, weights }]) => [name, { totals, weights }]),
    };
  }

  #note(): void {
    for (const [name, total, weight] of this.#recorder.sums()) {
      if (!this.#tracks.has(name)) {
        if (this.#tracks.size >= MOST_SERIES) continue;
        const zeros = () => new Array(POINTS).fill(0);
        this.#tracks.set(name, { totals: zeros(), weights: zeros(), before: [0, 0] });
      }
      const track = this.#tracks.get(name)!;
      track.totals[this.#done] += total - track.before[0];
      track.weights[this.#done] += weight - track.before[1];
      track.before = [total, weight];
    }
  }
}

/** The same track in slices of twice the width. */
export function widened({ totals, weights }: Track): Track {
  const summed = (series: number[]) => halved(series).map((mean) => 2 * (mean ?? 0));
  return { totals: summed(totals), weights: summed(weights) };
}
