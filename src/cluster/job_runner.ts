import { TempFolder } from "../experiment/logging/temp_folder.ts";
import { Batch, secondsSince } from "../experiment/shared/executor.ts";
import type { Task } from "../experiment/shared/task.ts";
import type { WorkerPool } from "../experiment/workers/pool.ts";
import { isUnsettled, type LateFiles } from "./late_files.ts";
import { KEEP_UNFINISHED, type Link } from "./link.ts";
import { uploadLog } from "./logs.ts";
import type { BullJob } from "./packages.ts";
import { type Heartbeat, keyOf, type StreamEntry } from "./stored.ts";

/** One stall is usually a machine that went away. After this many, the job may be the cause. */
const SUSPECT_STALLS = 2;
/** A replication this old is stopped if its run was interrupted, since it may never end. */
const ABANDON_SECONDS = 5;
/** How often tasks are run again because a file changed under them, and how long after. */
const [REDOS, SETTLE_MS] = [2, 1100];

const KILLER = "Workers died three times while they ran it, the last with nothing else to run. " +
  "It may use up their machines' memory, or end their process";

/** Runs a worker's jobs on its pool, and stores their outcomes. */
export class JobRunner {
  readonly #link: Link;
  readonly #pool: WorkerPool;
  readonly #lateFiles: LateFiles;
  readonly #onBroken: (error: unknown) => void;
  readonly #active = new Map<BullJob, Promise<unknown>>();
  /** Settles when the last job that must run alone has ended. */
  #lone: Promise<unknown> = Promise.resolve();
  #isLeaving = false;

  /** `onBroken` hears if the pool can run nothing more. */
  constructor(
    link: Link,
    pool: WorkerPool,
    lateFiles: LateFiles,
    onBroken: (error: unknown) => void,
  ) {
    this.#onBroken = onBroken;
    this.#link = link;
    this.#pool = pool;
    this.#lateFiles = lateFiles;
  }

  async run(job: BullJob): Promise<void> {
    const isSuspect = job.stalledCounter >= SUSPECT_STALLS;
    const done = isSuspect
      ? Promise.all(this.#active.values()).then(() => this.#runOneByOne(job))
      : this.#lone.then(() => this.#runTasks(job, job.data.tasks));
    const settled = done.catch(() => {});
    if (isSuspect) this.#lone = settled;
    this.#active.set(job, settled);
    await done.finally(() => this.#active.delete(job));
  }

  /** Returns the jobs in hand to the queue, so that they neither wait for a lock nor count a stall. */
  async handBack(): Promise<void> {
    this.#isLeaving = true;
    await Promise.allSettled([...this.#active.keys()].map(async (job) => {
      await job.updateProgress(0);
      await job.moveToWait(job.token);
    }));
  }

  /**
   * Each task runs with nothing else on this worker, and the job says which. So the next worker
   * knows the one that killed this, and records its failure. The job then ends as any other, and
   * its run has no cause to submit it again.
   */
  async #runOneByOne(job: BullJob): Promise<void> {
    const { alone: killer } = Object(job.progress) as { alone?: number };
    for (const [index, task] of job.data.tasks.entries()) {
      if (index === killer) {
        const error = { message: KILLER, stack: KILLER };
        await this.#store(job, [[keyOf(task), { seconds: 1, error, cutShort: "death" }]]);
      } else if (index > (killer ?? -1)) {
        await job.updateProgress({ alone: index });
        await this.#runTasks(job, [task]);
      }
    }
  }

  async #runTasks(job: BullJob, tasks: Task[]): Promise<void> {
    const tempFolder = tasks[0].log ? await TempFolder.make() : undefined;
    try {
      await this.#runBatch(
        job,
        tasks.map((task) => ({ ...task, logFolder: tempFolder?.path })),
        tempFolder,
      );
    } finally {
      tempFolder?.remove();
    }
  }

  async #runBatch(
    job: BullJob,
    tasks: Task[],
    tempFolder?: TempFolder,
    redos = REDOS,
  ): Promise<void> {
    const look = this.#lateFiles.watch(() => void this.#pool.renew());
    const outcomes: StreamEntry["outcomes"] = [];
    const batch = new Batch(tasks, (task, outcome) => outcomes.push([keyOf(task), outcome]));
    const store = async () => {
      if (outcomes.length === 0) return;
      const { read, isSettled } = look();
      // With no redo left, the run hears which file it is, and fails.
      if (isSettled || (redos === 0 && read.some(isUnsettled))) {
        await this.#store(job, outcomes.splice(0), read);
      }
    };
    // In turn, so that the last does not end while an earlier one still reads a log.
    let stored = Promise.resolve();
    const flush = () => stored = stored.then(store, store);
    const timer = setInterval(() => {
      if (this.#link.redis.status !== "ready") return;
      Promise.all([flush(), this.#tellOf(job, batch)]).catch(() => {});
    }, 1000);
    await this.#pool.run(batch).catch((error) => {
      this.#isLeaving = true;
      this.#onBroken(error);
    });
    clearInterval(timer);
    // The job is no longer this worker's to complete.
    if (this.#isLeaving) await new Promise(() => tempFolder?.remove());
    await flush();
    if (outcomes.length === 0) return;
    const unstored = new Set(outcomes.map(([key]) => key));
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    const again = tasks.filter((task) => unstored.has(keyOf(task)));
    await this.#runBatch(job, again, tempFolder, Math.max(redos - 1, 0));
  }

  async #tellOf({ id }: BullJob, batch: Batch): Promise<void> {
    if (batch.running === undefined) return;
    const [{ task, since, time }, link] = [batch.running, this.#link];
    const pulse: Heartbeat = { key: keyOf(task), seconds: secondsSince(since), time };
    await link.redis.set(link.keyOf("pulse", id!), JSON.stringify(pulse), "EX", 3);
    if (pulse.seconds < ABANDON_SECONDS) return;
    if (await link.redis.exists(link.keyOf("abandoned", id!))) await this.#pool.cancel(batch);
  }

  async #store(job: BullJob, outcomes: StreamEntry["outcomes"], read: StreamEntry["read"] = []) {
    for (const [, outcome] of outcomes) outcome.log &&= await uploadLog(this.#link, outcome.log);
    const { run, tasks: [{ timeLimit }] } = job.data;
    const entry: StreamEntry = { version: 1, outcomes, timeLimit, ...read.length > 0 && { read } };
    const stream = this.#link.keyOf("outcomes", run);
    await this.#link.redis.multi().xadd(stream, "*", "json", JSON.stringify(entry))
      .expire(stream, KEEP_UNFINISHED).exec();
  }
}
