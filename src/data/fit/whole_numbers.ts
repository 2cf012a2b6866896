// Whole numbers may be counts, or times that were rounded.
import { poisson } from "../../random/inversion.ts";
import { log } from "../../random/math.ts";
import { gammaTails, logOfGamma } from "../../random/special.ts";
import { type Judge, roundingOf } from "./distances.ts";
import type { NamedEstimate } from "./families.ts";
import { Sample } from "./sample.ts";

/** With fewer, almost any small whole numbers would pass for Poisson counts. */
const FEWEST_COUNTS = 20;

/**
 * If the sample passes for Poisson counts: that family, and the `others`. Their likelihood is then
 * of rounding to each count, as a density near 0 would be unfair to it.
 */
export function asCounts(sample: Sample, others: NamedEstimate[], judge: Judge) {
  const { size, mean, sd, min, values } = sample;
  if (size < FEWEST_COUNTS || min < 0 || !values.every(Number.isInteger)) return undefined;
  const dispersion = gammaTails((size - 1) / 2)(size * sd * sd / mean / 2);
  const isNearMean = Math.abs(sd * sd / mean - 1) < 0.05;
  if (!isNearMean && Math.min(dispersion.below, dispersion.above) < 0.001) return undefined;
  const counts: NamedEstimate = {
    kind: "poisson",
    parameters: { mean },
    logLikelihood: mean * log(mean) - mean - sample.average((x) => logOfGamma(x + 1)),
    tails: poisson(mean).tails,
  };
  if (!judge(counts).isClose) return undefined;
  const rounded = ({ tails }: NamedEstimate) => (x: number) =>
    log(Math.max(tails(x - 0.5).above - tails(x + 0.5).above, 1e-300));
  return [
    counts,
    ...others.map((each) => ({ ...each, logLikelihood: sample.average(rounded(each)) })),
  ];
}

/** If the values are rounded and begin at 0: the same, with half a step in place of that. */
export function withoutZeros(sample: Sample): Sample | undefined {
  if (sample.min !== 0) return undefined;
  const step = roundingOf(sample) || (sample.values.every(Number.isInteger) ? 1 : 0);
  return step > 0 ? new Sample(sample.values.with(0, step / 2), sample.counts) : undefined;
}
