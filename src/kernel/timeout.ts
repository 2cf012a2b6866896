import { checkPriority } from "../checks/arguments.ts";
import { noteBoolean, noteOptions } from "../checks/options.ts";
import type { Environment } from "./environment.ts";
import { type CallOff, Event } from "./event.ts";
import { KEEP } from "./flags.ts";
import type { Waiter } from "./waiter.ts";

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
  // The other fields of a SchedulerItem.
  /** @ignore @internal */ declare rank: number;
  /** @ignore @internal 0 while it is not in the scheduler. */ declare sequence: number;
  /** @ignore @internal */ declare slot: number;
  /** @ignore @internal */ declare previous: Timeout | null;
  /** @ignore @internal */ declare next: Timeout | null;

  /** @ignore @internal */
  constructor(env: Environment, time: number, priority: number, value: T) {
    super(env);
    this._state = "scheduled";
    this._value = value;
    this.time = time;
    this.rank = priority;
    this.sequence = 0;
    this.slot = 0;
    this.previous = null;
  }

  /** @ignore @internal Call it before the timeout is scheduled. */
  _configure(options: TimeoutOptions): void {
    this.rank = checkPriority("create timeout", options?.priority);
    noteOptions(this._env._warner, "timeout", options, OPTIONS);
    if (noteBoolean(this._env._warner, "keep", options?.keep)) this._flags |= KEEP;
  }

  /** @ignore @internal */
  override _describe(): string {
    return this.time === Infinity ? "a timeout that never fires" : `a timeout at ${this.time}`;
  }

  /** @ignore @internal The commonest event cannot fail, and is faster with code of its own. */
  override _process(): void {
    const waiter = this._waiter;
    this._state = "processed";
    if (waiter === null) return this._env._debugger?.suspect(this);
    this._waiter = null;
    waiter._notify(this, false, this._value);
  }

  /** @ignore @internal */
  override _cancel(): void {
    this._env._agenda.removeTimeout(this);
    super._cancel();
  }

  /** @ignore @internal */
  override _callOff(waiter: Waiter | null, _since: number, why: CallOff): void {
    if (why !== "left" && this._state === "scheduled" && !this._outlasts(waiter)) this._cancel();
  }
}
