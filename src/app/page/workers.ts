import type { Batch, Executor } from "../../experiment/shared/executor.ts";
import type { Task } from "../../experiment/shared/task.ts";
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
