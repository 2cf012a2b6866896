// The number present by hour of the week, in a log and in the model's paths.

import { WEEKDAYS } from "../../data/time/clock.ts";
import { momentsOf } from "../results/sample.ts";
import { type Band, bandOf } from "./band.ts";
import { WEEK } from "./occupancy.ts";

/** The mean at each hour of the week. `null` where a path has no such hour. */
export type Week = (number | null)[];

export interface Course {
  /** From Monday 00:00. Each band holds 95% of the model's paths. */
  hours: (Band & { hour: number; observed: number })[];
  agrees: boolean;
  /** Unless it agrees: the part of the week where the two differ most. */
  worst?: { when: string; observed: number; model: number };
}

/** Differences below this share of the overall mean do not matter. */
const SLIGHT = 0.05;

const clock = (hour: number) => `${String(hour).padStart(2, "0")}:00`;
const range = (from: number, length: number, step = 1) =>
  Array.from({ length }, (_, at) => from + at * step);

/** Single hours are too noisy to test. */
const PARTS: [when: string, hours: number[]][] = [
  ...range(0, 24).map((hour): [string, number[]] => [
    `from ${clock(hour)} to ${clock(hour + 1)}`,
    range(hour, 7, 24),
  ]),
  ...WEEKDAYS.flatMap((day, at): [string, number[]][] => [
    [`on ${day}`, range(24 * at, 24)],
    ...range(0, 4, 6).map((hour): [string, number[]] => [
      `on ${day} from ${clock(hour)} to ${clock(hour + 6)}`,
      range(24 * at + hour, 6),
    ]),
  ]),
];

/** `hours` has the hour of each value. No hour takes more than `most` of them. */
export function weekOf(values: number[], hours: number[], most: number): Week {
  const [totals, counts] = [new Float64Array(WEEK), new Float64Array(WEEK)];
  values.forEach((value, at) => {
    if (counts[hours[at]] >= most) return;
    totals[hours[at]] += value;
    counts[hours[at]]++;
  });
  return Array.from(totals, (total, hour) => counts[hour] > 0 ? total / counts[hour] : null);
}

/** It tests the shape, apart from the level, which is the mean's to show. */
export function compareCourses(logged: Week, paths: Week[], error: number): Course | undefined {
  const shared = range(0, WEEK).filter((hour) =>
    [logged, ...paths].every((week) => week[hour] !== null)
  );
  if (shared.length === 0) return undefined;
  const meanOver = (week: Week, hours: number[]) => momentsOf(hours.map((at) => week[at])).mean;
  const root = (value: number) => Math.sign(value) * Math.sqrt(Math.abs(value));
  const average = (hours: number[]) => momentsOf(paths.map((week) => meanOver(week, hours))).mean;
  const [ownLevel, level] = [meanOver(logged, shared), average(shared)];

  const misses = PARTS.flatMap(([when, all]) => {
    const hours = all.filter((hour) => shared.includes(hour));
    if (hours.length === 0) return [];
    const shapeOf = (week: Week) => root(meanOver(week, hours)) - root(meanOver(week, shared));
    const { low, high } = bandOf(paths.map(shapeOf), error / PARTS.length, true);
    const [observed, model] = [meanOver(logged, hours), average(hours)];
    // A busier system may have the same shape in numbers, or in proportion.
    const excess = Math.min(
      Math.abs(observed - (model + ownLevel - level)),
      Math.abs(observed - (model * ownLevel / level || 0)),
    );
    const isOutside = shapeOf(logged) < low || shapeOf(logged) > high;
    return isOutside && excess > SLIGHT * Math.abs(level) ? { when, observed, model, excess } : [];
  }).sort((a, b) => b.excess - a.excess);

  const hours = shared.map((hour) => ({
    hour,
    observed: logged[hour]!,
    ...bandOf(paths.map((week) => week[hour]!), 0.05),
  }));
  if (misses.length === 0) return { hours, agrees: true };
  const [{ when, observed, model }] = misses;
  return { hours, agrees: false, worst: { when, observed, model } };
}
