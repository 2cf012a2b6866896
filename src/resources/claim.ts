import { checkObject, checkPriority } from "../checks/arguments.ts";
import { noteBoolean, noteOptions } from "../checks/options.ts";
import { type CallOff, Event, type Grant } from "../kernel/event.ts";
import { EVICTED, EVICTOR, FAILED, KEEP, SPARE } from "../kernel/flags.ts";
import type { Process } from "../kernel/process.ts";
import type { Waiter } from "../kernel/waiter.ts";
import type { Facility, Happening } from "./facility.ts";
import { type Linked, OrderedQueue } from "./ordered_queue.ts";

/** @internal A method that makes claims, and the options that it takes. */
export interface Call {
  name: string;
  options: readonly string[];
}

/** @internal */
export function claimCall(name: string, ...more: string[]): Call {
  return { name, options: [...more, "priority", "keep"] };
}

/** The options that every claim takes. */
export interface ClaimOptions {
  /** Lower is served first, and equals in their order of arrival. Default 0. */
  priority?: number;
  /** Stay in the queue after an interrupt, or after losing a `firstOf`. */
  keep?: boolean;
}

/**
 * A request, put, get or wait: an event that is triggered when it is granted. One that still waits
 * is withdrawn by `cancel()`, by an interrupt, by losing a `firstOf`, and at the end of `using`.
 */
export abstract class Claim<T = unknown> extends Event<T> implements Disposable {
  /** @ignore @internal */ declare readonly _facility: Facility;
  /** @ignore @internal The process that made the claim. */ declare readonly _owner:
    | Process
    | null;
  /** @ignore @internal */ declare _since: number;
  /** @ignore @internal */ declare _priority: number;
  /** @ignore @internal */ declare _arrival: number;
  /** @ignore @internal The step in which it was granted, or -1. */ declare _grantStep: number;
  /** @ignore @internal */ declare _ahead: Linked | null;
  /** @ignore @internal */ declare _behind: Linked | null;
  /** @ignore @internal */ declare slot: number;

  /** @ignore @internal */
  constructor(facility: Facility, options: ClaimOptions | undefined, call: Call) {
    const env = facility._environment;
    super(env);
    this._facility = facility;
    this._owner = env._agenda.instant.active;
    this._since = env.now;
    this._priority = 0;
    this._arrival = ++env._claims;
    this._grantStep = -1;
    this._ahead = null;
    this._behind = null;
    this.slot = 0;
    if (options !== undefined) this._configure(options, call);
  }

  /**
   * Withdraws the claim. Throws if it was granted, and returns false if it was withdrawn before.
   */
  override cancel(): boolean {
    if (this._state === "idle" || this._state === "cancelled") return super.cancel();
    throw new Error(
      `Cannot cancel ${this._describe()}: it is already granted. Release a request, and take a ` +
        "get's item from its value",
    );
  }

  /** Withdraws the claim if it still waits. */
  [Symbol.dispose](): void {
    if (this._state === "idle") this.cancel();
  }

  /**
   * @ignore @internal Leaves its queue, and has the queue tried again if that may let another claim
   * in.
   */
  abstract _leaveQueue(): void;

  /** @ignore @internal */
  _configure(options: ClaimOptions, call: Call): void {
    checkObject("make claim", "options", options, "{ priority: 1 } or { filter }");
    noteOptions(this._env._warner, call.name, options, call.options);
    this._priority = checkPriority("make claim", options.priority);
    if (noteBoolean(this._env._warner, "keep", options.keep)) this._flags |= KEEP;
  }

  /** @ignore @internal Whether `_giveBack` is possible. */
  _canGiveBack(): boolean {
    return true;
  }

  /** @ignore @internal Reverses the effect of the grant. */
  _giveBack(): void {}

  /** @ignore @internal Why it can never be met as things stand, if it cannot. */
  _whyNever(): string | undefined {
    return undefined;
  }

  /** @ignore @internal */
  _report(happening: Happening): void {
    this._facility._probe?.(happening, this);
  }

  /**
   * @ignore @internal Call it last: a race that this decides calls off its other claims at once.
   */
  _succeed(value: T): void {
    this._grantStep = this._env._agenda.steps;
    this._trigger(value);
    this._report("grant");
    this._waiter?._granted?.(this);
  }

  /** @ignore @internal The user's filter or predicate threw, and whoever waits gets the error. */
  _failWith(error: unknown): void {
    this._leaveQueue();
    this._report("withdraw");
    this._triggerFailure(error);
  }

  /** @ignore @internal */
  override _checkTrigger(verb: string): never {
    throw new Error(
      `Cannot ${verb} ${this._describe()}: only its resource grants a claim, so yield it or ` +
        "cancel it",
    );
  }

  /** @ignore @internal */
  override _process(): void {
    if (this._grantStep >= 0) this._report("deliver");
    super._process();
  }

  /** @ignore @internal */
  override _cancel(): void {
    const waiting = this._state === "idle";
    if (waiting) {
      this._leaveQueue();
      this._report("withdraw");
    }
    super._cancel();
  }

  /** @ignore @internal */
  override _callOff(waiter: Waiter | null, since: number, why: CallOff): void {
    if (this._state === "cancelled" || this._outlasts(waiter)) return;
    if (why === "spare") this._flags |= SPARE;
    if (this._state === "idle") return this._cancel();
    const ours = this._grantStep >= since || (this._flags & EVICTED) !== 0;
    if (ours && this._canGiveBack()) this._undo();
  }

  /** @ignore @internal */
  _undo(): void {
    this._giveBack();
    this._report("undo");
    this._cancel();
  }

  /** @ignore @internal */
  override _grant(): Grant {
    if (this._grantStep < 0 || this._state === "cancelled") return "none";
    if (this._grantStep !== this._env._agenda.steps) return "final";
    if (!this._canGiveBack()) return "entangled";
    return (this._flags & EVICTOR) !== 0 ? "evictor" : "undoable";
  }

  /** @ignore @internal */
  override _hasServed(): boolean {
    return this._grantStep >= 0 && this._state !== "cancelled";
  }

  /** @ignore @internal */
  override _holdsOffInterrupts(): boolean {
    return this._state === "scheduled" && (this._flags & (EVICTED | FAILED)) === 0;
  }
}

/** @internal The order of every wait queue: by priority, then arrival. */
export function isAhead(a: Claim, b: Claim): boolean {
  return a._priority !== b._priority ? a._priority < b._priority : a._arrival < b._arrival;
}

/** @internal */
export function waitQueue<C extends Claim>(): OrderedQueue<C> {
  return new OrderedQueue<C>(isAhead);
}
