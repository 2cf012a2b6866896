import { checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessRangeError } from "../../checks/errors.ts";
import { giveFitNotice } from "../notices.ts";
import { censoredEstimates, censoredJudge } from "./censored.ts";
import { type Judge, judgeOf } from "./distances.ts";
import { doubtsOf, misplaces } from "./doubts.ts";
import {
  estimateOf,
  FAMILIES,
  type FamilyEstimate,
  logsOf,
  type NamedEstimate,
} from "./families.ts";
import { Sample } from "./sample.ts";
import { asCounts, withoutZeros } from "./whole_numbers.ts";

/** A method of `Random`, with its parameters. */
export type Distribution =
  | { kind: "exponential"; parameters: { mean: number } }
  | { kind: "gamma" | "weibull"; parameters: { shape: number; scale: number } }
  | { kind: "lognormal"; parameters: { mu: number; sigma: number } }
  | { kind: "normal"; parameters: { mean: number; sd: number } }
  | { kind: "triangular"; parameters: { min: number; mode: number; max: number } }
  | { kind: "uniform"; parameters: { min: number; max: number } }
  | { kind: "poisson"; parameters: { mean: number } };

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
  /** How many values it was fitted to, without the unfinished. */
  size: number;
  /** Reasons to doubt a model that uses it. */
  warnings: string[];
};

/** Options for {@linkcode fit}. */
export interface FitOptions {
  /** The lengths so far of stays that had not ended. To leave them out would make stays too short. */
  unfinished?: Iterable<number>;
}

/** @internal */
export interface Fitting {
  sample: Sample;
  unfinished: Sample | undefined;
  fits: Fit[];
  /** In the order of `fits`. */
  estimates: FamilyEstimate[];
  /** The first that is close to the sample, if any is. */
  advised: Fit | undefined;
  warnings: string[];
}

const TOO_EXTREME = "the values are too extreme to compute with, so rescale them";

/**
 * Fits exponential, gamma, lognormal, Weibull, normal, triangular and uniform distributions by
 * maximum likelihood, and a Poisson to counts, and gives them with the best AIC first.
 * `console.warn` tells of a family that cannot hold the values, and says so if nothing fits.
 *
 * @example
 * ```ts
 * import { Random } from "@tickless/sim";
 * import { fit } from "@tickless/sim/data";
 *
 * const [best] = fit([12, 31, 18, 45, 22, 9, 27, 16, 64, 20, 35, 14]);
 * const stay = new Random(1).sampler(best);
 * console.log(best.kind, stay());
 * ```
 */
export function fit(values: Iterable<number>, options?: FitOptions): Fit[] {
  // `groups.map(fit)` passes an index.
  const given = options === undefined || typeof options === "number" ? {} : options;
  checkOptions("fit", given, ["unfinished"]);
  const { fits, warnings } = fitAll(values, given);
  for (const warning of warnings) {
    const text = `In fit: ${warning}`;
    // That a family was left out puts no fit in doubt.
    if (!fits.some(({ warnings }) => warnings.includes(warning))) console.warn(text);
    else giveFitNotice({ text, fitted: fits });
  }
  return fits;
}

/** @internal Values that `areTimes` are never taken for counts. */
export function fitAll(values: Iterable<number>, options: FitOptions, areTimes = false): Fitting {
  const sample = checkSample(values);
  const unfinished = checkUnfinished(options.unfinished ?? []);
  const judge = unfinished ? censoredJudge(sample, unfinished) : judgeOf(sample);
  const { candidates, leftOut } = candidatesOf(sample, unfinished, judge, areTimes);
  const estimates = candidates.sort((a, b) => aicOf(a, sample) - aicOf(b, sample));
  const verdicts = estimates.map(judge);
  const fits = estimates.map((estimate, at) => {
    const [{ kind, parameters }, { ks, ad }] = [estimate, verdicts[at]];
    const spec = `${kind}(${parametersText(parameters, sample, "=")})`;
    const [aic, { size }] = [aicOf(estimate, sample), sample];
    return { kind, parameters, aic, ks, ad, spec, size, warnings: [] as string[] } as Fit;
  });

  const advised = fits.find((_, at) => verdicts[at].isClose);
  fits.forEach((fit, at) => {
    if (advised === undefined) return fit.warnings.push(nothingFits(fits));
    if (!verdicts[at].isClose) {
      const rank = at === 0 ? "has the best AIC, but " : "";
      return fit.warnings.push(`${fit.kind} ${rank}${misplaces(fit)}; ${advised.kind} is closer`);
    }
    fit.warnings.push(...doubtsOf(estimates[at], sample));
  });
  const warnings = [...leftOut, ...new Set([...fits[0].warnings, ...advised?.warnings ?? []])];
  return { sample, unfinished, fits, estimates, advised, warnings };
}

function aicOf({ parameters, logLikelihood }: NamedEstimate, { size }: Sample): number {
  return 2 * Object.keys(parameters).length - 2 * size * logLikelihood;
}

function candidatesOf(
  sample: Sample,
  unfinished: Sample | undefined,
  judge: Judge,
  areTimes: boolean,
): { candidates: NamedEstimate[]; leftOut: string[] } {
  const reasons = new Map<string, string[]>();
  const leaveOut = (kind: string, why: string) =>
    void reasons.set(why, [...reasons.get(why) ?? [], kind]);
  const estimate = (kinds: string[], sample: Sample) => {
    const logs = logsOf(sample);
    const all = unfinished
      ? censoredEstimates(kinds, sample, unfinished)
      : kinds.map((kind) => estimateOf(kind, sample, logs));
    return all.filter(({ kind, logLikelihood, parameters }) =>
      [logLikelihood, ...Object.values(parameters)].every(Number.isFinite) ||
      leaveOut(kind, TOO_EXTREME)
    );
  };
  const kinds = Object.keys(FAMILIES);
  const isHeld = (kind: string) => whyNot(FAMILIES[kind].holds, sample) === undefined;
  const candidates = estimate(kinds.filter(isHeld), sample);
  const counted = areTimes || unfinished ? undefined : asCounts(sample, candidates, judge);
  if (counted) return { candidates: counted, leftOut: [] };

  // A 0 may be a short time that was rounded, or no time at all. The better fit tells which.
  const positive = withoutZeros(sample);
  const others = positive ? estimate(kinds.filter((kind) => !isHeld(kind)), positive) : [];
  const bestOf = (some: NamedEstimate[]) =>
    Math.min(...some.filter((each) => judge(each).isClose).map((each) => aicOf(each, sample)));
  if (others.length > 0 && bestOf(others) < bestOf(candidates)) candidates.push(...others);
  else {
    for (const kind of kinds) if (!isHeld(kind)) leaveOut(kind, whyNot("positive", sample)!);
  }
  if (candidates.length === 0) throw new TicklessRangeError(`Cannot fit: ${TOO_EXTREME}`);
  const leftOut = [...reasons].map(([why, kinds]) => `left out ${kinds.join(", ")}: ${why}`);
  return { candidates, leftOut };
}

function nothingFits(fits: Fit[]): string {
  const closest = fits.reduce((a, b) => b.ks < a.ks ? b : a);
  return `nothing fits: even the closest, ${closest.kind}, ${misplaces(closest)}. Use ` +
    "random.empirical({ values }), or if they are of two kinds, fit each kind apart";
}

/** @internal To 6 digits, and more where the spread is small beside the values. */
export function parametersText(parameters: object, { mean, sd }: Sample, sign: string): string {
  const digits = Math.min(5 + String(Math.round(Math.min(Math.abs(mean) / sd, 1e12))).length, 17);
  return Object.entries(parameters)
    .map(([name, value]) => name + sign + Number(value.toPrecision(digits))).join(", ");
}

function checkNumbers(name: string, values: Iterable<number>, least = -Infinity): Float64Array {
  if (typeof values !== "object" || typeof values?.[Symbol.iterator] !== "function") {
    throw invalid("fit", name, values, "an array of numbers");
  }
  const all = Array.isArray(values) ? values : [...values];
  const bad = all.findIndex((value) => !Number.isFinite(value) || value < least);
  if (bad < 0) return new Float64Array(all);
  const expected = `a finite number${least > -Infinity ? `, ${least} or more` : ""}`;
  throw invalid("fit", `${name}[${bad}]`, all[bad], expected);
}

function checkSample(values: Iterable<number>): Sample {
  const all = checkNumbers("values", values);
  if (all.length < 2) throw invalid("fit", "the number of values", all.length, "2 or more");
  const sample = Sample.of(all);
  if (sample.min === sample.max) {
    throw new TicklessRangeError(`Cannot fit: every value is ${sample.min}, so use that constant`);
  }
  if (sample.sd > 0 && sample.sd < Infinity) return sample;
  throw new TicklessRangeError(`Cannot fit: ${TOO_EXTREME}`);
}

/** A stay that has only just begun says nothing. */
function checkUnfinished(lengths: Iterable<number>): Sample | undefined {
  const begun = checkNumbers("unfinished", lengths, 0).filter((length) => length > 0);
  return begun.length > 0 ? Sample.of(begun) : undefined;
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
