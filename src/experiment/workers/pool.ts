import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { WhereAnswer, WhereQuery } from "../model/grid.ts";
import type { Batch, Executor } from "../shared/executor.ts";
import { changedSince } from "../sources/changes.ts";
import { type Loaded, type OnSources, PoolWorker } from "./pool_worker.ts";
import { checkCanStartThreads } from "./thread.ts";
import { SERVING } from "./worker.ts";

export interface WorkerPoolOptions {
  /** Watches what the model loads and reads, and tells of files that its replications read. */
  onSources?: OnSources;
  /** Given what each worker has loaded. It can throw, to keep that worker from any task. */
  check?: (loaded: Loaded) => void;
}

/**
 * Runs each batch on a worker of its own, and starts workers as they are needed. A worker is a
 * thread, in a process of its own where that is permitted.
 */
export class WorkerPool implements Executor {
  readonly batchSeconds = 0.05;
  lanes: number;
  readonly #url: URL;
  readonly #options: WorkerPoolOptions;
  readonly #workers = new Set<PoolWorker>();
  readonly #idle = new Set<PoolWorker>();
  /** The workers that may take another batch. */
  readonly #current = new Set<PoolWorker>();
  readonly #openedAt = Date.now();
  #inProcesses: boolean;
  #hasLostWorker = false;
  #closed = false;
  #edit: string | undefined;

  constructor(url: URL, lanes: number, options: WorkerPoolOptions = {}, inProcesses = true) {
    this.#url = url;
    this.lanes = lanes;
    this.#options = options;
    this.#inProcesses = inProcesses;
  }

  /** Has `count` workers load the model now. If one cannot, the pool is closed. */
  async open(count = 1): Promise<Loaded> {
    try {
      const started = await Promise.all(Array.from({ length: count }, () => this.#start()));
      for (const [worker] of started) this.#idle.add(worker);
      return started[0][1];
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async run(batch: Batch): Promise<void> {
    for (let isOneByOne = false; batch.left.size > 0 && !this.#closed;) {
      const worker = await this.#take();
      if (worker === undefined) return this.#giveUp(batch);
      const tasks = [...batch.left].slice(0, isOneByOne ? 1 : undefined);
      // Only the replication that killed a worker should fail.
      if (!await worker.run(batch, tasks)) isOneByOne = true;
      if (worker.isAlive && this.#current.has(worker)) this.#idle.add(worker);
      else await this.#drop(worker);
    }
  }

  /** Has a worker ask the model's `where`, since this thread may hold an older model, or none. */
  async askWhere(query: WhereQuery): Promise<WhereAnswer> {
    const worker = await this.#take();
    if (worker === undefined) {
      throw new TicklessError(`Cannot sweep: ${show(this.#edit)} has changed`);
    }
    return await worker.askWhere(query).finally(() => this.#idle.add(worker));
  }

  /** Ends the worker that runs this batch, which is left with no task. */
  async cancel(batch: Batch): Promise<void> {
    batch.left.clear();
    await Promise.all(
      [...this.#workers].filter((worker) => worker.batch === batch).map((s) => s.stop()),
    );
  }

  /** Has later batches run on new workers, which remember nothing. */
  async renew(): Promise<void> {
    this.#current.clear();
    await Promise.all([...this.#idle].map((worker) => this.#drop(worker)));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#workers].map((worker) => this.#drop(worker)));
  }

  /** Gives none if a new worker would not load the model that the others have. */
  async #take(): Promise<PoolWorker | undefined> {
    for (const worker of this.#idle) {
      this.#idle.delete(worker);
      if (worker.isAlive) return worker;
      await this.#drop(worker);
    }
    if (this.#edit !== undefined) return undefined;
    if (!this.#hasLostWorker || this.#options.check) return (await this.#start())[0];
    const [worker, { sources }] = await this.#start(true);
    this.#edit = await changedSince(this.#openedAt, sources);
    if (this.#edit === undefined) return worker;
    await this.#drop(worker);
  }

  /** The other lanes take the batch. If there is none, what has finished is still kept. */
  #giveUp(batch: Batch): void {
    if (this.lanes > 1) return void this.lanes--;
    const message = `It was not run: its worker had ended, and ${show(this.#edit)} had changed ` +
      "since the experiment began. Run the experiment again";
    for (const task of batch.left) {
      batch.finish(task, { seconds: 0, error: { message, stack: message }, cutShort: "death" });
    }
  }

  async #start(
    watch = this.#options.onSources !== undefined,
    mayRetry = true,
  ): Promise<[PoolWorker, Loaded]> {
    if (Reflect.get(globalThis, SERVING) === this.#url.href) {
      throw new TicklessError(
        "Cannot start threads: the model's file runs its own experiment whenever it is loaded. " +
          "Move that call to another file, or put it under if (import.meta.main)",
      );
    }
    await checkCanStartThreads();
    if (this.#closed) throw new TicklessError("Cannot run a batch: the pool is closed");
    const worker = new PoolWorker(this.#inProcesses, this.#options.onSources ?? (() => {}));
    this.#workers.add(worker);
    this.#current.add(worker);
    let loaded: Loaded;
    try {
      loaded = await worker.load(this.#url, watch);
    } catch (error) {
      this.#workers.delete(worker);
      await worker.stop();
      if (worker.wasKilled && mayRetry) return this.#start(watch, false);
      // A thread resolves imports just as this one does, which a process may fail to. But what
      // killed a process must not be tried in this one.
      if (!worker.isProcess || worker.hasDied) throw error;
      this.#inProcesses = false;
      return this.#start(watch);
    }
    this.#options.check?.(loaded);
    return [worker, loaded];
  }

  #drop(worker: PoolWorker): Promise<void> {
    this.#hasLostWorker = true;
    for (const set of [this.#workers, this.#idle, this.#current]) set.delete(worker);
    return worker.stop();
  }
}

/** Loads the model afresh on a thread, to learn what it is made of. */
export async function inspectModel(url: URL): Promise<Loaded> {
  const pool = new WorkerPool(url, 1, { onSources() {} }, false);
  const loaded = await pool.open();
  await pool.close();
  return loaded;
}
