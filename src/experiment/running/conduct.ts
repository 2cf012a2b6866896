import { LogRelay } from "../logging/log_relay.ts";
import { fewestNeeded, replicationsNeeded } from "../results/precision.ts";
import { type Results, summarize } from "../results/results.ts";
import { dispatch } from "./dispatch.ts";
import { type ExtraRuns, extraRuns } from "./extra_runs.ts";
import { addInputUncertainty } from "./input_uncertainty.ts";
import { addSensitivity } from "./sensitivity.ts";
import type { Executor, Work } from "../shared/executor.ts";
import type { Plan } from "../shared/plan.ts";
import type { Outcome } from "../shared/task.ts";
import { withInputsOnce } from "../shared/warning.ts";
import { OutcomeStore } from "./outcome_store.ts";
import { Stragglers, unfinishedOf } from "./stragglers.ts";

/** Hears what would have been thrown once some replications had finished, so that those are kept. */
export type OnFailure = (error: unknown) => void;

export function workOf(plan: Plan, onFailure?: OnFailure): Work<Results> {
  const { first, last, precision } = plan;
  return {
    pattern: plan.tasks(first, first),
    wants: (replication) => replication >= first && (replication <= last || precision.length > 0),
    carryOut: (executor) => conduct(plan, executor, onFailure),
  };
}

/** Carries out a plan. The executor stays open. */
export async function conduct(
  plan: Plan,
  executor: Executor,
  onFailure: OnFailure = rethrow,
): Promise<Results> {
  const { onLog } = plan.options;
  const relay = onLog && await LogRelay.open(onLog, executor, plan.model.calendar);
  try {
    const results = await runRounds(plan, executor, onFailure, relay);
    if (relay?.cut) onFailure(relay.cut);
    return results;
  } finally {
    await relay?.close();
  }
}

function rethrow(error: unknown): never {
  throw error;
}

/** Only after its first round is a run refused. Later it has too much to lose, so it is warned. */
function giveUp(results: Results, refusal: Error, onFailure?: OnFailure): Results {
  const [message, [{ name }]] = [`${refusal.message}.`, results.scenarios];
  if (onFailure) onFailure(refusal);
  else results.warnings.push({ kind: "option", scenario: name, message });
  return results;
}

async function runRounds(
  plan: Plan,
  executor: Executor,
  onFailure: OnFailure,
  relay?: LogRelay,
): Promise<Results> {
  const { signal, onProgress } = plan.options;
  const outcomes = plan.scenarios.map(() => new Map<number, Outcome>());
  const [store, stragglers] = [await OutcomeStore.open(), new Stragglers()];
  let done = 0;
  // Each round is decided from whole rounds only, so no executor's timing can change a result.
  for (let { first, last } = plan;;) {
    const planned = last - plan.first + 1;
    const total = planned * outcomes.length;
    const tasks = plan.tasks(first, last);
    relay?.expect(tasks);
    const stopped = await dispatch(tasks, executor, {
      onOutcome(task, outcome) {
        outcomes[task.scenario].set(task.replication, store.pack(task, outcome, total));
        relay?.take(task, outcome);
        stragglers.note(task, outcome);
        done++;
        onProgress?.({ done, total });
      },
      onRunning: stragglers.teller((slow) => onProgress?.({ done, total, slow })),
    }, signal).catch((error) => ((done > 0 ? onFailure : rethrow)(error), []));
    await relay?.drain().catch(onFailure);
    const results = summarize(plan, outcomes, planned);
    results.warnings = withInputsOnce(results.warnings);
    if (results.interrupted) return { ...results, stopped: stopped.map(unfinishedOf) };
    const needed = replicationsNeeded(plan, results);
    if (needed <= planned) {
      const run = extraRuns(plan, executor, done);
      const isWhole = await followUp(results, plan, outcomes, run).catch(onFailure);
      return isWhole ? results : { ...results, interrupted: true };
    }
    const refusal = store.refusalOf(
      outcomes.length * Math.max(needed, fewestNeeded(plan, results)),
      "The precision takes that many, so ask for less, lower maxReplications",
    );
    if (refusal) return giveUp(results, refusal, first === plan.first ? onFailure : undefined);
    [first, last] = [last + 1, needed];
  }
}

/** Adds the studies that build on the replications. False if a signal came first. */
async function followUp(
  results: Results,
  plan: Plan,
  outcomes: Map<number, Outcome>[],
  run: ExtraRuns,
) {
  if (plan.options.inputUncertainty && !await addInputUncertainty(results, plan, outcomes, run)) {
    return false;
  }
  return plan.variations.length === 0 || await addSensitivity(results, plan, outcomes[0], run);
}
