// One quantity over the run, and over a typical day or week if it has a cycle.

import { hourIn } from "../experiment/model/time_unit.ts";
import type { CoursePoint, TimeCourse } from "../experiment/results/courses.ts";
import { MOST_WEEKS } from "../experiment/shared/course.ts";
import { cycleAxis } from "./cycle_axis.ts";
import { amountOf, measureOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { doubtNotes } from "./metric_charts.ts";
import { card } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { describeRoughly } from "./run_words.ts";
import { drawLines, type LineOptions } from "./time_chart.ts";

/** More bands than two would merge into a block that hides the lines. */
export function isShaded({ detailed }: ResultsView): boolean {
  return detailed.length <= 2;
}

/** `courses` has one for each detailed scenario that has it. Nothing is drawn of what stayed at 0. */
export function courseCards(view: ResultsView, courses: (TimeCourse | undefined)[]): Content[] {
  const present = courses.flatMap((course) => course ?? []);
  const all = present.flatMap(({ points }) => points);
  if (!all.some(({ low, high }) => low || high)) return [];
  const [{ metric, capacity }] = present;
  const [text, { calendar, timeUnit, warmUp, duration }] = [view.text(metric), view.results.model];
  const draw = (pointsOf: (course: TimeCourse) => CoursePoint[], options: LineOptions) =>
    drawLines(
      courses.flatMap((course, at) =>
        course === undefined ? [] : {
          label: view.nameOf(view.detailed[at]),
          style: view.scenarios.length > 1 ? at : undefined,
          neverSettles: view.neverSettles(view.detailed[at]),
          points: pointsOf(course).map(({ time, mean, low, high }) => ({
            ...{ time, mean: text.scale * mean },
            ...isShaded(view) && { low: text.scale * low, high: text.scale * high },
          })),
        }
      ),
      {
        ...{ calendar, timeUnit, yLabel: measureOf(text) || "Number", ...options },
        // One that is far out of reach would flatten the rest.
        capacity: present.every((each) => each.capacity === capacity) && peak >= capacity! / 3
          ? capacity
          : undefined,
      },
    );
  const peaks = present.map(({ points }) =>
    points.reduce((most, { high }) => Math.max(most, high), -Infinity)
  );
  const peak = Math.max(...peaks);
  const amount = (mean: number) => amountOf(text, { mean, halfWidth: null });
  const ofPeaks = isShaded(view) || new Set(peaks).size === 1
    ? `The peak${present.length > 1 ? " of any option" : ""} was ${amount(peak)}`
    : `The peaks, in the order of the key: ${peaks.map(amount).join("; ")}`;
  const window = Math.max(...present.map(({ window }) => window));
  const doubts = doubtNotes(view, view.detailed, metric);
  const overTime = card(
    text.label,
    draw(({ points }) => points, { warmUp, title: `${text.label} over time` }),
    [
      markup`<small>A moving average over about ${
        describeRoughly(window, timeUnit)
      }. ${ofPeaks}.</small>`,
      doubts,
    ],
  );
  const cycle = Math.max(...present.map(({ cycle = 0 }) => cycle));
  if (cycle === 0) return [overTime];
  const hour = hourIn(timeUnit)!;
  const title = `${text.label}, in a typical ${cycle === 24 ? "day" : "week"}`;
  const typical = card(
    title,
    draw(({ week = [] }) => folded(week, cycle, hour), {
      title,
      axis: cycleAxis(cycle * hour, timeUnit),
    }),
    [
      markup`<small>The average of each hour${
        duration > MOST_WEEKS * 168 * hour && `, in the first ${MOST_WEEKS} weeks`
      }.</small>`,
      doubts,
    ],
  );
  return [typical, overTime];
}

function folded(week: CoursePoint[], hours: number, hour: number): CoursePoint[] {
  return week.slice(0, hours).map(({ time }, row) => {
    const own = week.filter((_, at) => at % hours === row);
    return {
      time: time * hour,
      mean: own.reduce((sum, { mean }) => sum + mean, 0) / own.length,
      low: Math.min(...own.map(({ low }) => low)),
      high: Math.max(...own.map(({ high }) => high)),
    };
  });
}
