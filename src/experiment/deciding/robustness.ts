// Whether the winner of an optimization still meets its requirements with the inputs drawn anew.

import { show } from "../../checks/text.ts";
import { overallOf } from "../results/spread.ts";
import { extraRuns } from "../running/extra_runs.ts";
import { drawInputs } from "../running/input_uncertainty.ts";
import type { Executor } from "../shared/executor.ts";
import { roughly } from "../shared/warning.ts";
import type { Study } from "./decision.ts";
import { describeLimit } from "./problem.ts";
import { pastBound } from "./ranking.ts";

/** The draws run on the random numbers of this many replications. */
const REPLICATIONS = 20;

/** Gives the best's metrics their `overall`, and says in the guarantee what follows from that. */
export async function addRobustness(study: Study, executor: Executor): Promise<Study> {
  const { problem: { plan, limits }, problem, decision, decision: { best } } = study;
  if (best === null || study.interrupted) return study;
  const [{ name: scenario }] = decision.candidates;
  const key = `best ${encodeURIComponent(scenario)}`;
  const task = { ...plan.taskOf({ name: scenario, params: best.params }, 0), key };
  const runs = extraRuns(plan, executor, decision.replications);
  const fitted = await runs(
    Array.from({ length: REPLICATIONS }, (_, at) => ({ ...task, replication: at + 1 })),
  );
  const numbered = fitted && new Map(fitted.map((outcome, at) => [at + 1, outcome]));
  const [found] = numbered && await drawInputs(plan, [task], [numbered], runs) || [];
  if (found === undefined) {
    return { ...study, interrupted: true, decision: { ...decision, interrupted: true } };
  }

  for (const [name, estimate] of Object.entries(best.metrics)) {
    const spread = found.metrics.get(name);
    const overall = spread && overallOf(estimate, spread);
    if (overall) estimate.overall = overall;
  }
  const required = limits.filter(({ name }) => !problem.isSwept(name));
  const doubts = required.flatMap((limit) => {
    const { mean, overall } = best.metrics[limit.name];
    if (overall === undefined) return `${show(limit.name)} had no value with most draws`;
    if (pastBound(limit, limit.sign > 0 ? overall.high : overall.low) <= 0) return [];
    const { distances } = found.metrics.get(limit.name)!;
    const missed = distances.filter((distance) => pastBound(limit, mean! + distance) > 0).length;
    const source = overall.mostFrom === undefined
      ? ""
      : `, most of all through ${show(overall.mostFrom)}`;
    return `${show(limit.name)} may be anywhere from ${roughly(overall.low)} to ${
      roughly(overall.high)
    }${source}, ` +
      `and ${missed} of ${distances.length} draws of the inputs miss ${describeLimit(limit)}`;
  });
  decision.holdsOverall = doubts.length === 0 && found.unused.length === 0;
  if (required.length > 0) {
    decision.guarantee += decision.holdsOverall
      ? " With the uncertainty of the inputs, it still meets its requirements."
      : " With the uncertainty of the inputs, it may not meet its requirements.";
  }
  decision.warnings.push(
    ...doubts.map((doubt) => ({
      kind: "input" as const,
      scenario,
      message: `Given how much data there is, ${doubt}. Get more data, or require a margin.`,
    })),
    ...found.warnings.map((each) => ({ ...each, scenario })),
  );
  return study;
}
