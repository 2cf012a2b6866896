// Maximum likelihood for each family. None has an offset.
import { exp, log, log1p } from "../../random/math.ts";
import type { Sample } from "./sample.ts";
import {
  excessOverLog,
  exponentialTails,
  gammaTails,
  LOG_2PI,
  logLessDigamma,
} from "../../random/special.ts";
import { normalTails, rootOf, stirlingError, type Tails } from "../../random/special.ts";
import { likeliestTriangle } from "./triangle.ts";

export interface FamilyEstimate {
  parameters: Record<string, number>;
  /** For each observation, on average. */
  logLikelihood: number;
  tails(x: number): Tails;
}

/** An estimate, with the name of its family. */
export type NamedEstimate = FamilyEstimate & { kind: string };

interface DistributionFamily {
  holds: "any" | "positive" | "not negative";
  /** `logs` are those of the values over their mean. */
  estimate(sample: Sample, logs: () => Sample): FamilyEstimate;
}

const clamp = (share: number) => Math.min(Math.max(share, 0), 1);

function logOver(mean: number): (x: number) => number {
  return (x) => Math.abs(x - mean) < mean / 8 ? log1p((x - mean) / mean) : log(x) - log(mean);
}

/** The moments of the logs about their mean, with each weighted by its value to the `shape`. */
export function powerMoments({ values, counts, max, mean }: Sample, shape: number) {
  let [total, first, second] = [0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    // Over the largest value, so that no power overflows.
    const power = counts[at] * exp(shape * (values[at] - max));
    total += power;
    first += power * (values[at] - mean);
    second += power * (values[at] - mean) * (values[at] - mean);
  }
  return { total, mean: first / total, variance: second / total - first / total * (first / total) };
}

/** The estimate of one family. `logs` may be shared among several. */
export function estimateOf(kind: string, sample: Sample, logs = logsOf(sample)): NamedEstimate {
  return { kind, ...FAMILIES[kind].estimate(sample, logs) };
}

export function logsOf(sample: Sample): () => Sample {
  let logs: Sample | undefined;
  return () => logs ??= sample.map(logOver(sample.mean));
}

export const FAMILIES: Record<string, DistributionFamily> = {
  exponential: {
    holds: "not negative",
    estimate: ({ mean }) => ({
      parameters: { mean },
      logLikelihood: -1 - log(mean),
      tails: (x) => exponentialTails(x / mean),
    }),
  },

  gamma: {
    holds: "positive",
    estimate(sample, logs) {
      const { mean } = sample;
      const spread = sample.average((x) => excessOverLog(x / mean));
      const shape = rootOf((shape) => log(logLessDigamma(shape) / spread), 0.5 / spread);
      const [scale, tails] = [mean / shape, gammaTails(shape)];
      return {
        parameters: { shape, scale },
        logLikelihood: (log(shape) - LOG_2PI) / 2 - stirlingError(shape) - shape * spread -
          logs().mean - log(mean),
        tails: (x) => tails(x / scale),
      };
    },
  },

  lognormal: {
    holds: "positive",
    estimate({ mean }, logs) {
      const [{ mean: centre, sd: sigma }, logOf] = [logs(), logOver(mean)];
      const mu = centre + log(mean);
      return {
        parameters: { mu, sigma },
        logLikelihood: -(1 + LOG_2PI) / 2 - log(sigma) - mu,
        tails: (x) => normalTails(x > 0 ? (logOf(x) - centre) / sigma : -Infinity),
      };
    },
  },

  weibull: {
    holds: "positive",
    estimate({ mean }, logs) {
      const [{ size, max, mean: centre, sd }, logOf] = [logs(), logOver(mean)];
      const outline = logs().outline();
      let shape = rootOf((shape) => 1 - shape * powerMoments(outline, shape).mean, 1.28 / sd);
      // Newton's method takes it from there, in few passes over all the values.
      let moments = powerMoments(logs(), shape);
      for (let round = 0; round < 20; round++) {
        const step = (1 / shape - moments.mean) / (1 / (shape * shape) + moments.variance);
        if (!(Math.abs(step) > 1e-9 * shape)) break;
        moments = powerMoments(logs(), shape += Math.max(step, -shape / 2));
      }
      const logScale = max + log(moments.total / size) / shape;
      return {
        parameters: { shape, scale: mean * exp(logScale) },
        logLikelihood: log(shape) + shape * (centre - logScale) - centre - log(mean) - 1,
        tails: (x) => exponentialTails(x > 0 ? exp(shape * (logOf(x) - logScale)) : 0),
      };
    },
  },

  normal: {
    holds: "any",
    estimate: ({ mean, sd }) => ({
      parameters: { mean, sd },
      logLikelihood: -(1 + LOG_2PI) / 2 - log(sd),
      tails: (x) => normalTails((x - mean) / sd),
    }),
  },

  triangular: {
    holds: "any",
    estimate(sample) {
      const range = sample.max - sample.min;
      const best = likeliestTriangle(sample.map((x) => (x - sample.min) / range));
      const [min, max] = [sample.min - best.under * range, sample.max + best.over * range];
      const mode = sample.values[best.peak];
      const corner = (end: number, x: number) =>
        Math.abs((x - end) / (max - min) * ((x - end) / (mode - end))) || 0;
      return {
        parameters: { min, mode, max },
        logLikelihood: best.logLikelihood / sample.size - log(range),
        tails(x) {
          const isLeft = x < mode || x <= min;
          const outer = x <= min || x >= max ? 0 : corner(isLeft ? min : max, x);
          return isLeft ? { below: outer, above: 1 - outer } : { below: 1 - outer, above: outer };
        },
      };
    },
  },

  uniform: {
    holds: "any",
    estimate: ({ min, max }) => ({
      parameters: { min, max },
      logLikelihood: -log(max - min),
      tails: (x) => ({
        below: clamp((x - min) / (max - min)),
        above: clamp((max - x) / (max - min)),
      }),
    }),
  },
};
