import type { Batch, Executor } from "../../experiment/shared/executor.ts";
import type { Outcome, Task } from "../../experiment/shared/task.ts";
import type { Thread } from "./thread.ts";

const MOST_WORKERS = 8;

/** Runs replications in Web Workers. `onLost` hears of one that ended its worker, and must stop the run. */
export function inWorkers(
  startThread: () => Thread,
  seconds: number,
  onLost: (task: Task, why: Error, time: number | undefined) => void,
): Executor {
  const [all, idle] = [[] as Thread[], [] as Thread[]];
  let isClosed = false;
  return {
    lanes: Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS),
    batchSeconds: 0.2,
    async run(batch: Batch) {
      const thread = idle.pop() ?? all[all.push(startThread()) - 1];
      await thread.outline.catch(() => {});
      for (const task of batch.left) {
        const running: Batch["running"] = batch.running = { task, since: performance.now() };
        thread.onTime = (time) => running.time = time;
        try {
          batch.finish(task, await thread.ask(seconds, "replicate", task));
        } catch (error) {
          return void (isClosed || onLost(task, error as Error, running.time));
        }
      }
      idle.push(thread);
    },
    close() {
      isClosed = true;
      for (const thread of all) thread.end();
      return Promise.resolve();
    },
  };
}

/** Runs no task twice, so that what was finished can be summed up again. */
export function remembering(executor: Executor): Executor {
  const known = new Map<string, Outcome>();
  const keyOf = ({ scenario, replication }: Task) => `${scenario} ${replication}`;
  return {
    ...executor,
    run(batch: Batch) {
      const finish = batch.finish.bind(batch);
      for (const task of batch.left) {
        if (known.has(keyOf(task))) finish(task, known.get(keyOf(task))!);
      }
      batch.finish = (task, outcome) => {
        known.set(keyOf(task), outcome);
        finish(task, outcome);
      };
      return batch.left.size > 0 ? executor.run(batch) : Promise.resolve();
    },
  };
}
