import { invalid } from "../../checks/arguments.ts";
import { urlOf } from "../model/load_model.ts";
import { defineModel, type Model } from "../model/model.ts";
import type { Params } from "../model/params.ts";
import type { Results } from "../results/results.ts";
import { conduct } from "./conduct.ts";
import { checkWorkers, countWorkers, type OpenModel, openModel } from "./open_model.ts";
import { type ExperimentOptions, Plan } from "./plan.ts";
import { inThisThread } from "./this_thread.ts";

/**
 * Runs replications of each scenario on common random numbers, and estimates every metric.
 *
 * A model object runs in this thread, and needs no permission. The path or URL of a file whose
 * default export is a model runs on worker threads. The results are the same to the bit. A
 * replication that fails is listed in `failures`, and the others are kept. Read `warnings` before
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
  const { model: outline, executor } = typeof model === "string" || model instanceof URL
    ? await openModel(await urlOf(model), await countWorkers(options?.workers))
    : openObject(defineModel(model as Model), options?.workers ?? 0);
  try {
    return await conduct(new Plan(outline, options), executor);
  } finally {
    await executor.close();
  }
}

function openObject(model: Model, workers: number): OpenModel {
  if (checkWorkers(workers, 0) <= 1) return { model, executor: inThisThread(model) };
  throw invalid("run experiment", "workers", workers, "0 or 1; for threads, pass the model's file");
}
