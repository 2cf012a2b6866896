import type { Hold } from "../../stats/holds.ts";
import type { Bin } from "../../stats/sketch.ts";
import { type Recording, SLICES, WAIT_BINS } from "../shared/recording.ts";
import type { BinCounts, RunCourses } from "../shared/course.ts";
import { combineCourses, type TimeCourse } from "./courses.ts";
import type { Outline } from "../model/model.ts";
import { halved, type SliceSeries } from "../shared/slices.ts";

export type { Hold };

/** A value at one time, over replications. */
export interface Point {
  /** The model time. */
  time: number;
  /** The mean. */
  mean: number;
  /** The lower edge of its band: in {@linkcode Details}, the 10th percentile. */
  low?: number;
  /** The upper edge of its band: in {@linkcode Details}, the 90th percentile. */
  high?: number;
}

/** What the pictures of one watched resource, store or container are drawn from. */
export interface ResourceDetails {
  /** Its name. */
  name: string;
  /** The number waiting, over the whole run. */
  queueLength: Point[];
  /** The units held, items stored or level, over the whole run. */
  inUse: Point[];
  /** The waits after the warm-up. */
  waits: Bin[];
  /** For a resource: the first holds after the warm-up, in the first replication, of 30 units. */
  timeline?: { from: number; to: number; holds: Hold[]; unitsLeftOut?: number };
}

/** What a report's pictures are drawn from. Its size does not grow with the run's length. */
export interface Details {
  /** How many replications it covers. */
  replications: number;
  /** One for each subject of `stats.watch`. */
  resources: ResourceDetails[];
  /** @ignore @internal The watches and levels over time, with their peaks. */
  _courses?: TimeCourse[];
  /** @ignore @internal The observations of tallies, and the stays in stores. */
  _spreads?: { metric: string; bins: Bin[] }[];
  /** @ignore @internal How many replications those two cover. */
  _runs?: number;
  /** @ignore @internal How many levels and tallies they leave out. */
  _leftOut?: number;
}

/** @internal */
export function combine(model: Outline, replications: Recording[][], more: RunCourses[]): Details {
  const all = replications.flat();
  const longest = (key: "span" | "end") =>
    all.reduce((most, { open }) => Math.max(most, open?.[key] ?? model.warmUp + model.duration), 0);
  const [span, end] = [longest("span"), longest("end")];
  const resources = [...new Set(all.map(({ name }) => name))].map((name) => {
    const recordings = all.filter((recording) => recording.name === name);
    return {
      name,
      queueLength: band(recordings.map((each) => stretched(each, "queueLength", span)), span, end),
      inUse: band(recordings.map((each) => stretched(each, "inUse", span)), span, end),
      waits: merged(recordings.map(({ waits }) => waits)),
      timeline: recordings.find(({ timeline }) => timeline)?.timeline,
    };
  });
  const spreads = more.flatMap(({ spreads }) => spreads);
  return {
    replications: replications.length,
    resources,
    ...more.length > 0 && {
      _courses: combineCourses(more.flatMap(({ courses }) => courses)),
      _spreads: [...new Set(spreads.map(([metric]) => metric))].map((metric) => ({
        metric,
        bins: merged(spreads.filter(([name]) => name === metric).map(([, counts]) => counts)),
      })),
      _runs: more.length,
      _leftOut: Math.max(...more.map(({ leftOut }) => leftOut)),
    },
  };
}

/** A run that ended by itself stays as it ended, or the mean would be of the longest runs alone. */
function stretched(recording: Recording, key: "queueLength" | "inUse", span: number): SliceSeries {
  const { open } = recording;
  if (open === undefined) return recording[key];
  const last = recording[key].findLastIndex((value) => value !== null);
  let series = recording[key].map((value, index) => index > last ? open[key] : value);
  for (let covered = open.span; covered < span; covered *= 2) {
    series = halved(series).fill(open[key], SLICES / 2);
  }
  return series;
}

function band(series: SliceSeries[], span: number, end: number): Point[] {
  return Array.from({ length: Math.ceil(SLICES * (end / span)) }, (_, slice) => {
    const values = series.flatMap((each) => each[slice] ?? []).sort((a, b) => a - b);
    const at = (share: number) => values[Math.round(share * (values.length - 1))];
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return { time: span * (slice + 0.5) / SLICES, mean, low: at(0.1), high: at(0.9) };
  }).filter(({ mean }) => !Number.isNaN(mean));
}

/** From 0, or from the least if that is below, to the greatest. */
function merged(histograms: BinCounts[]): Bin[] {
  const range = Math.max(...histograms.map((histogram) => histogram.range));
  const width = range / WAIT_BINS;
  const bins = Array.from(
    { length: 2 * WAIT_BINS },
    (_, i) => ({ from: (i - WAIT_BINS) * width, to: (i + 1 - WAIT_BINS) * width, count: 0 }),
  );
  for (const { range: own, counts, first = 0 } of histograms) {
    counts.forEach((count, i) =>
      bins[WAIT_BINS + Math.floor((first + i) * own / range)].count += count
    );
  }
  const start = bins.findIndex(({ from, count }) => count > 0 || from === 0);
  return bins.slice(start, bins.findLastIndex(({ count }) => count > 0) + 1);
}
