// How far a fitted distribution is from its sample.
import { log } from "../../random/math.ts";
import type { FamilyEstimate, NamedEstimate } from "./families.ts";
import type { Sample } from "./sample.ts";

/** The share below a value, and the logs of the shares below and above it. */
type CdfPoint = [below: number, logBelow: number, logAbove: number];

/** A run of values this long may be interpolated, if a parabola is right to this much. */
const [LONG_RUN, TOLERANCE] = [48, 1e-10];

/** Real data is never exactly of a family, and a gap in shares below this seldom matters. */
const HARMLESS_GAP = 0.03;
/** Divided by √n, a KS statistic that the closest family seldom exceeds by chance. */
const CHANCE_GAP = 1.1;
/** With fewer different values, a sample is a list of choices, and not a rounded measurement. */
const FEWEST_STEPS = 6;

/** How far an estimate is from the sample, and whether chance and rounding can explain that. */
export type Judge = (estimate: NamedEstimate) => { ks: number; ad: number; isClose: boolean };

export function allowedGap({ size }: Sample): number {
  return Math.max(HARMLESS_GAP, CHANCE_GAP / Math.sqrt(size));
}

/** The step that a sample of measurements was rounded to, or 0. */
export function roundingOf(sample: Sample): number {
  return sample.values.length >= FEWEST_STEPS ? sample.resolution : 0;
}

export function judgeOf(sample: Sample): Judge {
  const [allowed, step] = [allowedGap(sample), roundingOf(sample)];
  return (estimate) => {
    const { ks, ad } = (estimate.kind === "poisson" ? countDistances : distances)(sample, estimate);
    const isClose = ks <= allowed ||
      (step > 0 && roundedDistance(sample, estimate, step) <= allowed);
    return { ks, ad, isClose };
  };
}

/** The same two statistics for whole numbers, whose shares rise in steps. */
function countDistances({ values, counts, size }: Sample, { tails }: FamilyEstimate) {
  let [ks, ad, seen] = [0, 0, 0];
  values.forEach((value, at) => {
    const [before, { below, above }] = [tails(value - 1).below, tails(value)];
    ks = Math.max(ks, Math.abs(before - seen / size));
    const gap = below - (seen += counts[at]) / size;
    ks = Math.max(ks, Math.abs(gap));
    ad += size * gap * gap * (below - before) / (below * above) || 0;
  });
  return { ks, ad };
}

/** The statistics of Kolmogorov and Smirnov, and of Anderson and Darling. */
function distances(sample: Sample, { tails }: FamilyEstimate): { ks: number; ad: number } {
  const { values, counts, size, min, max, sd } = sample;
  const pointAt = (x: number): CdfPoint => {
    const { below, above } = tails(x);
    // A value at the very end of a uniform would make the sum infinite. It counts as half a rank in.
    const isBottom = below === 0 && x === min && tails(x + sd / 1e3).below > 0;
    const isTop = above === 0 && x === max && tails(x - sd / 1e3).above > 0;
    const logOf = (share: number) => log(Math.max(share, 1e-300));
    return [below, logOf(isBottom ? 0.5 / size : below), logOf(isTop ? 0.5 / size : above)];
  };
  let [ks, sum, seen] = [0, 0, 0];
  const add = (count: number, below: number, logBelow: number, logAbove: number) => {
    const middle = (2 * seen + count) / size;
    sum += count * (1 + middle * logBelow + (2 - middle) * logAbove);
    ks = Math.max(ks, below - seen / size, (seen += count) / size - below);
  };
  // Among a million values, neighbours are so close that most need no tails of their own.
  const cover = (first: number, last: number) => {
    if (last - first < LONG_RUN) {
      for (let at = first; at <= last; at++) add(counts[at], ...pointAt(values[at]));
      return;
    }
    const [from, width] = [values[first], values[last] - values[first]];
    const curves = parabolas((share) => pointAt(share === 1 ? values[last] : from + share * width));
    if (curves === undefined) {
      cover(first, (first + last) >> 1);
      return void cover(((first + last) >> 1) + 1, last);
    }
    for (let at = first; at <= last; at++) {
      const share = (values[at] - from) / width;
      add(counts[at], curves[0](share), curves[1](share), curves[2](share));
    }
  };
  cover(0, values.length - 1);
  return { ks, ad: -sum };
}

/** For each part of a point, the parabola from 0 to 1, if all of them are true to it. */
function parabolas(
  pointAt: (share: number) => CdfPoint,
): ((share: number) => number)[] | undefined {
  const [start, early, middle, late, end] = [0, 0.25, 0.5, 0.75, 1].map(pointAt);
  const curves = start.map((a, part) => {
    const c = 2 * (a - 2 * middle[part] + end[part]);
    const b = end[part] - a - c;
    return (share: number) => a + share * (b + share * c);
  });
  const isTrue = curves.every((curve, part) =>
    Math.abs(curve(0.25) - early[part]) + Math.abs(curve(0.75) - late[part]) < TOLERANCE
  );
  return isTrue ? curves : undefined;
}

/** The KS statistic if each value stands for a `step` of values, rounded in any one direction. */
function roundedDistance(sample: Sample, { tails }: FamilyEstimate, step: number): number {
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
