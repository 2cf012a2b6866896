import { invalid } from "../../checks/arguments.ts";
import { TicklessRangeError } from "../../checks/errors.ts";
import { distances, roundedDistance } from "./distances.ts";
import { FAMILIES, type FamilyEstimate, logOver } from "./families.ts";
import { Sample } from "./sample.ts";

/** A method of `Random`, with its parameters. */
export type Distribution =
  | { kind: "exponential"; parameters: { mean: number } }
  | { kind: "gamma" | "weibull"; parameters: { shape: number; scale: number } }
  | { kind: "lognormal"; parameters: { mu: number; sigma: number } }
  | { kind: "normal"; parameters: { mean: number; sd: number } }
  | { kind: "triangular"; parameters: { min: number; mode: number; max: number } }
  | { kind: "uniform"; parameters: { min: number; max: number } };

/** A distribution that was fitted to values, and how well it fits them. */
export type Fit = Distribution & {
  /** Akaike's criterion. Lower is better, and a difference below 2 means little. */
  aic: number;
  /** The Kolmogorov-Smirnov statistic: the largest gap between the two shares below a value. */
  ks: number;
  /** The Anderson-Darling statistic, which weighs the tails more. */
  ad: number;
  /** Text for `random.sampler()`. */
  spec: string;
};

/** @internal */
export interface Fitting {
  sample: Sample;
  fits: Fit[];
  /** In the order of `fits`. */
  estimates: FamilyEstimate[];
  /** The first that is close to the sample, if any is. */
  advised: Fit | undefined;
  warnings: string[];
}

/** Real data is never exactly of a family, and a gap in shares below this seldom matters. */
const HARMLESS_GAP = 0.03;
/** Divided by √n, a KS statistic that the closest family seldom exceeds by chance. */
const CHANCE_GAP = 1.1;
/** With fewer different values, a sample is a list of choices, and not a rounded measurement. */
const FEWEST_STEPS = 6;

/**
 * Fits exponential, gamma, lognormal, Weibull, normal, triangular and uniform distributions by
 * maximum likelihood, and gives them with the best AIC first. `console.warn` tells of a family that
 * cannot hold the values, and says so if nothing fits.
 *
 * @example
 * ```ts
 * import { Random } from "@tickless/sim";
 * import { fit } from "@tickless/sim/data";
 *
 * const [best] = fit([12, 31, 18, 45, 22, 9, 27, 16, 64, 20, 35, 14]);
 * const stay = new Random(1).sampler(best.spec);
 * console.log(best.kind, stay());
 * ```
 */
export function fit(values: Iterable<number>): Fit[] {
  const { fits, warnings } = fitAll(values);
  for (const warning of warnings) console.warn(`In fit: ${warning}`);
  return fits;
}

/** @internal */
export function fitAll(values: Iterable<number>): Fitting {
  const sample = checkSample(values);
  let logs: Sample | undefined;
  const leftOut = new Map<string, string[]>();
  const fitted = Object.entries(FAMILIES).flatMap(([kind, { holds, estimate: estimateOf }]) => {
    const leaveOut = (why: string) => (leftOut.set(why, [...leftOut.get(why) ?? [], kind]), []);
    const why = whyNot(holds, sample);
    if (why !== undefined) return leaveOut(why);
    const estimate = estimateOf(sample, () => logs ??= sample.map(logOver(sample.mean)));
    const { parameters, logLikelihood } = estimate;
    const aic = 2 * Object.keys(parameters).length - 2 * sample.size * logLikelihood;
    if (![aic, ...Object.values(parameters)].every(Number.isFinite)) {
      return leaveOut("the values are too extreme to compute with, so rescale them");
    }
    const spec = `${kind}(${parametersText(parameters, sample, "=")})`;
    const fit = { kind, parameters, aic, ...distances(sample, estimate), spec } as Fit;
    return { fit, estimate };
  }).sort((a, b) => a.fit.aic - b.fit.aic);

  const { size, resolution } = sample;
  const allowed = Math.max(HARMLESS_GAP, CHANCE_GAP / Math.sqrt(size));
  const isRounded = resolution > 0 && sample.values.length >= FEWEST_STEPS;
  const advised = fitted.find(({ fit, estimate }) =>
    fit.ks <= allowed || (isRounded && roundedDistance(sample, estimate, resolution) <= allowed)
  );
  const fits = fitted.map(({ fit }) => fit);
  const warnings = [
    ...[...leftOut].map(([why, kinds]) => `left out ${kinds.join(", ")}: ${why}`),
    ...warningsOf(sample, fits, advised),
  ];
  const estimates = fitted.map(({ estimate }) => estimate);
  return { sample, fits, estimates, advised: advised?.fit, warnings };
}

/** @internal To 6 digits, and more where the spread is small beside the values. */
export function parametersText(parameters: object, { mean, sd }: Sample, sign: string): string {
  const digits = Math.min(5 + String(Math.round(Math.min(Math.abs(mean) / sd, 1e12))).length, 17);
  return Object.entries(parameters)
    .map(([name, value]) => name + sign + Number(value.toPrecision(digits))).join(", ");
}

function checkSample(values: Iterable<number>): Sample {
  if (typeof values !== "object" || typeof values?.[Symbol.iterator] !== "function") {
    throw invalid("fit", "values", values, "an array of numbers");
  }
  const all = Array.isArray(values) ? values : [...values];
  const bad = all.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw invalid("fit", `values[${bad}]`, all[bad], "a finite number");
  if (all.length < 2) throw invalid("fit", "the number of values", all.length, "2 or more");
  const sample = Sample.of(new Float64Array(all));
  if (sample.min === sample.max) {
    throw new TicklessRangeError(`Cannot fit: every value is ${sample.min}, so use that constant`);
  }
  if (sample.sd > 0 && sample.sd < Infinity) return sample;
  throw new TicklessRangeError(
    "Cannot fit: the values are too extreme to compute with, so rescale them",
  );
}

function whyNot(holds: string, sample: Sample): string | undefined {
  if (holds === "any" || sample.min > 0 || (holds !== "positive" && sample.min === 0)) return;
  const count = Math.round(
    sample.size * sample.average((x) => +(sample.min < 0 ? x < 0 : x === 0)),
  );
  const some = `${count} of the ${sample.size} values ${count === 1 ? "is" : "are"}`;
  return sample.min < 0
    ? `${some} negative, which they cannot give`
    : `${some} 0, and they give only positive values; if a zero is a short time rounded down, ` +
      "give it half a step";
}

function* warningsOf(
  sample: Sample,
  fits: Fit[],
  advised?: { fit: Fit; estimate: FamilyEstimate },
) {
  const points = (ks: number) => `${(100 * ks).toFixed(1)}% of the values`;
  if (advised === undefined) {
    const closest = fits.reduce((a, b) => b.ks < a.ks ? b : a);
    yield `nothing fits: even the closest, ${closest.kind}, misplaces ${points(closest.ks)}. Use ` +
      "random.empirical({ values }), or if they are of two kinds, fit each kind apart";
    return;
  }
  const { fit, estimate } = advised;
  if (fit !== fits[0]) {
    yield `${fits[0].kind} has the best AIC, but misplaces ${
      points(fits[0].ks)
    }; ${fit.kind} is closer`;
  }
  if (sample.size < 10) yield `${sample.size} values are too few to tell the families apart`;
  const negative = sample.min < 0 ? 0 : estimate.tails(0).below;
  if (negative > 1e-6) {
    yield `this ${fit.kind} draws below 0 once in ${Math.round(1 / negative)} times, though no ` +
      "value is; for a duration, give it a min of 0, or take another family";
  }
}
