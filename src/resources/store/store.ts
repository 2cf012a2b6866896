import { checkCapacity, checkCount, checkFunction } from "../../checks/arguments.ts";
import { checkNotNegative, checkObject, invalid } from "../../checks/arguments.ts";
import { noteOptions } from "../../checks/options.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Claim, ClaimOptions } from "../claim.ts";
import { Facility } from "../facility.ts";
import { Ticket } from "../ticket.ts";
import { Batch, BATCH_GET } from "./batch.ts";
import type { Filter } from "./filtered.ts";
import { Shelf, type StoreOrder } from "./shelf.ts";
import { Stock } from "./stock.ts";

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
  readonly #shelf: Shelf<T>;
  readonly #stock: Stock;

  /** Makes a store. */
  constructor(env: Environment, options: StoreOptions<T> = {}) {
    super(env, "store", options, ["capacity", "order", "items"]);
    const { capacity = Infinity, order = "fifo", items = [] } = options;
    checkCapacity("create store", capacity, 1);
    this.#shelf = new Shelf(env._engine, order);
    this.#stock = new Stock(this._site, capacity, this.#shelf as Shelf);
    if (items?.[Symbol.iterator] === undefined) {
      throw invalid("create store", "items", items, "an array");
    }
    for (const item of items) {
      if (!this.#stock.hasRoom(1)) {
        throw invalid("create store", "capacity", capacity, "room for `items`");
      }
      this.#shelf.add(item);
    }
  }

  /** The most items that it can hold. On a cut, to 0 if need be, none is lost, and puts wait. */
  get capacity(): number {
    return this.#stock.capacity;
  }

  set capacity(capacity: number) {
    this.#stock.capacity = checkCapacity("set capacity", capacity, 0);
    this.#changed();
  }

  /** How many items it holds. */
  get size(): number {
    return this.#shelf.entries.size;
  }

  /** A copy of the items, in the order that they would leave. */
  get items(): T[] {
    return this.#shelf.entries.toArray().map(({ item }) => item);
  }

  /** How many puts and gets wait. */
  override get queueLength(): number {
    return this.#stock.queueLength;
  }

  /** Adds an item, once there is room. */
  put(item: T, options?: ClaimOptions): Claim<void> {
    return this.#stock.put(item, options);
  }

  /** Takes an item, once there is one. The claim's value is the item. */
  get(options?: GetOptions<T>): Claim<T> {
    if (options?.filter === undefined) return this.#stock.get(options) as Claim<T>;
    checkFunction("get", "filter", options.filter);
    return this.#stock.getFiltered(options.filter as Filter["passes"], options) as Claim<T>;
  }

  /** Takes `size` items at once, or what there is `maxWait` after the first is available. */
  getBatch(options: BatchOptions): Claim<T[]> {
    checkObject("get batch", "options", options, "{ size: 5 }");
    const size = checkCount("get batch", "size", options.size);
    const maxWait = checkNotNegative("get batch", "maxWait", options.maxWait ?? Infinity);
    const get = new Ticket(BATCH_GET, this._site, new Batch(this.#stock, size, maxWait));
    return this.#stock.queueGet(get.configure(options)) as Claim<T[]>;
  }

  /** Adds an item only if there is room now, and no waiting put could have it. */
  tryPut(item: T): boolean {
    this._site.settleNow();
    if (!this.#stock.hasRoom(1)) return false;
    this.#shelf.add(item);
    this.#changed();
    return true;
  }

  /** Takes an item only if one is there now, and no waiting get could have it. */
  tryGet(options?: Pick<GetOptions<T>, "filter">): { value: T } | undefined {
    noteOptions(this._site.engine.warner, "tryGet", options, TRY_GET);
    const filter = options?.filter;
    if (filter !== undefined) checkFunction("get", "filter", filter);
    this._site.settleNow();
    const entry = filter === undefined ? this.#shelf.entries.first : this.#shelf.find(filter);
    if (entry === null) return undefined;
    this.#shelf.remove(entry);
    this.#changed();
    return { value: entry.item };
  }

  /** Call after changing items in place: they are sorted again, and the filters see them again. */
  recheck(): void {
    this.#shelf.reshelve();
    this._site.settleNow();
  }

  #changed(): void {
    this._site.probe?.("change", null);
    this._site.settleNow();
  }
}
