// What is to be said against a fit that is close to most of its sample.
import { exp } from "../../random/math.ts";
import { gammaTails, logOfGamma } from "../../random/special.ts";
import type { NamedEstimate } from "./families.ts";
import type { Sample } from "./sample.ts";

export function misplaces({ ks }: { ks: number }): string {
  return `misplaces ${(100 * ks).toFixed(1)}% of the values`;
}

export function* doubtsOf(estimate: NamedEstimate, sample: Sample): Generator<string> {
  const { kind, tails } = estimate;
  if (sample.size < 10) yield `${sample.size} values are too few to tell the families apart`;
  const negative = sample.min < 0 || kind === "poisson" ? 0 : tails(0).below;
  if (negative > 1e-6) {
    yield `this ${kind} draws below 0 once in ${Math.round(1 / negative)} times, though no ` +
      "value is; for a duration, give it a min of 0, or take another family";
  }
  const sd = sdOf(estimate);
  const missed = sample.sd > 1.15 * sd && missedTail(estimate, sample);
  if (missed) {
    yield `this ${kind} has an sd of ${short(sd)}, but the values have ${short(sample.sd)}: ` +
      `${missed.count} of them ${missed.count === 1 ? "is" : "are"} ${short(missed.from)} or ` +
      "more, which it hardly ever gives, so a model with it will understate its queues. If those " +
      "are no mistakes, use random.empirical({ values }), or fit them apart";
  }
}

const short = (value: number) => Number(value.toPrecision(3));

/** The largest values, if chance would give as many that large less than once in 2,000. */
function missedTail({ tails }: NamedEstimate, { values, counts, size }: Sample) {
  let worst = { chance: 0.0005, count: 0, from: 0 };
  for (let at = values.length - 1, count = 0; (count += counts[at]) <= 1 + size / 20; at--) {
    const expected = size * tails(values[at]).above;
    const chance = count > 2 * expected ? gammaTails(count)(expected).below : 1;
    if (chance <= worst.chance) worst = { chance, count, from: values[at] };
  }
  return worst.count > 0 && worst;
}

/** The families that are left out here always have about the sample's own. */
function sdOf({ kind, parameters: { mean, shape, scale, mu, sigma } }: NamedEstimate): number {
  const moment = (power: number) => exp(logOfGamma(1 + power / shape));
  if (kind === "exponential") return mean;
  if (kind === "gamma") return Math.sqrt(shape) * scale;
  if (kind === "weibull") return scale * Math.sqrt(moment(2) - moment(1) * moment(1));
  if (kind !== "lognormal") return Infinity;
  return exp(mu + sigma * sigma / 2) * Math.sqrt(exp(sigma * sigma) - 1);
}
