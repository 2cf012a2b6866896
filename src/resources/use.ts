import {
  checkCount,
  checkNotNegative,
  checkObject,
  checkPriority,
  invalid,
} from "../checks/arguments.ts";
import { noteOptions } from "../checks/options.ts";
import { FORGOTTEN, RESUMED } from "../kernel/flags.ts";
import { Interrupt } from "../kernel/interrupt.ts";
import type { ProcessGenerator } from "../kernel/process.ts";
import type { Timeout } from "../kernel/timeout.ts";
import { Request } from "./request.ts";
import type { Resource } from "./resource.ts";

/** Options for `resource.use()`. */
export interface UseOptions {
  /** Lower is served first, and evicted last. Default 0. */
  priority?: number;
  /** How many units. Default 1. */
  amount?: number;
  /** After an eviction: do the rest of the work (the default), do all of it, or throw. */
  onPreempt?: "resume" | "restart" | "throw";
}

const USE = { name: "use", options: ["amount", "priority", "onPreempt"] };

/** What thousands of additions can lose of a time, and the most of a job that it can excuse. */
const [CLOCK_ERROR, MOST_OF_A_JOB] = [2 ** -40, 1e-4];

/** @internal Checks at the call; a generator would wait for its first step. */
export function use(resource: Resource, duration: number, options: UseOptions): ProcessGenerator {
  const action = "use resource";
  checkNotNegative(action, "duration", duration);
  checkObject(action, "options", options, "{ priority: 1 }");
  noteOptions(resource._environment._warner, USE.name, options, USE.options);
  const { priority = 0, amount = 1, onPreempt = "resume" } = options;
  checkPriority(action, priority);
  checkCount(action, "amount", amount);
  if (onPreempt !== "resume" && onPreempt !== "restart" && onPreempt !== "throw") {
    throw invalid(action, "onPreempt", onPreempt, '"resume", "restart" or "throw"');
  }
  return job(resource, duration, { priority, amount, onPreempt });
}

function* job(resource: Resource, duration: number, options: UseOptions): ProcessGenerator {
  const env = resource._environment;
  const whole = duration;
  let first: Request | undefined;
  let begun = false;
  while (true) {
    const request = new Request(resource, options, USE);
    // Evicted before it began, a job has still waited since it first asked.
    first ??= request;
    request._arrival = first._arrival;
    if (begun) request._flags |= RESUMED;
    else request._since = first._since;
    let work: Timeout | undefined;
    try {
      yield resource._join(request);
      begun = true;
      const change = resource._shifts?.nextTime;
      const endsWithShift = change !== undefined && env.now + duration !== change &&
        isRounding(env.now + duration, change, whole);
      yield work = endsWithShift ? env._timeoutAt(change, 0) : env.timeout(duration);
      return;
    } catch (error) {
      work?.cancel();
      if (!(error instanceof Interrupt && error._evicted === request)) throw error;
      if (work !== undefined && isRounding(work.time, env.now, whole)) return;
      if (options.onPreempt === "throw") throw error;
      if (work !== undefined && options.onPreempt === "resume") duration = work.time - env.now;
    } finally {
      request._flags |= FORGOTTEN;
      request.release();
    }
  }
}

/** Whether a job's `end` is `time` but for rounding, as when 24 jobs of 1/3 fill a shift of 8. */
function isRounding(end: number, time: number, duration: number): boolean {
  if (end === time) return true;
  const gap = Math.abs(end - time);
  return gap <= CLOCK_ERROR * Math.abs(time) && gap <= MOST_OF_A_JOB * duration &&
    !Number.isInteger(gap) && gap < Infinity;
}
