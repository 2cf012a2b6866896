import { invalid } from "../checks/arguments.ts";

/** What a {@linkcode Scheduler} orders: by `time`, then `rank`, then `sequence`. */
export interface SchedulerItem {
  /** When the item is due. At `Infinity` it is parked, and never comes up. */
  readonly time: number;
  /** Breaks ties in time, lower first: an event's priority, or a DEVS model's age. */
  readonly rank: number;
  /** Breaks the remaining ties. No two items in a scheduler share one. */
  readonly sequence: number;
  /** Scratch space for the scheduler that holds the item, such as a position in a heap. */
  slot: number;
  /** Scratch space for a linked list. */
  previous: SchedulerItem | null;
  /** Scratch space for a linked list. */
  next: SchedulerItem | null;
}

/**
 * The future event list. The choice of scheduler changes speed, never a result. Give each
 * environment a scheduler of its own.
 */
export interface Scheduler<T extends SchedulerItem = SchedulerItem> {
  /** Adds an item that it does not hold. */
  schedule(item: T): void;
  /** Removes an item that it holds, parked or not. */
  unschedule(item: T): void;
  /**
   * Moves items that it holds, earlier or later. It calls `retime` once for each, which changes
   * that item's `time` and `rank`; they change at no other moment.
   */
  massReschedule(items: readonly T[], retime: (item: T) => void): void;
  /** The first item that is not parked. Changes nothing. */
  readFirst(): T | undefined;
  /** Removes and returns the item that `readFirst` gives. */
  takeFirst(): T | undefined;
  /** Every item within `epsilon` of `time`, in any order. Changes nothing. */
  getImminent(time: number, epsilon: number): T[];
}

/** Whether `a` comes before `b` in the order that every {@linkcode Scheduler} keeps. */
export function precedes(a: SchedulerItem, b: SchedulerItem): boolean {
  if (a.time !== b.time) return a.time < b.time;
  return a.rank !== b.rank ? a.rank < b.rank : a.sequence < b.sequence;
}

/** @internal */
export function isImminent(item: SchedulerItem, time: number, epsilon: number): boolean {
  return Math.abs(item.time - time) <= epsilon;
}

/** @internal */
export function rescheduleEach<T extends SchedulerItem>(
  scheduler: Scheduler<T>,
  items: readonly T[],
  retime: (item: T) => void,
): void {
  for (const item of items) {
    scheduler.unschedule(item);
    retime(item);
    scheduler.schedule(item);
  }
}

/** @internal `getImminent` for a structure that can list its leading items. */
export function imminentIn<T extends SchedulerItem>(
  sorted: { leading(test: (item: T) => boolean): T[] },
  time: number,
  epsilon: number,
): T[] {
  return sorted.leading((item) => item.time - time <= epsilon)
    .filter((item) => isImminent(item, time, epsilon));
}

/** @internal */
export function checkEmptyScheduler(action: string, scheduler: Scheduler): Scheduler {
  if (typeof scheduler?.takeFirst === "function" && scheduler.readFirst() === undefined) {
    return scheduler;
  }
  throw invalid(action, "scheduler", scheduler, "an empty one, such as new HeapScheduler()");
}
