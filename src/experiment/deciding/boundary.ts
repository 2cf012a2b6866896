// The triangular boundary of Kim and Nelson's selection, which the check of feasibility shares.

import { exp, log } from "../../random/math.ts";
import type { Moments } from "../results/sample.ts";

/** For a test that may err with the chance `error`, with a variance from `n` first values. */
export function hSquared(error: number, n: number): number {
  return (n - 1) * (exp(-2 / (n - 1) * log(2 * Math.min(error, 0.49))) - 1);
}

/** The share of the error that goes to the test for a mean far from 0. */
const FOR_FAR = 0.001;
/** In tolerances. Nearer, the boundary is quick enough, and less easily fooled by skewed values. */
const FAR = 50;

/** Decides whether a mean is above or below 0, as its values come in. */
export class Boundary {
  /**
   * `grain` is the least step that the values have been seen to take. Where they have not varied,
   * it stands for a rare event that has yet to come.
   */
  constructor(readonly error: number, readonly tolerance: number, readonly grain: number) {}

  /** How many values decide a mean as far from 0 as `now`'s. It is decided if `now` has as many. */
  needs(first: Moments, now: Moments): number {
    const { error, tolerance, grain } = this;
    if (now.n < 2) return Infinity;
    const { variance, n } = first.variance > 0 ? first : now;
    const distance = Math.abs(now.mean);
    if (variance === 0) {
      return grain === 0 ? 0 : -log(error) * grain / Math.max(distance, tolerance);
    }
    if (this.#isFar(first, now)) return now.n;
    // |mean| ≥ max(0, h²S² / 2δr − δ / 2), solved for r.
    return hSquared(error * (1 - FOR_FAR), n) * variance / (tolerance * (2 * distance + tolerance));
  }

  /**
   * The boundary is slow where the spread dwarfs the tolerance, as an overloaded queue's does. This
   * is a t-test, as h² bounds Student's tail. Its errors over every n add up to its share.
   */
  #isFar(first: Moments, { n, mean, variance }: Moments): boolean {
    const error = FOR_FAR * this.error * first.n / (n * (n + 1));
    return Math.abs(mean) > FAR * this.tolerance && n * mean * mean > hSquared(error, n) * variance;
  }
}
