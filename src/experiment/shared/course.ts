// How one quantity went in one replication, in bounded room: what a report's charts over time need.

/** A stretch of time: the integrals of 1 and of the value over it, and the least and most that lasted. */
export type RangeSums = [time: number, area: number, low: number, high: number];

/** `moment` is the integral of the value times how far through the slice it is, from 0 to 1. */
export type TiltedSums = [...RangeSums, moment: number];

/** It is plain JSON, where a gap is `null`. */
export interface CourseRecording {
  metric: string;
  /** The facility that it is of. */
  of?: string;
  width: number;
  slices: (TiltedSums | null)[];
  /** For a run with no set end: when it ended, and the value that it left. */
  open?: { end: number; value: number };
  /** By hour of the fortnight, so that odd weeks can be set against even ones. */
  hours?: (RangeSums | null)[];
  /** If it had one all along. */
  capacity?: number;
}

/** The observations of a tally: bins that cover `range`, a power of two, from `first` bins off 0. */
export interface BinCounts {
  range: number;
  counts: number[];
  first?: number;
}

/** What a replication adds to its recordings of watches. */
export interface RunCourses {
  courses: CourseRecording[];
  spreads: [metric: string, BinCounts][];
  /** How many levels and tallies there was no room for. */
  leftOut: number;
}

export const FORTNIGHT = 336;
/** A typical week is of so many, at least and at most. */
export const [FEWEST_WEEKS, MOST_WEEKS] = [2, 520];

export function addTo(sums: RangeSums | TiltedSums, more: RangeSums | TiltedSums): void {
  sums[0] += more[0];
  sums[1] += more[1];
  sums[2] = Math.min(sums[2], more[2]);
  sums[3] = Math.max(sums[3], more[3]);
}

/** The same in slices of twice the width. */
export function widened(slices: (TiltedSums | null)[]): (TiltedSums | null)[] {
  const wider: (TiltedSums | null)[] = new Array(Math.ceil(slices.length / 2)).fill(null);
  slices.forEach((slice, at) => {
    if (!slice) return;
    const sums = wider[at >> 1] ??= [0, 0, Infinity, -Infinity, 0];
    addTo(sums, slice);
    sums[4] += (slice[4] + (at % 2) * slice[1]) / 2;
  });
  return wider;
}
