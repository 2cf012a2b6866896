import { checkFunction, checkOptions, checkPositive, invalid } from "../checks/arguments.ts";
import { TicklessError, TicklessTypeError } from "../checks/errors.ts";
import { noteBoolean } from "../checks/options.ts";
import { turnsAsync } from "./async/bridge.ts";
import { checkNoneUnseen } from "./async/drive.ts";
import { hearEndOfWork, real, wallNow } from "./async/host.ts";
import { awaitedPromises, beganUnseen, leftWaiting } from "./async/strays.ts";
import type { Environment } from "./environment.ts";
import { Event } from "./event.ts";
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
  checkNotUntil(env, options);
  checkOptions("run", options, ["until", "signal", "onProgress"]);
  const { until, signal, onProgress = () => {} } = options;
  checkFunction("run", "onProgress", onProgress);
  signal?.throwIfAborted();
  const [run, engine] = [new Run(env, until, "async"), env._engine];
  try {
    await turnsAsync(engine);
    while (engine.bridge === null) {
      signal?.throwIfAborted();
      const hasMore = runSlice(run, signal);
      await checkNoneUnseen(engine);
      if (!hasMore || engine.bridge !== null) break;
      onProgress(env.now);
      await new Promise((resolve) => real(setTimeout)(resolve));
      if (engine.bridge !== null) engine.raise(beganUnseen());
    }
    const { bridge } = engine;
    if (bridge !== null) {
      run.resumeAsAsync();
      bridge.beginRun();
      const turn = () => (signal?.throwIfAborted(), bridge.step(run));
      for (let told = wallNow(); await bridge.burst(turn);) {
        if (wallNow() - told < SLICE) continue;
        onProgress(env.now);
        told = wallNow();
      }
    }
    const result = run.result();
    onProgress(env.now);
    return result;
  } finally {
    engine.bridge?.endRun(until === undefined && !engine.halted && env.peek() === Infinity);
    run.close();
  }
}

/** `run` takes its end as it is, and these take it as an option. */
function checkNotUntil(env: Environment, options: unknown): void {
  const cure = "{ until }, with a time or an event such as env.fromPromise(promise)";
  if (options instanceof Promise) {
    env._engine.warner.warn(
      "option",
      "the promise that the run was given is ignored",
      `pass ${cure}`,
    );
  } else if (typeof options === "number" || options instanceof Event) {
    throw invalid("run", "the argument", options, cure);
  } else if ((options as RunAsyncOptions)?.until instanceof Promise) {
    throw new TicklessTypeError(`Cannot run until a promise: pass ${cure}`);
  }
}

/** Returns whether there is more to do. */
function runSlice(run: Run, signal: AbortSignal | undefined): boolean {
  const start = wallNow();
  // Reading the clock costs more than a light event, so read it less often while events are light.
  for (let batch = 1, spent = 0, batches = 0; spent < SLICE && batches < 1000; batches++) {
    for (let i = 0; i < batch; i++) {
      if (!run.step()) return false;
      signal?.throwIfAborted();
    }
    const before = spent;
    spent = wallNow() - start;
    batch = spent - before < 0.5 ? Math.min(2 * batch, 256) : 1;
  }
  return true;
}

/** @internal */
export async function runRealtime(env: Environment, options: RunRealtimeOptions): Promise<unknown> {
  checkNotUntil(env, options);
  checkOptions("run", options, ["until", "signal", "secondsPerUnit", "strict"]);
  const { until, signal, secondsPerUnit = 1 } = options;
  const strict = noteBoolean(env._engine.warner, "strict", options.strict);
  const msPerUnit = 1000 * checkPositive("run in real time", "secondsPerUnit", secondsPerUnit);
  signal?.throwIfAborted();
  const [run, engine] = [new Run(env, until, "async"), env._engine];
  // Every deadline is measured from this one pair, so delays never add up.
  const [wallStart, modelStart] = [wallNow(), env.now];
  const msUntil = (time: number) => (time - modelStart) * msPerUnit - (wallNow() - wallStart);
  let awakeSince = wallStart;
  let isSettled = false;

  /** Sleeps for `ms`, or until outside code uses the environment, at a model time up to `next`. */
  const sleep = (ms: number, next: number) =>
    new Promise<void>((resolve, reject) => {
      const finish = () => {
        engine.wake = null;
        real(clearTimeout)(timer);
        stopHearing?.();
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      const wake = () => {
        const time = modelStart + (wallNow() - wallStart) / msPerUnit;
        engine.advanceTo(Math.max(engine.now, Math.min(time, next)));
        finish();
      };
      const { bridge } = engine;
      // With no timer, the host tells us if nothing is left that could settle a promise.
      const mayHang = next === Infinity && !signal && bridge && awaitedPromises(bridge).length > 0;
      const stopHearing = mayHang
        ? hearEndOfWork(() => [reject(leftWaiting(bridge)), finish()])
        : undefined;
      const timer = mayHang
        ? undefined
        : real(setTimeout)(finish, Math.min(Math.ceil(ms), LONGEST_SLEEP));
      signal?.addEventListener("abort", wake);
      engine.wake = wake;
    });

  try {
    await turnsAsync(engine);
    while (true) {
      run.resumeAsAsync();
      const { bridge } = engine;
      bridge?.beginRun(true);
      if (bridge !== null && !isSettled) await bridge.burst(() => false, 1);
      isSettled = false;
      if (engine.halted) break;
      signal?.throwIfAborted();
      const waiting = until !== undefined || engine.processes > engine.endedProcesses ||
        (bridge !== null && (bridge.waits > 0 || awaitedPromises(bridge).length > 0));
      const next = Math.min(engine.peek(waiting), run.limit);
      if (next === Infinity && !waiting) break;
      const ms = msUntil(next);
      // The margin keeps rounding from costing a whole timer tick.
      if (ms > 1e-6 || wallNow() - awakeSince > SLICE) {
        await sleep(Math.max(ms, 0), next);
        awakeSince = wallNow();
      } else if (strict && -ms > Math.max(msPerUnit, JITTER)) {
        throw new TicklessError(
          `Cannot keep up with the wall clock: time ${next} came ${(-ms / 1000).toFixed(3)} s ` +
            "late. Raise secondsPerUnit, or turn strict off",
        );
      } else if (next === run.limit) break;
      else if (bridge === null) {
        run.step(true);
        // Only where the run would idle or end, so that it costs a model with no promise nothing.
        if (msUntil(engine.peek(false)) > 0) await turnsAsync(engine);
      } else {
        // Outside code may have cancelled the event by the time that its turn comes.
        await bridge.burst(() => engine.peek(true) <= next && bridge.step(run, true), 1);
        isSettled = true;
      }
    }
    return run.result();
  } finally {
    engine.bridge?.endRun(false);
    run.close();
  }
}
