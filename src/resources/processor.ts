import {
  checkCapacity,
  checkNotNegative,
  checkOptions,
  checkPriority,
  invalid,
} from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Event } from "../kernel/event.ts";
import type { ProcessGenerator } from "../kernel/process.ts";
import type { Timeout } from "../kernel/timeout.ts";
import { BucketScheduler } from "../schedulers/bucket_scheduler.ts";
import type { SchedulerItem } from "../schedulers/scheduler.ts";
import type { ClaimOptions } from "./claim.ts";
import { Facility } from "./facility.ts";
import { Pool, REQUEST } from "./resource/pool.ts";
import { checkSince, Ticket } from "./ticket.ts";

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
 * A job that is in. It ends when the progress that all jobs share reaches its `time`. It is no
 * literal, which V8 would learn to put straight among its old objects, with all that it holds.
 */
class Share implements SchedulerItem {
  readonly rank = 0;
  slot = 0;
  previous: Share | null = null;
  next: Share | null = null;

  constructor(readonly time: number, readonly sequence: number, readonly done: Event<void>) {}
}

/** Jobs whose ends differ by this share of the progress made end together. */
const ROUNDING = 1e-13;
const NO_OPTIONS = {};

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
  #capacity: number;
  /** A unit for each job that may be in. */
  readonly #places: Pool;
  readonly #shares = new BucketScheduler<Share>();
  #sharing = 0;
  /** The work that a job would have done by `#since`, had it been in since the last idle time. */
  #progress = 0;
  #since = 0;
  #timer: Timeout | null = null;

  /** Makes an idle processor. */
  constructor(env: Environment, options: ProcessorOptions = {}) {
    super(env, "processor", options, ["capacity", "limit"]);
    const { capacity = 1, limit = Infinity } = options;
    this.#capacity = checkCores("create processor", capacity);
    checkCapacity("create processor", limit, 1, "limit");
    this.#places = new Pool(this._site, limit, false);
  }

  /** How many jobs it can run at full speed. A change acts at once on the jobs that are in. */
  get capacity(): number {
    return this.#capacity;
  }

  set capacity(capacity: number) {
    checkCores("set capacity", capacity);
    this.#advance();
    this.#capacity = capacity;
    this.#setTimer();
    this._site.probe?.("change", null);
  }

  /** How many jobs may be in at once. */
  get limit(): number {
    return this.#places.supply.capacity;
  }

  /** How many jobs are in. */
  get count(): number {
    return this.#places.holders.count;
  }

  /**
   * Does `work`, the time that it would take at full speed: `yield* processor.use(5)`. An
   * interrupted job leaves. `priority` orders only the queue.
   */
  use(work: number, options: Omit<ClaimOptions, "keep"> = NO_OPTIONS): ProcessGenerator {
    const action = "use processor";
    checkNotNegative(action, "work", work);
    checkOptions(action, options, ["priority", "since"]);
    checkPriority(action, options.priority);
    if (options.since !== undefined) checkSince(options.since, this._site.engine.readClock());
    return this.#job(work, options === NO_OPTIONS ? options : { ...options });
  }

  *#job(work: number, options: ClaimOptions): ProcessGenerator {
    const place = new Ticket(REQUEST, this._site, null).configure(options);
    let share: Share | undefined;
    try {
      yield this.#places.join(place);
      this.#advance();
      const done = this._site.engine.env.event<void>();
      share = new Share(this.#progress + work, place.arrival, done);
      this.#shares.schedule(share);
      this.#sharing++;
      this.#setTimer();
      yield done;
    } finally {
      if (share?.done.state === "idle") {
        this.#advance();
        this.#shares.unschedule(share);
        this.#sharing--;
        this.#setTimer();
      }
      place.release();
    }
  }

  /** How long one unit of work takes now. */
  get #pace(): number {
    return Math.max(this.#sharing / this.#capacity, 1);
  }

  #advance(): void {
    const now = this._site.engine.readClock();
    this.#progress = this.#sharing === 0 ? 0 : this.#progress + (now - this.#since) / this.#pace;
    this.#since = now;
  }

  #setTimer(): void {
    const first = this.#shares.readFirst();
    this.#timer?.cancel();
    if (first === undefined) return;
    const time = this.#since + (first.time - this.#progress) * this.#pace;
    this.#timer = this._site.engine.callAt(time, 0, this.#finish);
  }

  readonly #finish = (): void => {
    const shares = this.#shares;
    this.#since = this._site.engine.now;
    this.#progress = Math.max(this.#progress, shares.readFirst()!.time);
    while ((shares.readFirst()?.time ?? Infinity) <= this.#progress * (1 + ROUNDING)) {
      shares.takeFirst()!.done.succeed();
      this.#sharing--;
    }
    this.#setTimer();
  };
}

function checkCores(action: string, capacity: number): number {
  if (typeof capacity === "number" && capacity > 0) return capacity;
  throw invalid(action, "capacity", capacity, "a number above 0");
}
