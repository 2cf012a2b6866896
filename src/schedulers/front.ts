import { Heap } from "./heap.ts";
import { precedes, type SchedulerItem } from "./scheduler.ts";

/** Up to this many items, a sorted list is faster than a heap, or than buckets. */
export const FEW = 12;
const LISTED = 2 ** 29;

/**
 * The items of a `BucketScheduler` that come up soon, in order.
 *
 * Invariant: each is in the sorted list, which holds at most `FEW`, or in the heap. Either way its
 * `slot` is not negative.
 */
export class Front<T extends SchedulerItem> {
  size = 0;
  readonly #heap: Heap<T>;
  #head: T | null = null;
  #listed = 0;

  constructor(heap: Heap<T> = new Heap<T>(precedes)) {
    this.#heap = heap;
  }

  /** The same items in a new object, where storing a new item costs the garbage collector less. */
  renewed(): Front<T> {
    const front = new Front(this.#heap);
    front.size = this.size;
    front.#head = this.#head;
    front.#listed = this.#listed;
    return front;
  }

  get first(): T | undefined {
    const head = this.#head;
    if (this.size === this.#listed) return head ?? undefined;
    const top = this.#heap.first!;
    return head === null || precedes(top, head) ? top : head;
  }

  takeFirst(): T | undefined {
    const head = this.#head;
    if (head === null || this.size !== this.#listed) {
      const first = this.first;
      if (first !== undefined) this.remove(first);
      return first;
    }
    this.#head = head.next as T | null;
    head.next = null;
    this.#listed = --this.size;
    return head;
  }

  add(item: T): void {
    this.size++;
    if (this.#listed === FEW) return this.#heap.add(item);
    this.#listed++;
    item.slot = LISTED;
    let before = this.#head;
    if (before === null || precedes(item, before)) {
      item.next = before;
      this.#head = item;
      return;
    }
    while (before.next !== null && precedes(before.next, item)) before = before.next as T;
    item.next = before.next;
    before.next = item;
  }

  remove(item: T): void {
    this.size--;
    if (item.slot !== LISTED) return this.#heap.remove(item);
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
    this.size = this.#listed = 0;
    return items;
  }
}
