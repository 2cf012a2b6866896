import { Heap } from "./heap.ts";
import { precedes, type SchedulerItem } from "./scheduler.ts";

/** Up to this many items, a sorted list is faster than a heap, or than buckets. */
const MOST_LISTED = 32;
export const FEW = MOST_LISTED;
const LISTED = 2 ** 29;

/**
 * The items of a `BucketScheduler` that come up soon, in order.
 *
 * Invariant: each is in the sorted list, which holds at most `FEW`, or in the heap. Either way its
 * `slot` is not negative.
 */
export class Front<T extends SchedulerItem> {
  readonly #heap: Heap<T>;
  #head: T | null = null;
  #listed = 0;
  #heaped = 0;

  constructor(heap: Heap<T> = new Heap<T>(precedes)) {
    this.#heap = heap;
  }

  get size(): number {
    return this.#listed + this.#heaped;
  }

  /** The same items in a new object. */
  renewed(): Front<T> {
    const front = new Front(this.#heap);
    front.#heaped = this.#heaped;
    front.#head = this.#head;
    front.#listed = this.#listed;
    return front;
  }

  get first(): T | undefined {
    const head = this.#head;
    if (this.#heaped === 0) return head ?? undefined;
    const top = this.#heap.first!;
    return head === null || precedes(top, head) ? top : head;
  }

  takeFirst(): T | undefined {
    const head = this.#head;
    if (head === null || this.#heaped > 0) {
      const first = this.first;
      if (first !== undefined) this.remove(first);
      return first;
    }
    this.#head = head.next as T | null;
    head.next = null;
    this.#listed--;
    return head;
  }

  add(item: T): void {
    if (this.#listed < MOST_LISTED) return this.#list(item);
    this.#heaped++;
    this.#heap.add(item);
  }

  /** Adds the item unless it is crowded already. */
  addIfFew(item: T): boolean {
    if (this.#listed + this.#heaped >= MOST_LISTED) return false;
    this.#list(item);
    return true;
  }

  #list(item: T): void {
    const { time } = item;
    let before: T | null = null;
    let after = this.#head;
    for (; after !== null && after.time < time; after = after.next as T | null) before = after;
    if (after !== null && after.time === time) {
      for (; after !== null && precedes(after, item); after = after.next as T | null) {
        before = after;
      }
    }
    this.#listed++;
    item.slot = LISTED;
    item.next = after;
    if (before === null) this.#head = item;
    else before.next = item;
  }

  remove(item: T): void {
    if (item.slot !== LISTED) {
      this.#heaped--;
      return this.#heap.remove(item);
    }
    this.#listed--;
    let before = this.#head!;
    if (before === item) this.#head = item.next as T | null;
    else {
      while (before.next !== item) before = before.next as T;
      before.next = item.next;
    }
    item.next = null;
  }

  /** The items that pass `test`, which must also pass for whatever comes before them. */
  leading(test: (item: T) => boolean): T[] {
    const found = this.#heap.leading(test);
    for (let item = this.#head; item !== null && test(item); item = item.next as T | null) {
      found.push(item);
    }
    return found;
  }

  /** Empties it, and returns its items in no particular order. */
  clear(): T[] {
    const items = this.#heap.clear();
    for (let item = this.#head; item !== null; item = item.next as T | null) items.push(item);
    this.#head = null;
    this.#heaped = this.#listed = 0;
    return items;
  }
}
