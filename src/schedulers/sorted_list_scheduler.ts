import { precedes, type Scheduler, type SchedulerItem } from "./scheduler.ts";

/** A sorted array: the simplest scheduler, O(n) to add, and quick while n is a few dozen. */
export class SortedListScheduler<T extends SchedulerItem = SchedulerItem> implements Scheduler<T> {
  // Invariant: latest first, so that the next item comes off the end. Parked items are left out.
  readonly #items: T[] = [];

  /** Adds an item. */
  schedule(item: T): void {
    if (item.time === Infinity) return;
    const later = this.#items.findLastIndex((other) => precedes(item, other));
    this.#items.splice(later + 1, 0, item);
  }

  /** Removes an item. */
  unschedule(item: T): void {
    if (item.time !== Infinity) this.#items.splice(this.#items.lastIndexOf(item), 1);
  }

  /** Moves items to the times that `retime` gives them. */
  massReschedule(items: readonly T[], retime: (item: T) => void): void {
    for (const item of items) {
      this.unschedule(item);
      retime(item);
      this.schedule(item);
    }
  }

  /** The first item. */
  readFirst(): T | undefined {
    return this.#items.at(-1);
  }

  /** Removes and returns the first item. */
  takeFirst(): T | undefined {
    return this.#items.pop();
  }

  /** Every item within `epsilon` of `time`. */
  getImminent(time: number, epsilon: number): T[] {
    return this.#items.filter((item) => Math.abs(item.time - time) <= epsilon);
  }
}
