// Takes parameters and inputs down and up, one at a time, on the first scenario's random numbers.

import type { Params } from "../model/params.ts";
import { type Results, summarize } from "../results/results.ts";
import { type Sensitivity, swingOf, type VariedEnd } from "../results/sensitivity.ts";
import { Plan } from "../shared/plan.ts";
import type { Outcome, Task } from "../shared/task.ts";
import { type Variation, wholeEnds } from "../shared/variations.ts";
import type { ExtraRuns } from "./extra_runs.ts";

/** Gives `results.sensitivity`. False if a signal came first. */
export async function addSensitivity(
  results: Results,
  plan: Plan,
  base: Map<number, Outcome>,
  run: ExtraRuns,
): Promise<boolean> {
  const [scenario] = plan.scenarios;
  if (results.scenarios[0].replications.length === 0) return true;
  const numbers = [...base.keys()].sort((a, b) => a - b);
  const paramsAt = ({ name, isInput }: Variation, value: number): Params =>
    isInput ? scenario.params : { ...scenario.params, [name]: value };

  async function endsOf(variations: Variation[]): Promise<VariedEnd[][] | undefined> {
    const ends = variations.flatMap((variation) =>
      variation.ends.map((value) => {
        const params = paramsAt(variation, value);
        const task: Task = {
          ...plan.taskOf({ ...scenario, params }, 0),
          key: `vary ${encodeURIComponent(variation.name)}=${value}`,
          ...variation.isInput && { scale: [variation.name, value] },
        };
        return { value, params, task, rule: variation.refusals.get(value) };
      })
    );
    const allowed = ends.filter(({ rule }) => rule === undefined);
    const outcomes = await run(
      allowed.flatMap(({ task }, scenario) =>
        numbers.map((replication) => ({ ...task, scenario, replication }))
      ),
    );
    if (outcomes === undefined) return undefined;
    const found = ends.map(({ value, params, rule }): VariedEnd => {
      if (rule !== undefined) return { value, problem: `It is not allowed by ${rule}` };
      const own = outcomes.splice(0, numbers.length);
      const pair = new Plan(plan.model, {});
      pair.scenarios = [scenario, { name: `${scenario.name}, varied`, params }];
      const varied = new Map(numbers.map((number, at) => [number, own[at]]));
      const { scenarios: [, { name, metrics }], warnings } = summarize(
        pair,
        [base, varied],
        numbers.length,
      );
      const failed = own.filter(({ error }) => error);
      const kinds = warnings.filter((each) => each.scenario === name && each.metrics?.length);
      return {
        value,
        ...failed.length < own.length && { metrics },
        ...failed.length > 0 &&
          {
            problem: `${failed.length} of its replications failed. The first: ${
              failed[0].error!.message
            }`,
          },
        ...kinds.length > 0 &&
          { doubts: kinds.map(({ kind, metrics }) => ({ kind, metrics: metrics! })) },
      };
    });
    return variations.map((_, at) => found.slice(2 * at, 2 * at + 2));
  }

  const { variations } = plan;
  const all = await endsOf(variations);
  if (all === undefined) return false;
  // 10% of 3 servers is no number of servers, but 10% of a demand of 1 is a demand.
  const refused = [...all.keys()].filter((at) =>
    variations[at].mayBeWhole &&
    all[at].some(({ value, metrics }) => !Number.isInteger(value) && metrics === undefined) &&
    all[at].every(({ value, metrics }) => Number.isInteger(value) || metrics === undefined)
  );
  const again = await endsOf(
    refused.map((at) => ({ ...variations[at], ends: wholeEnds(variations[at].ends) })),
  );
  if (again === undefined) return false;
  refused.forEach((at, nth) => all[at] = again[nth]);

  const lead = results.headline![0];
  results.sensitivity = variations.map(({ name, isInput, base }, at): Sensitivity => {
    const [down, up] = all[at];
    return { name, of: isInput ? "input" : "parameter", base, down, up };
  }).sort((a, b) => swingOf(b, lead) - swingOf(a, lead));
  for (const { name, of, down, up } of results.sensitivity) {
    const warn = (kind: "failed" | "input", message: string) =>
      results.warnings.push({ kind, scenario: scenario.name, message });
    for (const { value, problem } of [down, up]) {
      const setting = of === "input" ? `${name} × ${value}` : `${name}=${value}`;
      if (problem) warn("failed", `With ${setting}: ${problem.replace(/\.?$/, ".")}`);
    }
    const figures = [down, up].flatMap(({ metrics = {} }) => Object.values(metrics));
    if (of === "input" && figures.length > 0 && figures.every((each) => !each.difference?.mean)) {
      warn("input", `Varying ${name} changed no figure. Draw from the inputs that setup is given.`);
    }
  }
  return true;
}
