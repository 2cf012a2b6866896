import { errorKindOf } from "../../checks/errors.ts";
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { turnsAsync } from "../../kernel/async/bridge.ts";
import { checkNoneUnseen } from "../../kernel/async/drive.ts";
import { wallNow } from "../../kernel/async/host.ts";
import { beganUnseen } from "../../kernel/async/strays.ts";
import { Spool } from "../logging/spool.ts";
import type { TempFolder } from "../logging/temp_folder.ts";
import { runnerOf } from "./define_model.ts";
import type { Model } from "../model/model.ts";
import { asWarning } from "../shared/warning.ts";
import { asFailure } from "./rejections.ts";
import { describeError, type ReplicationRunner } from "./runner.ts";
import type { Outcome, Task } from "../shared/task.ts";

/** Calls `action`, and ends it after `seconds` even if it never returns. */
export type Watchdog = (action: () => void, seconds: number) => void;

/** A browser has none, so there a time limit is looked at only between events. */
export async function makeWatchdog(): Promise<Watchdog | undefined> {
  if (!hasBuiltins()) return undefined;
  const vm = await builtin("vm");
  const [script, context] = [new vm.Script("action()"), vm.createContext({})];
  return (action, seconds) => {
    context.action = action;
    try {
      script.runInContext(context, { timeout: Math.min(Math.ceil(1000 * seconds), 2 ** 31 - 1) });
    } catch (error) {
      if ((error as { code?: string }).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    }
  };
}

/** How long an attempt runs before it lets its thread do something else, in milliseconds. */
const QUANTUM = 50;
/** The watchdog leaves no `finally` to run, so a model that yields gets this long to stop by itself. */
const GRACE_SECONDS = 0.1;

/** One task, run a quantum at a time. */
export class Attempt {
  readonly #task: Task;
  readonly #watchdog: Watchdog | undefined;
  readonly #replication: ReplicationRunner;
  readonly #steps: Generator<void, Omit<Outcome, "seconds">>;
  #step: IteratorResult<void, Omit<Outcome, "seconds">> | undefined;
  #isAsync = false;
  #seconds = 0;

  /** A long log waits in `tempFolder`. */
  constructor(model: Model, task: Task, watchdog?: Watchdog, tempFolder?: TempFolder) {
    this.#task = task;
    this.#watchdog = watchdog;
    this.#replication = new (runnerOf(model))(model, task);
    this.#steps = stepsOf(this.#replication, task.log ? new Spool(tempFolder) : undefined);
  }

  get time(): number {
    return this.#replication.env.now;
  }

  get isAsync(): boolean {
    return this.#isAsync;
  }

  /** Call it as the turn ends in which `advance` was called. What runs next is not the model's. */
  leave(): void {
    this.#replication.env._engine.bridge?.leave();
  }

  /** Runs for one quantum, and gives the outcome if that was the last. */
  async advance(): Promise<Outcome | undefined> {
    const start = wallNow();
    const { timeLimit = Infinity } = this.#task;
    const left = timeLimit - this.#seconds;
    const end = start + Math.min(QUANTUM, 1000 * left);
    const hasReturned = await this.#runUntil(end, left);
    const { env: { _engine: engine }, inspector: { warnings } } = this.#replication;

    const seconds = this.#seconds += (wallNow() - start) / 1000;
    const isInTime = hasReturned && seconds < timeLimit;
    if (isInTime && !this.#step?.done) return undefined;
    engine.bridge?.endRun(true);
    if (!isInTime) {
      return { ...overTime(timeLimit, this.time, hasReturned), evidence: { warnings }, seconds };
    }
    const outcome = { ...this.#step!.value!, seconds };
    try {
      // The last promise callbacks may have failed it.
      if (engine.bridge && !outcome.error) engine.failures.throwFirst();
      return outcome;
    } catch (error) {
      return asFailure(outcome, describeError(error));
    }
  }

  /** False if the watchdog had to end it. */
  async #runUntil(end: number, seconds: number): Promise<boolean> {
    const { env: { _engine: engine }, audit } = this.#replication;
    const turn = () => !(this.#step = this.#steps.next()).done;
    if (this.#step === undefined) {
      if (!this.#guard(turn, seconds)) return false;
      if (this.#step!.done) return true;
      this.#isAsync = await turnsAsync(engine);
    } else if (!this.#isAsync && engine.bridge) engine.raise(beganUnseen());

    if (!engine.bridge) {
      const runQuantum = () => {
        while (turn() && !engine.bridge && wallNow() < end);
      };
      if (!this.#guard(runQuantum, seconds)) return false;
      await checkNoneUnseen(engine);
    }
    if (!engine.bridge || this.#step!.done) return true;
    this.#isAsync = true;
    engine.bridge.beginRun();
    const stopListening = audit?.listen();
    try {
      while (await engine.bridge.burst(turn) && wallNow() < end);
    } finally {
      stopListening?.();
    }
    return true;
  }

  /** False if `action` had not returned when the time was up. */
  #guard(action: () => void, seconds: number): boolean {
    let hasReturned = false;
    const act = () => {
      action();
      hasReturned = true;
    };
    const [watchdog, { audit }] = [this.#watchdog, this.#replication];
    const run = watchdog && seconds < Infinity ? () => watchdog(act, seconds + GRACE_SECONDS) : act;
    if (audit) audit.listenDuring(run);
    else run();
    return hasReturned;
  }
}

function* stepsOf(
  replication: ReplicationRunner,
  spool: Spool | undefined,
): Generator<void, Omit<Outcome, "seconds">> {
  const { warnings } = replication.inspector;
  replication.env._engine.warner.listener = (mistake) => warnings.push(asWarning(mistake));
  let outcome: Omit<Outcome, "seconds">;
  try {
    replication.setUp(spool && ((line) => spool.write(line)));
    yield;
    outcome = yield* replication.measure();
  } catch (error) {
    // A misspelt name is often the cause.
    outcome = { error: describeError(error), evidence: { warnings } };
    if (errorKindOf(error) === "spin") outcome.spun = true;
  }
  // What led up to an error is the most useful log of all, so it is kept.
  if (spool) outcome.log = spool.close();
  if (replication.named !== undefined) outcome.named = replication.named;
  if (replication.shifts !== undefined) {
    [outcome.shifts, outcome.inputsRead] = [replication.shifts, [...replication.inputsRead]];
  }
  return outcome;
}

export function overTime(limit: number, time: number | undefined, wasYielding: boolean): Outcome {
  const where = time === undefined ? "" : `, at model time ${time}`;
  const cure = wasYielding
    ? "Raise the limit, or look for a loop of timeout(0) or a model that never ends"
    : "Its code had stopped yielding: look for a loop with no yield, or raise the limit";
  const message = `It took longer than the time limit of ${limit} s${where}. ${cure}`;
  return { seconds: limit, error: { message, stack: message }, cutShort: "time" };
}
