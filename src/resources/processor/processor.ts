import { checkCapacity, checkNotNegative, checkOptions } from "../../checks/arguments.ts";
import { checkPriority, invalid } from "../../checks/arguments.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { ProcessGenerator } from "../../kernel/process.ts";
import type { Claim } from "../claim.ts";
import { Facility, type FacilityState } from "../facility.ts";
import { UnitPool } from "../resource/unit_pool.ts";
import { checkSince } from "../claim_event.ts";
import { Sharing } from "./sharing.ts";
import { ProcessorJob } from "./processor_job.ts";
import { StartedJobs } from "./started_jobs.ts";

const USE_OPTIONS = ["priority", "since", "maxRate"];

/** Options for a new {@linkcode Processor}. */
export interface ProcessorOptions {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** The rate that its jobs share, such as its cores, or a grid's kilowatts. Default 1. */
  capacity?: number;
  /** How many jobs may be in at once. Any more queue. Default `Infinity`. */
  limit?: number;
}

/** Options for `processor.use()` and `processor.start()`. */
export interface JobOptions {
  /** The fastest that it can go. What it cannot use goes to the others. Default 1. */
  maxRate?: number;
  /** Lower is let in first, where there is a `limit`. Default 0. */
  priority?: number;
  /** It has waited since this earlier time, which counts in its wait and not in the order. */
  since?: number;
}

/** A job that fires when its work is done. `using`, an interrupt and a lost race make it leave. */
export interface StartedJob extends Claim<void> {
  /** The work that it has yet to do, or had when it left. */
  readonly remaining: number;
}

/**
 * Processor sharing, for CPUs, links and grids: jobs share the capacity equally, each up to its
 * `maxRate`.
 *
 * @example
 * ```ts
 * import { Environment, Processor } from "@tickless/sim";
 *
 * const env = new Environment();
 * const cpu = new Processor(env);
 * for (const work of [1, 2, 3]) {
 *   env.process(function* () {
 *     yield* cpu.use(work);
 *     console.log(env.now); // 3, 5, 6
 *   });
 * }
 * env.run();
 * ```
 */
export class Processor extends Facility {
  readonly #sharing: Sharing;
  #started: StartedJobs | undefined;

  /** Makes an idle processor. */
  constructor(env: Environment, options: ProcessorOptions = {}) {
    super(env, "processor", options, ["capacity", "limit"]);
    const { capacity = 1, limit = Infinity } = options;
    checkCapacity("create processor", limit, 1, "limit");
    this.#sharing = new Sharing(new UnitPool(this._monitor, limit, false, "jobs"), 1);
    this.#resize("create processor", capacity);
  }

  /** The rate that its jobs share. A change acts at once on those that are in, and 0 pauses them. */
  get capacity(): number {
    return this.#sharing.capacity;
  }

  set capacity(capacity: number) {
    this.#resize("set capacity", capacity);
    this._monitor.listener?.("state", null);
  }

  /** How many jobs may be in at once. */
  get limit(): number {
    return this.#sharing.places.supply.capacity;
  }

  /** How many jobs are in. */
  get count(): number {
    return this.#sharing.places.holders.count + this.#sharing.unplaced;
  }

  /** How much of its capacity is in use. */
  readState(): FacilityState {
    const { capacity } = this;
    return { inUse: Math.min(this.#sharing.demand(this.count), capacity), capacity };
  }

  /**
   * Does `work`, the time that it would take at a rate of 1: `yield* processor.use(5)`. An
   * interrupted job leaves.
   */
  use(work: number, options?: JobOptions): ProcessGenerator {
    const job = this.#job("use processor", work, options, USE_OPTIONS);
    this._monitor.engine.debugger?.noteJob(job, this);
    return job as unknown as ProcessGenerator;
  }

  /** As `use`, but the job starts now, and is an event that can be raced. */
  start(work: number, options?: JobOptions & { keep?: boolean }): StartedJob {
    const action = "start job";
    const job = this.#job(action, work, options, [...USE_OPTIONS, "keep"]);
    const { keep = false } = options ?? {};
    if (typeof keep !== "boolean") throw invalid(action, "keep", keep, "true or false");
    return (this.#started ??= new StartedJobs(this.#sharing)).start(job, keep) as never;
  }

  #job(action: string, work: number, options: JobOptions | undefined, known: string[]) {
    checkNotNegative(action, "work", work);
    if (options === undefined) return new ProcessorJob(this.#sharing, work, 1, undefined);
    checkOptions(action, options, known);
    const { priority, since, maxRate = 1 } = options;
    checkPriority(action, priority);
    if (since !== undefined) checkSince(since, this._monitor.engine.readClock());
    if (!(typeof maxRate === "number" && maxRate > 0)) {
      throw invalid(action, "maxRate", maxRate, "a number above 0");
    }
    return new ProcessorJob(this.#sharing, work, maxRate, { priority, since });
  }

  #resize(action: string, capacity: number): void {
    this.#sharing.resize(Math.abs(checkNotNegative(action, "capacity", capacity)));
    if (capacity > 0) return;
    const started = this.#started ??= new StartedJobs(this.#sharing);
    if (!started.isRegistered) this._monitor.engine.waitRegistry.add(started);
  }
}
