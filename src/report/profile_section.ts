// Each profile, with its band.

import type { Point } from "../experiment/results/details.ts";
import type { ProfileRow } from "../experiment/results/profiles.ts";
import { cycleAxis } from "./cycle_axis.ts";
import { boundsOf, measureOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { doubtNotes, leadingFirst } from "./metric_charts.ts";
import { card, cards, leftOut } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { describeStretch } from "./run_words.ts";
import { drawLines } from "./time_chart.ts";

const MOST_CHARTS = 18;
/** About one for each pixel across. */
const MOST_POINTS = 340;

export function profileSection(view: ResultsView): Content {
  const rowsOf = (name: string) =>
    view.drawn.map(({ profiles = {} }) => Object.hasOwn(profiles, name) ? profiles[name] : []);
  const names = [...new Set(view.drawn.flatMap(({ profiles = {} }) => Object.keys(profiles)))]
    .filter((name) => rowsOf(name).some((rows) => rows.some(({ mean }) => mean)));
  if (names.length === 0) return undefined;
  const charts = leadingFirst(view, names, (name) => name).slice(0, MOST_CHARTS)
    .map((name) => profileCard(view, name, rowsOf(name)));
  return [
    markup`<h2>Period by period</h2><p>A line is the average for each stretch of time, over all runs. Its band holds 9 in 10 single stretches, such as single Mondays: one in 20 lies above it.</p>`,
    view.whichDrawn,
    cards(charts, charts.length < 3 ? "pairs" : undefined),
    leftOut(names.length - charts.length, "profile"),
  ];
}

function profileCard(view: ResultsView, name: string, profiles: ProfileRow[][]): Content {
  const [text, { calendar, timeUnit }] = [view.text(name), view.results.model];
  const { by, kind } = text.description;
  const longest = profiles.reduce((a, b) => b.length > a.length ? b : a);
  const isSeries = typeof by === "object" && by.period === undefined;
  const series = profiles.flatMap((rows, index) =>
    rows.length === 0 ? [] : {
      label: view.nameOf(view.drawn[index]),
      style: view.scenarios.length > 1 ? index : undefined,
      neverSettles: view.neverSettles(view.drawn[index]),
      points: thinned(rows.map((row) => pointOf(row, text.scale))),
    }
  );
  const every = typeof by === "object" ? by.every : longest[0].to - longest[0].from;
  const stretch = describeStretch(every, timeUnit);
  const chart = drawLines(series, {
    ...{ calendar, timeUnit, title: `${text.label}, by ${stretch}` },
    yLabel: measureOf(text) || (kind === "total" ? "Total" : "Average"),
    // A target for a whole run's total says nothing of one stretch.
    targets: kind === "total" ? [] : boundsOf(text),
    axis: isSeries ? undefined : cycleAxis(longest.at(-1)!.to, timeUnit),
  });
  return card(text.label, chart, [
    markup`<small>${kind === "total" ? "The total in" : "The average of"} each ${stretch}</small>`,
    doubtNotes(view, view.drawn, name),
  ]);
}

function pointOf({ from, to, mean, low, high }: ProfileRow, scale: number): Point {
  const [middle, least, most] = [mean, low ?? mean, high ?? mean].map((x) => scale * (x ?? NaN));
  return { time: (from + to) / 2, mean: middle, low: least, high: most };
}

/** Of each run of points it keeps the lowest and the highest, so no peak is lost. */
function thinned(points: Point[]): Point[] {
  if (points.length <= MOST_POINTS) return points;
  const size = Math.ceil(2 * points.length / MOST_POINTS);
  return Array.from({ length: Math.ceil(points.length / size) }, (_, index) => {
    const run = points.slice(index * size, (index + 1) * size);
    const sorted = run.filter(({ mean }) => !Number.isNaN(mean)).sort((a, b) => a.mean - b.mean);
    if (sorted.length === 0) return [run[0]];
    const low = Math.min(...sorted.map((point) => point.low!));
    const high = Math.max(...sorted.map((point) => point.high!));
    return [sorted[0], sorted.at(-1)!].sort((a, b) => a.time - b.time)
      .map((point) => ({ ...point, low, high }));
  }).flat();
}
