import { halved } from "./slices.ts";

/** A metric over a stretch of time is the sum of its `totals` there, over that of its `weights`. */
export interface SliceSums {
  totals: number[];
  weights: number[];
}

/** How each metric developed over one replication, warm-up included. */
export interface Trajectory {
  /** Of each slice. */
  width: number;
  /** How many slices are complete. */
  length: number;
  /** Whether it ran out of events, and not just as its time was up. */
  ranDry: boolean;
  /** How often the model's plans or calendar repeat. The slices fit it. */
  cycle?: number;
  /** The days that its plans are closed. */
  closed: [from: number, to: number][];
  /** How many metrics it had no room for. */
  leftOut: number;
  series: [metric: string, sums: SliceSums][];
}

/** The same sums in slices of twice the width. */
export function widened({ totals, weights }: SliceSums): SliceSums {
  const summed = (series: number[]) => halved(series).map((mean) => 2 * (mean ?? 0));
  return { totals: summed(totals), weights: summed(weights) };
}
