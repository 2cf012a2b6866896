import jStat from "jstat";
import { Tally } from "../../stats/tally.ts";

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
}

/** @internal */
export function estimate(values: readonly (number | null)[]): Estimate {
  const tally = new Tally();
  for (const value of values) if (value !== null) tally.record(value);
  const { mean, variance, count: n } = tally;
  return {
    mean,
    halfWidth: variance === null ? null : studentT(n - 1) * Math.sqrt(variance / n),
    n,
  };
}

/**
 * @internal The half-width of an interval, in standard errors. It is rounded to the digits that
 * jStat gets right, which are the same on every runtime.
 */
export function studentT(degreesOfFreedom: number, confidence: number = CONFIDENCE): number {
  return Number(jStat.studentt.inv((1 + confidence) / 2, degreesOfFreedom).toPrecision(7));
}

/** Values that differ by less than this share of their mean differ only by rounding. */
const ROUNDING = 1e-13;

/** @internal */
export function hasVaried({ mean, halfWidth }: Estimate): boolean {
  return halfWidth !== null && halfWidth > ROUNDING * Math.abs(mean!);
}
