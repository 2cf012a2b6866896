// Standard variates. Each takes its parameters as checked.

import type { Prng } from "./generator.ts";
import { exp, log } from "./math.ts";

/** Stands in for a draw of 0, whose logarithm is infinite. */
const HALF_A_STEP = 1 / 0x40000000000000;

/** By inversion, -ln(u): one draw each, which keeps common random numbers in step. */
export function exponential(prng: Prng): number {
  return toExponential(prng());
}

export function toExponential(u: number): number {
  return -log(u > 0 ? u : HALF_A_STEP);
}

/** Marsaglia's polar method. The second value is dropped, so that a sampler has no state. */
export function normal(prng: Prng): number {
  while (true) {
    const x = 2 * prng() - 1;
    const y = 2 * prng() - 1;
    const square = x * x + y * y;
    if (square < 1 && square > 0) return x * Math.sqrt(-2 * log(square) / square);
  }
}

/** Robert's rejection methods (1995), which stay quick in far tails and narrow ranges. */
export function truncatedNormal(prng: Prng, low: number, high: number): number {
  if (high <= 0 && low < 0) return -truncatedNormal(prng, -high, -low);
  const nearest = Math.max(low, 0);
  const rate = nearest > 1e100 ? nearest : (nearest + Math.sqrt(nearest * nearest + 4)) / 2;
  while (true) {
    if (high - low < 2 / rate) {
      const z = low + (high - low) * prng();
      if (2 * exponential(prng) >= (z - nearest) * (z + nearest)) return z;
    } else if (low < 0) {
      const z = normal(prng);
      if (z >= low && z <= high) return z;
    } else {
      const z = low + exponential(prng) / rate;
      if (z <= high && 2 * exponential(prng) >= (z - rate) * (z - rate)) return z;
    }
  }
}

/** Marsaglia and Tsang's method (2000). */
export function gamma(prng: Prng, shape: number): number {
  if (shape < 1) return exp(logGamma(prng, shape));
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  while (true) {
    const z = normal(prng);
    const root = 1 + c * z;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = prng();
    if (u < 1 - 0.0331 * z * z * z * z || log(u) < z * z / 2 + d * (1 - v + log(v))) return d * v;
  }
}

/** The logarithm of a gamma variate, which for a small shape would itself round to 0. */
function logGamma(prng: Prng, shape: number): number {
  return log(gamma(prng, shape + 1)) - exponential(prng) / shape;
}

export function beta(prng: Prng, a: number, b: number): number {
  if (a < 1 || b < 1) return 1 / (1 + exp(logGamma(prng, b) - logGamma(prng, a)));
  const x = gamma(prng, a);
  return x / (x + gamma(prng, b));
}

/** Below this, counting one by one is quicker than halving. */
const FEW = 16;

/** Counts the arrivals of a unit-rate process by time `mean`, skipping most in one gamma step. */
export function poisson(prng: Prng, mean: number): number {
  let count = 0;
  while (mean > FEW) {
    const skipped = Math.floor(mean * 0.875);
    const time = gamma(prng, skipped);
    if (time > mean) return count + binomial(prng, skipped - 1, mean / time);
    count += skipped;
    mean -= time;
  }
  for (let time = exponential(prng); time < mean; time += exponential(prng)) count++;
  return count;
}

/** Counts the uniforms below `p`, halving `n` by drawing their median, which is a beta. */
export function binomial(prng: Prng, n: number, p: number): number {
  let count = 0;
  while (n > FEW && p > 0 && p < 1) {
    const half = Math.ceil(n / 2);
    const median = beta(prng, half, n + 1 - half);
    if (median < p) {
      count += half;
      n -= half;
      p = (p - median) / (1 - median);
    } else {
      n = half - 1;
      p /= median;
    }
  }
  if (p <= 0 || p >= 1) return p <= 0 ? count : count + n;
  for (let i = 0; i < n; i++) if (prng() < p) count++;
  return count;
}
