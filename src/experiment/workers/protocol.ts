// What a pool and its workers say to each other. All of it is plain JSON.
import type { WhereAnswer, WhereQuery } from "../model/grid.ts";
import type { Outcome, Task } from "../shared/task.ts";
import type { FileAccess } from "../sources/reads.ts";
import type { PackedError } from "./packed_error.ts";

/** The first request loads the model. With `watch`, the worker tells what the model is made of. */
export type PoolRequest = { load: string; watch: boolean } | { tasks: Task[] } | {
  askWhere: WhereQuery;
};

export type PoolReply =
  /** The parameters and the duration are text, because JSON has no `Infinity`. */
  | {
    loaded: { name: string; timeUnit: string; warmUp: number; duration: string };
    params: TextParam[];
    hasWhere: boolean;
  }
  | { loadError: PackedError }
  /** The URLs of files that the model has loaded or read, and that were not told before. */
  | { sources: string[]; touches: FileAccess[] }
  /** Of the next task in the request. */
  | { outcome: Outcome }
  | { time: number }
  /** A list of replies, in JSON. */
  | { several: string }
  /** The points that the model's `where` allows, or why it could not say. */
  | { allowed: WhereAnswer | string }
  /** The worker is free. It may have left tasks. */
  | { done: true }
  | { death: Death };

export type TextParam = [name: string, type: string, text: string];

export interface Death {
  reason: string;
  /** Whether it looks like a lack of memory. */
  isSudden: boolean;
  /** Whether it was a signal that a person or the system may have sent, whatever the model did. */
  isFromOutside?: boolean;
}

/** A worker ends its request after a task that took this many seconds. */
export const LONG_TASK = 0.5;

/** A thread or a process that serves requests. */
export interface Channel {
  send(request: PoolRequest): void;
  stop(): Promise<void>;
}
