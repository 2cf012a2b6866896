import { checkCapacity, checkNotNegative, checkOptions } from "../../checks/arguments.ts";
import { checkPriority, invalid } from "../../checks/arguments.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { ProcessGenerator } from "../../kernel/process.ts";
import type { ClaimOptions } from "../claim.ts";
import { Facility, type FacilityState } from "../facility.ts";
import { UnitPool } from "../resource/unit_pool.ts";
import { checkSince } from "../claim_event.ts";
import { Sharing } from "./sharing.ts";
import { ProcessorJob } from "./processor_job.ts";

/** Options for a new {@linkcode Processor}. */
export interface ProcessorOptions {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** How many jobs it can run at full speed, such as its cores: above 0. Default 1. */
  capacity?: number;
  /** How many jobs may be in at once. Any more queue. Default `Infinity`. */
  limit?: number;
}

/**
 * Processor sharing, for CPUs and links: with n jobs in, each advances at min(1, capacity / n).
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

  /** Makes an idle processor. */
  constructor(env: Environment, options: ProcessorOptions = {}) {
    super(env, "processor", options, ["capacity", "limit"]);
    const { capacity = 1, limit = Infinity } = options;
    checkCores("create processor", capacity);
    checkCapacity("create processor", limit, 1, "limit");
    this.#sharing = new Sharing(new UnitPool(this._monitor, limit, false, "jobs"), capacity);
  }

  /** How many jobs it can run at full speed. A change acts at once on the jobs that are in. */
  get capacity(): number {
    return this.#sharing.capacity;
  }

  set capacity(capacity: number) {
    this.#sharing.resize(checkCores("set capacity", capacity));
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

  /** How many of its cores are busy, and its capacity. */
  readState(): FacilityState {
    return { inUse: Math.min(this.count, this.capacity), capacity: this.capacity };
  }

  /**
   * Does `work`, the time that it would take at full speed: `yield* processor.use(5)`. An
   * interrupted job leaves. `priority` orders only the queue.
   */
  use(work: number, options?: Omit<ClaimOptions, "keep">): ProcessGenerator {
    const action = "use processor";
    checkNotNegative(action, "work", work);
    if (options !== undefined) {
      checkOptions(action, options, ["priority", "since"]);
      checkPriority(action, options.priority);
      if (options.since !== undefined) checkSince(options.since, this._monitor.engine.readClock());
    }
    return new ProcessorJob(
      this.#sharing,
      work,
      options && { ...options },
    ) as unknown as ProcessGenerator;
  }
}

function checkCores(action: string, capacity: number): number {
  if (typeof capacity === "number" && capacity > 0) return capacity;
  throw invalid(action, "capacity", capacity, "a number above 0");
}
