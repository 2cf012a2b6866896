import { type Running, secondsSince } from "../shared/executor.ts";
import type { Unfinished } from "../shared/plan.ts";
import type { Outcome, Task } from "../shared/task.ts";

/** A straggler has run this many times as long as the mean of the others, and at least so long. */
const [FACTOR, LEAST_SECONDS] = [10, 3];
/** With no other to compare it with. */
const LONE_SECONDS = 10;

/** Picks out the replications that have run far longer than those that finished. */
export class Stragglers {
  readonly #all = { count: 0, seconds: 0 };
  readonly #byScenario: { count: number; seconds: number }[] = [];
  readonly #toldAt = new WeakMap<Task, number>();

  note({ scenario }: Task, { seconds, cutShort }: Outcome): void {
    if (cutShort) return;
    for (const sum of [this.#all, this.#byScenario[scenario] ??= { count: 0, seconds: 0 }]) {
      sum.count++;
      sum.seconds += seconds;
    }
  }

  /** A listener for what is under way, which tells of each straggler. */
  teller(tell: (slow: Unfinished) => void): (running: Running) => void {
    return (running) => {
      const slow = this.#newsOf(running);
      if (slow) tell(slow);
    };
  }

  /** Describes it when it first is one, and again whenever its time has grown fourfold. */
  #newsOf(running: Running): Unfinished | undefined {
    const { task, since } = running;
    if (task.timeLimit !== undefined) return undefined;
    const { count, seconds } = this.#byScenario[task.scenario] ?? this.#all;
    const usual = count === 0 ? LONE_SECONDS : Math.max(LEAST_SECONDS, FACTOR * seconds / count);
    const taken = secondsSince(since);
    if (taken < Math.max(usual, 4 * (this.#toldAt.get(task) ?? 0))) return undefined;
    this.#toldAt.set(task, taken);
    return unfinishedOf(running);
  }
}

export function unfinishedOf({ task: { name, replication }, since, time }: Running): Unfinished {
  return {
    scenario: name!,
    replication,
    seconds: secondsSince(since),
    ...time !== undefined && { time },
  };
}
