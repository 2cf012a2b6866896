/** The mean alone of a value over time, for when a `Level` would cost too much. */
export class TimeAverage {
  // A field that begins as a number is updated in place; any other allocates at each change.
  value = 0;
  #area = 0;
  #start = 0;
  #since = 0;

  constructor(value: number, now: number) {
    this.value = value;
    this.#start = this.#since = now;
  }

  set(value: number, now: number): void {
    if (value === this.value) return;
    this.#area = this.area(now);
    this.#since = now;
    this.value = value;
  }

  area(now: number): number {
    // An infinite value that lasted no time adds nothing.
    return now === this.#since ? this.#area : this.#area + this.value * (now - this.#since);
  }

  /** `extra` is an area that was kept elsewhere. */
  mean(now: number, extra = 0): number | null {
    return now > this.#start ? (this.area(now) + extra) / (now - this.#start) : null;
  }

  reset(now: number): void {
    this.#area = 0;
    this.#start = this.#since = now;
  }
}
