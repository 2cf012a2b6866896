import type { Outcome, Spooled, Task } from "./task.ts";

/** Where replications run: in this thread, on worker threads, or on other machines. */
export interface Executor {
  /** How many batches it can use at once. It may change. */
  readonly lanes: number;
  /** How long a batch should take, for the cost of handing it over not to count. */
  readonly batchSeconds: number;
  /** Settles when the lane is free again. Tasks that it leaves go into other batches. */
  run(batch: Batch): Promise<void>;
  /** Where replications keep their logs on other machines: reads one, piece by piece. */
  readLog?(log: Spooled): AsyncIterable<string>;
  /** `isFinished` if the run got all that it asked for. Batches under way may never settle. */
  close(isFinished?: boolean): Promise<void>;
}

/** An experiment or an optimization, as an executor that stores outcomes must know it. */
export interface Work<T extends { interrupted: boolean }> {
  /** A task of each scenario. With `variation`, they say all that sets its outcomes apart. */
  pattern: Task[];
  variation?: unknown;
  /** Whether it may ask for a replication of this number. */
  wants(replication: number): boolean;
  carryOut(executor: Executor): Promise<T>;
}

/** A task under way. */
export interface Running {
  task: Task;
  /** When it began, by `performance.now()`. */
  since: number;
  /** The model time that it last reported. */
  time?: number;
}

/** Tasks that one lane runs in turn. */
export class Batch {
  /** Those without an outcome, in order. Any that have not begun may be taken away. */
  readonly left: Set<Task>;
  running: Running | undefined;
  readonly #onOutcome: (task: Task, outcome: Outcome) => void;

  constructor(tasks: Iterable<Task>, onOutcome: (task: Task, outcome: Outcome) => void) {
    this.left = new Set(tasks);
    this.#onOutcome = onOutcome;
  }

  finish(task: Task, outcome: Outcome): void {
    if (this.running?.task === task) this.running = undefined;
    if (this.left.delete(task)) this.#onOutcome(task, outcome);
  }
}

export function secondsSince(since: number): number {
  return (performance.now() - since) / 1000;
}
