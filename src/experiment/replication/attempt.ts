import { errorKindOf } from "../../checks/errors.ts";
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { Spool } from "../logging/spool.ts";
import type { TempFolder } from "../logging/temp_folder.ts";
import { runnerOf } from "./define_model.ts";
import type { Model } from "../model/model.ts";
import { asWarning } from "../shared/warning.ts";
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
export const QUANTUM = 50;
/** The watchdog leaves no `finally` to run, so a model that yields gets this long to stop by itself. */
const GRACE_SECONDS = 0.1;

/** One task, run a quantum at a time. */
export class Attempt {
  readonly #task: Task;
  readonly #watchdog: Watchdog | undefined;
  readonly #replication: ReplicationRunner;
  readonly #steps: Generator<void, Omit<Outcome, "seconds">>;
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

  /** Runs for one quantum, and gives the outcome if that was the last. */
  advance(): Outcome | undefined {
    const start = performance.now();
    const { timeLimit = Infinity } = this.#task;
    const left = timeLimit - this.#seconds;
    const end = start + Math.min(QUANTUM, 1000 * left);
    let step: IteratorResult<void, Omit<Outcome, "seconds">> | undefined;
    let hasReturned = false;
    const runQuantum = () => {
      do step = this.#steps.next(); while (!step.done && performance.now() < end);
      hasReturned = true;
    };
    const [watchdog, { audit }] = [this.#watchdog, this.#replication];
    const run = watchdog && left < Infinity
      ? () => watchdog(runQuantum, left + GRACE_SECONDS)
      : runQuantum;
    if (audit) audit.listenDuring(run);
    else run();

    const seconds = this.#seconds += (performance.now() - start) / 1000;
    if (hasReturned && seconds < timeLimit) {
      return step!.done ? { ...step!.value, seconds } : undefined;
    }
    const { warnings } = this.#replication.inspector;
    return { ...overTime(timeLimit, this.time, hasReturned), evidence: { warnings }, seconds };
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
    outcome = yield* replication.measure();
  } catch (error) {
    // A misspelt name is often the cause.
    outcome = { error: describeError(error), evidence: { warnings } };
    if (errorKindOf(error) === "spin") outcome.spun = true;
  }
  // What led up to an error is the most useful log of all, so it is kept.
  if (spool) outcome.log = spool.close();
  if (replication.named !== undefined) outcome.named = replication.named;
  if (replication.shifts !== undefined) outcome.shifts = replication.shifts;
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
