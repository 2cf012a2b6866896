// How single observations are spread: waits, stays and the values of a tally.

import type { MetricText } from "../experiment/results/figure_text.ts";
import type { ScenarioResults } from "../experiment/results/results.ts";
import type { Bin } from "../stats/sketch.ts";
import { titleOf } from "../experiment/deciding/notes.ts";
import { histogramChart } from "./histogram_chart.ts";
import { type Content, markup } from "./markup.ts";
import { doubtNotes, leadingFirst } from "./metric_charts.ts";
import { card, cards } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { drawLines } from "./time_chart.ts";

const BARS = 32;

/** The tallies, and the stays in stores. */
export function spreadCharts(view: ResultsView): Content {
  const spreadsOf = ({ details }: ScenarioResults) => details?._spreads ?? [];
  const names = [...new Set(view.detailed.flatMap(spreadsOf).map(({ metric }) => metric))]
    .filter((name) => view.listed.includes(name) && view.text(name).scale === 1);
  const charts = leadingFirst(view, names, (name) => name).flatMap((name) => {
    const all = view.detailed.map((scenario) =>
      spreadsOf(scenario).find(({ metric }) => metric === name)?.bins ?? []
    );
    // A yes or no has no spread beyond its mean.
    const values = new Set(all.flat().filter(({ count }) => count > 0).map(({ from }) => from));
    return values.size > 2 ? [spreadCard(view, name, view.text(name), all)] : [];
  });
  return charts.length > 0 && view.ofDetailed("How single cases are spread", [
    markup`<h3>How single cases are spread</h3><p>An average hides the bad cases. ${
      howToRead(view)
    }</p>`,
    cards(charts, charts.length < 3 ? "pairs" : undefined),
  ]);
}

export function howToRead(view: ResultsView): string {
  return view.scenarios.length > 1
    ? "A line shows what share of them were at or below each value."
    : "A bar shows what share of them had about that value.";
}

/** `all` has the bins of each detailed scenario. */
export function spreadCard(
  view: ResultsView,
  metric: string,
  text: MetricText,
  all: Bin[][],
): Content {
  const [xLabel, notes] = [titleOf(text), doubtNotes(view, view.detailed, metric)];
  if (view.scenarios.length === 1) {
    return card(
      text.label,
      histogramChart(asShares(all[0]), { xLabel, yLabel: "% of all" }),
      notes,
    );
  }
  const [from, to] = [
    Math.min(...all.flatMap((bins) => bins[0]?.from ?? [])),
    Math.max(...all.flatMap((bins) => bins.at(-1)?.to ?? [])),
  ];
  const series = all.flatMap((bins, style) => {
    const total = bins.reduce((sum, { count }) => sum + count, 0);
    let below = 0;
    const points = bins.map(({ to, count }) => ({
      time: to,
      mean: 100 * (below += count) / total,
    }));
    return total > 0 ? { label: view.nameOf(view.detailed[style]), style, points } : [];
  });
  const options = { yLabel: "% at or below", title: xLabel, axis: { from, to, label: xLabel } };
  return card(text.label, drawLines(series, options), notes);
}

/** Percentages, in fewer bars. Their widths are powers of two, as those of the bins are. */
function asShares(bins: Bin[]): Bin[] {
  let width = bins[0].to - bins[0].from;
  while (width * BARS < bins.at(-1)!.to - bins[0].from) width *= 2;
  const total = bins.reduce((sum, { count }) => sum + count, 0);
  const [first, last] = [bins[0], bins.at(-1)!].map(({ from }) => Math.floor(from / width));
  const bars = Array.from(
    { length: last - first + 1 },
    (_, at) => ({ from: (first + at) * width, to: (first + at + 1) * width, count: 0 }),
  );
  for (const { from, count } of bins) {
    bars[Math.floor(from / width) - first].count += 100 * count / total;
  }
  return bars;
}
