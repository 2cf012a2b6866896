import type { Model } from "../model/model.ts";
import type { Params } from "../model/params.ts";
import type { Results } from "../results/results.ts";
import { conduct } from "./conduct.ts";
import { open } from "./open_model.ts";
import { type ExperimentOptions, Plan } from "../shared/plan.ts";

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
  const { model: outline, executor, whereFilter } = await open(model as Model, options?.workers);
  try {
    return await conduct(
      await Plan.of(outline, options as ExperimentOptions, whereFilter),
      executor,
    );
  } finally {
    await executor.close();
  }
}
