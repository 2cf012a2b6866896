// A sweep's metrics against its parameters. Only scenarios that differ in nothing else are joined.

import { titleOf } from "../experiment/deciding/notes.ts";
import type { Params } from "../experiment/model/params.ts";
import type { ScenarioResults } from "../experiment/results/results.ts";
import { COLOURS, reachOf } from "./chart.ts";
import { type ChartDot, dotChart, type DotStyle } from "./dot_chart.ts";
import { doubtNote } from "./figure_cell.ts";
import { amountOf, boundsOf, directionOf, measureOf } from "./figure_format.ts";
import { heatMap } from "./heat_map.ts";
import { type Content, markup } from "./markup.ts";
import { byScenario, intervalOf, metricIntervals } from "./metric_charts.ts";
import { card, cards, leftOut } from "./page_parts.ts";
import { type ResultsView, valueText } from "./results_view.ts";

/** Beyond this, a row for each scenario is too long to take in. */
const MOST_ROWS = 40;
const MOST_AXES = 6;

const KINDS: DotStyle[] = [
  { colour: COLOURS[0] },
  { label: "in doubt", colour: COLOURS[1], isCross: true },
  { label: "best", colour: COLOURS[3], radius: 6 },
];

/** A parameter that differs between the scenarios, with its values in order. */
interface Axis {
  name: string;
  values: Params[string][];
  isNumeric: boolean;
}

export class SweepCharts {
  readonly #axes: Axis[];

  constructor(readonly view: ResultsView) {
    const { scenarios, swept = [] } = view.results;
    this.#axes = [...new Set([...swept, ...Object.keys(scenarios[0].params)])].map((name) => {
      const values = [...new Set(scenarios.map(({ params }) => params[name]))];
      if (values.every((value) => !Number.isNaN(+value))) values.sort((a, b) => +a - +b || 0);
      return { name, values, isNumeric: values.every(Number.isFinite) };
    }).filter(({ values }) => values.length > 1);
  }

  draw(metrics: string[]): Content {
    const [axes, { view, view: { scenarios } }] = [this.#axes, this];
    const each = (draw: (metric: string) => Content) =>
      cards(metrics.map(draw), metrics.length < 3 ? "pairs" : undefined);
    const isDistinct =
      new Set(scenarios.map((each) => this.#keyOf(each))).size === scenarios.length;
    if (
      axes.length === 2 && isDistinct &&
      axes[0].values.length * axes[1].values.length <= 8 * scenarios.length
    ) return each((metric) => this.#map(metric));
    const lines = axes.map((axis) => [axis, this.#lineAlong(axis)] as const)
      .filter(([{ isNumeric }, { length }]) => length > 1 && (isNumeric || length <= MOST_ROWS));
    const hasNumbers = lines.some(([{ isNumeric }]) => isNumeric);
    if (!hasNumbers && scenarios.length <= MOST_ROWS) return each((name) => byScenario(view, name));
    if (lines.length === 0) return each((metric) => this.#ranked(metric));
    if (axes.length === 1) return each((metric) => this.#along(metric, ...lines[0], []));
    const drawn = lines.slice(0, MOST_AXES);
    const all = drawn.flatMap(([, line]) => line);
    return metrics.length > 0 && [
      markup`<h3>One setting at a time</h3><p>Each chart changes one setting, and holds the others still.</p>`,
      metrics.map((metric) => cards(drawn.map((line) => this.#along(metric, ...line, all)))),
      leftOut(axes.length - drawn.length, "setting"),
    ];
  }

  #keyOf({ params }: ScenarioResults, but?: Axis): string {
    return JSON.stringify(this.#axes.map((axis) => axis === but ? "" : String(params[axis.name])));
  }

  /** The scenarios that differ only in `axis` from the best one that has any such. */
  #lineAlong(axis: Axis): ScenarioResults[] {
    const { ordered, isRanked } = this.view.ranking;
    const lines = new Map<string, ScenarioResults[]>();
    for (const scenario of ordered) {
      const key = this.#keyOf(scenario, axis);
      if (!lines.get(key)?.push(scenario)) lines.set(key, [scenario]);
    }
    const all = [...lines.values()].filter(({ length }) => length > 1);
    const longest = all.filter(({ length }) => length === axis.values.length);
    const placeOf = ({ params }: ScenarioResults) => axis.values.indexOf(params[axis.name]);
    // With no best, the middle of the sweep says more than its corner.
    const line = (isRanked ? undefined : longest[longest.length >> 1]) ?? all[0] ?? [];
    return line.sort((a, b) => placeOf(a) - placeOf(b));
  }

  #titleOf(scenario: ScenarioResults, metric: string): string {
    const { view } = this;
    return `${view.nameOf(scenario)}: ${amountOf(view.text(metric), scenario.metrics[metric])} ${
      view.markOf(scenario, metric)
    }`.trim();
  }

  #dots(metric: string, scenarios: ScenarioResults[], axis?: Axis): ChartDot[] {
    const { view } = this;
    return scenarios.flatMap((scenario) => {
      const { mean: y, halfWidth: yError, doubt } = intervalOf(view, scenario, metric);
      return y === null ? [] : {
        ...{ x: axis ? +scenario.params[axis.name] : 0, y, yError },
        kind: doubt ? 1 : scenario === view.ranking.best ? 2 : 0,
        title: this.#titleOf(scenario, metric),
      };
    });
  }

  /** The charts of one metric share the scale of the sound ones `beside`, so a small effect looks small. */
  #along(metric: string, axis: Axis, line: ScenarioResults[], beside: ScenarioResults[]): Content {
    const { view } = this;
    const [text, label] = [view.text(metric), view.labelOf(axis.name)];
    const settled = this.#dots(metric, line.filter((each) => !view.neverSettles(each)));
    const reach = settled.length > 1
      ? reachOf([...boundsOf(text), ...settled.map(({ y }) => y)])
      : Infinity;
    const off = line.filter((each) => Math.abs(text.scale * each.metrics[metric].mean!) > reach);
    const dots = this.#dots(metric, line.filter((each) => !off.includes(each)), axis);
    const note = axis.isNumeric && off.length > 0 &&
      doubtNote(
        `Off the chart, and never settling: ${label} = ${
          off.map(({ params }) => valueText(params[axis.name])).join(", ")
        }`,
      );
    const chart = axis.isNumeric
      ? dotChart(dots, {
        ...{ xLabel: label, yLabel: measureOf(text) || text.label, kinds: KINDS, through: dots },
        bounds: boundsOf(text),
        reach: this.#dots(metric, beside).filter(({ kind }) => kind !== 1)
          .flatMap(({ y, yError }) => [y - (yError ?? 0), y + (yError ?? 0)]),
      })
      : metricIntervals(
        text,
        line.map((each) => ({
          ...intervalOf(view, each, metric),
          label: valueText(each.params[axis.name]),
        })),
      );
    const held = this.#axes.filter((each) => each !== axis)
      .map(({ name }) => `${view.labelOf(name)} = ${valueText(line[0].params[name])}`);
    if (held.length === 0) return card(text.label, chart, note);
    return card(
      `${text.label}, by ${label}`,
      chart,
      [markup`<small>With ${held.join(" · ")}</small>`, note],
    );
  }

  #ranked(metric: string): Content {
    const text = this.view.text(metric);
    const dots = this.#dots(metric, this.view.scenarios).sort((a, b) => a.y - b.y)
      .map((dot, at) => ({ ...dot, x: at + 1 }));
    const axes = { xLabel: "Options, from lowest to highest", yLabel: titleOf(text) };
    return card(text.label, dotChart(dots, { ...axes, kinds: KINDS, bounds: boundsOf(text) }));
  }

  #map(metric: string): Content {
    const { view } = this;
    const text = view.text(metric);
    // Words fit better down the side, and so does the shorter of two lists of numbers.
    const [across, up] = this.#axes.toSorted((a, b) =>
      +b.isNumeric - +a.isNumeric || b.values.length - a.values.length
    );
    const cells = view.scenarios.map((scenario) => {
      const { mean: value, doubt } = intervalOf(view, scenario, metric);
      const isMet = text.target && view.verdictOf(scenario, metric) === "met";
      return {
        column: across.values.indexOf(scenario.params[across.name]),
        row: up.values.indexOf(scenario.params[up.name]),
        ...{ value, mark: doubt ? "!" : isMet ? "✓" : "", isBest: scenario === view.ranking.best },
        title: this.#titleOf(scenario, metric),
      };
    });
    const [x, y] = [across, up].map(({ name, values }) => ({
      name: view.labelOf(name),
      labels: values.map(valueText),
    }));
    const key = [
      measureOf(text) && `In ${measureOf(text)}.`,
      directionOf(text) !== 0 && "Darker is better.",
      cells.some(({ mark }) => mark === "✓") && "✓ meets the target.",
      cells.some(({ mark }) => mark === "!") && "! is in doubt.",
      view.ranking.best && "The best is framed.",
    ].filter(Boolean).join(" ");
    return card(
      text.label,
      heatMap(text.label, cells, x, y, directionOf(text) < 0),
      markup`<small>${key}</small>`,
    );
  }
}
