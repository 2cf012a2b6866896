import { Ramp } from "./ramp.ts";

/** A level, or the amount that has flowed: a ramp that knows how much rounding it has gathered. */
export class Gauge extends Ramp {
  #drift = 0;

  override slack(now: number): number {
    return super.slack(now) + this.#drift;
  }

  /** Goes on at another rate. */
  turn(value: number, now: number, rate: number): void {
    this.#drift = Math.max(this.#drift + Number.EPSILON * value, super.slack(now));
    this.set(value, now, rate);
  }

  /** Stands at a value that is known exactly. */
  stop(value: number, now: number): void {
    this.#drift = 0;
    this.set(value, now, 0);
  }
}
