import type { Executor } from "../shared/executor.ts";
import type { Plan } from "../shared/plan.ts";
import type { Outcome, Task } from "../shared/task.ts";
import { dispatch } from "./dispatch.ts";
import { OutcomeStore } from "./outcome_store.ts";
import { Stragglers } from "./stragglers.ts";

/** Runs tasks, and gives their outcomes in order, or nothing after a signal. */
export type ExtraRuns = (tasks: Task[]) => Promise<Outcome[] | undefined>;

/** For runs that follow the `done` ones of a study. They write no log, and record no details. */
export function extraRuns({ options }: Plan, executor: Executor, done: number): ExtraRuns {
  const { signal, onProgress } = options;
  return async (given) => {
    const tasks = given.map(({ log: _, logFolder: __, ...task }): Task => ({
      ...task,
      details: "none",
    }));
    const [outcomes, stragglers] = [new Map<Task, Outcome>(), new Stragglers()];
    const store = await OutcomeStore.open();
    const total = done + tasks.length;
    await dispatch(tasks, executor, {
      onOutcome(task, outcome) {
        outcomes.set(task, store.pack(task, outcome, tasks.length));
        stragglers.note(task, outcome);
        onProgress?.({ done: ++done, total });
      },
      onRunning: stragglers.teller((slow) => onProgress?.({ done, total, slow })),
    }, signal);
    return outcomes.size < tasks.length ? undefined : tasks.map((task) => outcomes.get(task)!);
  };
}
