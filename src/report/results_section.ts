// The figures behind the answer: charts of the leading metrics, and tables.

import { flaggedScenarios, hasManyScenarios } from "../experiment/results/headline.ts";
import type { ScenarioResults } from "../experiment/results/results.ts";
import { figureCell, metricHeading } from "./figure_cell.ts";
import { headingOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { byScenario } from "./metric_charts.ts";
import { cards, folded, leftOut, table } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { SweepCharts } from "./sweep_charts.ts";
import { tradeOff } from "./trade_off.ts";

/** A table of every metric with more cells than this would swell the page, and go unread. */
const MOST_CELLS = 4000;
/** Scenarios that are not a sweep are drawn like one if there are more than this. */
const MOST_NAMED = 12;
const [MOST_CHARTS, MOST_BEST] = [9, 5];

const MARGINS =
  "Each figure is an average over the runs. The ± is its margin for chance: with many more runs, it would very likely (19 times in 20) stay that close.";

/** The metrics of the tables that are not folded away. */
export function shownIn({ leading, listed, results }: ResultsView): string[] {
  // What a release stored keeps its one table of everything.
  const isWhole = results.model.metrics === undefined && !hasManyScenarios(results);
  return isWhole || leading.length === 0 ? listed : leading;
}

export function resultsSection(view: ResultsView): Content {
  const { scenarios, results, ranking } = view;
  const shown = shownIn(view);
  const rest = view.listed.filter((name) => !shown.includes(name));
  const inRows = hasManyScenarios(results);
  const isSweep = inRows && (results.swept !== undefined || scenarios.length > MOST_NAMED);
  const withChange = !(results.swept && ranking.isRanked);
  const tableOf = (metrics: string[], rows = ranking.ordered) =>
    inRows ? rowEach(view, rows, metrics, withChange) : columnEach(view, metrics);
  const changes = scenarios.length > 1 && withChange &&
    markup` Under it is the change from <strong>${
      view.nameOf(scenarios[0])
    }</strong>, with <strong>▲</strong> or <strong>▼</strong> where that is more than chance would explain.`;
  const hasBest = isSweep && ranking.isRanked && scenarios.length > MOST_NAMED;
  const best = ranking.ordered.filter((each) => ranking.standingOf(each) !== "doubtful")
    .slice(0, MOST_BEST);
  const whole = [
    markup`<p>${!hasBest && MARGINS}${changes}${
      inRows && ranking.isRanked && " The best come first, and those in doubt last."
    }</p>`,
    tableOf(shown),
  ];
  return [
    markup`<h2>Results</h2>`,
    hasBest && best.length > 0 && [
      markup`<h3>${ranking.best ? "The best options" : "The options that come closest"}</h3>`,
      markup`<p>${MARGINS}</p>`,
      tableOf(shown, best),
    ],
    isSweep && tradeOff(view),
    scenarios.length > 1 && chartsOf(view, isSweep),
    hasBest && markup`<h3>All ${scenarios.length} options</h3>`,
    whole,
    rest.length > 0 &&
    (rest.length * scenarios.length <= MOST_CELLS
      ? folded(`The other ${rest.length} figures`, tableOf(rest))
      : markup`<p>The other ${rest.length} figures are in the CSV and the JSON.</p>`),
  ];
}

function chartsOf(view: ResultsView, isSweep: boolean): Content {
  const { scenarios, leading, results: { headline } } = view;
  // Results that name no headline lead with whatever differs.
  const drawable = leading.filter((name) =>
    scenarios.some(({ metrics }) => headline ? metrics[name].mean : metrics[name].difference?.mean)
  );
  const metrics = drawable.slice(0, MOST_CHARTS);
  return [
    isSweep ? new SweepCharts(view).draw(metrics) : cards(
      metrics.map((name) => byScenario(view, name)),
    ),
    leftOut(drawable.length - metrics.length, "figure"),
  ];
}

function columnEach(view: ResultsView, metrics: string[]): Content {
  const { scenarios, ranking: { best } } = view;
  const columns = scenarios.map((scenario) => {
    const label = scenarios.length > 1 ? view.nameOf(scenario) : "Average";
    const isBest = scenarios.length > 1 && scenario === best;
    return {
      label: isBest ? `★ ${label}` : label,
      heading: [label, isBest && markup`<small class="good"> ★ best</small>`],
    };
  });
  return table(
    "Figure",
    metrics.map((name) => metricHeading(view.text(name))),
    columns,
    (row, column) => figureCell(view, scenarios[column], metrics[row], true),
  );
}

function rowEach(
  view: ResultsView,
  rows: ScenarioResults[],
  metrics: string[],
  withChange: boolean,
): Content {
  const [{ ranking }, flagged] = [view, flaggedScenarios(view.results)];
  const heading = (scenario: ScenarioResults, at: number) => [
    ranking.isRanked && ranking.standingOf(scenario) !== "doubtful" &&
    markup`<span class="rank">#${at + 1}</span> `,
    view.nameOf(scenario),
    scenario === ranking.best && markup`<small class="good"> ★ best</small>`,
  ];
  return table(
    "Option",
    rows.map(heading),
    [
      ...metrics.map((name) => view.text(name))
        .map((text) => ({ heading: metricHeading(text), label: headingOf(text) })),
      ...rows.some(({ name }) => flagged.has(name)) ? [{ heading: "Warnings" }] : [],
    ],
    (row, column) =>
      column < metrics.length
        ? figureCell(view, rows[row], metrics[column], withChange)
        : flagged.has(rows[row].name) && `! ${flagged.get(rows[row].name)}`,
  );
}
