/**
 * A binary heap that can remove any of its items in O(log n).
 *
 * Invariant: no item comes before its parent, and `item.slot` is the item's index.
 */
export class Heap<T extends { slot: number }> {
  readonly #items: T[] = [];
  readonly #before: (a: T, b: T) => boolean;

  constructor(before: (a: T, b: T) => boolean) {
    this.#before = before;
  }

  get size(): number {
    return this.#items.length;
  }

  get first(): T | undefined {
    return this.#items.length === 0 ? undefined : this.#items[0];
  }

  add(item: T): void {
    this.#siftUp(item, this.#items.push(item) - 1);
  }

  remove(item: T): void {
    const items = this.#items;
    const last = items.pop()!;
    if (last === item) return;
    // The last item belongs near the bottom, so sink the hole all the way and climb from there.
    let hole = item.slot;
    for (let child = 2 * hole + 1; child < items.length; child = 2 * hole + 1) {
      if (child + 1 < items.length && this.#before(items[child + 1], items[child])) child++;
      (items[hole] = items[child]).slot = hole;
      hole = child;
    }
    this.#siftUp(last, hole);
  }

  /** The items that pass `test`, which must also pass for whatever comes before them. */
  leading(test: (item: T) => boolean): T[] {
    const items = this.#items;
    const found = items.length > 0 && test(items[0]) ? [items[0]] : [];
    for (const { slot } of found) {
      const end = Math.min(2 * slot + 3, items.length);
      for (let child = 2 * slot + 1; child < end; child++) {
        if (test(items[child])) found.push(items[child]);
      }
    }
    return found;
  }

  /** Empties the heap, and returns its items in no particular order. */
  clear(): T[] {
    return this.#items.splice(0);
  }

  #siftUp(item: T, hole: number): void {
    const items = this.#items;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!this.#before(item, items[parent])) break;
      (items[hole] = items[parent]).slot = hole;
      hole = parent;
    }
    (items[hole] = item).slot = hole;
  }
}
