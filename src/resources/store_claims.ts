import type { Timeout } from "../kernel/timeout.ts";
import { Callback } from "../kernel/waiter.ts";
import { claimCall, type ClaimOptions } from "./claim.ts";
import { Transfer } from "./exchange.ts";
import type { OrderedQueue } from "./ordered_queue.ts";
import type { Entry } from "./shelf.ts";
import type { Store } from "./store.ts";

const [PUT, GET] = [claimCall("put"), claimCall("get", "filter")];
const GET_BATCH = claimCall("getBatch", "size", "maxWait");

export class Put<T> extends Transfer<void> {
  declare readonly _facility: Store<T>;
  declare readonly _item: T;
  declare _entry: Entry<T> | null;

  constructor(store: Store<T>, item: T, options: ClaimOptions | undefined) {
    super(store, options, PUT);
    this._item = item;
    this._entry = null;
  }

  _queue(): OrderedQueue<Transfer<unknown>> {
    return this._facility._puts;
  }

  _fits(): boolean {
    return this._facility._hasRoom(1);
  }

  _take(): void {
    this._entry = this._facility._shelf.add(this._item);
    this._succeed();
  }

  override _canGiveBack(): boolean {
    return this._entry!.shelved;
  }

  override _giveBack(): void {
    this._facility._shelf.remove(this._entry!);
  }

  override _describe(): string {
    return `room in ${this._facility._quoted()}`;
  }
}

export class Get<T> extends Transfer<T> {
  declare readonly _facility: Store<T>;
  declare _entry: Entry<T> | null;

  constructor(store: Store<T>, options: ClaimOptions | undefined) {
    super(store, options, GET);
    this._entry = null;
  }

  _queue(): OrderedQueue<Transfer<unknown>> {
    return this._facility._gets;
  }

  _fits(): boolean {
    return this._facility.size > 0;
  }

  _take(): void {
    this._entry = this._facility._shelf.takeFirst();
    this._succeed(this._entry.item);
  }

  /** While it does not fit, the store is empty, so no get behind it fits either. */
  override _unblock(): void {}

  override _canGiveBack(): boolean {
    return this._facility._hasRoom(1);
  }

  override _giveBack(): void {
    this._facility._shelf.shelve(this._entry!);
  }

  override _describe(): string {
    return `an item from ${this._facility._quoted()}`;
  }
}

export class BatchGet<T> extends Transfer<T[]> {
  declare readonly _facility: Store<T>;
  readonly #size: number;
  readonly #maxWait: number;
  #entries: Entry<T>[] = [];
  /** Runs from when the batch is at the head of the queue with an item there for it. */
  #timer: Timeout | null = null;

  constructor(store: Store<T>, size: number, maxWait: number, options: ClaimOptions) {
    super(store, options, GET_BATCH);
    this.#size = size;
    this.#maxWait = maxWait;
  }

  _queue(): OrderedQueue<Transfer<unknown>> {
    return this._facility._gets;
  }

  _fits(): boolean {
    return this._facility.size >= (this.#timer?._state === "processed" ? 1 : this.#size);
  }

  _take(): void {
    const store = this._facility;
    this.stopTimer();
    this.#entries = Array.from(
      { length: Math.min(this.#size, store.size) },
      () => store._shelf.takeFirst(),
    );
    this._unblock();
    this._succeed(this.#entries.map(({ item }) => item));
  }

  override _unblock(): void {
    this._env._unsettle({ _retry: () => this._facility._tryGets(true) });
  }

  /** Puts get the room only now, so that the grant can be undone until it is delivered. */
  override _process(): void {
    this._env._unsettle(this._facility);
    super._process();
  }

  startTimer(): void {
    if (this.#timer !== null || this.#maxWait === Infinity) return;
    this._facility._timedBatches.add(this);
    // Last in its instant, so that an item that arrives on the deadline is in the batch.
    this.#timer = this._env._timeoutAt(this._env.now + this.#maxWait, Infinity);
    this.#timer._addWaiter(new Callback(() => this._facility._settleNow()));
  }

  stopTimer(): void {
    this._facility._timedBatches.delete(this);
    if (this.#timer?._state === "scheduled") this.#timer._cancel();
    this.#timer = null;
  }

  override _leaveQueue(): void {
    this._queue().remove(this);
    this.stopTimer();
    this._unblock();
  }

  override _canGiveBack(): boolean {
    return this._facility._hasRoom(this.#entries.length);
  }

  override _giveBack(): void {
    for (const entry of this.#entries.toReversed()) this._facility._shelf.shelve(entry);
  }

  override _describe(): string {
    return `a batch of ${this.#size} from ${this._facility._quoted()}`;
  }

  override _whyNever(): string | undefined {
    const { capacity } = this._facility;
    if (this.#size <= capacity || this.#maxWait < Infinity) return undefined;
    return `it can never be met, as the capacity is ${capacity}`;
  }
}
