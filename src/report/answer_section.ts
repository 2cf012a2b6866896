import type { Metric, Results } from "../experiment/results/results.ts";
import { formatEstimate } from "../experiment/results/wording.ts";
import { intervalChart } from "./interval_chart.ts";
import { type Content, markup } from "./markup.ts";
import { card, table } from "./page_parts.ts";

/** With more scenarios than this, they are the table's rows, and the metrics its columns. */
const MOST_COLUMNS = 5;
/** The charts are a summary: the table has everything. */
const MOST_CHARTS = 6;
const MOST_CHARTED_SCENARIOS = 40;

/** Charts of the first metrics that differ between scenarios, and a table of all. */
export function answerSection({ scenarios }: Results): Content {
  const metrics = Object.keys(scenarios[0].metrics);
  const names = scenarios.map(({ name }) => name);
  const cell = (metric: number, scenario: number) =>
    describe(scenarios[scenario].metrics[metrics[metric]]);
  const charts = metrics
    .filter((metric) => scenarios.some((scenario) => scenario.metrics[metric].difference?.mean))
    .slice(0, scenarios.length <= MOST_CHARTED_SCENARIOS ? MOST_CHARTS : 0)
    .map((metric) => {
      const rows = scenarios.map(({ name, metrics }) => ({ label: name, ...metrics[metric] }));
      return card(metric, intervalChart(rows, { xLabel: "Mean, with its 95% interval" }));
    });
  const comparison = scenarios.length > 1 &&
    markup` Below it is the difference from <b>${
      names[0]
    }</b>, on the same random numbers. <b>▲</b> and
<b>▼</b> mark the significant differences: those whose own interval leaves out 0.`;
  const figures = scenarios.length <= MOST_COLUMNS
    ? table("Metric", metrics, names, cell)
    : table("Scenario", names, metrics, (scenario, metric) => cell(metric, scenario));
  return markup`<h2>Results</h2>
${charts.length > 0 && markup`<div class="cards">${charts}</div>`}
<p>Each figure is a mean over the replications, ± its 95% confidence interval.${comparison}</p>
${figures}`;
}

function describe({ difference, ...metric }: Metric): Content {
  const unbroken = ([mean, halfWidth]: string[]) =>
    markup`<span>${mean.replace(/^-/, "−")}</span> <span>${halfWidth}</span>`;
  const value = unbroken(formatEstimate(metric));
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
