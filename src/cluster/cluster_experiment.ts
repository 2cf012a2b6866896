import { noteOptions } from "../checks/options.ts";
import { Warner } from "../checks/warner.ts";
import { urlOf } from "../experiment/replication/load_model.ts";
import type { Results } from "../experiment/results/results.ts";
import { workOf } from "../experiment/running/conduct.ts";
import type { Work } from "../experiment/shared/executor.ts";
import { type OpenModel, openModel, openPool } from "../experiment/running/open_model.ts";
import { type ExperimentOptions, OPTIONS, Plan } from "../experiment/shared/plan.ts";
import { asWarning } from "../experiment/shared/warning.ts";
import { WorkerPool } from "../experiment/workers/pool.ts";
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
  const url = await urlOf(model);
  const { redis: _, onNotice: __, ...experiment } = options;
  return await runOnCluster(url, options, () => {}, async ({ model, whereFilter }) => {
    const plan = await Plan.of(model, experiment, whereFilter);
    const warner = new Warner((mistake) => plan.warnings.push(asWarning(mistake)));
    const names = [...OPTIONS.filter((name) => name !== "workers"), "redis", "onNotice"];
    noteOptions(warner, "clusterExperiment", options, names);
    return workOf(plan);
  });
}

/** @internal `onSources` hears of this machine's copies of the files that replications read. */
export async function runOnCluster<T extends { interrupted: boolean }>(
  url: URL,
  options: ClusterOptions,
  onSources: (sources: string[]) => void,
  prepare: (opened: Omit<OpenModel, "executor">) => Work<T> | Promise<Work<T>>,
): Promise<T> {
  // A bundle cannot watch the model load. If its guess at the files is short, it finds no worker.
  const opened: OpenModel & { sources?: string[] } = canStartThreads()
    ? await openPool(new WorkerPool(url, 1, { onSources() {} }, false))
    : await openModel(url, 0);
  const work = await (async () => await prepare(opened))().finally(() => opened.executor.close());

  const link = await Link.open(fingerprint(url, opened.model, opened.sources), options);
  const copies = new OwnCopies(url);
  const executor = new RedisExecutor(link, work, copies);
  let result: T | undefined;
  try {
    await executor.start();
    return result = await work.carryOut(executor);
  } finally {
    await executor.close(result?.interrupted === false);
    onSources(copies.files);
  }
}
