import { flaggedScenarios, hasManyScenarios, listedIn } from "../experiment/results/headline.ts";
import type { Metric, Results } from "../experiment/results/results.ts";
import { describeChance, formatEstimate } from "../experiment/results/wording.ts";
import { differenceOf } from "../experiment/shared/estimate.ts";
import { headlineCharts } from "./headline_charts.ts";
import { type Content, markup } from "./markup.ts";
import { card, estimateCell, folded, table, unbroken } from "./page_parts.ts";

/** A table of every metric with more cells than this would swell the page, and go unread. */
const MOST_CELLS = 4000;

/** Charts of the headline metrics, and a table. */
export function answerSection(results: Results): Content {
  const { scenarios } = results;
  const [listed, names] = [listedIn(results), scenarios.map(({ name }) => name)];
  const inRows = hasManyScenarios(results);
  const shown = inRows ? results.headline ?? listed : listed;
  const rest = listed.filter((name) => !shown.includes(name));
  const flagged = flaggedScenarios(results);
  const rowEach = (metrics: string[]) =>
    table(
      "Scenario",
      names,
      flagged.size > 0 ? [...metrics, "Warnings"] : metrics,
      (row, column) =>
        column < metrics.length
          ? describe(scenarios[row].metrics[metrics[column]])
          : flagged.has(names[row]) && `! ${flagged.get(names[row])}`,
    );

  const charts = headlineCharts(results).map(([caption, chart]) => card(caption, chart));
  const hasMarks = charts.length > 0 && inRows && flagged.size > 0;
  const comparison = scenarios.length > 1 &&
    markup` Below it is the difference from <b>${
      names[0]
    }</b>, on the same random numbers. <b>▲</b> and
<b>▼</b> mark the significant differences: those whose own interval leaves out 0. ${
      describeChance(results, shown)
    }`;
  const figures = inRows
    ? rowEach(shown)
    : table("Metric", shown, names, (row, column) =>
      describe(scenarios[column].metrics[shown[row]]));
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

function describe(metric: Metric): Content {
  const difference = differenceOf(metric);
  const value = estimateCell(metric);
  if (difference === undefined || difference.mean === null) return value;
  if (difference.mean === 0 && !difference.halfWidth) {
    return markup`${value}<small>the same</small>`;
  }
  const [change, halfWidth] = formatEstimate(difference, true);
  if (!difference.significant) {
    return markup`${value}<small>${unbroken([change, halfWidth])}</small>`;
  }
  const marked = `${difference.mean > 0 ? "▲" : "▼"} ${change.replace(/^-/, "−")}`;
  return markup`${value}<small class="significant">${unbroken([marked, halfWidth])}</small>`;
}
