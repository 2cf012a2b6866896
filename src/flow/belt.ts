// Where the items of a conveyor are. Nothing is ever moved: all follows from how far the belt has
// run, so an item costs the same however many there are.

import { Ramp, ROUNDING } from "./ramp.ts";

/** An item, and its place in the line. */
export class Load<T> {
  ahead: Load<T> | null = null;
  behind: Load<T> | null = null;
  isOn = false;
  /**
   * It got on when the belt had run `origin + pitches * pitch`. Items that follow each other closely
   * share an origin, since adding one pitch to another would add up their rounding too.
   */
  origin = 0;
  pitches = 0;

  constructor(readonly item: T) {}
}

/**
 * The first item is as far along as the belt has run since it got on, up to the exit. So is any
 * other, up to one pitch behind the item ahead.
 */
export class Belt<T> {
  readonly capacity: number;
  first: Load<T> | null = null;
  last: Load<T> | null = null;
  count = 0;
  readonly #run: Ramp;
  /** The rounding in where it stopped, while its speed is 0. */
  #slackAtStop = 0;

  constructor(
    readonly length: number,
    readonly pitch: number,
    readonly accumulating: boolean,
    now: number,
  ) {
    this.capacity = Math.floor(length / pitch * (1 + ROUNDING / 4)) + 1;
    this.#run = new Ramp(0, now);
  }

  get speed(): number {
    return this.#run.rate;
  }

  setSpeed(speed: number, now: number): void {
    if (speed === this.speed) return;
    this.#slackAtStop = speed === 0 ? this.#run.slack(now) : 0;
    this.#run.set(this.#hasRun(now), now, speed);
  }

  /** When the first item is at the exit, if nothing changes: `now` at the earliest. */
  arrivalTime(now: number): number {
    return this.first === null ? Infinity : this.#timeOf(this.#exitMark, now);
  }

  /** When the last item is a pitch along, if nothing changes: `now` at the earliest. */
  clearTime(now: number): number {
    if (this.last === null) return now;
    return this.isFull(now) ? Infinity : this.#timeOf(this.#clearMark, now);
  }

  /** Whether no more can get on before the first item leaves. */
  isFull(now: number): boolean {
    if (this.count >= this.capacity) return true;
    return !this.accumulating && this.count > 0 &&
      this.#clearMark > this.#exitMark + this.#slack(now);
  }

  add(load: Load<T>, now: number): void {
    const { last } = this;
    load.origin = this.#hasRun(now);
    if (last !== null && load.origin <= this.#entryOf(last) + this.pitch + this.#slack(now)) {
      load.origin = last.origin;
      load.pitches = last.pitches + 1;
    }
    this.#link(load, last, null);
  }

  takeFirst(now: number): Load<T> {
    const [first, run] = [this.first!, this.#hasRun(now)];
    const waited = this.#run.at(now) - this.#exitMark > this.#slack(now);
    if (waited && !this.accumulating) this.#run.set(run, now);
    this.#unlink(first);
    // If the next had bunched up, it goes on from there.
    const latest = run - this.length + this.pitch;
    if (this.first !== null && this.#entryOf(this.first) < latest - this.#slack(now)) {
      this.#setEntry(this.first, latest);
    }
    return first;
  }

  /** Whether an item could be put back at the exit. */
  isExitFree(now: number): boolean {
    return this.first === null || this.count < this.capacity &&
        this.#hasRun(now) + this.pitch <= this.#exitMark + this.#slack(now);
  }

  putBack(load: Load<T>, now: number): void {
    this.#setEntry(load, this.#hasRun(now) - this.length);
    this.#link(load, null, this.first);
  }

  /** Takes off an item from anywhere, and leaves the others where they are. */
  remove(load: Load<T>, now: number): void {
    if (load !== this.last) {
      const run = this.#hasRun(now);
      for (const [each, position] of this.positions(now)) this.#setEntry(each, run - position);
    }
    this.#unlink(load);
  }

  positions(now: number): [Load<T>, number][] {
    const [run, slack, all] = [this.#hasRun(now), this.#slack(now), [] as [Load<T>, number][]];
    let front = this.length;
    for (let load = this.first; load !== null; load = load.behind) {
      const [free, limit] = [run - this.#entryOf(load), front - all.length * this.pitch];
      const position = Math.max(free < limit - slack ? free : limit, 0);
      if (all.push([load, position]) === 1) front = position;
    }
    return all;
  }

  /** How far the belt has run. One that does not accumulate stands while an item is at the exit. */
  #hasRun(now: number): number {
    const run = this.#run.at(now);
    return this.accumulating || this.first === null ? run : Math.min(run, this.#exitMark);
  }

  // A mark is how far the belt will have run when something happens.

  get #exitMark(): number {
    return this.#entryOf(this.first!) + this.length;
  }

  get #clearMark(): number {
    const bunched = this.#entryOf(this.first!) + this.count * this.pitch;
    return Math.max(this.#entryOf(this.last!) + this.pitch, bunched);
  }

  #timeOf(mark: number, now: number): number {
    return mark <= this.#run.at(now) + this.#slack(now) ? now : this.#run.timeOf(mark);
  }

  #slack(now: number): number {
    return this.#run.slack(now) + this.#slackAtStop + ROUNDING * this.length;
  }

  #entryOf({ origin, pitches }: Load<T>): number {
    return origin + pitches * this.pitch;
  }

  #setEntry(load: Load<T>, mark: number): void {
    load.origin = mark;
    load.pitches = 0;
  }

  #link(load: Load<T>, ahead: Load<T> | null, behind: Load<T> | null): void {
    this.#join(ahead, load);
    this.#join(load, behind);
    load.isOn = true;
    this.count++;
  }

  #unlink(load: Load<T>): void {
    this.#join(load.ahead, load.behind);
    load.ahead = load.behind = null;
    load.isOn = false;
    this.count--;
  }

  #join(ahead: Load<T> | null, behind: Load<T> | null): void {
    if (ahead === null) this.first = behind;
    else ahead.behind = behind;
    if (behind === null) this.last = ahead;
    else behind.ahead = ahead;
  }
}
