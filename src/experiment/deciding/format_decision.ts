// How a decision is put into words, for the terminal and the report alike.

import { escapeControls } from "../../checks/text.ts";
import { MetricText } from "../results/figure_text.ts";
import { overallText } from "../results/input_wording.ts";
import { noteOf } from "./notes.ts";
import { alignColumns, alignEstimates } from "../results/text_table.ts";
import { describeLength, describeWarnings } from "../results/wording.ts";
import { GRAVE } from "../results/doubts.ts";
import type { Candidate, Study } from "./decision.ts";
import { describeLimit } from "./problem.ts";

/** Of the runners-up, and of those that came closest to being feasible. */
const MOST_SHOWN = 6;

export function describeStudy({ problem: { goal, limits, plan }, decision }: Study): string {
  const required = limits.length > 0 ? ` with ${limits.map(describeLimit).join(" and ")}` : "";
  return `the ${goal.sign > 0 ? "lowest" : "highest"} ${goal.name}${required}; ` +
    `${decision.replications} replications ${describeLength(plan.model)}, seed ${plan.seed}`;
}

export function describeWinner({ decision: { best, candidates }, isSettled }: Study): string {
  if (best !== null) return `Best${isSettled ? "" : " so far"}: ${candidates[0].name}`;
  if (candidates.every(({ status }) => status === "failed")) {
    return "No combination could be judged";
  }
  return `No feasible combination${isSettled ? " was found" : " so far"}`;
}

export function runnersUp({ decision: { candidates } }: Study): Candidate[] {
  const some = (...statuses: Candidate["status"][]) =>
    candidates.filter(({ status }) => statuses.includes(status)).slice(0, MOST_SHOWN);
  return [...some("best"), ...some("tied"), ...some("undecided", "worse"), ...some("infeasible")];
}

/** The kinds of warning against one of the winner's figures. */
export function doubtsOfBest(
  { decision: { warnings, candidates } }: Study,
  name: string,
): string[] {
  const own = warnings.filter(({ scenario, metrics }) =>
    scenario === candidates[0].name && metrics?.includes(name)
  );
  return [...new Set(own.map(({ kind }) => kind))];
}

/** The metrics whose target in the model the winner misses, and was not asked to meet. */
export function missedTargets({ problem, described, decision: { best } }: Study): string[] {
  return Object.entries(best?.metrics ?? {}).filter(([name, estimate]) => {
    const text = new MetricText(described, name);
    const { atLeast, atMost } = text.description.target ?? {};
    const broken = estimate.mean! < atLeast! ? atLeast : atMost;
    return text.verdict(estimate) === "missed" &&
      !problem.limits.some((limit) => limit.name === name && limit.bound === broken);
  }).map(([name]) => name);
}

function describeStatus({ status, warnings }: Candidate): string {
  const grave = warnings.filter((kind) => GRAVE.includes(kind));
  return [status, ...grave].join(", ");
}

export function formatDecision(study: Study): string {
  const { problem, decision: { best, candidates, guarantee, warnings }, shown } = study;
  const lines = [`${problem.plan.model.name}: ${describeStudy(study)}`, "", describeWinner(study)];
  const textOf = (name: string) => new MetricText(study.described, name);
  if (best !== null) {
    const hasOverall = shown.some((name) => best.metrics[name].overall);
    const rows = shown.map((name) => {
      const [estimate, text] = [best.metrics[name], textOf(name)];
      const note = noteOf(text, doubtsOfBest(study, name), estimate);
      const overall = hasOverall ? [overallText(text, estimate)] : [];
      return [name, ...text.cells(estimate), text.unit, String(estimate.n), ...overall, note];
    });
    const head = ["metric", "mean", "± 95%", "", "n", ...hasOverall ? ["overall 95%"] : [], ""];
    lines.push(...alignColumns([head, ...rows], (at) => at === 1 || at === 4, true));
    const missed = missedTargets(study);
    if (missed.length > 0) {
      lines.push("", `It misses the target of ${missed.join(" and ")}, which was not required.`);
    }
  }
  lines.push("", guarantee);

  const others = runnersUp(study);
  const names = problem.names.filter((name) => shown.includes(name));
  const columns = names.map((name) =>
    alignEstimates(others.map(({ metrics }) => textOf(name).cells(metrics[name])))
  );
  const rows = others.map((each, row) => [
    each.name,
    ...columns.map((column) => column[row]),
    String(each.replications),
    describeStatus(each),
  ]);
  const titles = names.map((name) => textOf(name).unit ? `${name} (${textOf(name).unit})` : name);
  const head = ["combination", ...titles, "replications", "outcome"];
  if (rows.length > 0) {
    lines.push(
      "",
      ...alignColumns([head, ...rows], (at) => at === names.length + 1),
    );
  }
  if (candidates.length > rows.length) {
    lines.push(`  and ${candidates.length - rows.length} more, which the JSON lists`);
  }
  if (best !== null && study.isFresh && names.length > 0) {
    lines.push(
      "  The choice was made on these figures. For the best, quote the fresh ones at the top.",
    );
  }
  const notes = describeWarnings(warnings, 0);
  return [...lines, ...notes.length > 0 ? ["", ...notes] : []].map(escapeControls).join("\n");
}
