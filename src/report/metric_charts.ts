// What the charts of described metrics share: the reader's units, targets, and notes of doubt.

import type { MetricText } from "../experiment/results/figure_text.ts";
import type { ScenarioResults } from "../experiment/results/results.ts";
import { type Chart, COLOURS, INK } from "./chart.ts";
import { doubtNote } from "./figure_cell.ts";
import { boundsOf, measureOf } from "./figure_format.ts";
import { drawIntervals, type MarkedInterval } from "./interval_chart.ts";
import type { Content } from "./markup.ts";
import type { ResultsView } from "./results_view.ts";

export function intervalOf(
  view: ResultsView,
  scenario: ScenarioResults,
  metric: string,
): MarkedInterval {
  const [{ scale }, { mean, halfWidth }] = [view.text(metric), scenario.metrics[metric]];
  const { scenarios } = view;
  return {
    label: view.nameOf(scenario),
    mean: mean && scale * mean,
    halfWidth: halfWidth && scale * halfWidth,
    colour: scenarios.length <= COLOURS.length ? COLOURS[scenarios.indexOf(scenario)] : INK,
    doubt: view.markOf(scenario, metric),
  };
}

export function metricIntervals(text: MetricText, rows: MarkedInterval[]): Chart {
  const measure = measureOf(text);
  const xLabel = `Mean${measure && ` (${measure})`}, with its 95% interval`;
  return drawIntervals(rows, { xLabel, targets: boundsOf(text) });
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
