// How single observations are spread: waits, stays and the values of a tally.

import type { MetricText } from "../experiment/results/figure_text.ts";
import type { ScenarioResults } from "../experiment/results/results.ts";
import type { Bin } from "../stats/sketch.ts";
import { titleOf } from "../experiment/deciding/notes.ts";
import { reachOf } from "./chart.ts";
import { doubtNote } from "./figure_cell.ts";
import { amountOf } from "./figure_format.ts";
import { histogramChart } from "./histogram_chart.ts";
import { type Content, markup } from "./markup.ts";
import { doubtNotes, leadingFirst } from "./metric_charts.ts";
import { card, cards } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { drawLines } from "./time_chart.ts";

const BARS = 32;
const TAIL = 0.005;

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
  const settled = all.filter((_, at) => !view.neverSettles(view.detailed[at]));
  const reach = reachOf(settled.map((bins) => bins.at(-1)?.to ?? 0));
  const off = view.detailed.filter((_, at) => edgeOf(all[at], 0) > reach);
  const kept = all.filter((_, at) => !off.includes(view.detailed[at]));
  // A few far values would squeeze all the rest into a corner.
  const [to, last] = [TAIL, 0].map((share) => Math.max(...kept.map((bins) => edgeOf(bins, share))));
  const from = Math.min(...all.flatMap((bins) => bins[0]?.from ?? []));
  const end = to - from < (last - from) / 2 && to - from > (last - from) / 64 ? to : last;
  const shown = all.map((bins) => {
    const total = bins.reduce((sum, { count }) => sum + count, 0);
    return bins.filter(({ to }) => to <= end).map((bin) => ({
      ...bin,
      count: 100 * bin.count / total,
    }));
  });
  const notes = [
    end < last &&
    markup`<small>Under ${100 * TAIL}% ${
      off.length > 0 && "of the others "
    }lie beyond the chart, up to about ${
      amountOf(text, { mean: last, halfWidth: last / 10 })
    }.</small>`,
    doubtNote(
      off.length > 0 ? `Off the chart: ${off.map((each) => view.nameOf(each)).join("; ")}` : "",
    ),
    doubtNotes(view, view.detailed, metric),
  ];
  const xLabel = titleOf(text);
  if (view.scenarios.length === 1) {
    return card(
      text.label,
      histogramChart(barsOf(shown[0]), { xLabel, yLabel: "% of all" }),
      notes,
    );
  }
  const series = shown.flatMap((bins, style) => {
    let below = 0;
    // Rounded, so that a sum of 100 does not stretch the axis.
    const points = bins.map(({ to, count }) => ({ time: to, mean: +(below += count).toFixed(6) }));
    return all[style].length > 0 ? { label: view.nameOf(view.detailed[style]), style, points } : [];
  });
  const axis = { from, to: end, label: xLabel };
  return card(
    text.label,
    drawLines(series, { yLabel: "% at or below", title: xLabel, axis }),
    notes,
  );
}

/** The first edge that has no more than this share of the observations beyond it. */
function edgeOf(bins: Bin[], share: number): number {
  const total = bins.reduce((sum, { count }) => sum + count, 0);
  let beyond = total;
  return bins.find(({ count }) => (beyond -= count) <= share * total)?.to ?? -Infinity;
}

/** The same in fewer bars. Their widths are powers of two, as those of the bins are. */
function barsOf(bins: Bin[]): Bin[] {
  let width = bins[0].to - bins[0].from;
  while (width * BARS < bins.at(-1)!.to - bins[0].from) width *= 2;
  const [first, last] = [bins[0], bins.at(-1)!].map(({ from }) => Math.floor(from / width));
  const bars = Array.from(
    { length: last - first + 1 },
    (_, at) => ({ from: (first + at) * width, to: (first + at + 1) * width, count: 0 }),
  );
  for (const { from, count } of bins) {
    bars[Math.floor(from / width) - first].count += count;
  }
  return bars;
}
