import { randomUUID } from "node:crypto";
import { TicklessError } from "../checks/errors.ts";
import { noteOptions } from "../checks/options.ts";
import { Warner } from "../checks/warner.ts";
import { urlOf } from "../experiment/replication/load_model.ts";
import { checkWorkers } from "../experiment/running/open_model.ts";
import { inspectModel, WorkerPool } from "../experiment/workers/pool.ts";
import type { Loaded } from "../experiment/workers/pool_worker.ts";
import { countCores } from "../experiment/workers/thread.ts";
import { fingerprint } from "./fingerprint.ts";
import { JobRunner } from "./job_runner.ts";
import { LateFiles } from "./late_files.ts";
import { briefly, Link, PREFIX } from "./link.ts";
import type { ClusterOptions } from "./options.ts";
import type { BullWorker } from "./packages.ts";

/**
 * BullMQ renews a job's lock at half its duration, from this thread, which replications leave
 * free. A dead worker's job returns to the queue at the first check after its lock has run out.
 * BullMQ's own limit on stalls would fail the jobs that only shared a worker with a deadly one, so
 * it is out of reach, and `JobRunner` finds the one to blame.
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
  noteOptions(new Warner(), "clusterWorker", options, ["redis", "onNotice", "workers", "signal"]);
  const url = await urlOf(model);
  const versionOf = ({ outline, sources }: Loaded) => fingerprint(url, outline, sources);
  const version = versionOf(await inspectModel(url));
  const threads = checkWorkers(options.workers ?? await countCores(), 1);
  const lateFiles = new LateFiles(url);
  const pool = new WorkerPool(url, threads, {
    onSources: (sources, touches) => lateFiles.note(sources, touches),
    check(loaded) {
      if (versionOf(loaded) === version) return;
      throw new TicklessError(
        "Cannot start a thread: the model's files have changed, so restart the worker",
      );
    },
  });
  const link = await Link.open(version, options);
  const id = randomUUID();
  let worker: BullWorker | undefined;
  let jobs: JobRunner | undefined;
  let timer: ReturnType<typeof setInterval> | undefined;
  try {
    // Every thread loads the model now, so that a later edit reaches none of them.
    await pool.open(threads);
    await link.announce(id, threads, true);
    timer = setInterval(() => {
      if (link.redis.status === "ready") link.announce(id, threads, true).catch(() => {});
    }, 2000);
    await new Promise<void>((resolve, reject) => {
      const runner = jobs = new JobRunner(link, pool, lateFiles, reject);
      worker = new link.packages.Worker(version, (job) => runner.run(job), {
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
      const count = `${threads} thread${threads === 1 ? "" : "s"}`;
      link.notice(`Working on version ${version} with ${count}, for ${link.address}`);
      options.signal?.addEventListener("abort", () => resolve());
      if (options.signal?.aborted) resolve();
    });
  } finally {
    clearInterval(timer);
    await Promise.all([
      briefly(Promise.all([worker?.pause(true), jobs?.handBack()])),
      pool.close(),
    ]);
    await link.leave(() => Promise.all([worker?.close(true), link.announce(id, threads, false)]));
  }
}
