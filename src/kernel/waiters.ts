// Who waits for an event. It has one waiter, which may be a set of several.

import type { Event } from "./event.ts";
import { AWAITED, KEEP, SUSPENDED } from "./flags.ts";

/** A process, a combination or a callback. No method may throw. */
export interface Waiter {
  /** The event was processed. Its outcome is passed along, which is faster than reading it. */
  _notify(event: Event, failed: boolean, value: unknown): void;
  /** The event was cancelled. */
  _cancelled(event: Event): void;
  /** The event is a claim that was granted just now, and will be processed later. */
  _granted?(event: Event): void;
  /** It settles a promise. */
  readonly _isAsync?: boolean;
  /** It resumes none of the model's code, and so starts no promise callback. */
  readonly _isInert?: boolean;
}

/** A function as a waiter. What it throws comes out of `run()` once all waiters are told. */
export class Callback implements Waiter {
  constructor(readonly fn: (event: Event) => void, readonly onCancel?: () => void) {}

  _notify(event: Event): void {
    try {
      this.fn(event);
    } catch (error) {
      event._context.engine.raise(error);
    }
  }

  _cancelled(): void {
    this.onCancel?.();
  }
}

/** Several waiters as one, in the order added. Most events have one, and so need no collection. */
class WaiterSet implements Waiter {
  readonly members: Set<Waiter>;

  constructor(first: Waiter, second: Waiter) {
    this.members = new Set<Waiter>().add(first).add(second);
  }

  /** Takes a member out, and returns what waits then. */
  without(member: Waiter): Waiter {
    this.members.delete(member);
    return this.members.size === 1 ? this.members.values().next().value! : this;
  }

  _notify(event: Event, failed: boolean, value: unknown): void {
    event._flags |= KEEP;
    for (const member of this.members) member._notify(event, failed, value);
  }

  _cancelled(event: Event): void {
    for (const member of this.members) member._cancelled(event);
  }

  _granted(event: Event): void {
    for (const member of [...this.members]) member._granted?.(event);
  }
}

/** Adding one twice is the same as once. */
export function addWaiter(event: Event, waiter: Waiter): void {
  const present = event._waiter;
  if (present === null) event._waiter = waiter;
  else if (present instanceof WaiterSet) present.members.add(waiter);
  else if (present !== waiter) event._waiter = new WaiterSet(present, waiter);
  if ((event._flags & SUSPENDED) !== 0) event._combination!.resume();
}

export function removeWaiter(event: Event, waiter: Waiter): void {
  const present = event._waiter;
  event._flags |= AWAITED;
  if (present === waiter) event._waiter = null;
  else if (present instanceof WaiterSet) event._waiter = present.without(waiter);
}

export function hasWaiter(event: Event, waiter: Waiter): boolean {
  const present = event._waiter;
  return present === waiter || (present instanceof WaiterSet && present.members.has(waiter));
}

export function waitersOf({ _waiter: present }: Event): Iterable<Waiter> {
  return present instanceof WaiterSet ? present.members : present === null ? [] : [present];
}

/** Whether the event must outlast `waiter`: it is kept, or has another waiter. */
export function outlasts(event: Event, waiter: Waiter | null): boolean {
  const present = event._waiter;
  return (event._flags & KEEP) !== 0 || (present !== null && present !== waiter);
}
