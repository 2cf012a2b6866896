import { show } from "../../checks/text.ts";
import type { Point, Sifting } from "../model/grid.ts";
import type { Batch, Executor } from "../running/executor.ts";
import { changedSince } from "../sources/changes.ts";
import { type Loaded, type OnSources, Seat } from "./seat.ts";
import { checkCanStartThreads } from "./thread.ts";
import { SERVING } from "./worker.ts";

export interface PoolOptions {
  /** Watches what the model loads and reads, and tells of files that its replications read. */
  onSources?: OnSources;
  /** Given what each worker has loaded. It can throw, to keep that worker from any task. */
  check?: (loaded: Loaded) => void;
}

/**
 * Runs each batch on a worker of its own, and starts workers as they are needed. A worker is a
 * thread, in a process of its own where that is permitted.
 */
export class Pool implements Executor {
  readonly batchSeconds = 0.05;
  lanes: number;
  readonly #url: URL;
  readonly #options: PoolOptions;
  readonly #seats = new Set<Seat>();
  readonly #idle = new Set<Seat>();
  /** The workers that may take another batch. */
  readonly #current = new Set<Seat>();
  readonly #openedAt = Date.now();
  #inProcesses: boolean;
  #hasLostWorker = false;
  #closed = false;
  #edit: string | undefined;

  constructor(url: URL, lanes: number, options: PoolOptions = {}, inProcesses = true) {
    this.#url = url;
    this.lanes = lanes;
    this.#options = options;
    this.#inProcesses = inProcesses;
  }

  /** Has `count` workers load the model now. If one cannot, the pool is closed. */
  async open(count = 1): Promise<Loaded> {
    try {
      const started = await Promise.all(Array.from({ length: count }, () => this.#start()));
      for (const [seat] of started) this.#idle.add(seat);
      return started[0][1];
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async run(batch: Batch): Promise<void> {
    for (let isOneByOne = false; batch.left.size > 0 && !this.#closed;) {
      const seat = await this.#take();
      if (seat === undefined) return this.#giveUp(batch);
      const tasks = [...batch.left].slice(0, isOneByOne ? 1 : undefined);
      // Only the replication that killed a worker should fail.
      if (!await seat.run(batch, tasks)) isOneByOne = true;
      if (seat.isAlive && this.#current.has(seat)) this.#idle.add(seat);
      else await this.#drop(seat);
    }
  }

  /** Has a worker ask the model's `where`, since this thread may hold an older model, or none. */
  async sift(sifting: Sifting): Promise<Point[]> {
    const seat = await this.#take();
    if (seat === undefined) throw new Error(`Cannot sweep: ${show(this.#edit)} has changed`);
    return await seat.sift(sifting).finally(() => this.#idle.add(seat));
  }

  /** Ends the worker that runs this batch, which is left with no task. */
  async cancel(batch: Batch): Promise<void> {
    batch.left.clear();
    await Promise.all([...this.#seats].filter((seat) => seat.batch === batch).map((s) => s.stop()));
  }

  /** Has later batches run on new workers, which remember nothing. */
  async renew(): Promise<void> {
    this.#current.clear();
    await Promise.all([...this.#idle].map((seat) => this.#drop(seat)));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#seats].map((seat) => this.#drop(seat)));
  }

  /** Gives none if a new worker would not load the model that the others have. */
  async #take(): Promise<Seat | undefined> {
    for (const seat of this.#idle) {
      this.#idle.delete(seat);
      if (seat.isAlive) return seat;
      await this.#drop(seat);
    }
    if (this.#edit !== undefined) return undefined;
    if (!this.#hasLostWorker || this.#options.check) return (await this.#start())[0];
    const [seat, { sources }] = await this.#start(true);
    this.#edit = await changedSince(this.#openedAt, sources);
    if (this.#edit === undefined) return seat;
    await this.#drop(seat);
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

  async #start(watch = this.#options.onSources !== undefined): Promise<[Seat, Loaded]> {
    if (Reflect.get(globalThis, SERVING) === this.#url.href) {
      throw new Error(
        "Cannot start threads: the model's file runs its own experiment whenever it is loaded. " +
          "Move that call to another file, or put it under if (import.meta.main)",
      );
    }
    await checkCanStartThreads();
    if (this.#closed) throw new Error("Cannot run a batch: the pool is closed");
    const seat = new Seat(this.#inProcesses, this.#options.onSources ?? (() => {}));
    this.#seats.add(seat);
    this.#current.add(seat);
    let loaded: Loaded;
    try {
      loaded = await seat.load(this.#url, watch);
    } catch (error) {
      this.#seats.delete(seat);
      await seat.stop();
      // A thread resolves imports just as this one does, which a process may fail to. But what
      // killed a process must not be tried in this one.
      if (!seat.isProcess || seat.hasDied) throw error;
      this.#inProcesses = false;
      return this.#start(watch);
    }
    this.#options.check?.(loaded);
    return [seat, loaded];
  }

  #drop(seat: Seat): Promise<void> {
    this.#hasLostWorker = true;
    for (const set of [this.#seats, this.#idle, this.#current]) set.delete(seat);
    return seat.stop();
  }
}

/** Loads the model afresh on a thread, to learn what it is made of. */
export async function inspectModel(url: URL): Promise<Loaded> {
  const pool = new Pool(url, 1, { onSources() {} }, false);
  const loaded = await pool.open();
  await pool.close();
  return loaded;
}
