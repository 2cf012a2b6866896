import { flaggedScenarios, hasManyScenarios, listedIn } from "../experiment/results/headline.ts";
import { describeChance } from "../experiment/results/wording.ts";
import { figureCell, metricHeading } from "./figure_cell.ts";
import { headingOf } from "./figure_format.ts";
import { headlineCharts } from "./headline_charts.ts";
import { type Content, markup } from "./markup.ts";
import { card, folded, table } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";

/** A table of every metric with more cells than this would swell the page, and go unread. */
const MOST_CELLS = 4000;

/** Charts of the headline metrics, and a table. */
export function answerSection(view: ResultsView): Content {
  const { scenarios, results } = view;
  const [listed, names] = [listedIn(results), scenarios.map((each) => view.nameOf(each))];
  const inRows = hasManyScenarios(results);
  const shown = inRows ? results.headline ?? listed : listed;
  const rest = listed.filter((name) => !shown.includes(name));
  const flagged = flaggedScenarios(results);
  const rowEach = (metrics: string[]) =>
    table(
      "Scenario",
      names,
      [
        ...metrics.map((name) => view.text(name))
          .map((text) => ({ heading: metricHeading(text), label: headingOf(text) })),
        ...flagged.size > 0 ? [{ heading: "Warnings" }] : [],
      ],
      (row, column) =>
        column < metrics.length
          ? figureCell(view, scenarios[row], metrics[column], true)
          : flagged.has(scenarios[row].name) && `! ${flagged.get(scenarios[row].name)}`,
    );

  const charts = headlineCharts(view).map(([caption, chart]) => card(caption, chart));
  const hasMarks = charts.length > 0 && inRows && flagged.size > 0;
  const comparison = scenarios.length > 1 &&
    markup` Below it is the difference from <b>${
      names[0]
    }</b>, on the same random numbers. <b>▲</b> and
<b>▼</b> mark the significant differences: those whose own interval leaves out 0. ${
      describeChance(results, shown)
    }`;
  const figures = inRows ? rowEach(shown) : table(
    "Metric",
    shown.map((name) => metricHeading(view.text(name))),
    names,
    (row, column) => figureCell(view, scenarios[column], shown[row], true),
  );
  return markup`<h2>Results</h2>
${
    charts.length > 0 &&
    markup`<div class="cards${inRows && charts.length < 3 && " pairs"}">${charts}</div>`
  }
${
    hasMarks &&
    markup`<p>In a sweep's charts, a hollow dot or a <b>!</b> marks a scenario with a warning or a failure.</p>`
  }
<p>Each figure is a mean over the replications, ± its 95% confidence interval.${comparison}</p>
${figures}${
    rest.length > 0 && (rest.length * names.length <= MOST_CELLS
      ? folded(`The other ${rest.length} metrics`, rowEach(rest))
      : markup`<p>The other ${rest.length} metrics are in the CSV and the JSON.</p>`)
  }`;
}
