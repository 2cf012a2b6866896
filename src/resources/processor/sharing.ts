// The inside of a processor: how far its jobs have got, and when the next one ends.

import { Event } from "../../kernel/event.ts";
import type { Timeout } from "../../kernel/timeout.ts";
import { Callback } from "../../kernel/waiters.ts";
import { BucketScheduler } from "../../schedulers/bucket_scheduler.ts";
import { HeapScheduler } from "../../schedulers/heap_scheduler.ts";
import type { Scheduler, SchedulerItem } from "../../schedulers/scheduler.ts";
import type { UnitPool } from "../resource/unit_pool.ts";

/** Jobs whose ends differ by this share of the progress made end together. */
const ROUNDING = 1e-13;
/** Stands for a `maxRate` of `Infinity`, which an endless capacity would make into NaN. */
const FASTEST = 1e100;

/**
 * A job that has begun. It ends when the progress of its class reaches its `time`. It is a
 * class because V8 would allocate a long-lived literal in the old generation, which is slower.
 */
export class RunningJob implements SchedulerItem {
  slot = 0;
  next: RunningJob | null = null;
  declare previous: null;

  constructor(
    readonly time: number,
    readonly sequence: number,
    readonly end: Event<void>,
    readonly among: RateClass,
  ) {}

  get rank(): number {
    return 0;
  }
}

/** The jobs with one `maxRate`. They go at one speed, so one count of progress serves them all. */
class RateClass {
  count = 0;
  /** The work that a job would have done by `#since`, had it been in since the class was empty. */
  progress = 0;
  /** How long one unit of work takes now. */
  pace = 1;

  constructor(readonly maxRate: number, readonly jobs: Scheduler<RunningJob>) {}
}

export class Sharing {
  /** The jobs that are in, but hold none of the places. */
  unplaced = 0;
  /** When the capacity last became 0. */
  stoppedAt = 0;
  readonly #plain = new RateClass(1, new BucketScheduler());
  /** By `maxRate`, lowest first. Only the plain one stays when it is empty. */
  readonly #classes = [this.#plain];
  #count = 0;
  #since = 0;
  #timer: Timeout | null = null;
  /** The class whose first job the timer is for. */
  #due = this.#plain;
  /** One for all the timers. `callAt` makes one for each, which slows a job by a tenth. */
  readonly #onTimer = new Callback(() => this.#finish());
  #begun = 0;

  /** `places` has a unit for each job that may be in. */
  constructor(readonly places: UnitPool, public capacity: number) {}

  /** What `count` jobs could use. One that has a place, but has yet to begin, counts as plain. */
  demand(count: number): number {
    let others = 0;
    for (const each of this.#classes) {
      if (each === this.#plain) continue;
      count -= each.count;
      others += each.count * each.maxRate;
    }
    return count + others;
  }

  resize(capacity: number): void {
    this.#advance();
    if (this.capacity > 0) this.stoppedAt = this.#since;
    this.capacity = capacity;
    this.#setTimer();
  }

  begin(work: number, maxRate: number): RunningJob {
    this.#advance();
    const end = new Event<void>(this.places.monitor.engine.env);
    const among = maxRate === 1 ? this.#plain : this.#classOf(Math.min(maxRate, FASTEST));
    const job = new RunningJob(among.progress + work, this.#begun++, end, among);
    among.jobs.schedule(job);
    this.#tally(among, 1);
    this.#setTimer();
    return job;
  }

  /** Takes out a job, unless it has ended. */
  leave(job: RunningJob): void {
    if (job.end.ok) return;
    this.places.abandoned++;
    this.#advance();
    job.among.jobs.unschedule(job);
    this.#tally(job.among, -1);
    this.#setTimer();
  }

  remainingOf({ end, time, among: { progress, pace } }: RunningJob): number {
    const lasted = this.places.monitor.engine.readClock() - this.#since;
    return end.ok ? 0 : Math.max(time - progress - lasted / pace, 0);
  }

  /** The end of each job that has one. */
  ends(): Event[] {
    return this.#classes.flatMap(({ jobs }) => jobs.getImminent(0, Infinity)).map(({ end }) => end);
  }

  countUnplaced(change: number): void {
    this.unplaced += change;
    this.places.monitor.listener?.("state", null);
  }

  #classOf(maxRate: number): RateClass {
    const classes = this.#classes;
    const at = classes.findLastIndex((each) => each.maxRate <= maxRate);
    if (classes[at]?.maxRate === maxRate) return classes[at];
    classes.splice(at + 1, 0, new RateClass(maxRate, new HeapScheduler()));
    return classes[at + 1];
  }

  #tally(among: RateClass, change: number): void {
    this.#count += change;
    among.count += change;
    if (among === this.#plain) return;
    if (among.count === 0) this.#classes.splice(this.#classes.indexOf(among), 1);
    this.places.monitor.listener?.("state", null);
  }

  #advance(but?: RateClass): void {
    const classes = this.#classes;
    const now = this.places.monitor.engine.readClock();
    for (let index = 0; index < classes.length; index++) {
      const each = classes[index];
      if (each === but) continue;
      each.progress = each.count === 0 ? 0 : each.progress + (now - this.#since) / each.pace;
    }
    this.#since = now;
  }

  /** Max-min fairness: each class gets its `maxRate`, or else an equal share of what is left. */
  #setTimer(): void {
    const classes = this.#classes;
    let { capacity } = this;
    let count = this.#count;
    let time = Infinity;
    for (let index = 0; index < classes.length; index++) {
      const each = classes[index];
      if (each.count === 0) continue;
      each.pace = Math.max(count / capacity, 1 / each.maxRate);
      capacity = Math.max(capacity - each.count / each.pace, 0);
      count -= each.count;
      const rest = (each.jobs.readFirst()?.time ?? Infinity) - each.progress;
      const isStuckAtEnd = each.pace === Infinity && rest <= each.progress * ROUNDING;
      const end = isStuckAtEnd ? this.#since : this.#since + rest * each.pace;
      if (end >= time) continue;
      time = end;
      this.#due = each;
    }
    if (this.#timer !== null) this.#timer.cancel();
    if (time === Infinity) return;
    this.#timer = this.places.monitor.engine.timeoutAt(time, 0);
    this.#timer._waiter = this.#onTimer;
  }

  #finish(): void {
    const classes = this.#classes;
    const due = this.#due;
    this.#advance(due);
    due.progress = Math.max(due.progress, due.jobs.readFirst()!.time);
    // Backwards, as a class that empties is taken out.
    for (let index = classes.length - 1; index >= 0; index--) {
      const each = classes[index];
      while ((each.jobs.readFirst()?.time ?? Infinity) <= each.progress * (1 + ROUNDING)) {
        each.jobs.takeFirst()!.end.succeed();
        this.#tally(each, -1);
      }
    }
    this.#setTimer();
  }
}
