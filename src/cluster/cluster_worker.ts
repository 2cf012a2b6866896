import { randomUUID } from "node:crypto";
import { Worker } from "bullmq";
import { checkWorkers } from "../experiment/running/experiment.ts";
import { loadModel, urlOf } from "../experiment/model/load_model.ts";
import { countCores } from "../experiment/running/thread.ts";
import { ThreadPool } from "../experiment/running/thread_pool.ts";
import { fingerprint } from "./fingerprint.ts";
import { type JobData, KEEP_UNFINISHED, Link, PREFIX } from "./link.ts";
import type { ClusterOptions } from "./options.ts";
import { keyOf } from "./redis_executor.ts";

/**
 * BullMQ renews a job's lock at half its duration, from this thread, which replications leave
 * free. A dead worker's job returns to the queue at the first check after its lock has run out.
 */
const LOCKS = { lockDuration: 15_000, stalledInterval: 5000, maxStalledCount: 1000 };

/**
 * Runs replications of one model for {@linkcode clusterExperiment}, on `workers` threads (by
 * default one for each core), until `signal` is aborted. It takes no job of any other version.
 *
 * @example
 * ```ts ignore
 * import { clusterWorker } from "@tickless/sim/cluster";
 *
 * await clusterWorker("model.ts", { redis: "redis://localhost:6379" });
 * ```
 */
export async function clusterWorker(
  model: string | URL,
  options: ClusterOptions & { workers?: number; signal?: AbortSignal },
): Promise<void> {
  const url = await urlOf(model);
  const loaded = await loadModel(url);
  const version = fingerprint(url, loaded);
  const threads = checkWorkers(options.workers ?? await countCores(), 1);
  const pool = new ThreadPool(url, threads, () => {
    if (fingerprint(url, loaded) === version) return;
    throw new Error("Cannot start a thread: the model's files have changed, so restart the worker");
  });
  const link = await Link.open(version, options);
  const id = randomUUID();
  let worker: Worker<JobData> | undefined;
  let timer: ReturnType<typeof setInterval> | undefined;
  try {
    // Every thread loads the model now, so that a later edit reaches none of them.
    await Promise.all(Array.from({ length: threads }, () => pool.run([])));
    await link.announce(id, threads, true);
    timer = setInterval(() => {
      if (link.redis.status === "ready") link.announce(id, threads, true).catch(() => {});
    }, 2000);
    await new Promise<void>((resolve, reject) => {
      worker = new Worker<JobData>(version, async ({ data: { run, tasks } }) => {
        const results = await pool.run(tasks).catch((error) => {
          reject(error);
          throw error;
        });
        const outcomes = tasks.map((task, index) => [keyOf(task), results[index]]);
        const stream = link.streamOf(run);
        await link.redis.multi().xadd(stream, "*", "json", JSON.stringify({ version: 1, outcomes }))
          .expire(stream, KEEP_UNFINISHED).exec();
      }, {
        connection: link.redis,
        prefix: PREFIX,
        concurrency: threads,
        runRetryDelay: 1000,
        ...LOCKS,
      });
      // The link reports an outage once; BullMQ would repeat it.
      worker.on("error", () => {});
      worker.on(
        "failed",
        (_, error) => link.notice(`A job failed, and will be redone: ${error.message}`),
      );
      link.notice(`Working on version ${version} with ${threads} threads, for ${link.address}`);
      options.signal?.addEventListener("abort", () => resolve());
      if (options.signal?.aborted) resolve();
    });
  } finally {
    clearInterval(timer);
    await pool.close();
    await link.leave(() => Promise.all([worker?.close(true), link.announce(id, threads, false)]));
  }
}
