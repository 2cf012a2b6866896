import { BucketScheduler } from "../schedulers/bucket_scheduler.ts";
import type { Scheduler } from "../schedulers/scheduler.ts";
import type { Event } from "./event.ts";
import { CANCELLED, CONDITION, FAILED, PROCESSED, REVOCABLE, UNSCHEDULED } from "./flags.ts";
import type { Process } from "./process.ts";
import type { Revocable } from "./revocable.ts";
import type { Timeout } from "./timeout.ts";

/** With none of these, there is no more to an event than to tell its waiter. */
const NOT_PLAIN = CANCELLED | CONDITION | FAILED | REVOCABLE | UNSCHEDULED;
/** Events are processed this many to a call, which V8 optimizes better than one endless loop. */
const EVENTS_PER_CALL = 512;

/** A process's start, or an interrupt. */
export interface Urgent {
  next: unknown;
  _start(): void;
}

/**
 * The two lanes of what is due now. The agenda makes a new one every so often: storing a new event costs much less
 * in a young object than in an old one, where the garbage collector has to take note.
 */
export class CurrentEvents {
  firstUrgent: Urgent | null = null;
  lastUrgent: Urgent | null = null;
  firstDue: Event | null = null;
  lastDue: Event | null = null;
  /** The process whose code is running. */
  active: Process | null = null;

  /** Between steps, no process is active. */
  renewed(): CurrentEvents {
    const current = new CurrentEvents();
    current.firstUrgent = this.firstUrgent;
    current.lastUrgent = this.lastUrgent;
    current.firstDue = this.firstDue;
    current.lastDue = this.lastDue;
    return current;
  }
}

/** A timeout that keeps a run going only while `isNeeded` says so. */
export interface Background {
  isNeeded(): boolean;
}

/**
 * The clock, and everything that is scheduled, in the order that it happens: by time, then starts
 * and interrupts, then priority, then the order of scheduling.
 *
 * Most events are due at once with priority 0, so they skip the scheduler for a FIFO lane.
 * Invariant: a timeout in the scheduler that is due now with priority 0 was scheduled before the
 * clock got here, and so goes before everything in that lane.
 */
export class Agenda {
  declare now: number;
  /** Grows with each event, so that a grant can be told from one made in an earlier step. */
  steps = 0;
  current: CurrentEvents = new CurrentEvents();
  /** Ends `drain` after the current event. */
  halted = false;
  /** Set while a real-time run sleeps, and called before anything uses the clock. */
  wake: (() => void) | null = null;
  /** Whether a run with a limit also ends at background timeouts that nobody needs. */
  endsWhenIdle = false;

  readonly #scheduler: Scheduler;
  readonly #background = new Map<Timeout, Background>();
  /** Where the search for a needed background timeout stopped, and what it found. */
  #search = this.#background.keys();
  #searchAge = 0;
  #needed: Timeout | undefined;
  #inScheduler = 0;
  /** False once it is known that nothing in the scheduler goes before the lane. */
  #schedulerMayLead = false;

  constructor(now: number, scheduler: Scheduler) {
    this.now = now;
    this.#scheduler = scheduler;
  }

  /** The time, as outside code must read it. */
  readClock(): number {
    if (this.wake !== null) this.wake();
    return this.now;
  }

  /** Runs `action` before any event that is due. */
  urgently(action: () => void): void {
    this.addUrgent({ next: null, _start: action });
  }

  addUrgent(urgent: Urgent): void {
    if (this.wake !== null) this.wake();
    const { current } = this;
    if (current.firstUrgent === null) current.firstUrgent = urgent;
    else current.lastUrgent!.next = urgent;
    current.lastUrgent = urgent;
  }

  addDue(event: Event): void {
    if (this.wake !== null) this.wake();
    const { current } = this;
    if (current.firstDue === null) current.firstDue = event;
    else current.lastDue!.next = event;
    current.lastDue = event;
  }

  addTimeout(timeout: Timeout): void {
    const { time } = timeout;
    if (!(time > this.now && time < Infinity) && this.#bypassesScheduler(timeout)) return;
    this.#inScheduler++;
    this.#scheduler.schedule(timeout);
  }

  #bypassesScheduler(timeout: Timeout): boolean {
    if (timeout.time < Infinity && timeout.rank !== 0) {
      this.#schedulerMayLead = true;
      return false;
    }
    timeout._flags |= UNSCHEDULED;
    if (timeout.time < Infinity) this.addDue(timeout);
    return true;
  }

  /** A cancelled event in the lane is dropped when it comes up, within the instant. */
  removeTimeout(timeout: Timeout): void {
    this.wake?.();
    if ((timeout._flags & UNSCHEDULED) !== 0) return;
    this.#scheduler.unschedule(timeout);
    this.#inScheduler--;
    if (this.#background.size > 0) this.#background.delete(timeout);
  }

  moveToBackground(timeout: Timeout, background: Background): void {
    if ((timeout._flags & UNSCHEDULED) === 0) this.#background.set(timeout, background);
    // An iterator that stands still keeps every table that its map has outgrown.
    if (++this.#searchAge < 4 * this.#background.size) return;
    this.#search = this.#background.keys();
    this.#searchAge = 0;
  }

  /** Whether nothing is scheduled but background timeouts. */
  get onlyBackground(): boolean {
    return this.#inScheduler === this.#background.size && this.current.firstDue === null;
  }

  /** Moves the clock. No event may be due before `time`. */
  advanceTo(time: number): void {
    this.now = time;
    this.#schedulerMayLead = true;
  }

  /** The time of the next event. Background timeouts that nobody needs count if `bounded`. */
  peek(bounded: boolean): number {
    const { current } = this;
    while (current.firstDue?.state === "cancelled") current.firstDue = current.firstDue.next;
    if (current.firstUrgent !== null || current.firstDue !== null) return this.now;
    if (!bounded && this.#isIdle()) return Infinity;
    return this.#scheduler.readFirst()?.time ?? Infinity;
  }

  /** Processes events until halted, or until none is left before `limit`. */
  drain(limit: number): void {
    while (this.drainSome(limit, EVENTS_PER_CALL));
  }

  /** As `drain`, for at most `count` events. True if it got no further than that. */
  drainSome(limit: number, count: number): boolean {
    this.current = this.current.renewed();
    if (this.#scheduler instanceof BucketScheduler) this.#scheduler._renew();
    return this.proceed(limit, count);
  }

  /**
   * Processes `count` events before `limit`, which must lie after now. False if it is halted or runs
   * out first. It is one function, as calls would cost more than the work.
   */
  proceed(limit: number, count: number): boolean {
    const { current } = this;
    for (; count > 0; count--) {
      if (this.halted === true) return false;
      this.steps++;
      const urgent = current.firstUrgent;
      if (urgent !== null) {
        current.firstUrgent = urgent.next as Urgent | null;
        urgent.next = null;
        urgent._start();
        continue;
      }

      const event = current.firstDue;
      if (event === null || (this.#schedulerMayLead === true && this.#schedulerLeads())) {
        const timeout = this.#scheduler.takeFirst() as Timeout | undefined;
        if (timeout === undefined) return false;
        const { time } = timeout;
        if ((time >= limit || this.#background.size > 0) && this.#putsBack(timeout, limit)) {
          return false;
        }
        this.#inScheduler--;
        this.advanceTo(time);
        timeout._process();
        continue;
      }

      const { _flags: flags, _waiter: waiter, next } = event;
      event.next = null;
      current.firstDue = next;
      if ((flags & NOT_PLAIN) === 0) {
        event._flags = flags | PROCESSED;
        if (waiter === null) continue;
        event._waiter = null;
        waiter._notify(event, false, event._value);
      } else if ((flags & CANCELLED) !== 0) count++;
      else if ((flags & REVOCABLE) !== 0) (event as Revocable).deliver();
      else event._process();
    }
    return true;
  }

  /** Puts a timeout back if the run ends before it. That is cheaper than peeking at each one. */
  #putsBack(timeout: Timeout, limit: number): boolean {
    const ends = timeout.time >= limit ||
      ((limit === Infinity || this.endsWhenIdle) && this.#isIdle());
    if (ends) this.#scheduler.schedule(timeout);
    else this.#background.delete(timeout);
    return ends;
  }

  #schedulerLeads(): boolean {
    const first = this.#scheduler.readFirst();
    return this.#schedulerMayLead = first !== undefined && first.time === this.now &&
      first.rank <= 0;
  }

  /** The search resumes where it last stopped, so that many plans do not take quadratic time. */
  #isIdle(): boolean {
    if (!this.onlyBackground) return false;
    for (let left = this.#background.size + 1; left >= 0; left--) {
      if (this.#background.get(this.#needed!)?.isNeeded()) return false;
      this.#needed = this.#search.next().value;
      if (this.#needed === undefined) this.#search = this.#background.keys();
    }
    return true;
  }
}
