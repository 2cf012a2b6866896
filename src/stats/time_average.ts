/** The mean alone of a value over time, for when a `Level` would cost too much. */
export class TimeAverage {
  value: number;
  #area = 0;
  #start: number;
  #since: number;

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

  mean(now: number): number | null {
    return now > this.#start ? this.area(now) / (now - this.#start) : null;
  }

  reset(now: number): void {
    this.#area = 0;
    this.#start = this.#since = now;
  }
}
