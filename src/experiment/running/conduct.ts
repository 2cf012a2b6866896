import { replicationsNeeded } from "../results/precision.ts";
import { type Results, summarize } from "../results/results.ts";
import { dispatch } from "./dispatch.ts";
import { type Executor, type Running, secondsSince } from "./executor.ts";
import type { Plan, Unfinished } from "./plan.ts";
import type { Outcome } from "./replicate.ts";
import { Stragglers } from "./stragglers.ts";

/** Carries out a plan. The executor stays open. */
export async function conduct(plan: Plan, executor: Executor): Promise<Results> {
  const { signal, onProgress } = plan.options;
  const outcomes = plan.scenarios.map(() => new Map<number, Outcome>());
  const stragglers = new Stragglers();
  const describe = ({ task: { scenario, replication }, since, time }: Running): Unfinished => ({
    scenario: plan.scenarios[scenario].name,
    replication,
    seconds: secondsSince(since),
    ...time !== undefined && { time },
  });
  let done = 0;
  // Each round is decided from whole rounds only, so no executor's timing can change a result.
  for (let { first, last } = plan;;) {
    const planned = last - plan.first + 1;
    const total = planned * outcomes.length;
    const stopped = await dispatch(plan.tasks(first, last), executor, {
      onOutcome(task, outcome) {
        outcomes[task.scenario].set(task.replication, outcome);
        stragglers.note(task, outcome);
        done++;
        onProgress?.({ done, total });
      },
      onRunning(running) {
        if (running.task.timeLimit !== undefined || !stragglers.isNews(running)) return;
        onProgress?.({ done, total, slow: describe(running) });
      },
    }, signal);
    const results = summarize(plan, outcomes, planned);
    if (results.interrupted) return { ...results, stopped: stopped.map(describe) };
    const needed = replicationsNeeded(plan, results);
    if (needed <= planned) return results;
    [first, last] = [last + 1, needed];
  }
}
