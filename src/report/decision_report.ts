import type { Candidate, Study } from "../experiment/deciding/decision.ts";
import {
  describeStatus,
  describeStudy,
  describeWinner,
  runnersUp,
} from "../experiment/deciding/format_decision.ts";
import { describeLimit, type Problem } from "../experiment/deciding/problem.ts";
import { pastBound } from "../experiment/deciding/ranking.ts";
import type { Estimate } from "../experiment/shared/estimate.ts";
import { describeWarnings, formatEstimate } from "../experiment/results/wording.ts";
import { VERSION } from "../experiment/version.ts";
import { COLOURS } from "./chart.ts";
import { type ChartDot, dotChart, type DotStyle } from "./dot_chart.ts";
import { type Content, markup } from "./markup.ts";
import { card, estimateCell, folded, repeatable, runPage, table } from "./page_parts.ts";

/** Later kinds are drawn on top. */
const KINDS: DotStyle[] = [
  { label: "not shortlisted", colour: "#a9b2bb" },
  { label: "misses", colour: COLOURS[1], isHollow: true },
  { label: "meets", colour: COLOURS[0] },
  { label: "best", colour: COLOURS[3], radius: 6 },
];

/** What `tickless optimize` found, on one page. */
export function decisionReport(study: Study, command: string): string {
  const { problem, decision: { best, candidates, guarantee, warnings }, shown } = study;
  const others = runnersUp(study);
  const tiles = best &&
    shown.map((name) =>
      markup`<div><dt>${name}</dt><dd>${estimateCell(best.metrics[name])}</dd></div>`
    );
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
    folded(`All ${candidates.length} combinations`, candidateTable(study, candidates)),
    markup`<h2>How it was run</h2>`,
    repeatable(problem.plan.seed, VERSION, command),
  ]);
}

function candidateTable({ problem, shown }: Study, candidates: Candidate[]): Content {
  const names = problem.names.filter((name) => shown.includes(name));
  return table("Combination", candidates.map(({ name }) => name), [
    ...names,
    "Replications",
    "Outcome",
  ], (row, column) => {
    const candidate = candidates[row];
    if (column < names.length) return estimateCell(candidate.metrics[names[column]]);
    return column === names.length ? candidate.replications : describeStatus(candidate);
  });
}

/** Each requirement against the goal. With none, the goal against each parameter. */
function tradeOffs({ problem, decision: { candidates } }: Study): Content {
  const { goal, limits, grid } = problem;
  const kinds = KINDS.map((kind) =>
    limits.length === 0 && kind.label === "meets" ? { ...kind, label: "compared" } : kind
  );
  const draw = (xLabel: string, yLabel: string, bounds: number[]) => {
    const dots = candidates.flatMap((each) => dotOf(problem, each, xLabel, yLabel) ?? []);
    return dotChart(dots.sort((a, b) => a.kind! - b.kind!), {
      xLabel,
      yLabel,
      kinds,
      bounds,
    });
  };
  if (limits.length === 0) {
    const cards = grid.axes.filter(({ name, values }) => values.length > 1 && problem.isSwept(name))
      .map(({ name }) => card(`${goal.name}, by ${name}`, draw(name, goal.name, [])));
    return cards.length > 0 &&
      markup`<h2>The goal</h2><p>A dot for each combination that was tried.</p><div class="cards pairs">${cards}</div>`;
  }
  const cards = [...new Set(limits.map(({ name }) => name))].map((name) => {
    const own = limits.filter((limit) => limit.name === name);
    return card(
      own.map(describeLimit).join(" and "),
      draw(goal.name, name, own.map(({ bound }) => bound)),
    );
  });
  return markup`<h2>The trade-off</h2>
<p>Each requirement against the goal. A dot is a combination, and the dashed line the bound. A hollow one misses some requirement, on its figures so far.</p>
<div class="cards pairs">${cards}</div>`;
}

function dotOf(
  problem: Problem,
  candidate: Candidate,
  across: string,
  up: string,
): ChartDot | undefined {
  const { name, status, params, metrics } = candidate;
  const estimateOf = (name: string): Estimate | undefined =>
    problem.isSwept(name) ? { mean: +params[name], halfWidth: null, n: 0 } : metrics[name];
  const [x, y] = [across, up].map(estimateOf);
  if (status === "failed" || !Number.isFinite(x?.mean) || !Number.isFinite(y?.mean)) {
    return undefined;
  }
  const misses = problem.limits.some((limit) =>
    pastBound(limit, estimateOf(limit.name)!.mean!) > 0
  );
  return {
    ...{ x: x!.mean!, xError: x!.halfWidth, y: y!.mean!, yError: y!.halfWidth },
    kind: status === "best"
      ? 3
      : misses || status === "infeasible"
      ? 1
      : status === "visited"
      ? 0
      : 2,
    title: `${name}: ${up} ${formatEstimate(y!).join(" ")}`,
  };
}
