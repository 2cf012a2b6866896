// What the charts of described metrics share: the reader's units, targets, and notes of doubt.

import type { MetricText } from "../experiment/results/figure_text.ts";
import type { ScenarioResults } from "../experiment/results/results.ts";
import { type Chart, COLOURS, INK } from "./chart.ts";
import { doubtNote } from "./figure_cell.ts";
import { amountOf, boundsOf, directionOf, measureOf } from "./figure_format.ts";
import { drawIntervals, type MarkedInterval } from "./interval_chart.ts";
import { type Content, markup } from "./markup.ts";
import { card } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";

export function intervalOf(
  view: ResultsView,
  scenario: ScenarioResults,
  metric: string,
): MarkedInterval {
  const [{ scale }, { mean, halfWidth, overall }] = [view.text(metric), scenario.metrics[metric]];
  const { scenarios } = view;
  return {
    label: view.nameOf(scenario),
    mean: mean && scale * mean,
    halfWidth: halfWidth && scale * halfWidth,
    colour: scenarios.length <= COLOURS.length ? COLOURS[scenarios.indexOf(scenario)] : INK,
    doubt: view.markOf(scenario, metric),
    offChart: view.neverSettles(scenario)
      ? amountOf(view.text(metric), scenario.metrics[metric])
      : undefined,
    limits: view.limitsOf(scenario, metric).map((limit) => scale * limit),
    outer: overall && [scale * overall.low, scale * overall.high],
  };
}

export function metricIntervals(text: MetricText, rows: MarkedInterval[]): Chart {
  const measure = measureOf(text);
  const xLabel = `Average${measure && ` (${measure})`}, with its margin`;
  return drawIntervals(rows, { xLabel, targets: boundsOf(text) });
}

/** A row for each scenario. */
export function byScenario(view: ResultsView, metric: string): Content {
  const text = view.text(metric);
  const rows = view.scenarios.map((scenario) => intervalOf(view, scenario, metric));
  const way = ["Lower is better.", "", "Higher is better."][directionOf(text) + 1];
  return card(text.label, metricIntervals(text, rows), way && markup`<small>${way}</small>`);
}

/** For under a chart's caption: the doubts about these metrics, in each scenario that it shows. */
export function doubtNotes(
  view: ResultsView,
  scenarios: ScenarioResults[],
  ...metrics: string[]
): Content {
  const marks = scenarios.map((scenario) => view.markOf(scenario, ...metrics));
  return [...new Set(marks)].map((mark) => {
    const own = scenarios.filter((_, at) => marks[at] === mark);
    const isOfAll = own.length === scenarios.length;
    const names = own.map((scenario) => view.nameOf(scenario)).join("; ");
    return doubtNote(mark && (isOfAll ? mark : `${mark}: ${names}`));
  });
}

/** Those that lead come first, and otherwise the order stays. */
export function leadingFirst<T>(view: ResultsView, all: T[], nameOf: (each: T) => string): T[] {
  return [true, false].flatMap((leads) => all.filter((each) => view.leads(nameOf(each)) === leads));
}
