// One quantity over time, and over a typical week, from the recordings of several replications.

import {
  addTo,
  type CourseRecording,
  FORTNIGHT,
  type RangeSums,
  widened,
} from "../shared/course.ts";
import type { TiltedSums } from "../shared/course.ts";

/** The mean over the replications, and the least and most that any of them had. */
export interface CoursePoint {
  time: number;
  mean: number;
  low: number;
  high: number;
}

export interface TimeCourse {
  metric: string;
  /** The facility that it is of. */
  of?: string;
  /** Each point is a moving average over this much time. */
  window: number;
  points: CoursePoint[];
  capacity?: number;
  /** Each hour of the week, with its `time` in hours. */
  week?: CoursePoint[];
  /** The hours in which it comes round, if it does: 24 or 168. */
  cycle?: number;
}

export function combineCourses(all: CourseRecording[]): TimeCourse[] {
  return [...new Set(all.map(({ metric }) => metric))].map((metric) => {
    const own = all.filter((each) => each.metric === metric);
    const [{ of, capacity }, width] = [own[0], Math.max(...own.map(({ width }) => width))];
    const end = Math.max(...own.map(({ open }) => open?.end ?? 0));
    const hours = own.every(({ hours }) => hours) && summed(own.map(({ hours }) => hours!));
    return {
      ...{ metric, of, window: 2 * width },
      points: pointsOf(own.map((each) => slicesOf(each, width, end)), width),
      ...own.every((each) => each.capacity === capacity) && { capacity },
      ...hours && hours.every(Boolean) && typicalOf(hours as RangeSums[]),
    };
  });
}

/** A run that ended by itself stays as it ended, or the mean would be of the longest runs alone. */
function slicesOf(recording: CourseRecording, width: number, end: number) {
  let { slices } = recording;
  for (let own = recording.width; own < width; own *= 2) slices = widened(slices);
  if (recording.open === undefined) return slices;
  const { end: ended, value } = recording.open;
  return Array.from({ length: Math.ceil(end / width) }, (_, at): TiltedSums | null => {
    const [from, to] = [Math.max(ended / width - at, 0), Math.min(end / width - at, 1)];
    if (from >= to) return slices[at] ?? null;
    const sums: TiltedSums = [...slices[at] ?? [0, 0, Infinity, -Infinity, 0]];
    const time = width * (to - from);
    addTo(sums, [time, value * time, value, value]);
    sums[4] += value * time * (from + to) / 2;
    return sums;
  });
}

/**
 * A point at each edge between two slices, weighted by a triangle over both. Plain means of slices
 * would turn a cycle that is too fast for them into a slow one that is not there.
 */
function pointsOf(runs: (TiltedSums | null)[][], width: number): CoursePoint[] {
  const length = Math.max(...runs.map(({ length }) => length));
  const isWhole = (slice: TiltedSums | null) => slice !== null && slice[0] > 0.999 * width;
  const points: CoursePoint[] = [];
  /** Of slices at the ends that are cut short: their extremes go to the nearest point. */
  let [low, high] = [Infinity, -Infinity];
  for (let at = 0; at <= length; at++) {
    const pairs = runs.map((slices) => [slices[at - 1] ?? null, slices[at] ?? null]);
    for (const slice of pairs.flat()) {
      if (slice) [low, high] = [Math.min(low, slice[2]), Math.max(high, slice[3])];
    }
    const means = pairs.filter((pair) => pair.every(isWhole))
      .map(([before, after]) => (before![4] + after![1] - after![4]) / width);
    if (means.length === 0) continue;
    const mean = means.reduce((sum, each) => sum + each) / means.length;
    points.push({ time: at * width, mean: Math.min(Math.max(mean, low), high), low, high });
    [low, high] = [Infinity, -Infinity];
  }
  const last = points.at(-1);
  if (last) [last.low, last.high] = [Math.min(last.low, low), Math.max(last.high, high)];
  return points;
}

function summed(runs: (RangeSums | null)[][]): (RangeSums | undefined)[] {
  return Array.from({ length: FORTNIGHT }, (_, row) => {
    const present = runs.flatMap((hours) => hours[row] ? [hours[row]] : []);
    return present.length > 0 ? total(present) : undefined;
  });
}

function total(slices: RangeSums[]): RangeSums {
  const sums: RangeSums = [0, 0, Infinity, -Infinity];
  for (const slice of slices) addTo(sums, slice);
  return sums;
}

function typicalOf(hours: RangeSums[]): Pick<TimeCourse, "week" | "cycle"> {
  const week = Array.from({ length: 168 }, (_, at) => {
    const [time, area, low, high] = total([hours[at], hours[at + 168]]);
    return { time: at + 0.5, mean: area / time, low, high };
  });
  const means = hours.map(([time, area]) => area / time);
  // Steps from hour to hour are compared, as levels would agree on a mere trend.
  const steps = means.map((mean, at) => at % 168 === 0 ? NaN : mean - means[at - 1]);
  const [day, levels] = [folded(steps, 24), folded(means, 24)];
  const size = Math.max(...week.map(({ mean }) => Math.abs(mean)));
  const isVisible = (values: number[]) => Math.max(...values) - Math.min(...values) > size / 20;
  if (
    isVisible(week.map(({ mean }, at) => mean - levels[at % 24])) &&
    repeats(steps.map((step, at) => step - day[at % 24]), size)
  ) return { week, cycle: 168 };
  return { week, cycle: isVisible(levels) && repeats(folded(steps, 48), size) ? 24 : undefined };
}

/** The mean at each place in a period. */
function folded(values: number[], period: number): number[] {
  return Array.from({ length: period }, (_, row) => {
    const own = values.filter((value, at) => at % period === row && !Number.isNaN(value));
    return own.reduce((sum, value) => sum + value) / own.length;
  });
}

/** Whether the two halves are correlated, by 3.5 standard errors, and by more than rounding. */
function repeats(steps: number[], size: number): boolean {
  const half = steps.length / 2;
  const [first, second] = [steps.slice(1, half), steps.slice(half + 1)].map((each) => {
    const mean = each.reduce((sum, step) => sum + step) / each.length;
    return each.map((step) => step - mean);
  });
  const dot = (a: number[], b: number[]) => a.reduce((sum, x, at) => sum + x * b[at], 0);
  const agreement = dot(first, second) / Math.sqrt(dot(first, first) * dot(second, second));
  return Math.sqrt(dot(first, first)) > 1e-6 * size &&
    agreement > Math.tanh(3.5 / Math.sqrt(half - 4));
}
