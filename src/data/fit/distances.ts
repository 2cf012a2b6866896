// How far a fitted distribution is from its sample.
import { log } from "../../random/math.ts";
import type { Estimate } from "./families.ts";
import type { Sample } from "./sample.ts";

/** The statistics of Kolmogorov and Smirnov, and of Anderson and Darling. */
export function distances(sample: Sample, { tails }: Estimate): { ks: number; ad: number } {
  const { values, counts, size } = sample;
  // A value at the very end of a uniform would make the sum infinite. It counts as half a rank in.
  const logOf = (share: number, isEnd: boolean) =>
    log(isEnd ? 0.5 / size : Math.max(share, 1e-300));
  let [ks, sum, seen] = [0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const { below, above } = tails(values[at]);
    const middle = (2 * seen + counts[at]) / size;
    const isBottom = below === 0 && at === 0 && tails(values[0] + sample.sd / 1e3).below > 0;
    const isTop = above === 0 && at === values.length - 1 &&
      tails(values[at] - sample.sd / 1e3).above > 0;
    sum += counts[at] * (1 + middle * logOf(below, isBottom) + (2 - middle) * logOf(above, isTop));
    ks = Math.max(ks, below - seen / size, (seen += counts[at]) / size - below);
  }
  return { ks, ad: -sum };
}

/** The KS statistic if each value stands for a `step` of values, rounded in any one direction. */
export function roundedDistance(sample: Sample, { tails }: Estimate, step: number): number {
  const { values, counts, size } = sample;
  return Math.min(...[0, 0.5, 1].map((up) => {
    let [ks, seen] = [0, 0];
    for (let at = 0; at < values.length; at++) {
      const top = values[at] + up * step;
      ks = Math.max(ks, Math.abs(tails(top - step).below - seen / size));
      ks = Math.max(ks, Math.abs(tails(top).below - (seen += counts[at]) / size));
    }
    return ks;
  }));
}
