import { checkPriority } from "../checks/arguments.ts";
import { noteBoolean, noteOptions } from "../checks/options.ts";
import type { Engine } from "./engine.ts";
import { Event } from "./event.ts";
import { CANCELLED, KEEP, LAST_SERIAL, PROCESSED, SCHEDULED, SERIAL_SHIFT } from "./flags.ts";
import { markCancelled } from "./lifecycle.ts";

const OPTIONS = ["priority", "keep"];

/** Options for `env.timeout()`. */
export interface TimeoutOptions {
  /** Among events due at the same time, lower goes first. Default 0. */
  priority?: number;
  /** Do not cancel the timeout when it loses a `firstOf`. */
  keep?: boolean;
}

/** An event that happens after a delay. Make one with `env.timeout()`. */
export class Timeout<T = unknown> extends Event<T> {
  /** The model time at which it fires. */
  declare readonly time: number;
  // With `rank` and `sequence` below, these make it a SchedulerItem.
  /** @ignore @internal */ declare slot: number;
  /** @ignore @internal Our schedulers need none, so it is on the prototype. */
  declare previous: Timeout | null;
  /** @ignore @internal */ declare next: Timeout | null;

  /** @ignore @internal */
  constructor(engine: Engine, time: number) {
    const { context } = engine;
    const serial = ++engine.timeouts - context.timeouts;
    if (serial === LAST_SERIAL) engine.renewContext();
    super(undefined as never);
    this._context = context;
    this._flags = SCHEDULED | serial << SERIAL_SHIFT;
    this._waiter = null;
    this.next = null;
    this.time = time;
    this.slot = 0;
  }

  /** What it was made with, unless it is cancelled. */
  override get value(): T | undefined {
    return (this._flags & CANCELLED) === 0 ? this._context.value as T : undefined;
  }

  /** @ignore @internal */
  get rank(): number {
    return this._context.rank;
  }

  /** @ignore @internal */
  get sequence(): number {
    return this._context.timeouts + (this._flags >> SERIAL_SHIFT);
  }

  /** @ignore @internal */
  override _describe(): string {
    return this.time === Infinity ? "a timeout that never fires" : `a timeout at ${this.time}`;
  }

  /** @ignore @internal The commonest event cannot fail, and is faster with code of its own. */
  override _process(): void {
    const waiter = this._waiter;
    this._flags |= PROCESSED;
    if (waiter === null) return this._context.engine.debugger?.suspect(this);
    this._waiter = null;
    waiter._notify(this, false, this._context.value);
  }

  /** @ignore @internal */
  override _cancel(): void {
    this._context.engine.removeTimeout(this);
    markCancelled(this);
  }
}

Timeout.prototype.previous = null;

/** @internal Sets its value and options. Call it before the timeout is scheduled. */
export function configureTimeout(timeout: Timeout, value: unknown, options?: TimeoutOptions): void {
  const { warner } = timeout._context.engine;
  noteOptions(warner, "timeout", options, OPTIONS);
  const rank = checkPriority("create timeout", options?.priority);
  if (noteBoolean(warner, "keep", options?.keep)) timeout._flags |= KEEP;
  if (rank === 0 && value === undefined) return;
  const context = timeout._context = timeout._context.copy();
  context.rank = rank;
  context.value = value;
}
