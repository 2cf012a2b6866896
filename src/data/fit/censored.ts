// Fits where some stays had not ended, and so are only known to be longer than they were.
import { exponentiated, NORMAL, stretched, weibull } from "../../random/inversion.ts";
import { exp, log } from "../../random/math.ts";
import { exponentialTails, gammaTails, LOG_2PI, logOfGamma } from "../../random/special.ts";
import { rootOf, type Tails } from "../../random/special.ts";
import { allowedGap, type Judge, roundingOf } from "./distances.ts";
import { type FamilyEstimate, type NamedEstimate, powerMoments } from "./families.ts";
import { Sample } from "./sample.ts";

type Estimator = (ended: Sample, unfinished: Sample) => FamilyEstimate;

/** Leaves out the triangular and the uniform, as no stay shows where they end. */
export function censoredEstimates(
  kinds: string[],
  ended: Sample,
  unfinished: Sample,
): NamedEstimate[] {
  return kinds.filter((kind) => kind in ESTIMATORS)
    .map((kind) => ({ kind, ...ESTIMATORS[kind](ended, unfinished) }));
}

const meanOf = (ended: Sample, unfinished: Sample) =>
  ended.mean + unfinished.mean * unfinished.size / ended.size;

/** What the unfinished add to the log-likelihood, for each stay that ended. */
function survival(ended: Sample, unfinished: Sample, tails: (x: number) => Tails): number {
  return unfinished.size / ended.size *
    unfinished.average((x) => log(Math.max(tails(x).above, 1e-300)));
}

/** A search asks for every tail some hundred times. */
const outlined = (sample: Sample) => sample.values.length > 5000 ? sample.outline() : sample;

const normal: Estimator = (ended, unfinished) => {
  const outline = outlined(unfinished);
  const width = ended.sd + Math.abs(unfinished.mean - ended.mean);
  return likeliest((offset, logSpread) => {
    const [mean, sd] = [ended.mean + offset * width, width * exp(logSpread)];
    const [bias, spread] = [(ended.mean - mean) / sd, ended.sd / sd];
    const { tails } = stretched(NORMAL, sd, mean);
    const logLikelihood = survival(ended, outline, tails) - log(sd) -
      (LOG_2PI + bias * bias + spread * spread) / 2;
    return { parameters: { mean, sd }, logLikelihood, tails };
  });
};

const ESTIMATORS: Record<string, Estimator> = {
  exponential(ended, unfinished) {
    const mean = meanOf(ended, unfinished);
    const tails = (x: number) => exponentialTails(x / mean);
    return { parameters: { mean }, logLikelihood: -1 - log(mean), tails };
  },

  gamma(ended, unfinished) {
    const [meanLog, outline] = [ended.average(log), outlined(unfinished)];
    return likeliest((logShape, logMean) => {
      const shape = exp(logShape);
      const scale = meanOf(ended, unfinished) * exp(logMean) / shape;
      const standard = gammaTails(shape);
      const tails = (x: number) => standard(x / scale);
      const logLikelihood = survival(ended, outline, tails) + (shape - 1) * meanLog -
        ended.mean / scale - shape * log(scale) - logOfGamma(shape);
      return { parameters: { shape, scale }, logLikelihood, tails };
    });
  },

  lognormal(ended, unfinished) {
    const logs = ended.map(log);
    const { parameters: { mean: mu, sd: sigma }, logLikelihood } = normal(
      logs,
      unfinished.map(log),
    );
    const { tails } = exponentiated(stretched(NORMAL, sigma, mu));
    return { parameters: { mu, sigma }, logLikelihood: logLikelihood - logs.mean, tails };
  },

  weibull(ended, unfinished) {
    const meanLog = ended.average(log);
    const logs = merged(ended, unfinished).sample.map(log);
    const shape = rootOf(
      (shape) => 1 - shape * (powerMoments(logs, shape).mean + logs.mean - meanLog),
      1.28 / logs.sd,
    );
    const logScale = logs.max + log(powerMoments(logs, shape).total / ended.size) / shape;
    return {
      parameters: { shape, scale: exp(logScale) },
      logLikelihood: log(shape) + shape * (meanLog - logScale) - meanLog - 1,
      tails: stretched(weibull(shape), exp(logScale)).tails,
    };
  },

  normal,
};

/** The simplex method of Nelder and Mead, from (0, 0). */
function likeliest(estimateAt: (x: number, y: number) => FamilyEstimate): FamilyEstimate {
  const pointAt = (x: number, y: number) => {
    const estimate = estimateAt(x, y);
    return { x, y, estimate, height: estimate.logLikelihood || -Infinity };
  };
  let points = [pointAt(0, 0), pointAt(0.5, 0), pointAt(0, 0.5)];
  for (let round = 0; round < 1000; round++) {
    const [best, next, worst] = points.sort((a, b) => b.height - a.height);
    const reach = ({ x, y }: typeof best) => Math.abs(x - best.x) + Math.abs(y - best.y);
    if (reach(next) + reach(worst) < 1e-8) break;
    const [x, y] = [(best.x + next.x) / 2, (best.y + next.y) / 2];
    const beyond = (by: number) => pointAt(x + by * (x - worst.x), y + by * (y - worst.y));
    const mirrored = beyond(1);
    if (mirrored.height > next.height) {
      const further = mirrored.height > best.height ? beyond(2) : mirrored;
      points[2] = further.height > mirrored.height ? further : mirrored;
      continue;
    }
    const nearer = beyond(-0.5);
    if (nearer.height > worst.height) points[2] = nearer;
    else points = points.map(({ x, y }) => pointAt((x + best.x) / 2, (y + best.y) / 2));
  }
  return points[0].estimate;
}

/** Both in one order, with those that ended first among equals. */
function merged(ended: Sample, unfinished: Sample) {
  const length = ended.values.length + unfinished.values.length;
  const [values, counts] = [new Float64Array(length), new Float64Array(length)];
  const hasEnded = new Uint8Array(length);
  for (let at = 0, a = 0, b = 0; at < length; at++) {
    hasEnded[at] = +(ended.values[a] <= (unfinished.values[b] ?? Infinity));
    const [from, index] = hasEnded[at] ? [ended, a++] : [unfinished, b++];
    [values[at], counts[at]] = [from.values[index], from.counts[index]];
  }
  return { sample: new Sample(values, counts), hasEnded };
}

/** The estimate of Kaplan and Meier at each value that ended, with Greenwood's standard error. */
function sharesBelow(ended: Sample, unfinished: Sample) {
  const { sample: { counts, size }, hasEnded } = merged(ended, unfinished);
  const [shares, errors] = [ended.values.map(() => 0), ended.values.map(() => 0)];
  let [left, above, variance, next] = [size, 1, 0, 0];
  counts.forEach((count, at) => {
    if (hasEnded[at]) {
      variance += count / left / Math.max(left - count, 1);
      errors[next] = above * Math.sqrt(variance);
      shares[next++] = 1 - (above *= 1 - count / left);
    }
    left -= count;
  });
  return { shares, errors };
}

/** Compares with the shares of Kaplan and Meier, up to the longest stay that ended. */
export function censoredJudge(ended: Sample, unfinished: Sample): Judge {
  const { shares, errors } = sharesBelow(ended, unfinished);
  const [allowed, step] = [allowedGap(ended), roundingOf(ended)];
  const logOf = (share: number) => log(Math.max(share, 1e-300));
  return ({ tails }) => {
    let [ks, integral, isClose, before] = [0, 0, true, { below: 0, above: 1 }];
    ended.values.forEach((value, at) => {
      const [share, fitted] = [shares[at - 1] ?? 0, tails(value)];
      ks = Math.max(ks, fitted.below - share, shares[at] - fitted.below);
      integral += share * share * (logOf(fitted.below) - logOf(before.below)) -
        (1 - share) * (1 - share) * (logOf(fitted.above) - logOf(before.above)) -
        (fitted.below - before.below);
      before = fitted;
      const [low, high] = step > 0 ? [tails(value - step), tails(value + step)] : [fitted, fitted];
      isClose &&= Math.max(low.below - share, shares[at] - high.below) <=
        Math.max(allowed, 3 * errors[at]);
    });
    return { ks, ad: (ended.size + unfinished.size) * integral, isClose };
  };
}
