import { checkCount, invalid } from "../../checks/arguments.ts";
import { loadModel, urlOf } from "../model/load_model.ts";
import { defineModel, type Model } from "../model/model.ts";
import type { Params } from "../model/params.ts";
import { replicationsNeeded } from "../results/precision.ts";
import { type Results, summarize } from "../results/results.ts";
import { dispatch, type Executor, inThisThread } from "./executor.ts";
import { type ExperimentOptions, Plan } from "./plan.ts";
import type { Outcome } from "./replicate.ts";
import { countCores } from "./thread.ts";
import { ThreadPool } from "./thread_pool.ts";

/**
 * Runs replications of each scenario on common random numbers, and estimates every metric.
 *
 * A model object runs in this thread, and needs no permission. The path or URL of a file whose
 * default export is a model runs on worker threads. The results are the same to the bit. A
 * replication that throws is listed in `failures`, and the others are kept. Read `warnings` before
 * you trust the figures.
 *
 * @example
 * ```ts
 * import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
 *
 * const dice = defineModel({
 *   params: { sides: 6 },
 *   duration: 1,
 *   setup({ params, random, stats }) {
 *     stats.tally("roll").record(random.integer({ min: 1, max: params.sides })());
 *   },
 * });
 * const results = await experiment(dice, { scenarios: [{}, { params: { sides: 20 } }] });
 * console.log(formatResults(results));
 * ```
 */
export async function experiment<P extends Params = Params>(
  model: Model<P> | string | URL,
  options: ExperimentOptions<NoInfer<P>> = {},
): Promise<Results> {
  const url = typeof model === "string" || model instanceof URL ? await urlOf(model) : undefined;
  const plan = new Plan(url ? await loadModel(url) : defineModel(model as Model), options);
  const workers = checkWorkers(options.workers ?? (url ? await countCores() : 0), 0);
  if (url === undefined && workers > 1) {
    throw invalid(
      "run experiment",
      "workers",
      workers,
      "0 or 1; for threads, pass the model's file",
    );
  }
  return conduct(
    plan,
    url && workers > 0 ? new ThreadPool(url, workers) : inThisThread(plan.model),
  );
}

/** @internal */
export function checkWorkers(workers: number, least: number): number {
  if (checkCount("start workers", "workers", workers, least) <= 1024) return workers;
  throw invalid("start workers", "workers", workers, "at most 1024");
}

/** @internal Carries out a plan, and closes the executor. */
export async function conduct(plan: Plan, executor: Executor): Promise<Results> {
  const { signal, onProgress } = plan.options;
  const outcomes = plan.scenarios.map(() => new Map<number, Outcome>());
  let done = 0;
  try {
    // Each round is decided from whole rounds only, so no executor's timing can change a result.
    for (let { first, last } = plan;;) {
      const planned = last - plan.first + 1;
      await dispatch(plan.tasks(first, last), executor, (task, outcome) => {
        outcomes[task.scenario].set(task.replication, outcome);
        done++;
        onProgress?.({ done, total: planned * outcomes.length });
      }, signal);
      const results = summarize(plan, outcomes, planned);
      const needed = results.interrupted ? planned : replicationsNeeded(plan, results);
      if (needed <= planned) return results;
      [first, last] = [last + 1, needed];
    }
  } finally {
    await executor.close();
  }
}
