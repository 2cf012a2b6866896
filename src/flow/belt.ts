// Where the items of a conveyor are. Nothing is ever moved: all follows from how far the belt has
// run, so an item costs the same however many there are. A mark is such a distance.

import { Ramp, ROUNDING } from "./ramp.ts";

/** An item in a box of its own, as the same item may be on a belt twice. */
export interface Load<T> {
  readonly item: T;
}

/**
 * The first item is as far along as the belt has run since it got on, up to the exit. So is any
 * other, up to one pitch behind the item ahead.
 */
export class Belt<T> {
  readonly capacity: number;
  /** The loads from `#head` on, and the mark at which each got on, or would have to be where it is. */
  readonly #loads: (Load<T> | undefined)[] = [];
  readonly #entries: number[] = [];
  #head = 0;
  /** The latest row of items a pitch apart. Adding pitch to pitch would add up their rounding. */
  #row = { start: 0, pitches: 0 };
  /** The same before the last item got on, so that taking it off leaves no trace. */
  #rowBefore = this.#row;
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

  get count(): number {
    return this.#loads.length - this.#head;
  }

  get first(): Load<T> | undefined {
    return this.#loads[this.#head];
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
    return this.count === 0 ? Infinity : this.#timeOf(this.#exitMark, now);
  }

  /** When the last item is a pitch along, if nothing changes: `now` at the earliest. */
  clearTime(now: number): number {
    if (this.count === 0) return now;
    return this.isFull(now) ? Infinity : this.#timeOf(this.#clearMark, now);
  }

  /** Whether no more can get on before the first item leaves. */
  isFull(now: number): boolean {
    if (this.count >= this.capacity) return true;
    return !this.accumulating && this.count > 0 &&
      this.#clearMark > this.#exitMark + this.#slack(now);
  }

  /** Whether an item could be put back at the exit. */
  isExitFree(now: number): boolean {
    return this.count === 0 || this.count < this.capacity &&
        this.#hasRun(now) + this.pitch <= this.#exitMark + this.#slack(now);
  }

  has(load: Load<T>): boolean {
    return this.#loads.lastIndexOf(load) >= 0;
  }

  add(load: Load<T>, now: number): void {
    const { start, pitches } = this.#rowBefore = this.#row;
    const run = this.#hasRun(now);
    const next = start + (pitches + 1) * this.pitch;
    const isInRow = Math.abs(next - run) <= this.#slack(now);
    this.#row = isInRow ? { start, pitches: pitches + 1 } : { start: run, pitches: 0 };
    this.#loads.push(load);
    this.#entries.push(isInRow ? next : run);
  }

  takeFirst(now: number): T {
    const { item } = this.first!;
    const slack = this.#slack(now);
    const run = this.#restart(now);
    this.#loads[this.#head++] = undefined;
    // If the next had bunched up, it goes on from there.
    const bunched = run - this.length + this.pitch;
    if (this.count > 0 && this.#entries[this.#head] < bunched - slack) {
      this.#entries[this.#head] = bunched;
    }
    if (this.#head > this.count + 64) {
      this.#cut(0, this.#head);
      this.#head = 0;
    }
    return item;
  }

  putBack(item: T, now: number): void {
    const entry = this.#hasRun(now) - this.length;
    if (this.#head > 0) this.#head--;
    else {
      this.#loads.unshift(undefined);
      this.#entries.unshift(0);
    }
    this.#loads[this.#head] = { item };
    this.#entries[this.#head] = entry;
  }

  /** Takes off an item from anywhere, and leaves the others where they are. */
  remove(load: Load<T>, now: number): void {
    const index = this.#loads.lastIndexOf(load);
    const run = this.#restart(now);
    if (index === this.#loads.length - 1) this.#row = this.#rowBefore;
    else {
      this.items(now).forEach(({ position }, n) => this.#entries[this.#head + n] = run - position);
    }
    this.#cut(index, 1);
  }

  items(now: number): { item: T; position: number }[] {
    const [run, slack] = [this.#hasRun(now), this.#slack(now)];
    let front = this.length;
    return this.#loads.slice(this.#head).map((load, n) => {
      const [free, limit] = [run - this.#entries[this.#head + n], front - n * this.pitch];
      const position = Math.max(free < limit - slack ? free : limit, 0);
      if (n === 0) front = position;
      return { item: load!.item, position };
    });
  }

  /** How far the belt has run. One that does not accumulate stands while an item is at the exit. */
  #hasRun(now: number): number {
    const run = this.#run.at(now);
    return this.accumulating || this.count === 0 ? run : Math.min(run, this.#exitMark);
  }

  /** Before the first item goes: a belt that has stood for it goes on from there. Gives the run. */
  #restart(now: number): number {
    const run = this.#hasRun(now);
    if (run < this.#run.at(now) - this.#slack(now)) this.#run.set(run, now);
    return run;
  }

  get #exitMark(): number {
    return this.#entries[this.#head] + this.length;
  }

  get #clearMark(): number {
    const entries = this.#entries;
    const bunched = entries[this.#head] + this.count * this.pitch;
    return Math.max(entries[entries.length - 1] + this.pitch, bunched);
  }

  #timeOf(mark: number, now: number): number {
    return mark <= this.#run.at(now) + this.#slack(now) ? now : this.#run.timeOf(mark);
  }

  #slack(now: number): number {
    return this.#run.slack(now) + this.#slackAtStop + ROUNDING * this.length;
  }

  #cut(index: number, count: number): void {
    this.#loads.splice(index, count);
    this.#entries.splice(index, count);
  }
}
