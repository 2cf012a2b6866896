import type { Event } from "./event.ts";

/** Whatever waits on an event: a process, an operator or a callback. No method may throw. */
export interface Waiter {
  /** The event was processed. */
  _notify(event: Event): void;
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
