// Drawing by inversion: one uniform for each value, and a larger value for a larger uniform. It is
// slower than the methods of variates.ts, but keeps draws in step, and truncates without rejecting.

import { TicklessRangeError } from "../checks/errors.ts";
import type { Prng, Sampler } from "./generator.ts";
import { exp, log, log1p } from "./math.ts";
import { betaTails, exponentialTails, gammaTails, normalTails, rootOf } from "./special.ts";
import type { Tails } from "./special.ts";

/** A distribution, by its tails and their inverse. `below` includes the value itself. */
export interface Invertible {
  tails(x: number): Tails;
  quantile(share: Tails): number;
  isWhole?: boolean;
}

/** What a truncated distribution keeps, both ends included. */
export interface Truncation {
  min: number;
  max: number;
}

export const UNTRUNCATED: Truncation = { min: -Infinity, max: Infinity };

const [NONE, ALL]: Tails[] = [{ below: 0, above: 1 }, { below: 1, above: 0 }];
/** Keeps a draw of 0 off the end of a distribution, which may be infinite. */
const LEAST_UNIFORM = 1 / 0x40000000000000;

export function byInversion(prng: Prng, law: Invertible, bounds: Truncation): Sampler {
  const { tails, quantile, isWhole } = law;
  const min = isWhole ? Math.ceil(bounds.min) : bounds.min;
  const max = isWhole ? Math.floor(bounds.max) : bounds.max;
  const low = min === -Infinity ? NONE : tails(isWhole ? min - 1 : min);
  const high = max === Infinity ? ALL : tails(max);
  const kept = low.below < 0.5 ? high.below - low.below : low.above - high.above;
  if (!(kept > 1e-280)) throw nothingWithin();
  return () => {
    const u = prng() || LEAST_UNIFORM;
    const x = quantile({ below: low.below + u * kept, above: high.above + (1 - u) * kept });
    return Math.min(Math.max(x, min), max);
  };
}

export function nothingWithin(): Error {
  return new TicklessRangeError(
    "Cannot make sampler: the distribution gives no value between its min and max, so widen them",
  );
}

export function constant(value: number): Invertible {
  return { tails: (x) => x < value ? NONE : ALL, quantile: () => value };
}

/** `law` seen through a rising function, whose inverse is `back`. */
function mapped(
  law: Invertible,
  rising: (x: number) => number,
  back: (x: number) => number,
): Invertible {
  return { tails: (x) => law.tails(back(x)), quantile: (share) => rising(law.quantile(share)) };
}

export function stretched(law: Invertible, scale: number, origin = 0): Invertible {
  if (scale === 0) return constant(origin);
  return mapped(law, (x) => origin + scale * x, (x) => (x - origin) / scale);
}

/** The law of e to the power of `law`. */
export function exponentiated(law: Invertible): Invertible {
  return mapped(law, exp, (x) => x > 0 ? log(x) : -Infinity);
}

/** How far `share` lies beyond `reached`, judged in its smaller tail. It falls as x rises. */
function shortOf(share: Tails, reached: Tails): number {
  return share.below < 0.5 ? log(share.below / reached.below) : log(reached.above / share.above);
}

export const EXPONENTIAL: Invertible = {
  tails: exponentialTails,
  quantile: ({ below, above }) => below < 0.5 ? -log1p(-below) : -log(above),
};

export const NORMAL: Invertible = {
  tails: normalTails,
  quantile({ below, above }) {
    const outer = Math.min(below, above);
    let z = roughNormal(outer);
    for (let round = 0; round < 2; round++) {
      // Halley's method triples the digits in each round.
      const step = (normalTails(z).above - outer) * Math.sqrt(2 * Math.PI) * exp(z * z / 2);
      z += step / (1 - z * step / 2);
    }
    return below < above ? -z : z;
  },
};

/** The z that has this share above it, within 0.0005: Abramowitz and Stegun, 26.2.23. */
function roughNormal(outer: number): number {
  const t = Math.sqrt(-2 * log(outer));
  return t - (2.515517 + t * (0.802853 + t * 0.010328)) /
      (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
}

function roughScore({ below, above }: Tails): number {
  return below < above ? -roughNormal(below) : roughNormal(above);
}

export function gamma(shape: number): Invertible {
  const tails = gammaTails(shape);
  return {
    tails,
    quantile(share) {
      const root = 1 - 1 / (9 * shape) + roughScore(share) / (3 * Math.sqrt(shape));
      const guess = root > 0.3 ? shape * root * root * root : exp(log(share.below) / shape);
      return guess < 1e-300 ? guess : rootOf((x) => shortOf(share, tails(x)), guess);
    },
  };
}

export function weibull(shape: number): Invertible {
  return mapped(EXPONENTIAL, (x) => exp(log(x) / shape), (x) => x > 0 ? exp(shape * log(x)) : 0);
}

export function beta(a: number, b: number): Invertible {
  const tails = betaTails(a, b);
  const fromOdds = (odds: number) => 1 / (1 + 1 / odds);
  return {
    tails,
    quantile: (share) => fromOdds(rootOf((odds) => shortOf(share, tails(fromOdds(odds))), a / b)),
  };
}

/** Of whole numbers from 0 up. The search begins where a normal distribution would have it. */
function counts(mean: number, sd: number, tailsOfWhole: (count: number) => Tails): Invertible {
  const tails = (x: number) => x < 0 ? NONE : tailsOfWhole(Math.floor(x));
  return {
    tails,
    isWhole: true,
    quantile(share) {
      const isShort = (count: number) => shortOf(share, tails(count)) > 0;
      let high = Math.max(Math.round(mean + sd * roughScore(share)), 0);
      let low = high - 1;
      for (let step = 1; isShort(high); step *= 2) [low, high] = [high, high + step];
      for (let step = 1; !isShort(low); step *= 2) [low, high] = [low - step, low];
      for (let middle; (middle = Math.floor((low + high) / 2)) > low && middle < high;) {
        if (isShort(middle)) low = middle;
        else high = middle;
      }
      return high;
    },
  };
}

const swapped = ({ below, above }: Tails): Tails => ({ below: above, above: below });

export function poisson(mean: number): Invertible {
  return counts(mean, Math.sqrt(mean), (count) => swapped(gammaTails(count + 1)(mean)));
}

export function binomial(n: number, p: number): Invertible {
  const tails = (count: number) => count >= n ? ALL : swapped(betaTails(count + 1, n - count)(p));
  return counts(n * p, Math.sqrt(n * p * (1 - p)), tails);
}

/** `rate` is -ln(1 - p). */
export function geometric(rate: number): Invertible {
  const trials = (x: number) => 1 + Math.floor(x / rate);
  return { ...mapped(EXPONENTIAL, trials, (x) => x < 1 ? 0 : x * rate), isWhole: true };
}
