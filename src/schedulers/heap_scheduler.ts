import { Heap } from "./heap.ts";
import { imminentIn, precedes, rescheduleEach } from "./scheduler.ts";
import type { Scheduler, SchedulerItem } from "./scheduler.ts";

/** A binary heap: O(log n) for every operation, whatever the times. */
export class HeapScheduler<T extends SchedulerItem = SchedulerItem> implements Scheduler<T> {
  readonly #heap = new Heap<T>(precedes);

  /** Adds an item. */
  schedule(item: T): void {
    if (item.time !== Infinity) this.#heap.add(item);
  }

  /** Removes an item. */
  unschedule(item: T): void {
    if (item.time !== Infinity) this.#heap.remove(item);
  }

  /** Moves items to the times that `retime` gives them. */
  massReschedule(items: readonly T[], retime: (item: T) => void): void {
    rescheduleEach(this, items, retime);
  }

  /** The first item. */
  readFirst(): T | undefined {
    return this.#heap.first;
  }

  /** Removes and returns the first item. */
  takeFirst(): T | undefined {
    const first = this.#heap.first;
    if (first !== undefined) this.#heap.remove(first);
    return first;
  }

  /** Every item within `epsilon` of `time`. */
  getImminent(time: number, epsilon: number): T[] {
    return imminentIn(this.#heap, time, epsilon);
  }
}
