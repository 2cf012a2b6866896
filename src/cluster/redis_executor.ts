import { TicklessError } from "../checks/errors.ts";
import type { Outcome, Spooled, Task } from "../experiment/shared/task.ts";
import type { Batch, Executor, Work } from "../experiment/shared/executor.ts";
import { hashOf } from "./fingerprint.ts";
import type { OwnCopies } from "./late_files.ts";
import { KEEP_FINISHED, type Link, PREFIX } from "./link.ts";
import { downloadLog } from "./logs.ts";
import type { BullQueue } from "./packages.ts";
import { type Heartbeat, type JobData, keyOf, type StreamEntry } from "./stored.ts";

/** A batch that has been submitted. */
interface Pending {
  batch: Batch;
  job: JobData;
  id: string;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Seconds with no worker before a notice, between notices, and before a run that never had one
 * fails.
 */
const [FIRST_NOTICE, NEXT_NOTICE, GIVE_UP] = [2, 30, 60];
const RESUBMIT_SECONDS = 5;

/**
 * Submits batches as jobs, and gathers their outcomes from a Redis stream. Outcomes are keyed by
 * task, so one that is made twice counts once, and one from an unfinished start is not made again.
 */
export class RedisExecutor implements Executor {
  readonly batchSeconds = 0.4;
  lanes = 2;
  readonly #link: Link;
  readonly #wants: (replication: number) => boolean;
  readonly #timeLimit: number;
  /** The logs that it has read. They stay until the run has finished, for another start. */
  readonly #logs: string[] = [];
  readonly #copies: OwnCopies;
  readonly #run: string;
  readonly #stream: string;
  readonly #queue: BullQueue;
  readonly #outcomes = new Map<string, Outcome>();
  readonly #pending = new Set<Pending>();
  readonly #reader: Link["redis"];
  #lastEntry = "0";
  #timer: ReturnType<typeof setInterval> | undefined;
  #seconds = 0;
  #secondsAlone = 0;
  #hadWorker = false;
  #error: Error | undefined;

  constructor(
    link: Link,
    { pattern, variation, wants }: Work<{ interrupted: boolean }>,
    copies: OwnCopies,
  ) {
    this.#link = link;
    this.#wants = wants;
    this.#timeLimit = pattern[0].timeLimit ?? Infinity;
    this.#copies = copies;
    // A scenario's name counts only if the model reads it, which its outcomes tell.
    const tasks = pattern.map(({ timeLimit: _, name: __, ...task }) => task);
    this.#run = hashOf(variation === undefined ? tasks : [tasks, variation]);
    this.#stream = link.keyOf("outcomes", this.#run);
    const streams = { events: { maxLen: 100 } };
    this.#queue = new link.packages.Queue(link.model, {
      connection: link.redis,
      prefix: PREFIX,
      streams,
    });
    // The link reports an outage once; these would repeat it.
    this.#queue.on("error", () => {});
    this.#reader = link.redis.duplicate().on("error", () => {});
  }

  /** Reads what has already finished, and begins to listen. */
  async start(): Promise<void> {
    try {
      await this.#resume();
      await this.#countWorkers();
    } catch (error) {
      throw new TicklessError(`Cannot run on the cluster: ${(error as Error).message}`);
    }
    this.#timer = setInterval(() => {
      if (this.#link.redis.status === "ready") {
        this.#eachSecond().catch((error) => this.#fail(error));
      }
    }, 1000);
    void this.#listen();
  }

  run(batch: Batch): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#error) throw this.#error;
      const tasks = [...batch.left].filter((task) => this.#keyOfOutcome(task) === undefined);
      const job: JobData = { version: 1, run: this.#run, tasks };
      // BullMQ refuses an id that is an integer, or that holds a colon.
      const pending = { batch, job, id: `batch-${hashOf(job)}`, resolve, reject };
      this.#pending.add(pending);
      this.#deliver();
      if (tasks.length > 0) this.#submit(pending).catch((error) => this.#fail(error));
    });
  }

  async *readLog(log: Spooled): AsyncIterable<string> {
    this.#logs.push(this.#link.keyOf("log", log.key!));
    if (yield* downloadLog(this.#link, log)) return;
    // The next start must not reuse an outcome whose log has gone.
    await this.#link.redis.del(this.#stream);
    throw new TicklessError(
      "Cannot run on the cluster: Redis has lost part of the log, so run it again",
    );
  }

  async close(isFinished = false): Promise<void> {
    clearInterval(this.#timer);
    const { redis } = this.#link;
    await this.#link.leave(async () => {
      // A job that a worker has begun cannot be removed. A short one's outcomes serve the next start.
      for (const { id } of this.#pending) {
        if (await this.#queue.remove(id)) continue;
        await redis.set(this.#link.keyOf("abandoned", id), "", "EX", 60);
      }
      if (!isFinished) return;
      const entry: StreamEntry = { version: 1, outcomes: [], finished: true };
      await redis.multi().xadd(this.#stream, "*", "json", JSON.stringify(entry))
        .expire(this.#stream, KEEP_FINISHED).exec();
      await Promise.all(this.#logs.map((key) => redis.expire(key, KEEP_FINISHED)));
    });
    this.#reader.disconnect();
    await this.#queue.close();
  }

  /** Takes what an unfinished start left, but for whatever might be different this time. */
  async #resume(): Promise<void> {
    const { redis } = this.#link;
    // The first release marked a finished run only by how soon it expires.
    const life = await redis.ttl(this.#stream);
    if (life >= 0 && life <= KEEP_FINISHED) await redis.del(this.#stream);
    for (let entries; (entries = await this.#read(false)).length > 0;) {
      for (const { outcomes, read, finished } of entries) {
        if (finished) this.#outcomes.clear();
        if (!this.#copies.areSame(read)) continue;
        for (const [key, outcome] of outcomes) {
          if (!outcome.cutShort && outcome.seconds <= this.#timeLimit) this.#keep(key, outcome);
        }
      }
    }
    const count = [...this.#outcomes.keys()].map((key) => Number(key.split("/")[1]))
      .filter(this.#wants).length;
    if (count === 0) return;
    this.#link.notice(
      `Reusing ${count} replication${
        count === 1 ? "" : "s"
      } from an unfinished run. If the model ` +
        "depends on more than its files, and that has changed, run it once more when this ends",
    );
  }

  /** BullMQ ignores a job whose id it already holds, and by default retries none. */
  async #submit({ job, id }: Pending): Promise<void> {
    await Promise.all([
      this.#link.redis.del(this.#link.keyOf("abandoned", id)),
      this.#queue.add("batch", job, { jobId: id, removeOnComplete: true, removeOnFail: true }),
    ]);
  }

  async #listen(): Promise<void> {
    while (!this.#link.closed) {
      try {
        for (const entry of await this.#read(true)) this.#accept(entry);
        this.#deliver();
      } catch (error) {
        this.#fail(error);
        if (!this.#link.closed) await new Promise((resolve) => setTimeout(resolve, 500));
      }
    }
  }

  async #read(wait: boolean): Promise<StreamEntry[]> {
    const from = ["STREAMS", this.#stream, this.#lastEntry] as const;
    const reply = wait
      ? await this.#reader.xread("COUNT", 100, "BLOCK", 1000, ...from)
      : await this.#reader.xread("COUNT", 100, ...from);
    return (reply?.[0][1] ?? []).map(([id, [, json]]) => {
      this.#lastEntry = id;
      return JSON.parse(json);
    });
  }

  #accept({ outcomes, read, timeLimit = Infinity }: StreamEntry): void {
    this.#copies.check(read);
    // It may come from a job that an earlier start of this run submitted.
    const isOurLimit = timeLimit === this.#timeLimit;
    for (const [key, outcome] of outcomes) {
      if (isOurLimit || outcome.cutShort !== "time") this.#keep(key, outcome);
    }
  }

  #keep(key: string, outcome: Outcome): void {
    this.#outcomes.set(outcome.named === undefined ? key : `${key}/${outcome.named}`, outcome);
  }

  #keyOfOutcome(task: Task): string | undefined {
    return [keyOf(task), `${keyOf(task)}/${task.name}`].find((key) => this.#outcomes.has(key));
  }

  #deliver(): void {
    for (const pending of this.#pending) {
      const { batch } = pending;
      for (const task of batch.left) {
        const key = this.#keyOfOutcome(task);
        if (key === undefined) continue;
        batch.finish(task, this.#outcomes.get(key)!);
        this.#outcomes.delete(key);
      }
      if (batch.left.size > 0) continue;
      this.#pending.delete(pending);
      pending.resolve();
    }
  }

  async #feelPulses(): Promise<void> {
    const pending = [...this.#pending];
    if (pending.length === 0) return;
    const texts = await this.#link.redis.mget(
      pending.map(({ id }) => this.#link.keyOf("pulse", id)),
    );
    for (const [index, { batch }] of pending.entries()) {
      const { key, seconds = 0, time }: Partial<Heartbeat> = JSON.parse(texts[index] ?? "{}");
      const task = key && [...batch.left].find((task) => keyOf(task) === key);
      batch.running = task ? { task, since: performance.now() - 1000 * seconds, time } : undefined;
    }
  }

  async #eachSecond(): Promise<void> {
    const { threads, strangers } = await this.#countWorkers();
    this.#secondsAlone = threads > 0 ? 0 : this.#secondsAlone + 1;
    const absence = `no worker at ${this.#link.address} runs this version of the model` +
      (strangers > 0 ? ` (${strangers} run another model or version)` : "") +
      ". Start one with: tickless worker MODEL --redis URL";
    if (this.#secondsAlone % NEXT_NOTICE === FIRST_NOTICE) this.#link.notice(`Waiting: ${absence}`);
    if (this.#secondsAlone >= GIVE_UP && !this.#hadWorker) throw new TicklessError(absence);
    await this.#feelPulses();
    // A Redis that crashed may have lost its last writes.
    if (++this.#seconds % RESUBMIT_SECONDS !== 0) return;
    for (const pending of this.#pending) await this.#submit(pending);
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
    this.#error ??= new TicklessError(`Cannot run on the cluster: ${message}`);
    for (const { reject } of this.#pending) reject(this.#error);
  }
}
