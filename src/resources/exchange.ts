import { Claim, waitQueue } from "./claim.ts";
import { Facility } from "./facility.ts";
import type { OrderedQueue } from "./ordered_queue.ts";

/**
 * What a store and a container have in common: puts wait for room, and gets for contents.
 * @ignore
 */
export abstract class Exchange extends Facility {
  /** @ignore @internal */ readonly _puts: OrderedQueue<Transfer<unknown>> = waitQueue();
  /** @ignore @internal */ readonly _gets: OrderedQueue<Transfer<unknown>> = waitQueue();

  /** How many puts and gets wait. */
  get queueLength(): number {
    return this._puts.size + this._gets.size;
  }

  /** @ignore @internal Grants the head of the queue if it fits, or `all` in a row that do. */
  _try(queue: OrderedQueue<Transfer<unknown>>, all: boolean): void {
    do {
      const head = queue.first;
      if (head === null || !head._fits()) return;
      queue.remove(head);
      head._take();
    } while (all);
  }

  /** @ignore @internal The try that follows a put's arrival, or a get's delivery. */
  abstract _tryPuts(): void;

  /** @ignore @internal The try that follows a get's arrival, or a put's delivery. */
  abstract _tryGets(): void;

  /** @ignore @internal */
  _retry(): void {
    this._try(this._gets, true);
    this._try(this._puts, true);
  }

  /** @ignore @internal */
  _put<C extends Transfer<unknown>>(claim: C): C {
    if (this._puts.size === 0 && claim._fits()) {
      claim._take();
      return claim;
    }
    this._puts.add(claim);
    this._tryPuts();
    return this._joined(claim);
  }

  /** @ignore @internal */
  _waiting(): Claim[] {
    return [...this._puts.toArray(), ...this._gets.toArray()];
  }
}

/** @internal A put or a get. Each kind says when it fits, and what its grant does. */
export abstract class Transfer<T> extends Claim<T> {
  declare readonly _facility: Exchange;

  abstract _fits(): boolean;

  /** Changes the contents, and succeeds. */
  abstract _take(): void;

  abstract _queue(): OrderedQueue<Transfer<unknown>>;

  _leaveQueue(): void {
    const queue = this._queue();
    const blocksOthers = queue.first === this && !this._fits();
    queue.remove(this);
    if (blocksOthers) this._unblock();
  }

  /** Has the claims behind it tried, now that it is out of their way. */
  _unblock(): void {
    const queue = this._queue();
    this._env._unsettle({ _retry: () => this._facility._try(queue, true) });
  }

  override _process(): void {
    const exchange = this._facility;
    if (this._queue() === exchange._puts) exchange._tryGets();
    else exchange._tryPuts();
    this._env._settle();
    // The try may have decided a race that undid this claim.
    if (this._state === "scheduled") super._process();
  }

  override _undo(): void {
    this._env._unsettle(this._facility);
    super._undo();
  }
}
