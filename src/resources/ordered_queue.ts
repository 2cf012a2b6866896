import { Heap } from "../schedulers/heap.ts";

/** The links that a queue keeps in each of its entries. An entry is in one queue at a time. */
export interface Linked {
  ahead: Linked | null;
  behind: Linked | null;
  /** The entry's place in the heap, or `LISTED`. */
  slot: number;
}

const LISTED = -1;

/**
 * The one queue under every resource: of waiting claims, and of a store's items. An entry that
 * belongs at either end costs O(1), and any other O(log n). So does its removal.
 *
 * Invariant: each entry is in the list, which is sorted, or in the heap.
 */
export class OrderedQueue<T extends Linked> {
  size = 0;
  readonly #before: (a: T, b: T) => boolean;
  #head: T | null = null;
  #tail: T | null = null;
  #heap: Heap<T> | null = null;

  constructor(before: (a: T, b: T) => boolean) {
    this.#before = before;
  }

  get first(): T | null {
    const head = this.#head;
    const top = this.#heap?.first;
    return top !== undefined && (head === null || this.#before(top, head)) ? top : head;
  }

  add(entry: T): void {
    this.size++;
    const tail = this.#tail;
    if (tail === null || this.#before(tail, entry)) this.#link(entry, tail, null);
    else if (this.#before(entry, this.#head!)) this.#link(entry, null, this.#head);
    else (this.#heap ??= new Heap(this.#before)).add(entry);
  }

  remove(entry: T): void {
    this.size--;
    if (entry.slot !== LISTED) return this.#heap!.remove(entry);
    const ahead = entry.ahead as T | null;
    const behind = entry.behind as T | null;
    if (ahead === null) this.#head = behind;
    else ahead.behind = behind;
    if (behind === null) this.#tail = ahead;
    else behind.ahead = ahead;
    entry.ahead = entry.behind = null;
  }

  /** The first entry, for a walk along `behind`. It costs O(n) once, unless all are in the list. */
  inOrder(): T | null {
    if (this.#heap !== null) this.#mergeHeap();
    return this.#head;
  }

  toArray(): T[] {
    const entries: T[] = [];
    for (let entry = this.inOrder(); entry !== null; entry = entry.behind as T | null) {
      entries.push(entry);
    }
    return entries;
  }

  #mergeHeap(): void {
    const heap = this.#heap;
    let behind = this.#head;
    for (let entry = heap?.first; entry !== undefined; entry = heap!.first) {
      heap!.remove(entry);
      while (behind !== null && this.#before(behind, entry)) behind = behind.behind as T | null;
      this.#link(entry, behind === null ? this.#tail : behind.ahead as T | null, behind);
    }
    this.#heap = null;
  }

  #link(entry: T, ahead: T | null, behind: T | null): void {
    entry.slot = LISTED;
    entry.ahead = ahead;
    entry.behind = behind;
    if (ahead === null) this.#head = entry;
    else ahead.behind = entry;
    if (behind === null) this.#tail = entry;
    else behind.ahead = entry;
  }
}
