import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { type Scratch, Spool } from "../logging/spool.ts";
import { engineOf } from "../model/engine.ts";
import type { Model } from "../model/model.ts";
import { asDoubt } from "../warnings/warning.ts";
import { describeError, type Outcome, type Replication, type Task } from "./replicate.ts";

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
export const STINT = 50;
/** The watchdog leaves no `finally` to run, so a model that yields gets this long to stop by itself. */
const GRACE_SECONDS = 0.1;

/** One task, run in stints. */
export class Attempt {
  readonly #task: Task;
  readonly #watchdog: Watchdog | undefined;
  readonly #replication: Replication;
  readonly #steps: Generator<void, Omit<Outcome, "seconds">>;
  #seconds = 0;

  /** A long log waits in `scratch`. */
  constructor(model: Model, task: Task, watchdog?: Watchdog, scratch?: Scratch) {
    this.#task = task;
    this.#watchdog = watchdog;
    this.#replication = new (engineOf(model))(model, task);
    this.#steps = stepsOf(this.#replication, task.log ? new Spool(scratch) : undefined);
  }

  get time(): number {
    return this.#replication.env.now;
  }

  /** Runs for one stint, and gives the outcome if that was the last. */
  advance(): Outcome | undefined {
    const start = performance.now();
    const { timeLimit = Infinity } = this.#task;
    const left = timeLimit - this.#seconds;
    const end = start + Math.min(STINT, 1000 * left);
    let step: IteratorResult<void, Omit<Outcome, "seconds">> | undefined;
    let hasReturned = false;
    const stint = () => {
      do step = this.#steps.next(); while (!step.done && performance.now() < end);
      hasReturned = true;
    };
    if (this.#watchdog && left < Infinity) this.#watchdog(stint, left + GRACE_SECONDS);
    else stint();

    const seconds = this.#seconds += (performance.now() - start) / 1000;
    if (hasReturned && seconds < timeLimit) {
      return step!.done ? { ...step!.value, seconds } : undefined;
    }
    const { doubts } = this.#replication.inspector;
    return { ...overTime(timeLimit, this.time, hasReturned), evidence: { doubts }, seconds };
  }
}

function* stepsOf(
  replication: Replication,
  spool: Spool | undefined,
): Generator<void, Omit<Outcome, "seconds">> {
  const { doubts } = replication.inspector;
  replication.env._engine.warner.listener = (mistake) => doubts.push(asDoubt(mistake));
  let outcome: Omit<Outcome, "seconds">;
  try {
    replication.setUp(spool && ((line) => spool.write(line)));
    outcome = yield* replication.measure();
  } catch (error) {
    // A misspelt name is often the cause.
    outcome = { error: describeError(error), evidence: { doubts } };
  }
  // What led up to an error is the most useful log of all, so it is kept.
  if (spool) outcome.log = spool.close();
  if (replication.named !== undefined) outcome.named = replication.named;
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
