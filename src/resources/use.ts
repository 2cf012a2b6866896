import {
  checkCount,
  checkNotNegative,
  checkObject,
  checkPriority,
  invalid,
} from "../checks/arguments.ts";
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

const OPTIONS = ["priority", "amount", "onPreempt"];

/** @internal Checks at the call; a generator would wait for its first step. */
export function use(resource: Resource, duration: number, options: UseOptions): ProcessGenerator {
  const action = "use resource";
  checkNotNegative(action, "duration", duration);
  checkObject(action, "options", options, "{ priority: 1 }");
  resource._environment._debugger?.noteOptions(options, OPTIONS);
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
  let place: number | undefined;
  let begun = false;
  while (true) {
    const request = new Request(resource, options);
    request._arrival = place ??= request._arrival;
    if (begun) request._flags |= RESUMED;
    let work: Timeout | undefined;
    try {
      yield resource._join(request);
      begun = true;
      yield work = env.timeout(duration);
      return;
    } catch (error) {
      work?.cancel();
      const evicted = error instanceof Interrupt && error._evicted === request;
      if (!evicted || options.onPreempt === "throw") throw error;
      if (work?.time === env.now) return;
      if (work !== undefined && options.onPreempt === "resume") duration = work.time - env.now;
    } finally {
      request._flags |= FORGOTTEN;
      request.release();
    }
  }
}
