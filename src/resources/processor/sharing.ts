// The inside of a processor: how far its jobs have got, and when the next one ends.

import { Event } from "../../kernel/event.ts";
import type { Timeout } from "../../kernel/timeout.ts";
import { Callback } from "../../kernel/waiters.ts";
import { BucketScheduler } from "../../schedulers/bucket_scheduler.ts";
import type { SchedulerItem } from "../../schedulers/scheduler.ts";
import type { Pool } from "../resource/pool.ts";

/** Jobs whose ends differ by this share of the progress made end together. */
const ROUNDING = 1e-13;

/**
 * A job that has begun. It ends when the progress that all jobs share reaches its `time`. It is no
 * literal, which V8 would learn to put straight among its old objects, with all that it holds.
 */
export class Share implements SchedulerItem {
  slot = 0;
  next: Share | null = null;
  declare previous: null;

  constructor(readonly time: number, readonly sequence: number, readonly end: Event<void>) {}

  get rank(): number {
    return 0;
  }
}

export class Sharing {
  /** The jobs that are in, but hold none of the places. */
  unplaced = 0;
  readonly #shares = new BucketScheduler<Share>();
  #sharing = 0;
  /** The work that a job would have done by `#since`, had it been in since the last idle time. */
  #progress = 0;
  #since = 0;
  #timer: Timeout | null = null;
  /** One for all the timers. `callAt` makes one for each, which slows a job by a tenth. */
  readonly #onTimer = new Callback(() => this.#finish());
  #begun = 0;

  /** `places` has a unit for each job that may be in. */
  constructor(readonly places: Pool, public capacity: number) {}

  resize(capacity: number): void {
    this.#advance();
    this.capacity = capacity;
    this.#setTimer();
  }

  begin(work: number): Share {
    this.#advance();
    const end = new Event<void>(this.places.site.engine.env);
    const share = new Share(this.#progress + work, this.#begun++, end);
    this.#shares.schedule(share);
    this.#sharing++;
    this.#setTimer();
    return share;
  }

  /** Takes out a job, unless it has ended. */
  leave(share: Share): void {
    if (share.end.ok) return;
    this.#advance();
    this.#shares.unschedule(share);
    this.#sharing--;
    this.#setTimer();
  }

  countUnplaced(change: number): void {
    this.unplaced += change;
    this.places.site.probe?.("change", null);
  }

  /** How long one unit of work takes now. */
  get #pace(): number {
    return Math.max(this.#sharing / this.capacity, 1);
  }

  #advance(): void {
    const now = this.places.site.engine.readClock();
    this.#progress = this.#sharing === 0 ? 0 : this.#progress + (now - this.#since) / this.#pace;
    this.#since = now;
  }

  #setTimer(): void {
    const first = this.#shares.readFirst();
    if (this.#timer !== null) this.#timer.cancel();
    if (first === undefined) return;
    const time = this.#since + (first.time - this.#progress) * this.#pace;
    this.#timer = this.places.site.engine.timeoutAt(time, 0);
    this.#timer._waiter = this.#onTimer;
  }

  #finish(): void {
    const shares = this.#shares;
    this.#since = this.places.site.engine.now;
    this.#progress = Math.max(this.#progress, shares.readFirst()!.time);
    while ((shares.readFirst()?.time ?? Infinity) <= this.#progress * (1 + ROUNDING)) {
      shares.takeFirst()!.end.succeed();
      this.#sharing--;
    }
    this.#setTimer();
  }
}
