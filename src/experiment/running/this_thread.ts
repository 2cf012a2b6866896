import { TempFolder } from "../logging/temp_folder.ts";
import type { Model } from "../model/model.ts";
import { Attempt, makeWatchdog, type Watchdog } from "../replication/attempt.ts";
import { guardHeap, type HeapGauge, makeHeapGauge } from "../replication/heap_guard.ts";
import type { Batch, Executor } from "../shared/executor.ts";
import { makeTrap, type RejectionTrap, withRejections } from "../replication/rejections.ts";

/**
 * Experiments that share a thread take turns by the batch. A model may keep variables outside
 * `setup`, which two replications at once would mix up.
 */
let turn: Promise<unknown> = Promise.resolve();

/** Lets the host deliver a signal, or paint. A timer would idle for a millisecond or more. */
function pause(): Promise<unknown> {
  return new Promise((resolve) => (Reflect.get(globalThis, "setImmediate") ?? setTimeout)(resolve));
}

/** `onYield` hears each time that the model has let the thread go. */
export function inThisThread(model: Model, onYield?: () => void): Executor {
  let watchdog: Watchdog | undefined;
  let trap: RejectionTrap | undefined;
  let gauge: HeapGauge | undefined;
  let closed = false;

  async function run(batch: Batch) {
    trap ??= await makeTrap();
    gauge ??= await makeHeapGauge();
    await pause();
    for (const task of batch.left) {
      if (task.timeLimit !== undefined) watchdog ??= await makeWatchdog();
      const tempFolder = task.logFolder === undefined
        ? undefined
        : await TempFolder.at(task.logFolder);
      if (closed) return;
      const [attempt, since] = [new Attempt(model, task, watchdog, tempFolder), performance.now()];
      const lookAtHeap = guardHeap(gauge, model, task, true);
      const reasons: unknown[] = [];
      let outcome;
      while (true) {
        const [result, more] = await trap(
          () => closed ? undefined : attempt.advance(),
          () => {
            attempt.leave();
            // Async code lets a signal in before its first quantum is over.
            if (attempt.isAsync) batch.running = { task, since, time: attempt.time };
          },
        );
        reasons.push(...more.slice(0, 1));
        onYield?.();
        if ((outcome = result ?? lookAtHeap(attempt.time)) !== undefined) break;
        batch.running = { task, since, time: attempt.time };
        await pause();
        if (closed) return;
      }
      batch.finish(task, withRejections(outcome, reasons));
      if (outcome.seconds > 0.1) return;
    }
  }

  return {
    lanes: 1,
    batchSeconds: 0.05,
    run(batch) {
      const done = turn.then(() => run(batch));
      turn = done.catch(() => {});
      return done;
    },
    close() {
      closed = true;
      return Promise.resolve();
    },
  };
}
