// The steps of an event's life: it is triggered and then fires, or else it is cancelled.

import type { Event } from "./event.ts";
import { AWAITED, CANCELLED, DEFUSED, FAILED, PROCESSED, SCHEDULED } from "./flags.ts";

/** Schedules the event for now. */
export function trigger(event: Event, value: unknown): void {
  event._value = value;
  event._flags |= SCHEDULED;
  event._context.engine.addDue(event);
}

export function triggerWithPriority(event: Event, value: unknown, priority: number): void {
  event._value = value;
  event._flags |= SCHEDULED;
  event._context.engine.callAt(
    -Infinity,
    priority,
    () => event.state === "scheduled" && fire(event),
  );
}

export function triggerFailure(event: Event, error: unknown): void {
  event._flags |= FAILED;
  trigger(event, error);
}

/** Tells the waiters that the event has happened. */
export function fire(event: Event): void {
  const waiter = event._waiter;
  const failed = ((event._flags |= PROCESSED) & FAILED) !== 0;
  if (waiter !== null) {
    event._waiter = null;
    waiter._notify(event, failed, event._value);
  }
  if (failed && (event._flags & DEFUSED) === 0) event._context.engine.raise(event._value, event);
}

/** Marks the outcome of `event` as received by `by`, and returns whether it is a failure. */
export function receive(event: Event, by?: Event): boolean {
  if (((event._flags |= DEFUSED | AWAITED) & FAILED) === 0) return false;
  if (by !== undefined) event._context.engine.failures.pass(event, by);
  return true;
}

/** Tells the waiters that the event never will happen. */
export function markCancelled(event: Event): void {
  const waiter = event._waiter;
  event._flags |= CANCELLED;
  if (waiter === null) return;
  event._waiter = null;
  waiter._cancelled(event);
}
