import { Heap } from "../schedulers/heap.ts";

/** The links that a queue keeps in each of its entries. An entry is in one queue at a time. */
export interface Linked {
  ahead: Linked | null;
  behind: Linked | null;
  /** Its index in the heap, or `LISTED`. */
  slot: number;
}

const LISTED = -1;

/** Made anew every so often: storing a new entry costs the garbage collector less in a young object. */
class Ends<T> {
  constructor(public head: T | null, public tail: T | null) {}
}

/**
 * The one queue under every resource: of waiting claims, and of a store's items. An entry that
 * belongs at either end costs O(1), and any other O(log n). So does its removal.
 *
 * Invariant: each entry is in the list, which is sorted, or in the heap.
 */
export class OrderedQueue<T extends Linked> {
  size = 0;
  readonly #before: (a: T, b: T) => boolean;
  #ends = new Ends<T>(null, null);
  #age = 0;
  #heaped = 0;
  #heap: Heap<T> | null = null;

  constructor(before: (a: T, b: T) => boolean) {
    this.#before = before;
  }

  get first(): T | null {
    return this.#heaped === 0 ? this.#ends.head : this.#firstOfBoth();
  }

  add(entry: T): void {
    this.size++;
    let ends = this.#ends;
    const { tail } = ends;
    if ((this.#age = (this.#age + 1) & 127) === 0) ends = this.#ends = new Ends(ends.head, tail);
    if (tail !== null && !this.#before(tail, entry)) return this.#addAhead(entry);
    entry.slot = LISTED;
    entry.ahead = tail;
    if (tail === null) ends.head = entry;
    else tail.behind = entry;
    ends.tail = entry;
  }

  remove(entry: T): void {
    this.size--;
    if (entry.slot !== LISTED) return this.#removeFromHeap(entry);
    const ahead = entry.ahead as T | null;
    const behind = entry.behind as T | null;
    if (ahead === null) this.#ends.head = behind;
    else ahead.behind = behind;
    if (behind === null) this.#ends.tail = ahead;
    else behind.ahead = ahead;
    entry.ahead = entry.behind = null;
  }

  /** The first entry, for a walk along `behind`. It costs O(n) once, unless all are in the list. */
  inOrder(): T | null {
    if (this.#heaped > 0) this.#mergeHeap();
    return this.#ends.head;
  }

  toArray(): T[] {
    const entries: T[] = [];
    for (let entry = this.inOrder(); entry !== null; entry = entry.behind as T | null) {
      entries.push(entry);
    }
    return entries;
  }

  #firstOfBoth(): T | null {
    const { head } = this.#ends;
    const top = this.#heap!.first;
    return top !== undefined && (head === null || this.#before(top, head)) ? top : head;
  }

  #addAhead(entry: T): void {
    const head = this.#ends.head!;
    if (this.#before(entry, head)) return this.#link(entry, null, head);
    this.#heaped++;
    (this.#heap ??= new Heap(this.#before)).add(entry);
  }

  #removeFromHeap(entry: T): void {
    this.#heaped--;
    this.#heap!.remove(entry);
  }

  #mergeHeap(): void {
    const heap = this.#heap;
    let behind = this.#ends.head;
    for (let entry = heap?.first; entry !== undefined; entry = heap!.first) {
      heap!.remove(entry);
      while (behind !== null && this.#before(behind, entry)) behind = behind.behind as T | null;
      this.#link(entry, behind === null ? this.#ends.tail : behind.ahead as T | null, behind);
    }
    this.#heaped = 0;
  }

  #link(entry: T, ahead: T | null, behind: T | null): void {
    entry.slot = LISTED;
    entry.ahead = ahead;
    entry.behind = behind;
    if (ahead === null) this.#ends.head = entry;
    else ahead.behind = entry;
    if (behind === null) this.#ends.tail = entry;
    else behind.ahead = entry;
  }
}
