// One figure of a table: its margin, its change from the baseline, its target and its doubts.

import type { MeanAndWidth, MetricText } from "../experiment/results/figure_text.ts";
import { overallText } from "../experiment/results/input_wording.ts";
import type { Metric, ScenarioResults } from "../experiment/results/results.ts";
import { differenceOf, hasVaried } from "../experiment/shared/estimate.ts";
import { directionOf, grouped, headingOf, partsOf, targetOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import type { ResultsView } from "./results_view.ts";
import { counted } from "./sentences.ts";

export type Verdict = ReturnType<MetricText["verdict"]>;

const VERDICTS = {
  met: markup`<small class="good">✓ meets target</small>`,
  missed: markup`<small class="bad">✗ misses target</small>`,
  "too close to tell": markup`<small>? too close to tell</small>`,
};

export function figureCell(
  view: ResultsView,
  scenario: ScenarioResults,
  name: string,
  withChange: boolean,
): Content {
  const [text, metric] = [view.text(name), scenario.metrics[name]];
  const verdict = view.verdictOf(scenario, name);
  const mark = view.markOf(scenario, name);
  const runs = scenario.replications.length;
  // Without a description, nothing says that a figure is exact by its nature.
  const isExact = metric.halfWidth !== null && !hasVaried(metric) &&
    view.results.model.metrics !== undefined;
  const isUnsound = view.isUnsound(scenario, name);
  const paired = isExact ? 0 : differenceOf(metric)?.n ?? 0;
  return [
    unbroken(text, isExact ? { ...metric, halfWidth: null } : metric),
    metric.overall && metric.overall.high > metric.overall.low &&
    markup`<small>given the limited data: ${grouped(overallText(text, metric))}</small>`,
    withChange &&
    changeOf(text, metric, isExact, isUnsound || view.isUnsound(view.scenarios[0], name)),
    withChange && paired > 0 && paired < Math.max(metric.n, view.scenarios[0].metrics[name].n) &&
    markup`<small>change in the ${counted(paired, "run")} that both have</small>`,
    !(isUnsound && verdict === "met") && verdictNote(verdict),
    metric.n > 0 && metric.n < runs && markup`<small>from ${metric.n} of ${runs} runs</small>`,
    doubtNote(mark),
  ];
}

export function metricHeading(text: MetricText): Content {
  const notes = [text.target && `target: ${targetOf(text)}`, text.description.pooled && "pooled"];
  const note = notes.filter(Boolean).join("; ");
  return [headingOf(text), note && markup`<small> ${note}</small>`];
}

export function verdictNote(verdict: Verdict): Content {
  return verdict && VERDICTS[verdict];
}

export function doubtNote(mark: string): Content {
  return mark && markup`<small class="doubt"> ${mark}</small>`;
}

export function unbroken(text: MetricText, figure: MeanAndWidth): Content {
  return spans(partsOf(text, figure));
}

/** "better" or "worse", if the model says which way is which. */
export function judge(text: MetricText, change: number): "better" | "worse" | undefined {
  const gain = directionOf(text) * change;
  return gain === 0 ? undefined : gain > 0 ? "better" : "worse";
}

function spans([mean, margin]: string[]): Content {
  return markup`<span>${mean}</span> <span>${margin}</span>`;
}

function changeOf(text: MetricText, metric: Metric, isExact: boolean, isUnsound: boolean): Content {
  const difference = differenceOf(metric);
  if (difference === undefined || difference.mean === null) return undefined;
  if (difference.mean === 0 && !difference.halfWidth) return markup`<small>the same</small>`;
  const [change, margin] = partsOf(
    text,
    isExact && !difference.halfWidth ? { ...difference, halfWidth: null } : difference,
    true,
  );
  if (!difference.significant) return markup`<small>${spans([change, margin])}</small>`;
  const judged = isUnsound ? undefined : judge(text, difference.mean);
  return markup`<small class="significant">${
    spans([`${difference.mean > 0 ? "▲" : "▼"} ${change}`, margin])
  }${judged && markup` <b class="${judged === "better" ? "good" : "bad"}">${judged}</b>`}</small>`;
}
