import type { Event } from "./event.ts";
import { SHARED } from "./flags.ts";

/** Whatever waits on an event: a process, an operator or a callback. No method may throw. */
export interface Waiter {
  /** The event was processed. Its outcome is passed along, which is faster than reading it. */
  _notify(event: Event, failed: boolean, value: unknown): void;
  /** The event was cancelled. */
  _cancelled(event: Event): void;
  /** The event is a claim that was granted just now, and will be processed later. */
  _granted?(event: Event): void;
}

/** A function as a waiter. What it throws comes out of `run()` once all waiters are told. */
export class Callback implements Waiter {
  constructor(readonly fn: (event: Event) => void) {}

  _notify(event: Event): void {
    try {
      this.fn(event);
    } catch (error) {
      event._env._raise(error);
    }
  }

  _cancelled(): void {}
}

/** Several waiters as one, in the order added. Most events have one, and so need no collection. */
export class Crowd implements Waiter {
  readonly members: Set<Waiter>;

  constructor(first: Waiter, second: Waiter) {
    this.members = new Set<Waiter>().add(first).add(second);
  }

  _notify(event: Event, failed: boolean, value: unknown): void {
    event._flags |= SHARED;
    for (const member of this.members) member._notify(event, failed, value);
  }

  _cancelled(event: Event): void {
    for (const member of this.members) member._cancelled(event);
  }

  _granted(event: Event): void {
    for (const member of [...this.members]) member._granted?.(event);
  }
}
