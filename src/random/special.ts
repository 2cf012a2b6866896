// Special functions, in arithmetic that gives the same bits everywhere, as a fit feeds a model.
// jStat's use Math.log, lose the far tails, and stop short for a large shape.
import { exp, log, log1p } from "./math.ts";

/** The probabilities below and above a value. Each is accurate where it is small. */
export interface Tails {
  below: number;
  above: number;
}

export const LOG_2PI: number = log(2 * Math.PI);

/** ln Γ(a), less Stirling's (a - 1/2) ln a - a + ln(2π) / 2. */
export function stirlingError(a: number): number {
  if (a < 15) return stirlingError(a + 1) + (a + 0.5) * log1p(1 / a) - 1;
  const r = 1 / (a * a);
  return (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / a;
}

/** ln a - ψ(a), which falls from infinity to 0. */
export function logLessDigamma(a: number): number {
  if (a < 15) return logLessDigamma(a + 1) + 1 / a - log1p(1 / a);
  const r = 1 / (a * a);
  return 0.5 / a + r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))));
}

/** r - 1 - ln r, which is about (r - 1)² / 2 near 1. */
export function excessOverLog(r: number): number {
  const d = r - 1;
  return Math.abs(d) < 1e-3 ? d * d * (1 / 2 - d * (1 / 3 - d * (1 / 4 - d / 5))) : d - log(r);
}

/** Of the gamma distribution with a scale of 1. */
export function gammaTails(shape: number): (x: number) => Tails {
  // The series takes a number of terms that grows with the root of the shape. From here on, the
  // cube root of Wilson and Hilferty is within 0.00001.
  if (shape > 1000) {
    const variance = 1 / (9 * shape);
    return (x) =>
      normalTails((exp(log(Math.max(x, 0) / shape) / 3) - 1 + variance) / Math.sqrt(variance));
  }
  const constant = (log(shape) - LOG_2PI) / 2 - stirlingError(shape);
  return (x) => {
    if (!(x > 0 && x < Infinity)) return x > 0 ? { below: 1, above: 0 } : { below: 0, above: 1 };
    const front = exp(constant - shape * excessOverLog(x / shape));
    if (x < shape + 4) {
      let sum = 0;
      for (let term = 1 / shape, n = shape; term > 1e-14 * sum; term *= x / ++n) sum += term;
      return { below: front * sum, above: 1 - front * sum };
    }
    // Legendre's continued fraction, by Lentz's method.
    let [b, c] = [x + 1 - shape, Infinity];
    let [d, fraction] = [1 / b, 1 / b];
    for (let n = 1; n < 1000 && Math.abs(c * d - 1) > 1e-13; n++) {
      const a = n * (shape - n);
      b += 2;
      d = 1 / (b + a * d);
      c = b + a / c;
      fraction *= c * d;
    }
    return { below: 1 - front * fraction, above: front * fraction };
  };
}

const halfSquareTails = gammaTails(0.5);

export function normalTails(z: number): Tails {
  const outer = halfSquareTails(z * z / 2).above / 2;
  return z < 0 ? { below: outer, above: 1 - outer } : { below: 1 - outer, above: outer };
}

/** Of the exponential distribution with a mean of 1. */
export function exponentialTails(x: number): Tails {
  const above = x > 0 ? exp(-x) : 1;
  return { below: x > 0 && x < 1e-6 ? x : 1 - above, above };
}

/** The x above 0 at which a falling function is 0, to 11 digits, by false position on ln x. */
export function rootOf(falling: (x: number) => number, guess: number): number {
  let [a, atA] = [log(guess), falling(guess)];
  let [b, atB] = [a, atA];
  for (let step = 0.1; atA * atB > 0 && step < 500; step *= 3) {
    [a, atA] = [b, atB];
    atB = falling(exp(b += atA > 0 ? step : -step));
  }
  for (let round = 0; round < 100 && atA * atB < 0 && Math.abs(a - b) > 1e-11; round++) {
    const share = atB / (atB - atA);
    const next = b + (a - b) * (share > 0 && share < 1 ? share : 0.5);
    const atNext = falling(exp(next));
    if (atNext * atB < 0) [a, atA] = [b, atB];
    else atA /= 2;
    [b, atB] = [next, atNext];
  }
  return exp(b);
}

/** ln Γ(a). */
export function logOfGamma(a: number): number {
  return (a - 0.5) * log(a) - a + LOG_2PI / 2 + stirlingError(a);
}

/** Of the beta distribution. */
export function betaTails(a: number, b: number): (x: number) => Tails {
  const logOfBeta = logOfGamma(a) + logOfGamma(b) - logOfGamma(a + b);
  return (x) => {
    if (!(x > 0 && x < 1)) return x > 0 ? { below: 1, above: 0 } : { below: 0, above: 1 };
    const front = exp(a * log(x) + b * log1p(-x) - logOfBeta);
    const isLeft = x < (a + 1) / (a + b + 2);
    const outer = front * (isLeft ? betaFraction(a, b, x) : betaFraction(b, a, 1 - x));
    return isLeft ? { below: outer, above: 1 - outer } : { below: 1 - outer, above: outer };
  };
}

/** The continued fraction of the incomplete beta function, by Lentz's method. */
function betaFraction(a: number, b: number, x: number): number {
  let [c, d, fraction] = [Infinity, 1, 1 / a];
  for (let n = 1; n < 100_000 && Math.abs(c * d - 1) > 1e-14; n++) {
    const m = n >> 1;
    const term = x * (n % 2 === 1 ? -(a + m) * (a + b + m) : m * (b - m)) / ((a + n - 1) * (a + n));
    d = 1 / (1 + term * d);
    c = 1 + term / c;
    fraction *= c * d;
  }
  return fraction;
}
