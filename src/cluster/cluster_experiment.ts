import { noteOptions } from "../checks/options.ts";
import { Warner } from "../checks/warner.ts";
import { urlOf } from "../experiment/model/load_model.ts";
import type { Results } from "../experiment/results/results.ts";
import { conduct } from "../experiment/running/conduct.ts";
import { openModel } from "../experiment/running/open_model.ts";
import { type ExperimentOptions, OPTIONS, Plan } from "../experiment/running/plan.ts";
import { asDoubt } from "../experiment/warnings/warning.ts";
import { inspectModel } from "../experiment/workers/pool.ts";
import { canStartThreads } from "../experiment/workers/thread.ts";
import { fingerprint } from "./fingerprint.ts";
import { OwnCopies } from "./late_files.ts";
import { Link } from "./link.ts";
import type { ClusterOptions } from "./options.ts";
import { RedisExecutor } from "./redis_executor.ts";

/**
 * As `experiment`, with the same results to the bit, but on the workers that run this version of
 * the model's file. Started again after it was killed, it reuses what has finished, and says so.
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
  return await runOnCluster(await urlOf(model), options, () => {});
}

/** @internal `onSources` hears of this machine's copies of the files that replications read. */
export async function runOnCluster(
  url: URL,
  options: ExperimentOptions & ClusterOptions,
  onSources: (sources: string[]) => void,
): Promise<Results> {
  const { redis: _, onNotice: __, ...experiment } = options;
  // A bundle cannot watch the model load. If its guess at the files is short, it finds no worker.
  const { outline, sources } = canStartThreads()
    ? await inspectModel(url)
    : { outline: (await openModel(url, 0)).model, sources: undefined };
  const plan = new Plan(outline, experiment);
  const warner = new Warner((mistake) => plan.doubts.push(asDoubt(mistake)));
  const names = [...OPTIONS.filter((name) => name !== "workers"), "redis", "onNotice"];
  noteOptions(warner, "clusterExperiment", options, names);

  const link = await Link.open(fingerprint(url, outline, sources), options);
  const copies = new OwnCopies(url);
  const executor = new RedisExecutor(link, plan, copies);
  let results: Results | undefined;
  try {
    await executor.start();
    return results = await conduct(plan, executor);
  } finally {
    await executor.close(results?.interrupted === false);
    onSources(copies.files);
  }
}
