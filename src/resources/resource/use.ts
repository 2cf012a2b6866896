import { checkCount, checkObject, checkPriority, invalid } from "../../checks/arguments.ts";
import { noteOptions } from "../../checks/options.ts";
import { ABANDONED, RESUMED } from "../../kernel/flags.ts";
import { Interrupt } from "../../kernel/interrupt.ts";
import type { Timeout } from "../../kernel/timeout.ts";
import { actAsGenerator } from "../act_as_generator.ts";
import { checkSince, ClaimEvent } from "../claim_event.ts";
import { Eviction } from "./preemption.ts";
import { REQUEST, type UnitPool, type UnitRequest } from "./unit_pool.ts";

/** Options for `resource.use()`. */
export interface UseOptions {
  /** Lower is served first, and evicted last. Default 0. */
  priority?: number;
  /** How many units. Default 1. */
  amount?: number;
  /** It has waited since this earlier time, which counts in its wait and not in the order. */
  since?: number;
  /** After an eviction: do the rest of the work (the default), do all of it, or throw. */
  onPreempt?: "resume" | "restart" | "throw";
}

const OPTIONS = ["priority", "amount", "onPreempt", "since"];

/** Two times count as one if they differ by less than these shares of the time and the job. */
const [CLOCK_ERROR, MOST_OF_A_JOB] = [2 ** -40, 1e-4];

/**
 * @internal What `use()` returns. It acts as a generator that yields a request and then a timeout,
 * and it is its own result object, which makes it much cheaper than a real one.
 */
export class Job {
  declare done: boolean;
  /** What it yields: its request while it waits, and its timeout while it works. */
  declare value: unknown;
  declare private readonly pool: UnitPool;
  declare private request: UnitRequest | null;
  declare private duration: number;
  declare private priority: number;
  declare private amount: number;
  declare private onPreempt: UseOptions["onPreempt"];
  declare private since: number | null;
  /** The duration as given, once an eviction has shortened it. */
  declare private fullDuration: number | null;

  constructor(pool: UnitPool, duration: number) {
    this.done = false;
    this.value = undefined;
    this.pool = pool;
    this.request = null;
    this.duration = duration;
    this.priority = 0;
    this.amount = 1;
    this.onPreempt = "resume";
    this.since = null;
    this.fullDuration = null;
  }

  next(): this {
    const request = this.request;
    if (request === null && this.done === false) this.pool.join(this.newRequest());
    else if (request !== null && this.value === request) this.work();
    else this.return();
    return this;
  }

  private work(): void {
    const { monitor: { engine }, supply: { shifts } } = this.pool;
    const end = engine.now + this.duration;
    this.value = shifts !== null && end !== shifts.nextTime &&
        isRounding(end, shifts.nextTime, this.fullDuration ?? this.duration)
      ? engine.timeoutAt(shifts.nextTime, 0)
      : engine.env.timeout(this.duration);
  }

  throw(error: unknown): this {
    const request = this.request;
    const work = request === null || this.value === request ? null : this.value as Timeout;
    const { now } = this.pool.monitor.engine;
    work?.cancel();
    this.return();
    const source = error instanceof Interrupt && error._source;
    if (!(source instanceof Eviction && source.claim === request)) throw error;
    if (work !== null && isRounding(work.time, now, this.fullDuration ?? this.duration)) {
      return this;
    }
    if (this.onPreempt === "throw") throw error;
    this.fullDuration ??= this.duration;
    if (work !== null && this.onPreempt === "resume") this.duration = work.time - now;
    this.done = false;
    // Evicted before it began, a job has still waited since it first asked.
    const hasBegun = work !== null || request.isResumed;
    this.since = hasBegun ? null : request.since;
    const again = this.newRequest();
    again.arrival = request.arrival;
    if (hasBegun) again._flags |= RESUMED;
    this.pool.join(again);
    return this;
  }

  return(value?: unknown): this {
    const request = this.request;
    this.request = null;
    this.done = true;
    this.value = value;
    if (request === null) return this;
    request._flags |= ABANDONED;
    if (request.isWaiting) request.cancel();
    this.pool.release(request);
    return this;
  }

  private newRequest(): UnitRequest {
    const request = this.value = this.request = new ClaimEvent(REQUEST, this.pool.monitor, null);
    request.rank = this.priority;
    request.amount = this.amount;
    if (this.since !== null) request.since = this.since;
    return request;
  }

  configure(options: UseOptions): void {
    const action = "use resource";
    checkObject(action, "options", options, "{ priority: 1 }");
    noteOptions(this.pool.monitor.engine.warner, "use", options, OPTIONS);
    const { priority, amount = 1, onPreempt = "resume", since } = options;
    this.priority = checkPriority(action, priority);
    this.amount = checkCount(action, "amount", amount);
    if (onPreempt !== "resume" && onPreempt !== "restart" && onPreempt !== "throw") {
      throw invalid(action, "onPreempt", onPreempt, '"resume", "restart" or "throw"');
    }
    this.onPreempt = onPreempt;
    if (since !== undefined) this.since = checkSince(since, this.pool.monitor.engine.readClock());
  }
}

actAsGenerator(Job);

/** Whether a job's `end` is `time` but for rounding, as when 24 jobs of 1/3 fill a shift of 8. */
function isRounding(end: number, time: number, duration: number): boolean {
  if (end === time) return true;
  const gap = Math.abs(end - time);
  return gap <= CLOCK_ERROR * Math.abs(time) && gap <= MOST_OF_A_JOB * duration &&
    !Number.isInteger(gap) && gap < Infinity;
}
