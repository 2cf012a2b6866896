import type { Candidate, Study } from "../experiment/deciding/decision.ts";
import {
  describeStudy,
  describeWinner,
  doubtsOfBest,
  missedTargets,
  runnersUp,
} from "../experiment/deciding/format_decision.ts";
import { titleOf } from "../experiment/deciding/notes.ts";
import { MetricText } from "../experiment/results/figure_text.ts";
import type { Limit } from "../experiment/deciding/problem.ts";
import { pastBound } from "../experiment/deciding/ranking.ts";
import type { Estimate } from "../experiment/shared/estimate.ts";
import { VERSION } from "../experiment/version.ts";
import { COLOURS } from "./chart.ts";
import { type ChartDot, dotChart, type DotStyle } from "./dot_chart.ts";
import { plainWarnings, warningsInFull } from "./caveats.ts";
import { marksOf } from "./doubt_words.ts";
import { doubtNote, unbroken, verdictNote } from "./figure_cell.ts";
import {
  amountOf,
  grouped,
  headingOf,
  likelyOf,
  limitsOf,
  rangeOf,
  targetOf,
  verdictOf,
} from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { card, folded, repeatable, runPage, table } from "./page_parts.ts";
import { isGrave, readableName } from "./results_view.ts";
import { answerBox, bold, counted, listOf, term } from "./sentences.ts";

/** Later kinds are drawn on top. */
const KINDS: DotStyle[] = [
  { label: "not shortlisted", colour: "#a9b2bb" },
  { label: "misses", colour: COLOURS[1], isHollow: true },
  { label: "meets", colour: COLOURS[0] },
  { label: "best", colour: COLOURS[3], radius: 6 },
];

const OUTCOMES: Record<Candidate["status"], Content> = {
  best: markup`<b class="good">★ best</b>`,
  tied: "ties with the best",
  worse: "no better",
  infeasible: markup`<b class="bad">✗ misses a requirement</b>`,
  undecided: "undecided",
  visited: "not shortlisted",
  failed: markup`<b class="bad">✗ failed</b>`,
};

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
    [...new Set([...shown, ...missedTargets(study)])].map((name) => {
      const text = textOf(study, name);
      return markup`<div><dt>${headingOf(text)}</dt><dd>${figureOf(text, best.metrics[name])}${
        text.target && markup`<small>target: ${targetOf(text)}</small>`
      }${verdictNote(verdictOf(text, best.metrics[name]))}${
        doubtNote(marksOf(doubtsOfBest(study, name)))
      }</dd></div>`;
    });
  const { plan: { model }, names: leading } = problem;
  const names = new Map(candidates.map((each) => [each.name, nameOf(study, each)]));
  const opening = {
    model,
    subtitle: `From ${counted(study.decision.replications, "simulated run")}, over ${
      counted(candidates.length, "combination")
    }.`,
    answer: answerOf(study),
    caveats: plainWarnings(warnings, 0, {
      ...{ leading, nameOf: (name) => names.get(name) ?? name },
      labelOf: (name) => textOf(study, name).label,
    }),
  };
  return runPage(opening, [
    best !== null &&
    markup`<h2>${
      describeWinner(study).replace(candidates[0].name, () => nameOf(study, candidates[0]))
    }</h2>`,
    best !== null && study.isFresh &&
    markup`<p>These figures are from fresh runs, made after the choice. They are the ones to quote.</p>`,
    tiles !== null && markup`<dl class="tiles">${tiles}</dl>`,
    tradeOffs(study),
    others.length > 0 && [
      markup`<h2>Runners-up</h2><p>Each figure is an average, ± its margin, from the runs that it was judged on. One that was dropped early has few.${
        best !== null && study.isFresh &&
        " The choice was made on these, and luck in them can flatter a winner. So it was run afresh, and its figures at the top can differ."
      }</p>`,
      candidateTable(study, others),
    ],
    candidates.length > others.length &&
    folded(`${extent} ${candidates.length} combinations`, candidateTable(study, listed)),
    markup`<h2>How it was run</h2><p>It looked for ${describeStudy(study)}.</p><p>${guarantee}</p>`,
    repeatable(problem.plan.seed, VERSION, command),
    warningsInFull(warnings, 0),
  ]);
}

function answerOf(study: Study): Content {
  const { problem: { goal, limits }, decision: { best, candidates, holdsOverall }, isSettled } =
    study;
  const labelOf = (name: string) => term(textOf(study, name).label);
  const wanted = listOf(
    limits.map((each) => [labelOf(each.name), " ", describeBound(study, each)]),
  );
  if (best === null) {
    const wasJudged = candidates.some(({ status }) => status !== "failed");
    return answerBox([
      wasJudged && limits.length > 0
        ? markup`${
          bold(
            `No combination ${
              isSettled ? "was found" : "so far is known"
            } to meet what is required:`,
          )
        } ${wanted}.`
        : bold(`${describeWinner(study)}.`),
    ]);
  }
  const figure = ({ params, metrics }: Pick<Candidate, "params" | "metrics">, name: string) => {
    const [text, metric] = [textOf(study, name), metrics[name]];
    if (study.problem.isSwept(name)) return String(params[name]);
    const range = metric && rangeOf(metric) &&
      likelyOf(text, metric, [-Infinity, limitsOf(text, [metric.mean])[1]]);
    return metric ? `${amountOf(text, metric)}${range ? ` (${range})` : ""}` : "not known";
  };
  const count = (status: string) => candidates.filter((each) => each.status === status).length;
  const next = candidates.find(({ status }) => status === "worse");
  const missed = missedTargets(study);
  const failed = candidates.filter(({ status }) => status === "failed");
  const goalOf = ({ params, metrics }: Pick<Candidate, "params" | "metrics">) =>
    goal.sign *
    +(study.problem.isSwept(goal.name) ? params[goal.name] : metrics[goal.name]?.mean ?? NaN);
  const [rival] = failed.filter((each) => goalOf(each) < goalOf(best)).sort((a, b) =>
    goalOf(a) - goalOf(b)
  );
  return answerBox([
    markup`${bold(nameOf(study, candidates[0]))} is the best${!isSettled && " so far"}. ${
      limits.length > 0
        ? `Of the combinations that ${
          failed.length > 0 ? "did not fail and " : ""
        }meet what is required, it`
        : failed.length > 0
        ? "Of the combinations that did not fail, it"
        : "It"
    } has the ${goal.sign > 0 ? "lowest" : "highest"} ${labelOf(goal.name)}: ${
      figure(best, goal.name)
    }.`,
    missed.length > 0 && [
      bold(
        `But it misses ${
          missed.length > 1 ? `${missed.length} targets that were` : "a target that was"
        } not required.`,
      ),
      missed.slice(0, 4).map((name) =>
        markup` ${labelOf(name)} is ${figure(best, name)}, against a target of ${
          targetOf(textOf(study, name))
        }.`
      ),
    ],
    limits.slice(0, 4).map((limit) =>
      markup`${labelOf(limit.name)} is ${figure(best, limit.name)}, and must be ${
        describeBound(study, limit)
      }. `
    ),
    limits.length > 4 && `"How it was run" has ${counted(limits.length - 4, "more requirement")}.`,
    [
      count("tied") > 0 && `It ties with ${counted(count("tied"), "other")}. `,
      next && markup`The runner-up, ${bold(nameOf(study, next))}, has ${figure(next, goal.name)}. `,
      count("undecided") > 0 &&
      `${counted(count("undecided"), "other")} could still be better: more runs would tell. `,
      count("visited") > 0 &&
      "Not every combination was tried in full, so a better one may exist. ",
      isSettled && count("visited") + count("undecided") === 0 &&
      count("failed") + 1 < candidates.length &&
      `Each rival ${
        failed.length > 0 ? "that did not fail " : ""
      }was run until a clearly better one was very unlikely to be missed. `,
      holdsOverall === false &&
      "But the model rests on too little data to be sure that it meets what is required.",
    ],
    failed.length > 0 && [
      markup`Left out, as a run failed: ${
        listOf(failed.map((each) => bold(nameOf(study, each))), 4, "; ")
      }. `,
      rival &&
      markup`${failed.length > 1 ? bold(nameOf(study, rival)) : "It"} had a better ${
        labelOf(goal.name)
      }, ${figure(rival, goal.name)}, but was not judged to the end.`,
    ],
  ]);
}

function nameOf({ problem }: Study, candidate: Candidate): string {
  return readableName(problem.plan.model.controls, candidate);
}

function describeBound(study: Study, { name, sign, bound }: Limit): string {
  return `${sign > 0 ? "at most" : "at least"} ${grouped(textOf(study, name).value(bound))}`;
}

/** What never varied needs no margin. */
function figureOf(text: MetricText, { mean, halfWidth }: Estimate): Content {
  return unbroken(text, { mean, halfWidth: halfWidth || null });
}

function outcomeOf({ status, warnings }: Candidate): Content {
  return [OUTCOMES[status], doubtNote(marksOf(warnings.filter(isGrave)))];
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
  return table("Combination", candidates.map((each) => nameOf(study, each)), [
    ...texts.map(headingOf),
    "Runs",
    "Outcome",
  ], (row, column) => {
    const candidate = candidates[row];
    if (column < names.length) {
      return figureOf(texts[column], candidate.metrics[names[column]]);
    }
    return column === names.length ? candidate.replications : outcomeOf(candidate);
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
    const own = limits.filter((limit) => limit.name === name);
    return card(
      `${labelOf(name)}: ${own.map((limit) => describeBound(study, limit)).join(" and ")}`,
      draw(goal.name, name, own.map(({ bound }) => bound)),
    );
  });
  return markup`<h2>The trade-off</h2>
<p>Each requirement against the goal. A dot is a combination, and the dashed line the target. A hollow one misses some requirement, on its figures so far.${fewer}</p>
<div class="cards pairs">${cards}</div>`;
}

function dotOf(
  study: Study,
  candidate: Candidate,
  across: string,
  up: string,
): ChartDot | undefined {
  const [{ problem }, { status, params, metrics }] = [study, candidate];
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
    title: `${nameOf(study, candidate)}: ${text.label} ${text.estimate(y!)}`,
  };
}
