import type { Model } from "../model/model.ts";
import { type Outcome, replicate, type Task } from "./replicate.ts";

/** Where replications run: in this thread, on worker threads, or on other machines. */
export interface Executor {
  /** How many batches it can use at once. It may change. */
  readonly lanes: number;
  /** How long a batch should take, for the cost of handing it over not to count. */
  readonly batchSeconds: number;
  /** The outcomes, in the order of the tasks. */
  run(batch: Task[]): Promise<Outcome[]>;
  close(): Promise<void>;
}

export function inThisThread(model: Model): Executor {
  return {
    lanes: 1,
    batchSeconds: 0.05,
    async run(batch) {
      // Lets the host deliver a signal, or paint.
      await new Promise((resolve) => setTimeout(resolve));
      return batch.map((task) => replicate(model, task));
    },
    close: () => Promise.resolve(),
  };
}

/** Runs the tasks in batches, sized by how long each scenario has taken. Ends early on `signal`. */
export function dispatch(
  tasks: Task[],
  executor: Executor,
  onOutcome: (task: Task, outcome: Outcome) => void,
  signal: AbortSignal | undefined,
): Promise<void> {
  const secondsByScenario: number[] = [];
  let [next, running, ended] = [0, 0, false];

  function nextBatch(): Task[] {
    // Batches shrink towards the end, so that all lanes finish together.
    const most = Math.ceil((tasks.length - next) / (2 * executor.lanes - 1));
    const batch = [tasks[next++]];
    const cost = ({ scenario }: Task) => secondsByScenario[scenario] ?? Infinity;
    for (let seconds = cost(batch[0]); batch.length < Math.min(most, 2000);) {
      if ((seconds += cost(tasks[next])) > executor.batchSeconds) break;
      batch.push(tasks[next++]);
    }
    return batch;
  }

  return new Promise((resolve, reject) => {
    // Workers can join while every lane is busy.
    const timer = setInterval(fill, 250);
    const finish = () => end(resolve);
    function end(settle: () => void) {
      ended = true;
      clearInterval(timer);
      signal?.removeEventListener("abort", finish);
      settle();
    }
    function fill() {
      if (signal?.aborted || (next === tasks.length && running === 0)) return finish();
      for (; !ended && next < tasks.length && running < executor.lanes; running++) {
        const batch = nextBatch();
        executor.run(batch).then((outcomes) => {
          if (ended) return;
          outcomes.forEach((outcome, index) => {
            secondsByScenario[batch[index].scenario] = outcome.seconds;
            onOutcome(batch[index], outcome);
          });
          running--;
          fill();
        }).catch((error) => end(() => reject(error)));
      }
    }
    signal?.addEventListener("abort", finish);
    fill();
  });
}
