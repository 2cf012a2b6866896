// The inside of a processor: how far its jobs have got, and when the next one ends.

import { Event } from "../../kernel/event.ts";
import type { Timeout } from "../../kernel/timeout.ts";
import { Callback } from "../../kernel/waiters.ts";
import { BucketScheduler } from "../../schedulers/bucket_scheduler.ts";
import type { SchedulerItem } from "../../schedulers/scheduler.ts";
import type { UnitPool } from "../resource/unit_pool.ts";

/** Jobs whose ends differ by this share of the progress made end together. */
const ROUNDING = 1e-13;

/**
 * A job that has begun. It ends when the progress that all jobs share reaches its `time`. It is a
 * class because V8 would allocate a long-lived literal in the old generation, which is slower.
 */
export class RunningJob implements SchedulerItem {
  slot = 0;
  next: RunningJob | null = null;
  declare previous: null;

  constructor(readonly time: number, readonly sequence: number, readonly end: Event<void>) {}

  get rank(): number {
    return 0;
  }
}

export class Sharing {
  /** The jobs that are in, but hold none of the places. */
  unplaced = 0;
  readonly #jobs = new BucketScheduler<RunningJob>();
  #count = 0;
  /** The work that a job would have done by `#since`, had it been in since the last idle time. */
  #progress = 0;
  #since = 0;
  #timer: Timeout | null = null;
  /** One for all the timers. `callAt` makes one for each, which slows a job by a tenth. */
  readonly #onTimer = new Callback(() => this.#finish());
  #begun = 0;

  /** `places` has a unit for each job that may be in. */
  constructor(readonly places: UnitPool, public capacity: number) {}

  resize(capacity: number): void {
    this.#advance();
    this.capacity = capacity;
    this.#setTimer();
  }

  begin(work: number): RunningJob {
    this.#advance();
    const end = new Event<void>(this.places.monitor.engine.env);
    const job = new RunningJob(this.#progress + work, this.#begun++, end);
    this.#jobs.schedule(job);
    this.#count++;
    this.#setTimer();
    return job;
  }

  /** Takes out a job, unless it has ended. */
  leave(job: RunningJob): void {
    if (job.end.ok) return;
    this.#advance();
    this.#jobs.unschedule(job);
    this.#count--;
    this.#setTimer();
  }

  countUnplaced(change: number): void {
    this.unplaced += change;
    this.places.monitor.listener?.("state", null);
  }

  /** How long one unit of work takes now. */
  get #pace(): number {
    return Math.max(this.#count / this.capacity, 1);
  }

  #advance(): void {
    const now = this.places.monitor.engine.readClock();
    this.#progress = this.#count === 0 ? 0 : this.#progress + (now - this.#since) / this.#pace;
    this.#since = now;
  }

  #setTimer(): void {
    const first = this.#jobs.readFirst();
    if (this.#timer !== null) this.#timer.cancel();
    if (first === undefined) return;
    const time = this.#since + (first.time - this.#progress) * this.#pace;
    this.#timer = this.places.monitor.engine.timeoutAt(time, 0);
    this.#timer._waiter = this.#onTimer;
  }

  #finish(): void {
    const jobs = this.#jobs;
    this.#since = this.places.monitor.engine.now;
    this.#progress = Math.max(this.#progress, jobs.readFirst()!.time);
    while ((jobs.readFirst()?.time ?? Infinity) <= this.#progress * (1 + ROUNDING)) {
      jobs.takeFirst()!.end.succeed();
      this.#count--;
    }
    this.#setTimer();
  }
}
