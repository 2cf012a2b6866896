import jStat from "jstat";

/** @internal */
export const CONFIDENCE = 0.95;

/** A mean over replications, with its 95% confidence interval from Student's t. */
export interface Estimate {
  /** `null` if no replication has a value. */
  mean: number | null;
  /** The interval is `mean ± halfWidth`. `null` with fewer than two values. */
  halfWidth: number | null;
  /** How many replications have a value. */
  n: number;
  /** With `inputUncertainty`. */
  overall?: Overall;
}

/** A 95% interval that covers the uncertainty of the model's inputs as well as the noise of its runs. */
export interface Overall {
  /** Its lower end. */
  low: number;
  /** Its upper end. */
  high: number;
  /** The share of its variance that is due to the inputs. More replications shrink only the rest. */
  inputShare: number;
  /** The input, or record of inputs, that adds most, if one stands out. */
  mostFrom?: string;
}

/** One metric of one scenario. */
export interface Metric extends Estimate {
  /** This scenario minus the first, paired by replication. `significant` if 0 is outside it. */
  difference?: Estimate & { significant: boolean };
  /** For a mean, share or quantile of observations: over those of all replications together. */
  pooled?: { mean: number | null; halfWidth: number | null };
}

/** @internal */
export function estimate(values: readonly (number | null)[]): Estimate {
  let [n, mean, squares] = [0, 0, 0];
  for (const value of values) {
    if (value === null) continue;
    const distance = value - mean;
    mean += distance * (1 / ++n);
    squares += distance * (value - mean);
  }
  const halfWidth = n < 2 ? null : studentT(n - 1) * Math.sqrt(squares / (n - 1) / n);
  return { mean: n === 0 ? null : mean, halfWidth, n };
}

/** The last one that was worked out, which is slow, at the usual confidence. */
let latest = { degreesOfFreedom: NaN, t: NaN };

/**
 * @internal The half-width of an interval, in standard errors. It is rounded to the digits that
 * jStat gets right, which are the same on every runtime.
 */
export function studentT(degreesOfFreedom: number, confidence: number = CONFIDENCE): number {
  if (confidence === CONFIDENCE && degreesOfFreedom === latest.degreesOfFreedom) return latest.t;
  const t = Number(jStat.studentt.inv((1 + confidence) / 2, degreesOfFreedom).toPrecision(7));
  if (confidence === CONFIDENCE) latest = { degreesOfFreedom, t };
  return t;
}

/** Values that differ by less than this share of their mean differ only by rounding. */
const ROUNDING = 1e-13;

/** @internal */
export function hasVaried({ mean, halfWidth }: Pick<Estimate, "mean" | "halfWidth">): boolean {
  return halfWidth !== null && halfWidth > ROUNDING * Math.abs(mean!);
}

/**
 * @internal Whether it is 0, or what rounding leaves of a sum that should be. That is tiny, and has
 * only a few bits, where a tiny figure that is meant has all 53.
 */
export function isResidue(value: number): boolean {
  if (value === 0) return true;
  if (Math.abs(value) >= 1e-9) return false;
  return Number.isInteger(value / 2 ** (Math.floor(Math.log2(Math.abs(value))) - 11));
}

/** @internal A difference that varies only by rounding has no interval. */
export function differenceOf({ mean, difference }: Metric): Metric["difference"] {
  if (!difference?.halfWidth) return difference;
  const size = Math.abs(mean!) + Math.abs(difference.mean!);
  return hasVaried({ ...difference, mean: size }) ? difference : { ...difference, halfWidth: 0 };
}
