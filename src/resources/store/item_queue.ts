import { invalid } from "../../checks/arguments.ts";
import type { Engine } from "../../kernel/engine.ts";
import type { OnStay } from "../core.ts";
import { type Linked, OrderedQueue } from "../ordered_queue.ts";

/** The order in which a store's items leave. A comparator works as in `sort`, and is stable. */
export type StoreOrder<T> = "fifo" | "lifo" | ((a: T, b: T) => number);

/** @internal An item in a store. It keeps its number when a get is undone, and so its place. */
export class StoredItem<T = unknown> implements Linked {
  ahead: Linked | null = null;
  behind: Linked | null = null;
  slot = 0;
  isStored = false;
  /** How many items there were when it was last taken, itself included. */
  takenAmong = 0;
  /** Only while stays are timed: when it came, and how long it had stayed when it was taken. */
  stay: { since: number; lasted: number | null } | null = null;

  constructor(readonly item: T, readonly number: number) {}
}

/** @internal A store's items, in the order that they leave. */
export class ItemQueue<T = unknown> {
  readonly entries: OrderedQueue<StoredItem<T>>;
  readonly before: (a: StoredItem<T>, b: StoredItem<T>) => boolean;
  /** Entries that the waiting filters have yet to see. Null while no filter waits. */
  unseen: StoredItem<T>[] | null = null;
  #numbered = 0;
  #onStay: OnStay | null = null;
  readonly #engine: Engine;

  constructor(engine: Engine, order: StoreOrder<T>) {
    this.#engine = engine;
    if (order === "fifo") this.before = isOlder;
    else if (order === "lifo") this.before = isNewer;
    else if (typeof order === "function") this.before = comparedBy(order, engine);
    else throw invalid("create store", "order", order, '"fifo", "lifo" or a comparator');
    this.entries = new OrderedQueue(this.before);
    if (typeof order !== "function" || order.length !== 1) return;
    const cure = "compare two items, as in (a, b) => a.due - b.due";
    engine.warner.warn("option", "the order of a store looks at only one item", cure);
  }

  add(item: T): StoredItem<T> {
    const entry = new StoredItem(item, this.#numbered++);
    this.insert(entry);
    return entry;
  }

  insert(entry: StoredItem<T>): void {
    entry.isStored = true;
    this.entries.add(entry);
    this.unseen?.push(entry);
    if (this.#onStay !== null) this.#beginStay(entry);
  }

  /** One that is not `taken` has had no stay. */
  remove(entry: StoredItem<T>, taken = true): StoredItem<T> {
    const { stay } = entry;
    if (stay !== null && taken) {
      this.#onStay!(stay.since, stay.lasted = this.#engine.readClock() - stay.since, 1);
    }
    entry.isStored = false;
    entry.takenAmong = this.entries.size;
    this.entries.remove(entry);
    return entry;
  }

  takeFirst(): StoredItem<T> {
    return this.remove(this.entries.first!);
  }

  find(filter: (item: T) => boolean): StoredItem<T> | null {
    const { first } = this.entries;
    if (first === null || filter(first.item)) return first;
    let entry = this.entries.inOrder();
    while (entry !== null && (entry === first || !filter(entry.item))) {
      entry = entry.behind as StoredItem<T> | null;
    }
    return entry;
  }

  /** Puts every item in its place again, and has the filters see it again. */
  reinsertAll(): void {
    const entries = this.entries.toArray();
    if (this.unseen !== null) this.unseen = [];
    for (const entry of entries) this.remove(entry, false);
    for (const entry of entries) this.insert(entry);
  }

  timeStays(onStay: OnStay): void {
    this.#onStay = onStay;
    for (const entry of this.entries.toArray()) this.#beginStay(entry);
  }

  #beginStay(entry: StoredItem<T>): void {
    const stay = entry.stay ??= { since: this.#engine.readClock(), lasted: null };
    if (stay.lasted !== null) this.#onStay!(stay.since, stay.lasted, -1);
    stay.lasted = null;
  }
}

function isOlder(a: StoredItem<unknown>, b: StoredItem<unknown>): boolean {
  return a.number < b.number;
}

function isNewer(a: StoredItem<unknown>, b: StoredItem<unknown>): boolean {
  return a.number > b.number;
}

function comparedBy<T>(compare: (a: T, b: T) => number, engine: Engine) {
  return (a: StoredItem<T>, b: StoredItem<T>): boolean => {
    try {
      const order = compare(a.item, b.item);
      if (typeof order !== "number") {
        throw invalid("order store", "the comparator's result", order, "a number such as a - b");
      }
      if (order < 0 || order > 0) return order < 0;
    } catch (error) {
      // Throwing from the middle of a move would lose an item.
      if (!engine.failures.any) engine.raise(error);
    }
    return a.number < b.number;
  };
}
