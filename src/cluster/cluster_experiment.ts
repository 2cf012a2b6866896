import { conduct } from "../experiment/running/experiment.ts";
import { loadModel, urlOf } from "../experiment/model/load_model.ts";
import { type ExperimentOptions, Plan } from "../experiment/running/plan.ts";
import type { Results } from "../experiment/results/results.ts";
import { fingerprint, hashOf } from "./fingerprint.ts";
import { Link } from "./link.ts";
import type { ClusterOptions } from "./options.ts";
import { RedisExecutor } from "./redis_executor.ts";

/**
 * As `experiment`, with the same results to the bit, but on the workers that run this version of
 * the model's file. Started again after it was killed, it reuses what has finished.
 *
 * @example
 * ```ts ignore
 * import { clusterExperiment } from "@tickless/sim/cluster";
 *
 * const results = await clusterExperiment("model.ts", {
 *   redis: "redis://localhost:6379",
 *   replications: 1000,
 * });
 * ```
 */
export async function clusterExperiment(
  model: string | URL,
  options: Omit<ExperimentOptions, "workers"> & ClusterOptions,
): Promise<Results> {
  const url = await urlOf(model);
  const { redis: _, onNotice: __, ...experiment } = options;
  const plan = new Plan(await loadModel(url), experiment);
  const link = await Link.open(fingerprint(url, plan.model), options);
  // The first replication of each scenario says all that sets one run apart from another.
  const executor = new RedisExecutor(link, hashOf(plan.tasks(plan.first, plan.first)));
  try {
    await executor.start();
  } catch (error) {
    await executor.close();
    throw new Error(`Cannot run on the cluster: ${(error as Error).message}`);
  }
  return conduct(plan, executor);
}
