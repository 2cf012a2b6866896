import type { Candidate, Study } from "../experiment/deciding/decision.ts";
import {
  describeStatus,
  describeStudy,
  describeWinner,
  doubtsOfBest,
  runnersUp,
} from "../experiment/deciding/format_decision.ts";
import { markOf, titleOf } from "../experiment/deciding/notes.ts";
import { MetricText } from "../experiment/results/figure_text.ts";
import type { Limit } from "../experiment/deciding/problem.ts";
import { pastBound } from "../experiment/deciding/ranking.ts";
import type { Estimate } from "../experiment/shared/estimate.ts";
import { describeWarnings } from "../experiment/results/wording.ts";
import { VERSION } from "../experiment/version.ts";
import { COLOURS } from "./chart.ts";
import { type ChartDot, dotChart, type DotStyle } from "./dot_chart.ts";
import { unbroken } from "./figure_cell.ts";
import { type Content, markup } from "./markup.ts";
import { card, folded, repeatable, runPage, table } from "./page_parts.ts";

/** Later kinds are drawn on top. */
const KINDS: DotStyle[] = [
  { label: "not shortlisted", colour: "#a9b2bb" },
  { label: "misses", colour: COLOURS[1], isHollow: true },
  { label: "meets", colour: COLOURS[0] },
  { label: "best", colour: COLOURS[3], radius: 6 },
];

const MOST_CHARTS = 12;

/** The leading combinations that fit in a megabyte of the page, if each is shown so many `times`. */
function asManyAsFit(candidates: Candidate[], times: number): Candidate[] {
  let left = 1e6 / times;
  return candidates.filter(({ name }) => (left -= name.length + 200) > 0);
}

/** What `tickless optimize` found, on one page. */
export function decisionReport(study: Study, command: string): string {
  const { problem, decision: { best, candidates, guarantee, warnings }, shown } = study;
  const [others, listed] = [runnersUp(study), asManyAsFit(candidates, 1)];
  const extent = listed.length < candidates.length ? `The leading ${listed.length} of` : "All";
  const tiles = best &&
    shown.map((name) => {
      const [text, mark] = [textOf(study, name), markOf(doubtsOfBest(study, name))];
      return markup`<div><dt>${text.label}${text.unit && ` (${text.unit})`}</dt><dd>${
        unbroken(text, best.metrics[name])
      }${mark && markup`<small>${mark}</small>`}</dd></div>`;
    });
  const subtitle = describeStudy(study).replace(/^t/, "T");
  return runPage(problem.plan.model.name, subtitle, describeWarnings(warnings, 0), [
    markup`<h2>${describeWinner(study)}</h2>`,
    tiles !== null && markup`<dl class="tiles">${tiles}</dl>`,
    markup`<p>${guarantee}</p>`,
    tradeOffs(study),
    others.length > 0 && [
      markup`<h2>Runners-up</h2><p>Each mean ± its 95% interval, from the replications that it was judged on. One that was dropped early has few.${
        study.isFresh &&
        " The winner's figures at the top are from fresh ones."
      }</p>`,
      candidateTable(study, others),
    ],
    candidates.length > others.length &&
    folded(`${extent} ${candidates.length} combinations`, candidateTable(study, listed)),
    markup`<h2>How it was run</h2>`,
    repeatable(problem.plan.seed, VERSION, command),
  ]);
}

/** A swept parameter has the label of its control. */
function textOf({ problem, described }: Study, name: string): MetricText {
  if (!problem.isSwept(name)) return new MetricText(described, name);
  const { controls = {} } = problem.plan.model;
  const label = Object.hasOwn(controls, name) ? controls[name]?.label : undefined;
  return new MetricText({ ...described, metrics: { [name]: { kind: "value", label } } }, name);
}

function candidateTable(study: Study, candidates: Candidate[]): Content {
  const { problem, shown } = study;
  const names = problem.names.filter((name) => shown.includes(name));
  const texts = names.map((name) => textOf(study, name));
  return table("Combination", candidates.map(({ name }) => name), [
    ...texts.map(({ label, unit }) => unit ? `${label} (${unit})` : label),
    "Replications",
    "Outcome",
  ], (row, column) => {
    const candidate = candidates[row];
    if (column < names.length) {
      return unbroken(texts[column], candidate.metrics[names[column]]);
    }
    return column === names.length ? candidate.replications : describeStatus(candidate);
  });
}

/** Each requirement against the goal. With none, the goal against each parameter. */
function tradeOffs(study: Study): Content {
  const { problem, decision: { candidates } } = study;
  const labelOf = (name: string) => textOf(study, name).label;
  const { goal, limits, grid } = problem;
  const kinds = KINDS.map((kind) =>
    limits.length === 0 && kind.label === "meets" ? { ...kind, label: "compared" } : kind
  );
  const axes = grid.axes.filter(({ name, values }) => values.length > 1 && problem.isSwept(name));
  const drawn = asManyAsFit(candidates, limits.length || Math.min(axes.length, MOST_CHARTS));
  const fewer = drawn.length < candidates.length &&
    ` Only the leading ${drawn.length} of ${candidates.length} are drawn.`;
  const draw = (across: string, up: string, bounds: number[]) => {
    const dots = drawn.flatMap((each) => dotOf(study, each, across, up) ?? []);
    return dotChart(dots.sort((a, b) => a.kind! - b.kind!), {
      xLabel: titleOf(textOf(study, across)),
      yLabel: titleOf(textOf(study, up)),
      kinds,
      bounds: bounds.map((bound) => bound * textOf(study, up).scale),
    });
  };
  if (limits.length === 0) {
    const cards = axes.slice(0, MOST_CHARTS)
      .map(({ name }) =>
        card(`${labelOf(goal.name)}, by ${labelOf(name)}`, draw(name, goal.name, []))
      );
    const more = axes.length > cards.length &&
      ` The charts show ${cards.length} of the ${axes.length} parameters.`;
    return cards.length > 0 &&
      markup`<h2>The goal</h2><p>A dot for each combination that was tried.${fewer}${more}</p><div class="cards pairs">${cards}</div>`;
  }
  const cards = [...new Set(limits.map(({ name }) => name))].map((name) => {
    const describeBound = ({ sign, bound }: Limit) =>
      `${sign > 0 ? "≤" : "≥"} ${textOf(study, name).value(bound)}`;
    const own = limits.filter((limit) => limit.name === name);
    return card(
      `${labelOf(name)} ${own.map(describeBound).join(" and ")}`,
      draw(goal.name, name, own.map(({ bound }) => bound)),
    );
  });
  return markup`<h2>The trade-off</h2>
<p>Each requirement against the goal. A dot is a combination, and the dashed line the bound. A hollow one misses some requirement, on its figures so far.${fewer}</p>
<div class="cards pairs">${cards}</div>`;
}

function dotOf(
  study: Study,
  candidate: Candidate,
  across: string,
  up: string,
): ChartDot | undefined {
  const [{ problem }, { name, status, params, metrics }] = [study, candidate];
  const estimateOf = (name: string): Estimate | undefined =>
    problem.isSwept(name) ? { mean: +params[name], halfWidth: null, n: 0 } : metrics[name];
  const [x, y] = [across, up].map(estimateOf);
  if (status === "failed" || !Number.isFinite(x?.mean) || !Number.isFinite(y?.mean)) {
    return undefined;
  }
  const misses = problem.limits.some((limit) =>
    pastBound(limit, estimateOf(limit.name)!.mean!) > 0
  );
  const [{ scale: wide }, text] = [textOf(study, across), textOf(study, up)];
  return {
    ...{ x: wide * x!.mean!, xError: x!.halfWidth && wide * x!.halfWidth },
    ...{ y: text.scale * y!.mean!, yError: y!.halfWidth && text.scale * y!.halfWidth },
    kind: status === "best"
      ? 3
      : misses || status === "infeasible"
      ? 1
      : status === "visited"
      ? 0
      : 2,
    title: `${name}: ${text.label} ${text.estimate(y!)}`,
  };
}
