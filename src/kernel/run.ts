import { describeBlocked, findDeadlock } from "./blocked.ts";
import { checkNotPast } from "../checks/arguments.ts";
import type { Environment } from "./environment.ts";
import { Event } from "./event.ts";
import { OTHER_ENVIRONMENT } from "./misuse.ts";
import { Timeout } from "./timeout.ts";
import type { Waiter } from "./waiter.ts";

/** One call of `run`, `runAsync` or `runRealtime`: where it ends, and what it returns. */
export class Run implements Waiter {
  /** Events before this time are processed. */
  readonly limit: number;
  readonly #env: Environment;
  readonly #until: number | Event | undefined;

  /** Takes over the environment until `close()`. If `inclusive`, a time `until` is included. */
  constructor(env: Environment, until: number | Event | undefined, inclusive = false) {
    if (env._running) {
      throw new Error(
        "Cannot run: the environment is already running. Inside a run, yield the event or " +
          "schedule an action instead",
      );
    }
    this.#env = env;
    this.#until = until;
    this.limit = Infinity;
    if (until instanceof Event) checkCanHappen(env, until);
    else if (until !== undefined) {
      checkNotPast("run", until, env.now);
      this.limit = inclusive ? justAfter(until) : until;
    }
    env._failures.throwFirst();

    env._running = true;
    env._agenda.halted = this.limit === env.now;
    if (until instanceof Event) {
      if (until._state === "processed") env._agenda.halted = true;
      else until._addWaiter(this);
    }
  }

  /** Runs to the end, and returns the result. */
  complete(afterEach?: () => void): unknown {
    try {
      this.drain(afterEach);
      return this.result();
    } finally {
      this.close();
    }
  }

  /** Processes events until the run is over, or has run dry. */
  drain(afterEach?: () => void): void {
    if (afterEach === undefined && this.#env._debugger === null) {
      this.#env._agenda.drain(this.limit);
    } else while (this.step()) afterEach?.();
  }

  /** As `drain`, for at most `count` events. True if it got no further than that. */
  drainSome(count: number): boolean {
    if (this.#env._debugger === null) return this.#env._agenda.drainSome(this.limit, count);
    while (this.step()) if (--count === 0) return true;
    return false;
  }

  /**
   * Processes one event, even a background timeout that nobody needs if `bounded`. False when the
   * run is over, or has run dry.
   */
  step(bounded = false): boolean {
    const { _agenda: agenda, _debugger: debug } = this.#env;
    const limit = bounded ? Math.min(this.limit, Number.MAX_VALUE) : this.limit;
    if (agenda.halted || !agenda.step(limit)) return false;
    if (debug?.isSpinning()) this.#env._raise(debug.spinError());
    return true;
  }

  /** What the run returns or throws, once `step` has returned false. */
  result(): unknown {
    const env = this.#env;
    const until = this.#until;
    env._failures.throwFirst();
    if (until instanceof Event) {
      if (until._state === "processed") {
        if (until._receive()) {
          env._raise(until._value, until);
          env._failures.throwFirst();
        }
        return until._value;
      }
      checkCanHappen(env, until);
      if (!env._agenda.halted) {
        throw new Error(
          `Cannot run until ${until._describe()}: no event is left at time ${env.now}, so it ` +
            `can no longer happen. Trigger it, or run until a time${
              describeBlocked(env.blocked())
            }`,
        );
      }
    } else if (!env._agenda.halted) {
      if (until === undefined) {
        const deadlock = findDeadlock(env);
        if (deadlock !== undefined) throw deadlock;
      } else if (until !== Infinity) env._agenda.advanceTo(until);
    }
  }

  /** After a single step, debug mode need not look for what was forgotten until the last. */
  close(isLast = true): void {
    const env = this.#env;
    if (this.#until instanceof Event) this.#until._removeWaiter(this);
    env._running = false;
    env._agenda.steps++;
    if (isLast) env._debugger?.warnOfForgotten();
  }

  _notify(event: Event): void {
    event._receive();
    this._cancelled();
  }

  _cancelled(): void {
    this.#env.stop();
  }
}

/**
 * One stretch of a longer run, which pauses after `mostEvents`. That run is over if it was stopped,
 * or else it `endsWhenIdle` and nothing is left to happen, which leaves the clock at the last event.
 */
export function runPart(
  env: Environment,
  until: number,
  endsWhenIdle: boolean,
  mostEvents: number,
): "reached" | "paused" | "over" {
  const agenda = env._agenda;
  const run = new Run(env, until);
  agenda.endsWhenIdle = endsWhenIdle;
  try {
    const hasMore = run.drainSome(mostEvents);
    env._failures.throwFirst();
    if (hasMore && !agenda.halted) return "paused";
    if (agenda.halted || (endsWhenIdle && env.peek() === Infinity)) return "over";
    agenda.advanceTo(until);
    return "reached";
  } finally {
    agenda.endsWhenIdle = false;
    run.close(false);
  }
}

function checkCanHappen(env: Environment, event: Event): void {
  let why: string;
  if (event._env !== env) why = OTHER_ENVIRONMENT;
  else if (event._state === "cancelled") why = "it was cancelled, so it can no longer happen";
  else if (event instanceof Timeout && event.time === Infinity) why = "it can never happen";
  else return;
  throw new Error(`Cannot run until ${event._describe()}: ${why}`);
}

/** The least number above `time`. */
function justAfter(time: number): number {
  if (time === 0 || time === Infinity) return time + Number.MIN_VALUE;
  const number = Float64Array.of(time);
  new BigInt64Array(number.buffer)[0] += time > 0 ? 1n : -1n;
  return number[0];
}
