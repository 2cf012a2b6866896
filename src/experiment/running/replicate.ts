import { findDeadlock } from "../../kernel/blocked.ts";
import { Environment, type EnvironmentOptions } from "../../kernel/environment.ts";
import { kindOf } from "../../kernel/misuse.ts";
import { Random } from "../../random/random.ts";
import { DetailRecorder, type Recording } from "./detail_recorder.ts";
import type { Model } from "../model/model.ts";
import { fromText, withChanges } from "../model/params.ts";
import { Recorder } from "../model/stats.ts";

/** One replication of one scenario. It is plain JSON, so that it can go to any worker. */
export interface Task {
  scenario: number;
  /** Counts from 1. */
  replication: number;
  seed: number;
  /** As text, because JSON has no `Infinity`. */
  params: [string, string][];
  debug: boolean;
  /** What to record for a report. */
  details: "none" | "series" | "timelines";
}

/** What a task gave. Also plain JSON. */
export interface Outcome {
  seconds: number;
  metrics?: [string, number | null][];
  recordings?: Recording[];
  error?: { message: string; stack: string };
}

/** Builds a replication's model, ready to run. */
export function setUp(
  model: Model,
  task: Task,
  options: EnvironmentOptions,
): [Environment, Recorder] {
  const env = new Environment(options);
  const recorder = new Recorder(env);
  const result = model.setup({
    env,
    params: Object.freeze(withChanges(model.params, fromText(model.params, task.params))),
    random: new Random(task.seed).stream(`replication ${task.replication}`),
    stats: recorder.stats,
  });
  if (env.now !== 0) throw new Error("Cannot set up model: setup ran it, so leave out env.run()");
  if (!/Promise|Generator/.test(kindOf(result))) return [env, recorder];
  throw new TypeError(
    "Cannot set up model: setup must be a plain function. Start processes with env.process(), " +
      "and read files at the top of the module",
  );
}

export function replicate(model: Model, task: Task): Outcome {
  const start = performance.now();
  let outcome: Omit<Outcome, "seconds">;
  try {
    outcome = measure(model, task);
  } catch (error) {
    outcome = { error: describeError(error) };
  }
  return { ...outcome, seconds: (performance.now() - start) / 1000 };
}

function measure(model: Model, task: Task): Omit<Outcome, "seconds"> {
  const [env, recorder] = setUp(model, task, { debug: task.debug });
  const details = task.details === "none"
    ? undefined
    : new DetailRecorder(env, model, recorder.watches, task.details === "timelines");
  /** False if the model ended the replication early, with `env.stop()`. */
  const runTo = (time: number) => {
    if (details !== undefined) return details.runTo(time);
    env.run(time);
    return env.now === time;
  };

  const warmedUp = runTo(model.warmUp);
  if (model.warmUp > 0) recorder.reset();
  if (warmedUp) runTo(model.warmUp + model.duration);
  // A run to a time does not look for a deadlock, and its figures would pass for sound ones.
  const deadlock = env.peek() === Infinity && findDeadlock(env);
  if (deadlock) throw deadlock;
  return { metrics: recorder.read(), recordings: details?.finish() };
}

export function describeError(error: unknown): { message: string; stack: string } {
  if (!(error instanceof Error)) return { message: String(error), stack: String(error) };
  const stack = error.stack ?? String(error);
  const where = /^Raised (.*)$/m.exec(stack)?.[1];
  return { message: where === undefined ? String(error) : `${error} (${where})`, stack };
}
