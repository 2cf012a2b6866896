import { checkFunction, checkOptions, checkPositive } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { noteBoolean } from "../checks/options.ts";
import type { Environment } from "./environment.ts";
import type { Event } from "./event.ts";
import { Run } from "./run.ts";

/** Options for `env.runAsync()`. */
export interface RunAsyncOptions {
  /** A time or an event, as for `run()`. */
  until?: number | Event;
  /** Ends the run, which then rejects with the signal's reason. The model can be resumed. */
  signal?: AbortSignal;
  /** Called with the model time whenever the run pauses for the host, and at its end. */
  onProgress?: (now: number) => void;
}

/** Options for `env.runRealtime()`. */
export interface RunRealtimeOptions {
  /** A time or an event. Without it, the run ends when no event is pending and no process waits. */
  until?: number | Event;
  /** Ends the run, which then rejects with the signal's reason. The model can be resumed. */
  signal?: AbortSignal;
  /** Seconds on the wall clock for one unit of model time. Default 1. */
  secondsPerUnit?: number;
  /** Fail if an event is late by more than one unit of model time, and more than 20 ms. */
  strict?: boolean;
}

/** The longest that a run keeps the host waiting, in milliseconds. */
const SLICE = 12;
/** Timers are not more punctual than this, so `strict` forgives it. */
const JITTER = 20;
/** A longer delay overflows `setTimeout`. */
const LONGEST_SLEEP = 2 ** 31 - 1;

/** @internal */
export async function runAsync(env: Environment, options: RunAsyncOptions): Promise<unknown> {
  checkOptions("run", options, ["until", "signal", "onProgress"]);
  const { until, signal, onProgress = () => {} } = options;
  checkFunction("run", "onProgress", onProgress);
  signal?.throwIfAborted();
  const run = new Run(env, until);
  try {
    while (runSlice(run, signal)) {
      onProgress(env.now);
      await new Promise((resolve) => setTimeout(resolve));
      signal?.throwIfAborted();
    }
    const result = run.result();
    onProgress(env.now);
    return result;
  } finally {
    run.close();
  }
}

/** Returns whether there is more to do. */
function runSlice(run: Run, signal: AbortSignal | undefined): boolean {
  const start = performance.now();
  // Reading the clock costs more than a light event, so read it less often while events are light.
  for (let batch = 1, spent = 0, batches = 0; spent < SLICE && batches < 1000; batches++) {
    for (let i = 0; i < batch; i++) {
      if (!run.step()) return false;
      signal?.throwIfAborted();
    }
    const before = spent;
    spent = performance.now() - start;
    batch = spent - before < 0.5 ? Math.min(2 * batch, 256) : 1;
  }
  return true;
}

/** @internal */
export async function runRealtime(env: Environment, options: RunRealtimeOptions): Promise<unknown> {
  checkOptions("run", options, ["until", "signal", "secondsPerUnit", "strict"]);
  const { until, signal, secondsPerUnit = 1 } = options;
  const strict = noteBoolean(env._engine.warner, "strict", options.strict);
  const msPerUnit = 1000 * checkPositive("run in real time", "secondsPerUnit", secondsPerUnit);
  signal?.throwIfAborted();
  const run = new Run(env, until);
  const engine = env._engine;
  // Every deadline is measured from this one pair, so delays never add up.
  const [wallStart, modelStart] = [performance.now(), env.now];
  const msUntil = (time: number) =>
    (time - modelStart) * msPerUnit - (performance.now() - wallStart);
  let awakeSince = wallStart;

  /** Sleeps for `ms`, or until outside code uses the environment, at a model time up to `next`. */
  const sleep = (ms: number, next: number) =>
    new Promise<void>((resolve) => {
      const finish = () => {
        engine.wake = null;
        clearTimeout(timer);
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      const wake = () => {
        const time = modelStart + (performance.now() - wallStart) / msPerUnit;
        engine.advanceTo(Math.max(engine.now, Math.min(time, next)));
        finish();
      };
      const timer = setTimeout(finish, Math.min(Math.ceil(ms), LONGEST_SLEEP));
      signal?.addEventListener("abort", wake);
      engine.wake = wake;
    });

  try {
    while (!engine.halted) {
      signal?.throwIfAborted();
      const waiting = until !== undefined || engine.processes > engine.endedProcesses;
      const next = Math.min(engine.peek(waiting), run.limit);
      if (next === Infinity && !waiting) break;
      const ms = msUntil(next);
      // The margin keeps rounding from costing a whole timer tick.
      if (ms > 1e-6 || performance.now() - awakeSince > SLICE) {
        await sleep(Math.max(ms, 0), next);
        awakeSince = performance.now();
      } else if (strict && -ms > Math.max(msPerUnit, JITTER)) {
        throw new TicklessError(
          `Cannot keep up with the wall clock: time ${next} came ${(-ms / 1000).toFixed(3)} s ` +
            "late. Raise secondsPerUnit, or turn strict off",
        );
      } else if (next === run.limit) break;
      else run.step(true);
    }
    return run.result();
  } finally {
    run.close();
  }
}
