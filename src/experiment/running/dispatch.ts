import { Batch, type Executor, type Running, secondsSince } from "../shared/executor.ts";
import type { Outcome, Task } from "../shared/task.ts";

/** After this many seconds on one task, the rest of its batch goes to other lanes. */
const OVERDUE = 2;

export interface DispatchListener {
  onOutcome(task: Task, outcome: Outcome): void;
  /** Called a few times a second for each task under way. */
  onRunning(running: Running): void;
}

/**
 * Runs the tasks in batches, sized by how long each scenario has taken. On `signal` it ends early,
 * and gives the tasks that were under way. `secondsByScenario` can carry over from an earlier round.
 */
export function dispatch(
  tasks: Task[],
  executor: Executor,
  listener: DispatchListener,
  signal: AbortSignal | undefined,
  secondsByScenario: number[] = [],
): Promise<Running[]> {
  /** In reverse order, so that `pop` gives the next. */
  const waiting = [...tasks].reverse();
  const batches = new Set<Batch>();
  let ended = false;

  function nextTasks(): Task[] {
    // Batches shrink towards the end, so that all lanes finish together.
    const most = Math.ceil(waiting.length / (2 * executor.lanes - 1));
    const next = [waiting.pop()!];
    const cost = ({ scenario }: Task) => secondsByScenario[scenario] ?? Infinity;
    for (let seconds = cost(next[0]); next.length < Math.min(most, 2000);) {
      if ((seconds += cost(waiting.at(-1)!)) > executor.batchSeconds) break;
      next.push(waiting.pop()!);
    }
    return next;
  }

  function takeBack(batch: Batch, but?: Task) {
    for (const task of [...batch.left].reverse()) {
      if (task !== but && batch.left.delete(task)) waiting.push(task);
    }
  }

  return new Promise((resolve, reject) => {
    const timer = setInterval(() => guarded(look), 250);
    const finish = () => end(() => resolve([...batches].flatMap(({ running }) => running ?? [])));
    function end(settle: () => void) {
      ended = true;
      clearInterval(timer);
      signal?.removeEventListener("abort", finish);
      settle();
    }
    function guarded(action: () => void) {
      try {
        if (!ended) action();
      } catch (error) {
        end(() => reject(error));
      }
    }
    function look() {
      for (const batch of batches) {
        const { running } = batch;
        if (running === undefined) continue;
        if (secondsSince(running.since) > OVERDUE) takeBack(batch, running.task);
        listener.onRunning(running);
      }
      // Workers can join while every lane is busy.
      fill();
    }
    function fill() {
      if (signal?.aborted || waiting.length + batches.size === 0) return finish();
      while (!ended && waiting.length > 0 && batches.size < executor.lanes) {
        const batch = new Batch(nextTasks(), (task, outcome) => {
          secondsByScenario[task.scenario] = outcome.seconds;
          guarded(() => listener.onOutcome(task, outcome));
        });
        batches.add(batch);
        executor.run(batch).then(() => {
          batches.delete(batch);
          takeBack(batch);
          guarded(fill);
        }, (error) => end(() => reject(error)));
      }
    }
    signal?.addEventListener("abort", finish);
    fill();
  });
}
