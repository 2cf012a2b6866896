// The pictures that results lead with.

import type { Params } from "../experiment/model/params.ts";
import { flaggedScenarios, hasManyScenarios, listedIn } from "../experiment/results/headline.ts";
import type { ScenarioResults } from "../experiment/results/results.ts";
import { formatEstimate } from "../experiment/results/wording.ts";
import { type Chart, COLOURS } from "./chart.ts";
import { type ChartDot, dotChart, type DotStyle } from "./dot_chart.ts";
import { heatMap } from "./heat_map.ts";
import { intervalChart } from "./interval_chart.ts";
import { intervalOf, metricIntervals } from "./metric_charts.ts";
import type { ResultsView } from "./results_view.ts";

export type CaptionedChart = [caption: string, chart: Chart];

/** For results that name no headline. */
const MOST_CHARTS = 6;
/** Beyond this, a row for each scenario is too long to take in. */
const MOST_ROWS = 40;
/** Scenarios that are not a sweep are drawn like one if there are more than this. */
const MOST_NAMED = 12;
const MOST_AXES = 4;

const KINDS: DotStyle[] = [
  { colour: COLOURS[0] },
  { label: "has a warning or a failure", colour: COLOURS[1], isHollow: true },
];

/** A parameter that differs between the scenarios, with its values in order. */
interface SweptParameter {
  name: string;
  values: Params[string][];
  isNumeric: boolean;
}

/** For each headline metric: against the parameters of a sweep, or else by scenario. */
export function headlineCharts(view: ResultsView): CaptionedChart[] {
  const { results } = view;
  const { scenarios, headline, swept } = results;
  const differing = () =>
    listedIn(results).filter((name) =>
      scenarios.some(({ metrics }) => metrics[name].difference?.mean)
    );
  if (scenarios.length < 2) return [];
  const isSweep = hasManyScenarios(results) && (swept || scenarios.length > MOST_NAMED);
  const sweep = new SweepCharts(view);
  return (headline ?? differing().slice(0, MOST_CHARTS))
    .flatMap((metric) => isSweep ? sweep.draw(metric) : [byScenario(view, metric)]);
}

function byScenario(view: ResultsView, metric: string): CaptionedChart {
  const rows = view.scenarios.map((scenario) => intervalOf(view, scenario, metric));
  return [view.text(metric).label, metricIntervals(view.text(metric), rows)];
}

class SweepCharts {
  readonly #scenarios: ScenarioResults[];
  readonly #flagged: Map<string, string>;
  readonly #axes: SweptParameter[];
  /** Whether no two scenarios have the same parameters. */
  readonly #isDistinct: boolean;

  constructor(readonly view: ResultsView) {
    const { results } = view;
    const { scenarios, swept = [] } = results;
    this.#scenarios = scenarios;
    this.#flagged = flaggedScenarios(results);
    this.#axes = [...new Set([...swept, ...Object.keys(scenarios[0].params)])].map((name) => {
      const values = [...new Set(scenarios.map(({ params }) => params[name]))];
      if (values.every((value) => !Number.isNaN(+value))) values.sort((a, b) => +a - +b || 0);
      return { name, values, isNumeric: values.every(Number.isFinite) };
    }).filter(({ values }) => values.length > 1);
    const keys = scenarios.map(({ params }) =>
      JSON.stringify(this.#axes.map(({ name }) => String(params[name])))
    );
    this.#isDistinct = new Set(keys).size === keys.length;
  }

  draw(metric: string): CaptionedChart[] {
    const [axes, { length }] = [this.#axes, this.#scenarios];
    const numeric = axes.filter(({ isNumeric }) => isNumeric);
    if (
      axes.length === 2 && this.#isDistinct &&
      axes[0].values.length * axes[1].values.length <= 8 * length
    ) {
      return [[metric, this.#map(metric)]];
    }
    if (numeric.length === 0 && length <= MOST_ROWS) return [byScenario(this.view, metric)];
    if (numeric.length === 0 || axes.length > MOST_AXES) return [[metric, this.#ranked(metric)]];
    return axes.map((axis) => [
      axes.length > 1 ? `${metric}, by ${axis.name}` : metric,
      axis.isNumeric ? this.#against(metric, axis) : this.#averaged(metric, axis),
    ]);
  }

  #titleOf({ name, metrics }: ScenarioResults, metric: string): string {
    return `${name}: ${formatEstimate(metrics[metric]).join(" ")}`;
  }

  #dots(metric: string, xOf: (scenario: ScenarioResults) => number): ChartDot[] {
    return this.#scenarios.flatMap((scenario) => {
      const { mean: y, halfWidth: yError } = scenario.metrics[metric];
      const [kind, title] = [+this.#flagged.has(scenario.name), this.#titleOf(scenario, metric)];
      return y === null ? [] : { x: xOf(scenario), y, yError, kind, title };
    });
  }

  /** The line is the mean over the other parameters, if there are any. */
  #against(metric: string, { name, values }: SweptParameter): Chart {
    const dots = this.#dots(metric, ({ params }) => +params[name]);
    const sums = new Map(values.map((value) => [+value, { total: 0, count: 0 }]));
    for (const { x, y } of dots) {
      sums.get(x)!.total += y;
      sums.get(x)!.count++;
    }
    const through = [...sums].flatMap(([x, { total, count }]) =>
      count > 0 ? { x, y: total / count } : []
    );
    const isLine = this.#axes.length === 1 || through.length <= dots.length / 2;
    return dotChart(dots, {
      xLabel: isLine && this.#axes.length > 1 ? `${name} (the line is the mean)` : name,
      yLabel: metric,
      kinds: KINDS,
      through: isLine ? through : [],
    });
  }

  #averaged(metric: string, { name, values }: SweptParameter): Chart {
    if (values.length > MOST_ROWS) return this.#ranked(metric);
    const rows = values.map((value) => {
      const means = this.#scenarios.flatMap(({ params, metrics }) =>
        params[name] === value ? metrics[metric].mean ?? [] : []
      );
      const mean = means.length > 0 ? means.reduce((sum, each) => sum + each) / means.length : null;
      return { label: String(value), mean, halfWidth: null };
    });
    return intervalChart(rows, { xLabel: "Mean over the other parameters" });
  }

  #ranked(metric: string): Chart {
    const dots = this.#dots(metric, () => 0).sort((a, b) => a.y - b.y).map((dot, at) => ({
      ...dot,
      x: at + 1,
    }));
    return dotChart(dots, {
      xLabel: "Scenarios, from lowest to highest",
      yLabel: metric,
      kinds: KINDS,
    });
  }

  #map(metric: string): Chart {
    // Words fit better down the side, and so does the shorter of two lists of numbers.
    const [across, up] = this.#axes.toSorted((a, b) =>
      +b.isNumeric - +a.isNumeric || b.values.length - a.values.length
    );
    const cells = this.#scenarios.map((scenario) => ({
      column: across.values.indexOf(scenario.params[across.name]),
      row: up.values.indexOf(scenario.params[up.name]),
      value: scenario.metrics[metric].mean,
      isFlagged: this.#flagged.has(scenario.name),
      title: this.#titleOf(scenario, metric),
    }));
    const [x, y] = [across, up].map(({ name, values }) => ({ name, labels: values.map(String) }));
    return heatMap(metric, cells, x, y);
  }
}
