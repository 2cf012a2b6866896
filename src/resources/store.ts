import {
  checkCount,
  checkFunction,
  checkNotNegative,
  checkObject,
  invalid,
} from "../checks/arguments.ts";
import { noteOptions } from "../checks/options.ts";
import type { Environment } from "../kernel/environment.ts";
import { type Claim, type ClaimOptions, waitQueue } from "./claim.ts";
import { Exchange, type Transfer } from "./exchange.ts";
import { checkCapacity } from "./facility.ts";
import { FilteredGet, tryFilteredGets } from "./filtered_get.ts";
import type { OrderedQueue } from "./ordered_queue.ts";
import { Shelf, type StoreOrder } from "./shelf.ts";
import { BatchGet, Get, Put } from "./store_claims.ts";

const TRY_GET = ["filter"];

/** Options for a new {@linkcode Store}. */
export interface StoreOptions<T> {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** The most items that it can hold: 1 or more. Default `Infinity`. */
  capacity?: number;
  /** The order in which items leave. Default `"fifo"`. */
  order?: StoreOrder<T>;
  /** What it holds at first. */
  items?: Iterable<T>;
}

/** Options for `store.get()`. */
export interface GetOptions<T> extends ClaimOptions {
  /** Takes only an item that passes. It sees each item once, and must not act on the model. */
  filter?: (item: T) => boolean;
}

/** Options for `store.getBatch()`. */
export interface BatchOptions extends ClaimOptions {
  /** How many items make a full batch. */
  size: number;
  /** Take what there is, this long after the first item is available. Default `Infinity`. */
  maxWait?: number;
}

/**
 * Items that processes put and get: a buffer, a mailbox, a stock of parts. Any value is an item.
 *
 * @example
 * ```ts
 * import { Environment, Store } from "@tickless/sim";
 *
 * const env = new Environment();
 * const belt = new Store<string>(env, { capacity: 2 });
 * env.process(function* () {
 *   for (const part of ["nut", "bolt", "washer"]) yield belt.put(part);
 * });
 * env.process(function* () {
 *   while (true) {
 *     console.log(yield* belt.get(), env.now);
 *     yield env.timeout(3);
 *   }
 * });
 * env.run();
 * ```
 */
export class Store<T = unknown> extends Exchange {
  /** The most items that it can hold. */
  readonly capacity: number;
  /** @ignore @internal */ readonly _shelf: Shelf<T>;
  /** @ignore @internal */ readonly _filteredGets: OrderedQueue<Transfer<unknown>> = waitQueue();
  /** @ignore @internal */ readonly _timedBatches: Set<BatchGet<T>> = new Set();
  #hasHadBatches = false;

  /** Makes a store. */
  constructor(env: Environment, options: StoreOptions<T> = {}) {
    super(env, "store", options, ["capacity", "order", "items"]);
    const { capacity = Infinity, order = "fifo", items = [] } = options;
    this.capacity = checkCapacity("create store", capacity, 1);
    this._shelf = new Shelf(env, order);
    if (items?.[Symbol.iterator] === undefined) {
      throw invalid("create store", "items", items, "an array");
    }
    for (const item of items) {
      if (!this._hasRoom(1)) {
        throw invalid("create store", "capacity", capacity, "room for `items`");
      }
      this._shelf.add(item);
    }
  }

  /** How many items it holds. */
  get size(): number {
    return this._shelf.entries.size;
  }

  /** A copy of the items, in the order that they would leave. */
  get items(): T[] {
    return this._shelf.entries.toArray().map(({ item }) => item);
  }

  /** How many puts and gets wait. */
  override get queueLength(): number {
    return this._puts.size + this._gets.size + this._filteredGets.size;
  }

  /** Adds an item, once there is room. */
  put(item: T, options?: ClaimOptions): Claim<void> {
    return this._put(new Put(this, item, options));
  }

  /** Takes an item, once there is one. The claim's value is the item. */
  get(options?: GetOptions<T>): Claim<T> {
    if (options?.filter !== undefined) {
      checkFunction("get", "filter", options.filter);
      const claim = new FilteredGet(this, options.filter, options);
      this._filteredGets.add(claim);
      tryFilteredGets(this, false, claim);
      return this._joined(claim);
    }
    const claim = new Get(this, options);
    if (this.queueLength > 0 || !claim._fits()) return this.#queueGet(claim);
    claim._take();
    return claim;
  }

  /** Takes `size` items at once, or what there is `maxWait` after the first is available. */
  getBatch(options: BatchOptions): Claim<T[]> {
    checkObject("get batch", "options", options, "{ size: 5 }");
    const size = checkCount("get batch", "size", options.size);
    const maxWait = checkNotNegative("get batch", "maxWait", options.maxWait ?? Infinity);
    this.#hasHadBatches = true;
    return this.#queueGet(new BatchGet(this, size, maxWait, options));
  }

  /** Adds an item only if there is room now, and no waiting put could have it. */
  tryPut(item: T): boolean {
    this._settleNow();
    if (!this._hasRoom(1)) return false;
    this._shelf.add(item);
    this.#changed();
    return true;
  }

  /** Takes an item only if one is there now, and no waiting get could have it. */
  tryGet(options?: Pick<GetOptions<T>, "filter">): { value: T } | undefined {
    noteOptions(this._environment._warner, "tryGet", options, TRY_GET);
    const filter = options?.filter;
    if (filter !== undefined) checkFunction("get", "filter", filter);
    this._settleNow();
    const entry = filter === undefined ? this._shelf.entries.first : this._shelf.find(filter);
    if (entry === null) return undefined;
    this._shelf.remove(entry);
    this.#changed();
    return { value: entry.item };
  }

  /** Call after changing items in place: they are sorted again, and the filters see them again. */
  recheck(): void {
    this._shelf.reshelve();
    this._settleNow();
  }

  /** @ignore @internal */
  _hasRoom(count: number): boolean {
    return this._shelf.entries.size + count <= this.capacity;
  }

  /** @ignore @internal */
  _tryPuts(): void {
    if (this.#hasHadBatches) this.#forgetWaits();
    if (this._puts.size > 0) this._try(this._puts, false);
  }

  /** @ignore @internal */
  _tryGets(all = false): void {
    if (this._shelf.unseen !== null) tryFilteredGets(this, all);
    else if (this._gets.size > 0) this._try(this._gets, all);
    const head = this.#hasHadBatches && this.size > 0 && this._gets.first;
    if (head instanceof BatchGet) head.startTimer();
  }

  /** @ignore @internal */
  override _retry(): void {
    this._tryGets(true);
    if (this.#hasHadBatches) this.#forgetWaits();
    this._try(this._puts, true);
  }

  /** @ignore @internal */
  override _waiting(): Claim[] {
    return [...super._waiting(), ...this._filteredGets.toArray()];
  }

  #queueGet<C extends Transfer<unknown>>(claim: C): C {
    this._gets.add(claim);
    this._tryGets();
    return this._joined(claim);
  }

  #changed(): void {
    this._probe?.("change", null);
    this._settleNow();
  }

  /** A batch's wait begins anew once others have taken every item for good. */
  #forgetWaits(): void {
    if (this.size === 0) { for (const batch of this._timedBatches) batch.stopTimer(); }
  }
}
