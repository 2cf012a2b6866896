// Where one more path of the model would fall.

import { exp, log } from "../../random/math.ts";
import { studentT } from "../shared/estimate.ts";
import { momentsOf } from "../results/sample.ts";

export interface Band {
  /** The mean of the paths. */
  model: number;
  low: number;
  high: number;
}

/** A scale, and the way back from it. */
type Transform = [to: (x: number) => number, from: (y: number) => number];

const PLAIN: Transform = [(x) => x, (y) => y];
const ROOT: Transform = [Math.sqrt, (y) => y > 0 ? y * y : 0];
const LOG: Transform = [log, exp];
/** Below this coefficient of variation, no value is near enough to 0 to upset a logarithm. */
const MOST_FOR_LOG = 0.4;

/**
 * Student's prediction interval, which a new path misses with the chance `error`. The figures of a
 * queue have a long upper tail, so it is worked out on a scale where they are about normal, unless
 * the values are on one already: `isPlain`.
 */
export function bandOf(values: number[], error: number, isPlain = false): Band {
  const { mean: model, variance } = momentsOf(values);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const onScale = ([to, from]: Transform) => {
    const { n, mean, variance } = momentsOf(values.map(to));
    const reach = n < 2 ? Infinity : studentT(n - 1, 1 - error) * Math.sqrt(variance * (1 + 1 / n));
    return [from(mean - reach), from(mean + reach)];
  };
  const isNarrow = least > 0 && Math.sqrt(variance) < MOST_FOR_LOG * model;
  const scales = isPlain
    ? [PLAIN]
    : isNarrow
    ? [LOG]
    : least > 0
    ? [ROOT, LOG]
    : least === 0
    ? [ROOT, PLAIN]
    : [PLAIN];
  const ends = [least, most, ...scales.flatMap(onScale)];
  return { model, low: Math.min(...ends), high: Math.max(...ends) };
}
