import type { Grant } from "../kernel/event.ts";
import { Claim, claimCall, type ClaimOptions, waitQueue } from "./claim.ts";
import { Facility } from "./facility.ts";
import type { OrderedQueue } from "./ordered_queue.ts";

const WAIT = claimCall("a wait");

/**
 * What a barrier and a state have in common: their waiters take nothing, and leave together.
 * @ignore
 */
export abstract class Signal extends Facility {
  /** @ignore @internal */ readonly _queue: OrderedQueue<SignalWait<unknown>> = waitQueue();

  /** How many wait. */
  get queueLength(): number {
    return this._queue.size;
  }

  /** @ignore @internal Frees the waits that accept `value`, and returns how many. */
  _broadcast(value: unknown): number {
    let freed = 0;
    for (const wait of this._queue.toArray()) {
      if (wait._state === "idle" && wait._offer(value)) freed++;
    }
    this._environment._settle();
    return freed;
  }

  /** @ignore @internal */
  _waiting(): Claim[] {
    return this._queue.toArray();
  }

  /** @ignore @internal Nothing that another claim does can free a wait. */
  _retry(): void {}
}

/** @internal */
export class SignalWait<T> extends Claim<T> {
  declare readonly _facility: Signal;
  readonly #accepts: (value: T) => boolean;

  constructor(signal: Signal, accepts: (value: T) => boolean, options: ClaimOptions | undefined) {
    super(signal, options, WAIT);
    this.#accepts = accepts;
    signal._queue.add(this as SignalWait<unknown>);
  }

  _offer(value: T): boolean {
    try {
      if (!this.#accepts(value)) return false;
    } catch (error) {
      this._failWith(error);
      return false;
    }
    this._leaveQueue();
    this._succeed(value);
    return true;
  }

  _leaveQueue(): void {
    this._facility._queue.remove(this as SignalWait<unknown>);
  }

  /** It took nothing, so it can lose a race at any time. */
  override _grant(): Grant {
    return super._grant() === "none" ? "none" : "undoable";
  }

  override _hasServed(): boolean {
    return false;
  }

  override _describe(): string {
    return this._facility._quoted();
  }
}
