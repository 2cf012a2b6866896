import { FEW, Front } from "./front.ts";
import { imminentIn, rescheduleEach } from "./scheduler.ts";
import type { Scheduler, SchedulerItem } from "./scheduler.ts";

const ITEMS_PER_BUCKET = 4;
/** A model that fills up before it runs must not outgrow its buckets. */
const MOST_PER_BUCKET = 8;
/** The buckets reach this many times as far ahead as the median item. */
const REACH = 4;
/** With fewer, a small model would spend its time resizing. */
const LEAST_BUCKETS = 512;
const SAMPLE_SIZE = 31;
/** Where buckets were of no use, as all are due at once, this much more strain is borne. */
const RESPITE = 1024;
/** Buckets beat a list that is this long, but only if it stays so for this many renewals. */
const [LONG_LIST, LASTING] = [16, 8];

/** An item in a bucket. Its `slot` is the item before it, or 0, which spares it a `previous`. */
interface BucketItem {
  slot: BucketItem | 0;
  next: BucketItem | null;
}

/**
 * The default scheduler: a ladder queue of one rung that sizes itself. It takes O(1) an operation
 * when times are spread out, and falls back on a heap, O(log n), where they bunch.
 */
export class BucketScheduler<T extends SchedulerItem = SchedulerItem> implements Scheduler<T> {
  // Invariant: an item's position grows with its time. Items positioned before #cursor are in
  // #front. The others are in unsorted lists; the last bucket takes all that lie beyond it.
  #front = new Front<T>();
  #buckets: (T | null)[] = [];
  #inBuckets = 0;
  #cursor = 1;
  #origin = 0;
  #bucketsPerTime = 0;
  /** Additions to a crowded heap. They pay for the next resize, which takes O(n). */
  #strain = 0;
  /** For how many renewals in a row there has been nothing but a long list. */
  #longFor = 0;

  /** Adds an item. */
  schedule(item: T): void {
    const { time } = item;
    if (time === Infinity) return;
    const position = this.#position(time);
    if (position >= this.#cursor) return this.#addToBucket(item, position);
    if (!this.#front.addIfFew(item)) this.#addToCrowd(item);
  }

  #addToBucket(item: T, position: number): void {
    this.#link(item, position);
    if (this.#inBuckets > MOST_PER_BUCKET * this.#buckets.length) this.#resize();
  }

  #addToCrowd(item: T): void {
    this.#front.add(item);
    // With no buckets yet, a heap that only grows must come to a resize too.
    this.#strain += this.#buckets.length === 0 ? 2 : 1;
    if (this.#strain > this.#front.size + this.#inBuckets) this.#resize();
  }

  /** @ignore @internal Storing a new item costs the garbage collector less in a young object. */
  _renew(): void {
    const { size } = this.#front = this.#front.renewed();
    const isLong = this.#buckets.length === 0 && size > LONG_LIST && size <= FEW;
    this.#longFor = isLong ? this.#longFor + 1 : 0;
    if (this.#longFor === LASTING) this.#resize();
  }

  /** Removes an item. */
  unschedule(item: T): void {
    if (item.time === Infinity) return;
    const position = this.#position(item.time);
    if (position < this.#cursor) return this.#front.remove(item);
    const index = this.#indexAt(position);
    this.#linkBack(index);
    const { slot: before, next } = item as unknown as BucketItem;
    if (before === 0) this.#buckets[index] = item.next as T | null;
    else before.next = next;
    if (next !== null) next.slot = before;
    item.slot = 0;
    item.next = null;
    this.#inBuckets--;
  }

  /** Moves items to the times that `retime` gives them. */
  massReschedule(items: readonly T[], retime: (item: T) => void): void {
    rescheduleEach(this, items, retime);
  }

  /** The first item. */
  readFirst(): T | undefined {
    if (this.#inBuckets > 0 && this.#front.size === 0) this.#refill();
    return this.#front.first;
  }

  /** Removes and returns the first item. */
  takeFirst(): T | undefined {
    if (this.#inBuckets > 0 && this.#front.size === 0) this.#refill();
    return this.#front.takeFirst();
  }

  /** Every item within `epsilon` of `time`. */
  getImminent(time: number, epsilon: number): T[] {
    // The margin covers rounding in the sum.
    const reach = this.#position(time + 2 * epsilon);
    while (this.#inBuckets > 0 && this.#cursor <= reach) {
      this.#openBucket();
      if (this.#cursor === this.#buckets.length) this.#dropBuckets();
    }
    return imminentIn(this.#front, time, epsilon);
  }

  #position(time: number): number {
    return (time - this.#origin) * this.#bucketsPerTime;
  }

  #indexAt(position: number): number {
    return position < this.#buckets.length ? position | 0 : this.#buckets.length - 1;
  }

  #link(item: T, position: number): void {
    const buckets = this.#buckets;
    const index = this.#indexAt(position);
    item.slot = 0;
    item.next = buckets[index];
    buckets[index] = item;
    this.#inBuckets++;
  }

  /** Links back the items added since the last call. In `#link` it would miss the cache. */
  #linkBack(index: number): void {
    let item = this.#buckets[index] as unknown as BucketItem;
    for (; item.next !== null && item.next.slot === 0; item = item.next) item.next.slot = item;
  }

  #refill(): void {
    while (this.#front.size === 0) {
      const buckets = this.#buckets;
      const last = buckets.length - 1;
      let cursor = this.#cursor;
      while (cursor < last && buckets[cursor] === null) cursor++;
      this.#cursor = cursor;
      if (cursor === last) this.#resize();
      else this.#openBucket();
    }
    if (this.#front.size > FEW) {
      this.#strain += this.#front.size;
      if (this.#strain > 4 * (this.#front.size + this.#inBuckets)) {
        this.#resize();
        if (this.#front.size === 0) this.#openBucket();
      }
    }
  }

  #openBucket(): void {
    let item = this.#buckets[this.#cursor++];
    if (item === null) return;
    this.#buckets[this.#cursor - 1] = null;
    while (item !== null) {
      const next = item.next as T | null;
      item.next = null;
      this.#front.add(item);
      this.#inBuckets--;
      item = next;
    }
  }

  /** With every position 0 and the cursor at 1, all items go to the heap. */
  #dropBuckets(): void {
    this.#buckets = [];
    this.#origin = this.#bucketsPerTime = 0;
    this.#cursor = 1;
  }

  /** Lays out new buckets for the items held now. At least half land before the last bucket. */
  #resize(): void {
    // They are gathered in a chain, as an array of millions would raise the peak of memory.
    const count = this.#front.size + this.#inBuckets;
    const stride = Math.ceil(count / SAMPLE_SIZE);
    const sample: number[] = [];
    let [chain, earliest, gathered] = [null as T | null, Infinity, 0];
    const gather = (item: T) => {
      if (item.time < earliest) earliest = item.time;
      if (gathered++ % stride === 0) sample.push(item.time);
      item.next = chain;
      chain = item;
    };
    this.#front.clear().forEach(gather);
    for (let index = this.#cursor; index < this.#buckets.length; index++) {
      forEachFrom(this.#buckets[index], gather);
    }
    this.#inBuckets = this.#strain = 0;
    this.#dropBuckets();

    const later = sample.filter((time) => time > earliest).sort((a, b) => a - b);
    const bucketsToMedian = Math.ceil(count / 2 / ITEMS_PER_BUCKET);
    const bucketsPerTime = bucketsToMedian / (later[later.length >> 1] - earliest);
    if (!(count > LONG_LIST && bucketsPerTime > 0 && bucketsPerTime < Infinity)) {
      if (count > FEW) this.#strain = -RESPITE;
      return forEachFrom(chain, (item) => this.#front.add(item));
    }
    this.#buckets = new Array(Math.max(bucketsToMedian * REACH, LEAST_BUCKETS)).fill(null);
    this.#origin = earliest;
    this.#bucketsPerTime = bucketsPerTime;
    this.#cursor = 0;
    forEachFrom(chain, (item) => this.#link(item, this.#position(item.time)));
  }
}

/** Takes a chain apart. */
function forEachFrom<T extends SchedulerItem>(item: T | null, visit: (item: T) => void): void {
  while (item !== null) {
    const next = item.next as T | null;
    item.next = null;
    visit(item);
    item = next;
  }
}
