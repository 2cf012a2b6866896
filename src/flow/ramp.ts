/** The share of a value, or of the clock, that a few steps of arithmetic may be off by. */
export const ROUNDING = 16 * Number.EPSILON;

/** A value that changes at a steady rate: how far a belt has run, a level, or what has flowed. */
export class Ramp {
  rate = 0;
  #start = 0;
  #since = 0;
  /** How far it is ahead of the clock. Added to `#since`, so little time would round away. */
  #lead = 0;

  constructor(value: number, now: number) {
    this.set(value, now);
  }

  at(time: number): number {
    return this.#start + this.rate * (time - this.#since + this.#lead);
  }

  set(value: number, now: number, rate: number = this.rate): void {
    this.#start = value;
    this.#since = now;
    this.#lead = 0;
    this.rate = rate;
  }

  /** Moves it on, or back, by a time that is too short for the clock. */
  skip(time: number): void {
    this.#lead += time;
  }

  /** When it gets to `target`, or did. `Infinity` if it stands still. */
  timeOf(target: number): number {
    return this.rate === 0
      ? Infinity
      : this.#since + ((target - this.#start) / this.rate - this.#lead);
  }

  /**
   * How far rounding may have put `at(now)` off. A target within this counts as reached, and any
   * other is far enough to move the clock, so that nothing waits for a hair's breadth, or spins.
   */
  slack(now: number): number {
    const { abs, max } = Math;
    return ROUNDING * (abs(this.#start) + abs(this.rate) * max(abs(now), now - this.#since));
  }
}
