import { needsRunAsync } from "./async/bridge.ts";
import { checkNoneStranded } from "./async/strays.ts";
import { describeBlocked, findDeadlock } from "./blocked.ts";
import { checkNotPast } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import type { Environment } from "./environment.ts";
import { Event } from "./event.ts";
import { receive } from "./lifecycle.ts";
import { OTHER_ENVIRONMENT } from "./misuse.ts";
import { Timeout } from "./timeout.ts";
import { addWaiter, Callback, removeWaiter } from "./waiters.ts";

/** One call of `run`, `runAsync` or `runRealtime`: where it ends, and what it returns. */
export class Run {
  /** Events before this time are processed. */
  readonly limit: number;
  readonly #env: Environment;
  readonly #until: number | Event | undefined;
  readonly #isAsync: boolean;
  #waiter: Callback | null = null;

  /**
   * Takes over the environment until `close()`. An `inclusive` run includes a time `until`. The
   * caller of an `async` one lets promise callbacks run between its steps.
   */
  constructor(env: Environment, until: number | Event | undefined, kind?: "inclusive" | "async") {
    if (env._engine.running) {
      throw new TicklessError(
        "Cannot run: the environment is already running. Inside a run, yield the event or " +
          "schedule an action instead",
      );
    }
    this.#isAsync = kind === "async";
    if (env._engine.bridge !== null && !this.#isAsync) throw needsRunAsync();
    this.#env = env;
    this.#until = until;
    this.limit = Infinity;
    if (until instanceof Event) checkCanHappen(env, until);
    else if (until !== undefined) {
      checkNotPast("run", until, env.now);
      this.limit = kind === "inclusive" ? justAfter(until) : until;
    }
    env._engine.failures.throwFirst();

    env._engine.running = true;
    env._engine.halted = this.limit === env.now;
    if (until instanceof Event) {
      if (until.state === "processed") env._engine.halted = true;
      else {
        const stop = () => env.stop();
        addWaiter(until, this.#waiter = new Callback((event) => [receive(event), stop()], stop));
      }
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
    if (afterEach === undefined && this.#env._engine.debugger === null) {
      this.#env._engine.drain(this.limit);
    } else while (this.step()) afterEach?.();
  }

  /** As `drain`, for at most `count` events. True if it got no further than that. */
  drainSome(count: number): boolean {
    if (this.#env._engine.debugger === null) return this.#env._engine.drainSome(this.limit, count);
    while (this.step()) if (--count === 0) return true;
    return false;
  }

  /**
   * Processes one event, even a background timeout that nobody needs if `bounded`. False when the
   * run is over, or has run dry.
   */
  step(bounded = false): boolean {
    const engine = this.#env._engine;
    const debug = engine.debugger;
    const limit = bounded ? Math.min(this.limit, Number.MAX_VALUE) : this.limit;
    if (!engine.proceed(limit, 1)) return false;
    if (debug?.isSpinning()) this.#env._engine.raise(debug.spinError());
    return true;
  }

  /** Whether it was halted only because the model became async. If so, it can now go on. */
  resumeAsAsync(): boolean {
    const engine = this.#env._engine;
    if (!engine.haltedForBridge) return false;
    engine.haltedForBridge = false;
    engine.halted = engine.failures.any;
    return true;
  }

  /** What the run returns or throws, once `step` has returned false. */
  result(): unknown {
    const env = this.#env;
    const until = this.#until;
    env._engine.failures.throwFirst();
    const { bridge, halted } = env._engine;
    if (bridge !== null && !this.#isAsync) throw needsRunAsync();
    if (bridge !== null && !halted) checkNoneStranded(bridge, typeof until !== "number");
    if (until instanceof Event) {
      if (until.state === "processed") {
        if (receive(until)) {
          env._engine.raise(until.value, until);
          env._engine.failures.throwFirst();
        }
        return until.value;
      }
      checkCanHappen(env, until);
      if (!env._engine.halted) {
        throw new TicklessError(
          `Cannot run until ${until._describe()}: no event is left at time ${env.now}, so it ` +
            `can no longer happen. Trigger it, or run until a time${
              describeBlocked(env.blocked())
            }`,
        );
      }
    } else if (!env._engine.halted) {
      if (until === undefined) {
        const deadlock = findDeadlock(env);
        if (deadlock !== undefined) throw deadlock;
      } else if (until !== Infinity) env._engine.advanceTo(until);
    }
  }

  /** After a single step, debug mode need not look for what was forgotten until the last. */
  close(isLast = true): void {
    const env = this.#env;
    if (this.#waiter !== null) removeWaiter(this.#until as Event, this.#waiter);
    env._engine.running = env._engine.haltedForBridge = false;
    env._engine.steps++;
    if (isLast) env._engine.debugger?.warnOfForgotten();
  }
}

/**
 * One stretch of a longer run, which pauses after `mostEvents`. That run is over if it was stopped,
 * or else it `endsWhenIdle` and nothing is left to happen, which leaves the clock at the last event.
 * An async model pauses whenever promise callbacks may be due, and the caller must let them run.
 */
export function runPart(
  env: Environment,
  until: number,
  endsWhenIdle: boolean,
  mostEvents: number,
): "reached" | "paused" | "over" {
  const engine = env._engine;
  const { bridge } = engine;
  // Async code may have stopped the run since its last part.
  const wasStopped = bridge !== null && bridge.isMidRun && engine.halted;
  const run = new Run(env, until, "async");
  engine.endsWhenIdle = endsWhenIdle;
  try {
    if (wasStopped) {
      engine.halted = true;
      return "over";
    }
    const hasMore = bridge === null
      ? [run.drainSome(mostEvents), run.resumeAsAsync()].includes(true)
      : bridge.step(run);
    engine.bridge?.beginRun();
    env._engine.failures.throwFirst();
    if (hasMore && !engine.halted) return "paused";
    if (engine.halted || (endsWhenIdle && env.peek() === Infinity)) return "over";
    engine.advanceTo(until);
    return "reached";
  } finally {
    engine.endsWhenIdle = false;
    run.close(false);
  }
}

function checkCanHappen(env: Environment, event: Event): void {
  let why: string;
  if (event._context.engine.env !== env) why = OTHER_ENVIRONMENT;
  else if (event.state === "cancelled") why = "it was cancelled, so it can no longer happen";
  else if (event instanceof Timeout && event.time === Infinity) why = "it can never happen";
  else return;
  throw new TicklessError(`Cannot run until ${event._describe()}: ${why}`);
}

/** The least number above `time`. */
function justAfter(time: number): number {
  if (time === 0 || time === Infinity) return time + Number.MIN_VALUE;
  const number = Float64Array.of(time);
  new BigInt64Array(number.buffer)[0] += time > 0 ? 1n : -1n;
  return number[0];
}
