// From a log's stays to the number present over time, and the model's time that matches it.

import { TicklessRangeError } from "../../checks/errors.ts";
import { DAY, HOUR, weekdayOf } from "../../data/time/clock.ts";
import { Dates } from "../../data/time/dates.ts";
import type { Outline } from "../model/model.ts";
import { hourIn } from "../model/time_unit.ts";
import type { Path, PathRequest, TimeGrid } from "../shared/path.ts";
import { comparing, type LoggedStay } from "./read_logs.ts";

export const WEEK = 168;
/** The slices of a log: enough for a percentile, and no more than eleven years of hours. */
const [FEWEST_SLICES, MOST_SLICES] = [2000, 100_000];

export interface Occupancy {
  /** The part of the log that is compared. */
  grid: TimeGrid;
  path: Required<Path>;
  request: Required<PathRequest>;
  /** For each slice of the log and of a replication, from Monday 00:00. None without a week. */
  hours?: { logged: number[]; modelled: number[] };
}

export function occupancyOf(metric: string, stays: LoggedStay[], model: Outline): Occupancy {
  let [from, to] = completePart(metric, stays);
  const hour = hourIn(model.timeUnit);
  const dates = model.calendar && new Dates(model.calendar);
  const wallOf = (time: number) =>
    dates ? dates.zone.wallOf(dates.instantAt(time)) : time / hour! * HOUR + 4 * DAY;
  const week = hour && WEEK * hour;
  const isWeekly = week !== undefined && to - from >= week + hour! &&
    to - from < MOST_SLICES * hour!;
  let width = (to - from) / FEWEST_SLICES;
  if (isWeekly) {
    from += modulo(-wallOf(from), HOUR) / HOUR * hour!;
    // Whole weeks give each hour the same weight.
    to = from + week * Math.floor((to - from) / week);
    width = hour! / Math.ceil(FEWEST_SLICES * hour! / (to - from));
  }
  // A short run needs several slices of its own.
  if (width > model.duration / 4) width /= Math.ceil(4 * width / model.duration);
  const count = Math.min(Math.round((to - from) / width), MOST_SLICES);
  const request = { metric, ...matchingTime({ from, width }, count, model, week) };
  const hoursOf = ({ from }: TimeGrid, length: number) =>
    Array.from({ length }, (_, at) => {
      const wall = wallOf(from + (at + 0.5) * width);
      return 24 * weekdayOf(Math.floor(wall / DAY)) + Math.floor(modulo(wall, DAY) / HOUR);
    });
  const grid = { from, width };
  return {
    grid,
    path: pathOf(stays, grid, count),
    request,
    ...isWeekly && model.duration >= 24 * hour! &&
      { hours: { logged: hoursOf(grid, count), modelled: hoursOf(request.grid, request.count) } },
  };
}

/**
 * A log lacks those who were present when it began, and those who came after it ended. If it lists
 * only finished stays, it may lack the last ones too. So each end loses its longest stay.
 */
function completePart(metric: string, stays: LoggedStay[]): [from: number, to: number] {
  let [first, last, lastEnd, longest] = [Infinity, -Infinity, -Infinity, 0];
  for (const { from, to } of stays) {
    [first, last] = [Math.min(first, from), Math.max(last, from)];
    lastEnd = Math.max(lastEnd, to);
    if (to < Infinity) longest = Math.max(longest, to - from);
  }
  if (!(last > first)) {
    throw new TicklessRangeError(
      `Cannot ${comparing(metric)}: its stays all begin at one time, so it covers no period`,
    );
  }
  if (longest === 0 && lastEnd === Infinity) {
    throw new TicklessRangeError(
      `Cannot ${comparing(metric)}: none of its stays has ended, so give each a to`,
    );
  }
  const edge = Math.min(longest, (last - first) / 4);
  return [first + edge, Math.min(last, lastEnd - edge)];
}

/** The log's own dates if the run has them, or else the same time of the week, or else its start. */
function matchingTime(
  { from, width }: TimeGrid,
  count: number,
  { warmUp, duration }: Outline,
  week: number | undefined,
): { grid: TimeGrid; count: number } {
  const starts = [from, ...week ? [warmUp + modulo(from - warmUp, week)] : []];
  const fitting = starts.find((start) =>
    start >= warmUp && start + count * width <= warmUp + duration &&
    // A run with no set end may be over before a later start.
    (duration < Infinity || start === warmUp)
  );
  if (fitting !== undefined) return { grid: { from: fitting, width }, count };
  // Slices that begin where the log's do keep to the hours.
  const offset = modulo(from - warmUp, width);
  const start = warmUp + (offset < width * (1 - 1e-6) ? offset : 0);
  let length = warmUp + duration - start;
  if (week && length >= week && length < Infinity) length = week * Math.floor(length / week);
  return {
    grid: { from: start, width },
    count: Math.min(Math.floor(length / width + 1e-6), count),
  };
}

function pathOf(stays: LoggedStay[], { from, width }: TimeGrid, count: number): Required<Path> {
  // Each end of a stay changes part of its own slice, and the whole of every later one.
  const [parts, steps] = [new Float64Array(count), new Float64Array(count)];
  const change = (time: number, by: number) => {
    const place = Math.max((time - from) / width, 0);
    if (place >= count) return;
    const slice = Math.floor(place);
    steps[slice] += by;
    parts[slice] -= by * (place - slice);
  };
  for (const stay of stays) {
    change(stay.from, 1);
    change(stay.to, -1);
  }
  let present = 0;
  const ends = Array.from(steps, (step) => present += step);
  return { values: ends.map((end, at) => end + parts[at]), ends };
}

function modulo(value: number, by: number): number {
  return (value % by + by) % by;
}
