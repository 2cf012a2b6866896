import { checkCapacity, checkCount, checkFunction } from "../../checks/arguments.ts";
import { checkNotNegative, checkObject, invalid } from "../../checks/arguments.ts";
import { noteOptions } from "../../checks/options.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Claim, ClaimOptions } from "../claim.ts";
import { Facility, type FacilityState } from "../facility.ts";
import { ClaimEvent } from "../claim_event.ts";
import { BATCH_GET, BatchGet } from "./batch.ts";
import type { Filter } from "./filtered.ts";
import { ItemQueue, type StoreOrder } from "./item_queue.ts";
import { StoreCore } from "./store_core.ts";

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
export class Store<T = unknown> extends Facility {
  readonly #items: ItemQueue<T>;
  readonly #core: StoreCore;

  /** Makes a store. */
  constructor(env: Environment, options: StoreOptions<T> = {}) {
    super(env, "store", options, ["capacity", "order", "items"]);
    const { capacity = Infinity, order = "fifo", items = [] } = options;
    checkCapacity("create store", capacity, 1);
    this.#items = new ItemQueue(env._engine, order);
    this.#core = new StoreCore(this._monitor, capacity, this.#items as ItemQueue);
    if (items?.[Symbol.iterator] === undefined) {
      throw invalid("create store", "items", items, "an array");
    }
    for (const item of items) {
      if (!this.#core.hasRoom(1)) {
        throw invalid("create store", "capacity", capacity, "room for `items`");
      }
      this.#items.add(item);
    }
  }

  /** The most items that it can hold. On a cut, to 0 if need be, none is lost, and puts wait. */
  get capacity(): number {
    return this.#core.capacity;
  }

  set capacity(capacity: number) {
    this.#core.capacity = checkCapacity("set capacity", capacity, 0);
    this.stateChanged();
  }

  /** How many items it holds. */
  get size(): number {
    return this.#items.entries.size;
  }

  /** A copy of the items, in the order that they would leave. */
  get items(): T[] {
    return this.#items.entries.toArray().map(({ item }) => item);
  }

  /** How many puts and gets wait. */
  override get queueLength(): number {
    return this.#core.queueLength;
  }

  /** Adds an item, once there is room. */
  put(item: T, options?: ClaimOptions): Claim<void> {
    return this.#core.put(item, options) as Claim<void>;
  }

  /** Takes an item, once there is one. The claim's value is the item. */
  get(options?: GetOptions<T>): Claim<T> {
    if (options?.filter === undefined) return this.#core.get(options) as Claim<T>;
    checkFunction("get", "filter", options.filter);
    return this.#core.getFiltered(options.filter as Filter["passes"], options) as Claim<T>;
  }

  /** Takes `size` items at once, or what there is `maxWait` after the first is available. */
  getBatch(options: BatchOptions): Claim<T[]> {
    checkObject("get batch", "options", options, "{ size: 5 }");
    const size = checkCount("get batch", "size", options.size);
    const maxWait = checkNotNegative("get batch", "maxWait", options.maxWait ?? Infinity);
    const get = new ClaimEvent(
      BATCH_GET,
      this.#core.monitor,
      new BatchGet(this.#core, size, maxWait),
    );
    return this.#core.queueGet(get.configure(options)) as Claim<T[]>;
  }

  /** Adds an item only if there is room now, and no waiting put could have it. */
  tryPut(item: T): boolean {
    this.#core.retryNow();
    if (!this.#core.hasRoom(1)) return false;
    this.#items.add(item);
    this.stateChanged();
    return true;
  }

  /** Takes an item only if one is there now, and no waiting get could have it. */
  tryGet(options?: Pick<GetOptions<T>, "filter">): { value: T } | undefined {
    noteOptions(this._monitor.engine.warner, "tryGet", options, TRY_GET);
    const filter = options?.filter;
    if (filter !== undefined) checkFunction("get", "filter", filter);
    this.#core.retryNow();
    const entry = filter === undefined ? this.#items.entries.first : this.#items.find(filter);
    if (entry === null) return undefined;
    this.#items.remove(entry);
    this.stateChanged();
    return { value: entry.item };
  }

  /** Call after changing items in place: they are sorted again, and the filters see them again. */
  recheck(): void {
    this.#items.reinsertAll();
    this.#core.retryNow();
  }

  /** How many items it holds, and its capacity. */
  readState(): FacilityState {
    return { inUse: this.#items.entries.size, capacity: this.#core.capacity };
  }
}
