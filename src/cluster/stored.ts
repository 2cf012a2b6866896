// What Redis holds. Later releases may add fields, and must read those without them.
import type { Outcome, Task } from "../experiment/shared/task.ts";
import type { LateFile } from "./late_files.ts";

/** All that a job holds. Its outcomes go to the stream of its run. */
export interface JobData {
  version: 1;
  run: string;
  tasks: Task[];
}

/** An entry in the stream of a run. */
export interface StreamEntry {
  version: 1;
  outcomes: [key: string, outcome: Outcome][];
  /** The limit that they ran under. */
  timeLimit?: number;
  read?: LateFile[];
  /** Marks a finished run. The entries before it must not be reused. */
  finished?: true;
}

/** What a job that has lasted a while is doing. */
export interface Heartbeat {
  key: string;
  seconds: number;
  time?: number;
}

export function keyOf({ key, scenario, replication }: Task): string {
  return `${key ?? scenario}/${replication}`;
}
