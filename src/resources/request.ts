import { checkCount, checkPriority } from "../checks/arguments.ts";
import { noteBoolean } from "../checks/options.ts";
import type { Event } from "../kernel/event.ts";
import { POLITE } from "../kernel/flags.ts";
import { type Call, Claim, claimCall, type ClaimOptions } from "./claim.ts";
import type { Happening } from "./facility.ts";
import type { JointRequest } from "./request_all.ts";
import type { Resource } from "./resource.ts";
import type { Held } from "./units.ts";

const REQUEST = claimCall("request", "amount", "preempt");

/** Options for `resource.request()`. */
export interface RequestOptions extends ClaimOptions {
  /** How many units, granted all at once. Default 1. */
  amount?: number;
  /** Whether it may evict holders of a preemptive resource. Default true. */
  preempt?: boolean;
}

/** A claim on units of a {@linkcode Resource}. Its value is itself. `using` releases it. */
export class Request extends Claim<Request> {
  /** @ignore @internal */ declare readonly _facility: Resource;
  /** How many units it asks for. */
  declare readonly amount: number;
  /** @ignore @internal Null unless it holds them now. */ declare _units: Held | null;
  /** @ignore @internal Kept only on a preemptive resource. */ declare _heldSince: number;
  /** @ignore @internal The `requestAll` that it is a part of. */ declare _whole:
    | JointRequest
    | null;

  /** @ignore @internal */
  constructor(resource: Resource, options: RequestOptions | undefined, call: Call = REQUEST) {
    super(resource, options, call);
    this.amount = 1;
    this._units = null;
    this._heldSince = 0;
    this._whole = null;
    if (options === undefined) return;
    this.amount = checkCount("request", "amount", options.amount ?? 1);
    const { preempt } = options;
    if (!noteBoolean(this._env._warner, "preempt", preempt, preempt !== false)) {
      this._flags |= POLITE;
    }
  }

  /** The index of the unit that it holds now (the lowest, if several), counting from 0. */
  get unit(): number | undefined {
    return typeof this._units === "number" ? this._units : this._units?.[0].start;
  }

  /** Lower is served first, and evicted last. A change keeps the time waited. */
  get priority(): number {
    return this._priority;
  }

  set priority(priority: number) {
    if (this._whole !== null) this._whole.priority = priority;
    else {
      this._facility._reorder(this, checkPriority("set priority", priority));
      this._env._settle();
    }
  }

  /**
   * Gives the units back, or withdraws the request if it still waits. Returns the release event.
   */
  release(): Event<void> {
    if (this._state === "idle") (this._whole ?? this).cancel();
    return this._facility._release(this);
  }

  /** Calls `release()`. */
  override [Symbol.dispose](): void {
    this.release();
  }

  /** @ignore @internal */
  override _describe(): string {
    return `${
      this.amount === 1 ? "a unit" : `${this.amount} units`
    } of ${this._facility._quoted()}`;
  }

  /** @ignore @internal A part reports in the name of the whole. */
  override _report(happening: Happening): void {
    this._facility._probe?.(happening, this._whole ?? this);
  }

  /** @ignore @internal */
  _leaveQueue(): void {
    this._facility._dequeue(this);
  }

  /** @ignore @internal */
  override _giveBack(): void {
    if (this._units === null) return;
    this._facility._unseat(this);
    this._env._unsettle(this._facility);
  }

  /** @ignore @internal */
  override _whyNever(): string | undefined {
    const resource = this._facility;
    const most = resource._mostCapacity();
    if (this.amount <= most) return undefined;
    return `it can never be met, as the capacity of ${resource._quoted()} is ` +
      (most > resource.capacity ? `at most ${most}` : most);
  }
}
