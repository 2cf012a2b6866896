/** The mean alone of a value over time, for when a `Level` would cost too much. */
export class TimeAverage {
  // A field that begins as a number is updated in place; any other allocates at each change.
  value = 0;
  #rate = 0;
  #area = 0;
  #start = 0;
  #since = 0;

  constructor(value: number, now: number) {
    this.value = value;
    this.#start = this.#since = now;
  }

  set(value: number, now: number): void {
    if (this.#rate !== 0) return this.ramp(value, now, 0);
    if (value === this.value) return;
    // An infinite value that lasted no time adds nothing.
    if (now !== this.#since) this.#area += this.value * (now - this.#since);
    this.#since = now;
    this.value = value;
  }

  /** From `now` on, the value changes at `rate`. */
  ramp(value: number, now: number, rate: number): void {
    this.#area = this.area(now);
    this.#since = now;
    this.value = value;
    this.#rate = rate;
  }

  /** Where a ramp has got to. `undefined` if the value is steady. */
  rampAt(now: number): { value: number; rate: number } | undefined {
    const rate = this.#rate;
    return rate === 0 ? undefined : { value: this.value + rate * (now - this.#since), rate };
  }

  area(now: number): number {
    const lasted = now - this.#since;
    return lasted === 0 ? this.#area : this.#area + (this.value + this.#rate * lasted / 2) * lasted;
  }

  /** `extra` is an area that was kept elsewhere. */
  mean(now: number, extra = 0): number | null {
    return now > this.#start ? (this.area(now) + extra) / (now - this.#start) : null;
  }

  reset(now: number): void {
    this.value += this.#rate * (now - this.#since);
    this.#area = 0;
    this.#start = this.#since = now;
  }
}
