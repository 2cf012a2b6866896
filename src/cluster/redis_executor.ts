import { Queue } from "bullmq";
import type { Executor } from "../experiment/running/executor.ts";
import type { Outcome, Task } from "../experiment/running/replicate.ts";
import { hashOf } from "./fingerprint.ts";
import { type JobData, KEEP_FINISHED, type Link, PREFIX } from "./link.ts";

/** A batch that has been submitted. */
interface Pending {
  tasks: Task[];
  job: JobData;
  resolve(outcomes: Outcome[]): void;
  reject(error: unknown): void;
}

/**
 * Seconds with no worker before a notice, between notices, and before a run that never had one
 * fails.
 */
const [FIRST_NOTICE, NEXT_NOTICE, GIVE_UP] = [2, 30, 60];
const RESUBMIT_SECONDS = 5;

export function keyOf({ scenario, replication }: Task): string {
  return `${scenario}/${replication}`;
}

/**
 * Submits batches as jobs, and gathers their outcomes from a Redis stream. Outcomes are keyed by
 * task, so one that is made twice counts once, and one from an earlier start is not made again.
 */
export class RedisExecutor implements Executor {
  readonly batchSeconds = 0.4;
  lanes = 2;
  readonly #link: Link;
  readonly #run: string;
  readonly #queue: Queue<JobData>;
  readonly #outcomes = new Map<string, Outcome>();
  readonly #pending = new Set<Pending>();
  readonly #reader: Link["redis"];
  #lastEntry = "0";
  #timer: ReturnType<typeof setInterval> | undefined;
  #seconds = 0;
  #secondsAlone = 0;
  #hadWorker = false;

  constructor(link: Link, run: string) {
    this.#link = link;
    this.#run = run;
    const streams = { events: { maxLen: 100 } };
    this.#queue = new Queue(link.model, { connection: link.redis, prefix: PREFIX, streams });
    // The link reports an outage once; these would repeat it.
    this.#queue.on("error", () => {});
    this.#reader = link.redis.duplicate().on("error", () => {});
  }

  /** Reads what has already finished, and begins to listen. */
  async start(): Promise<void> {
    while (await this.#read(false));
    await this.#countWorkers();
    this.#timer = setInterval(() => {
      if (this.#link.redis.status === "ready") {
        this.#eachSecond().catch((error) => this.#fail(error));
      }
    }, 1000);
    void this.#listen();
  }

  run(tasks: Task[]): Promise<Outcome[]> {
    const missing = tasks.filter((task) => !this.#outcomes.has(keyOf(task)));
    return new Promise((resolve, reject) => {
      const job: JobData = { version: 1, run: this.#run, tasks: missing };
      this.#pending.add({ tasks, job, resolve, reject });
      if (missing.length === 0) this.#deliver();
      else this.#submit(job).catch((error) => this.#fail(error));
    });
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#link.leave(async () => {
      // A job that a worker has begun cannot be removed, and its outcomes serve the next start.
      for (const { job } of this.#pending) await this.#queue.remove(idOf(job));
      if (this.#pending.size > 0) return;
      await this.#link.redis.expire(this.#link.streamOf(this.#run), KEEP_FINISHED);
    });
    this.#reader.disconnect();
    await this.#queue.close();
  }

  /** BullMQ ignores a job whose id it already holds, and by default retries none. */
  async #submit(job: JobData): Promise<void> {
    await this.#queue.add("batch", job, {
      jobId: idOf(job),
      removeOnComplete: true,
      removeOnFail: true,
    });
  }

  async #listen(): Promise<void> {
    while (!this.#link.closed) {
      try {
        await this.#read(true);
        this.#deliver();
      } catch (error) {
        this.#fail(error);
        if (!this.#link.closed) await new Promise((resolve) => setTimeout(resolve, 500));
      }
    }
  }

  async #read(wait: boolean): Promise<boolean> {
    const stream = this.#link.streamOf(this.#run);
    const reply = wait
      ? await this.#reader.xread("COUNT", 100, "BLOCK", 1000, "STREAMS", stream, this.#lastEntry)
      : await this.#reader.xread("COUNT", 100, "STREAMS", stream, this.#lastEntry);
    for (const [id, [, json]] of reply?.[0][1] ?? []) {
      this.#lastEntry = id;
      for (const [key, outcome] of JSON.parse(json).outcomes) this.#outcomes.set(key, outcome);
    }
    return reply !== null;
  }

  #deliver(): void {
    for (const pending of this.#pending) {
      if (!pending.tasks.every((task) => this.#outcomes.has(keyOf(task)))) continue;
      this.#pending.delete(pending);
      pending.resolve(pending.tasks.map((task) => this.#outcomes.get(keyOf(task))!));
    }
  }

  async #eachSecond(): Promise<void> {
    const { threads, strangers } = await this.#countWorkers();
    this.#secondsAlone = threads > 0 ? 0 : this.#secondsAlone + 1;
    const absence = `no worker at ${this.#link.address} runs this version of the model` +
      (strangers > 0 ? ` (${strangers} run another model or version)` : "") +
      ". Start one with: tickless worker MODEL --redis URL";
    if (this.#secondsAlone % NEXT_NOTICE === FIRST_NOTICE) this.#link.notice(`Waiting: ${absence}`);
    if (this.#secondsAlone >= GIVE_UP && !this.#hadWorker) throw new Error(absence);
    // A Redis that crashed may have lost its last writes.
    if (++this.#seconds % RESUBMIT_SECONDS !== 0) return;
    for (const { job } of this.#pending) await this.#submit(job);
  }

  async #countWorkers(): Promise<{ threads: number; strangers: number }> {
    const census = await this.#link.census();
    this.#hadWorker ||= census.threads > 0;
    // One job in hand for each thread, and one waiting.
    this.lanes = 2 * Math.max(census.threads, 1);
    return census;
  }

  /** A Redis that is restarting is waited for. Any other error ends the run. */
  #fail(error: unknown): void {
    const { message } = error as Error;
    if (this.#link.closed || /^LOADING|Connection is closed/.test(message)) return;
    for (const { reject } of this.#pending) {
      reject(new Error(`Cannot run on the cluster: ${message}`));
    }
  }
}

/** An id may be no integer, and hold no colon. */
function idOf(job: JobData): string {
  return `batch-${hashOf(job)}`;
}
