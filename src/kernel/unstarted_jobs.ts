// Debug mode's search for a `use()` with no `yield*`, which does nothing at all.

import { sourceLine } from "../checks/warner.ts";
import type { Process } from "./process.ts";

/** Of those that were started, and of those that were not. The first ones are enough to tell. */
const MOST_KEPT = 2000;

export interface MadeJob {
  /** Such as `use() of "desk"`. */
  what: string;
  process: Process | undefined;
  callSite: Error;
}

export class UnstartedJobs {
  readonly #waiting = new Set<MadeJob>();
  readonly #started: MadeJob[] = [];

  get hasRoom(): boolean {
    return this.#waiting.size < MOST_KEPT && this.#started.length < MOST_KEPT;
  }

  add(job: Iterator<unknown>, made: MadeJob): void {
    this.#waiting.add(made);
    const start = (...input: [] | [unknown]) => {
      Reflect.deleteProperty(job, "next");
      if (this.#waiting.delete(made)) this.#started.push(made);
      return job.next(...input);
    };
    Object.defineProperty(job, "next", { value: start, configurable: true });
  }

  /**
   * A job may be kept for later, or dropped on purpose. So this gives one from each line none of
   * whose jobs began, if its process has ended or has come by there again.
   */
  forgotten(): MadeJob[] {
    if (this.#waiting.size === 0) return [];
    const sound = new Set(this.#started.map(({ callSite }) => sourceLine(callSite)));
    const makers = new Map<string, Set<Process | undefined>>();
    return [...this.#waiting].filter(({ process, callSite }) => {
      const line = sourceLine(callSite);
      if (sound.has(line)) return false;
      const earlier = makers.get(line) ?? new Set();
      if (process?.isAlive && !earlier.has(process)) {
        makers.set(line, earlier.add(process));
        return false;
      }
      sound.add(line);
      return true;
    });
  }
}
