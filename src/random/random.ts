import { checkFinite } from "../checks/arguments.ts";
import { TicklessError, TicklessTypeError } from "../checks/errors.ts";
import type { EndlessPlan } from "../checks/endless_plan.ts";
import { noteBoolean, noteOptions } from "../checks/options.ts";
import type { Warner } from "../checks/warner.ts";
import { type OnArrivals, seeding, StreamFamily } from "./family.ts";
import { type Prng, type Sampler, Seeded } from "./generator.ts";
import * as inverse from "./inversion.ts";
import { DistributionParameters } from "./parameters.ts";
import { exp, log, log1p } from "./math.ts";
import { readSpec, type SamplerSource } from "./spec.ts";
import * as tables from "./tables.ts";
import type { Rate } from "./tables.ts";
import * as draw from "./variates.ts";

/**
 * Seeded random numbers, with the same bits on every runtime. Each distribution is a method that
 * checks its named parameters and returns a sampler.
 *
 * @example
 * ```ts
 * import { Random } from "@tickless/sim";
 *
 * const random = new Random(42);
 * const gap = random.stream("arrivals").exponential({ rate: 0.9 });
 * const stay = random.stream("stays").lognormal({ mean: 7.4, sd: 8.6 });
 * console.log(gap(), gap(), stay());
 * ```
 */
export class Random {
  #prng: Prng;
  #seeded: Seeded | null = null;
  /** The seed and the stream names that lead here. Null for a `prng` from elsewhere. */
  readonly #key: string | null;
  #family: StreamFamily | null = null;
  /** For a stream that has yet to be drawn from: its name. */
  #unused: string | null = null;
  /** If set, its samplers draw by inversion, and within these bounds. */
  #bounds: inverse.Truncation | null = null;

  /** Starts from a seed, or draws from the given `prng`, and then has no streams. */
  constructor(seed: number | string | { prng: Prng }) {
    if (typeof seed === "string" || Number.isFinite(seed)) {
      this.#key = String(seed);
      this.#prng = (this.#seeded = new Seeded(this.#key)).prng;
      if (seeding.listener !== null) this.#prng = seeding.listener(this.#key, this.#prng);
    } else if (typeof seed === "object" && typeof seed?.prng === "function") {
      this.#key = null;
      this.#prng = seed.prng;
    } else {
      throw new TicklessTypeError(
        `Cannot create Random: seed is ${
          typeof seed === "object" ? "an object" : seed
        }, expected a number as in new Random(1), a string or { prng }`,
      );
    }
  }

  /** Gives the next number in [0, 1). */
  get prng(): Prng {
    if (this.#unused !== null) this.#family!.noteUse(this.#key!, this.#unused);
    this.#unused = null;
    return this.#prng;
  }

  /** @ignore @internal JavaScript programs may put their own in its place. */
  set prng(prng: Prng) {
    this.#prng = prng;
  }

  /** @ignore @internal Call it before any stream is made. */
  _warnThrough(warner: Warner, onArrivals?: OnArrivals): void {
    this.#family = new StreamFamily(warner, onArrivals);
  }

  /**
   * An independent `Random` that depends on the seed and `name` alone. Each call starts that
   * stream from its beginning, so make it once and keep its samplers.
   *
   * With `synchronized`, each draw takes one number of the stream, so the nth draw stays paired with
   * that of another scenario, whatever the parameters. Its own streams are synchronized too.
   */
  stream(name: string, options?: { synchronized?: boolean }): Random {
    if (typeof name !== "string") {
      throw new TicklessTypeError(`Cannot make stream: name is ${String(name)}, expected a string`);
    }
    if (this.#key === null) {
      throw new TicklessError(
        "Cannot make stream: this Random was made from a prng, so give it a seed",
      );
    }
    const stream = new Random(`${this.#key}\0${name}\0${name.length}`);
    stream.#family = this.#family ??= new StreamFamily();
    stream.#unused = name;
    // `names.map(random.stream, random)` passes an index.
    if (typeof options === "object") noteOptions(this.#warner, "stream", options, ["synchronized"]);
    const synchronized = options?.synchronized ?? this.#bounds !== null;
    if (noteBoolean(this.#warner, "synchronized", synchronized)) {
      stream.#bounds = inverse.UNTRUNCATED;
    }
    return stream;
  }

  /** Any number from `min` up to `max`. */
  uniform(parameters: { min: number; max: number }): Sampler {
    const given = new DistributionParameters("uniform", parameters, ["min", "max"]);
    const min = given.finite("min");
    const width = given.atLeast("max", min) - min;
    if (width === Infinity) given.refuse("max - min", width, "a finite number");
    const prng = this.prng;
    return () => min + width * prng();
  }

  /** A whole number from `min` to `max`, both included. */
  integer(parameters: { min: number; max: number }): Sampler {
    const given = new DistributionParameters("integer", parameters, ["min", "max"]);
    const min = given.whole("min");
    const count = given.whole("max", min) - min + 1;
    const prng = this.prng;
    return () => min + Math.floor(count * prng());
  }

  /** 1 with probability `p`, else 0. */
  bernoulli(parameters: { p: number }): Sampler {
    const p = new DistributionParameters("bernoulli", parameters, ["p"]).between("p", 0, 1);
    if (this.#bounds) return this.#invert(inverse.binomial(1, p));
    const prng = this.prng;
    return () => prng() < p ? 1 : 0;
  }

  /** The gap between events that happen at random: `-ln(u) / rate`. */
  exponential(parameters: { mean: number } | { rate: number }): Sampler {
    const given = new DistributionParameters("exponential", parameters, ["mean", "rate"]);
    const mean = given.hasFirstOf(["mean"], ["rate"])
      ? given.positive("mean")
      : 1 / given.positive("rate");
    if (this.#bounds) return this.#invert(inverse.stretched(inverse.EXPONENTIAL, mean));
    const prng = this.prng;
    const seeded = this.#seeded;
    if (prng === seeded?.prng) return () => mean * seeded.exponential();
    return () => mean * draw.exponential(prng);
  }

  /** The bell curve, cut off at `min` and `max` if given. `mean` and `sd` are before the cut. */
  normal(parameters: { mean: number; sd: number; min?: number; max?: number }): Sampler {
    const given = new DistributionParameters("normal", parameters, ["mean", "sd", "min", "max"]);
    const [mean, sd] = [given.finite("mean"), given.atLeast("sd", 0)];
    const min = given.number("min", "a number", (x) => x < Infinity, -Infinity);
    const max = given.number("max", `more than min, ${min}`, (x) => x > min, Infinity);
    const prng = this.prng;
    if (this.#bounds) {
      if (sd === 0) return this.#invert(inverse.constant(given.between("mean", min, max)));
      if (Math.max(min - mean, mean - max) > 30 * sd) {
        // So far out, its tails round to 0. Each number then seeds a draw of its own.
        return () => new Random(prng()).normal({ mean, sd, min, max })();
      }
      return inverse.byInversion(prng, inverse.stretched(inverse.NORMAL, sd, mean), { min, max });
    }
    if (min === -Infinity && max === Infinity) return () => mean + sd * draw.normal(prng);
    const [low, high] = [(min - mean) / sd, (max - mean) / sd];
    if (!(low < Infinity && high > -Infinity)) {
      given.between("mean", min, max);
      return () => mean;
    }
    return () => Math.min(Math.max(mean + sd * draw.truncatedNormal(prng, low, high), min), max);
  }

  /** Skewed and positive: by its own `mean` and `sd`, or its logarithm's `mu` and `sigma`. */
  lognormal(parameters: { mean: number; sd: number } | { mu: number; sigma: number }): Sampler {
    const given = new DistributionParameters("lognormal", parameters, [
      "mean",
      "sd",
      "mu",
      "sigma",
    ]);
    let mu: number, sigma: number;
    if (given.hasFirstOf(["mean", "sd"], ["mu", "sigma"])) {
      const mean = given.positive("mean");
      const spread = given.atLeast("sd", 0) / mean;
      const variance = log1p(spread * spread);
      [mu, sigma] = [log(mean) - variance / 2, Math.sqrt(variance)];
    } else [mu, sigma] = [given.finite("mu"), given.atLeast("sigma", 0)];
    if (this.#bounds) {
      return this.#invert(inverse.exponentiated(inverse.stretched(inverse.NORMAL, sigma, mu)));
    }
    const prng = this.prng;
    return () => exp(mu + sigma * draw.normal(prng));
  }

  /** Skewed and positive, with mean `shape * scale`. */
  gamma(parameters: { shape: number; scale: number }): Sampler {
    const [shape, scale] = shapeAndScale("gamma", parameters);
    if (this.#bounds) return this.#invert(inverse.stretched(inverse.gamma(shape), scale));
    const prng = this.prng;
    return () => scale * draw.gamma(prng, shape);
  }

  /** The sum of `k` exponential phases: by the `mean` of the sum, or the `rate` of each phase. */
  erlang(parameters: { k: number; mean: number } | { k: number; rate: number }): Sampler {
    const given = new DistributionParameters("erlang", parameters, ["k", "mean", "rate"]);
    const shape = given.whole("k", 1);
    const scale = given.hasFirstOf(["mean"], ["rate"])
      ? given.positive("mean") / shape
      : 1 / given.positive("rate");
    return this.gamma({ shape, scale });
  }

  /** A time to failure: wear for a `shape` above 1, early faults below. */
  weibull(parameters: { shape: number; scale: number }): Sampler {
    const [shape, scale] = shapeAndScale("weibull", parameters);
    if (this.#bounds) return this.#invert(inverse.stretched(inverse.weibull(shape), scale));
    const prng = this.prng;
    return () => scale * exp(log(draw.exponential(prng)) / shape);
  }

  /** Heavy-tailed, from `scale` up. */
  pareto(parameters: { shape: number; scale: number }): Sampler {
    const [shape, scale] = shapeAndScale("pareto", parameters);
    if (this.#bounds) {
      const logs = inverse.stretched(inverse.EXPONENTIAL, 1 / shape, log(scale));
      return this.#invert(inverse.exponentiated(logs));
    }
    const prng = this.prng;
    return () => scale * exp(draw.exponential(prng) / shape);
  }

  /** From `min` to `max`, most often near `mode`, with straight sides. */
  triangular(parameters: { min: number; mode: number; max: number }): Sampler {
    const [min, width, peak] = threePoints("triangular", parameters);
    const prng = this.prng;
    return () => {
      const u = prng();
      return min + width * (u < peak ? Math.sqrt(u * peak) : 1 - Math.sqrt((1 - u) * (1 - peak)));
    };
  }

  /** From `min` to `max`, smoother than `triangular`, with mean `(min + 4 * mode + max) / 6`. */
  pert(parameters: { min: number; mode: number; max: number }): Sampler {
    const [min, width, peak] = threePoints("pert", parameters);
    const [alpha, beta] = [1 + 4 * peak, 5 - 4 * peak];
    if (this.#bounds) return this.#invert(inverse.stretched(inverse.beta(alpha, beta), width, min));
    const prng = this.prng;
    return () => min + width * draw.beta(prng, alpha, beta);
  }

  /** From 0 to 1, with mean `alpha / (alpha + beta)`. */
  beta(parameters: { alpha: number; beta: number }): Sampler {
    const given = new DistributionParameters("beta", parameters, ["alpha", "beta"]);
    const [alpha, beta] = [given.positive("alpha"), given.positive("beta")];
    if (this.#bounds) return this.#invert(inverse.beta(alpha, beta));
    const prng = this.prng;
    return () => draw.beta(prng, alpha, beta);
  }

  /** A count of events that happen at random. */
  poisson(parameters: { mean: number }): Sampler {
    const mean = new DistributionParameters("poisson", parameters, ["mean"]).atLeast("mean", 0);
    if (this.#bounds) return this.#invert(inverse.poisson(mean));
    const prng = this.prng;
    return () => draw.poisson(prng, mean);
  }

  /** The successes in `n` trials of probability `p`. */
  binomial(parameters: { n: number; p: number }): Sampler {
    const given = new DistributionParameters("binomial", parameters, ["n", "p"]);
    const [n, p] = [given.whole("n", 0), given.between("p", 0, 1)];
    if (this.#bounds) return this.#invert(inverse.binomial(n, p));
    const prng = this.prng;
    return () => draw.binomial(prng, n, p);
  }

  /** The trials up to and including the first success: 1 or more, with mean `1 / p`. */
  geometric(parameters: { p: number }): Sampler {
    const given = new DistributionParameters("geometric", parameters, ["p"]);
    const rate = -log1p(-given.number("p", "more than 0, and at most 1", (p) => p > 0 && p <= 1));
    if (this.#bounds) return this.#invert(inverse.geometric(rate));
    const prng = this.prng;
    return () => 1 + Math.floor(draw.exponential(prng) / rate);
  }

  /** One of the `items`, in proportion to the `weights`, or else all alike. */
  choice<const T>(parameters: { items: readonly T[]; weights?: readonly number[] }): Sampler<T> {
    return tables.choice(
      this.prng,
      new DistributionParameters("choice", parameters, ["items", "weights"]),
      this.#bounds,
    );
  }

  /** One of the observed `values`; with `interpolate`, anything between neighbouring ones. */
  empirical(parameters: { values: readonly number[]; interpolate?: boolean }): Sampler {
    const given = new DistributionParameters("empirical", parameters, ["values", "interpolate"]);
    const interpolate = noteBoolean(this.#warner, "interpolate", given.get("interpolate"));
    return tables.empirical(this.prng, given, interpolate, this.#bounds);
  }

  /**
   * The times (not the gaps) of random arrivals after `start` (default 0), by a table of rates
   * that repeats every `period`, or by the endless plan of `calendar.rates()`. If every rate is 0,
   * the time is `Infinity`.
   */
  arrivalTimes(
    parameters: { rates: readonly Rate[]; period: number; start?: number } | {
      rates: EndlessPlan<"rates">;
      start?: number;
    },
  ): Sampler {
    const given = new DistributionParameters("arrivalTimes", parameters, [
      "rates",
      "period",
      "start",
    ]);
    const sampler = tables.arrivalTimes(this.prng, given, this.#warner);
    const plan = (parameters.rates as EndlessPlan<"rates">)._note ??
      { period: given.get("period") as number | undefined };
    return this.#family?.onArrivals?.(sampler, plan) ?? sampler;
  }

  /**
   * How busy each day is, for the `scale` of `calendar.rates()`: a gamma factor with mean 1 and
   * standard deviation `cv`. A day has the same factor however often, and in whatever order, it is
   * asked for, so several streams of arrivals can share their busy days.
   */
  busyDays(parameters: { cv: number }): (day: number) => number {
    const cv = new DistributionParameters("busyDays", parameters, ["cv"]).between("cv", 0, 10);
    const key = this.prng();
    const variance = cv * cv;
    const law = variance < 1e-18
      ? inverse.constant(1)
      : inverse.stretched(inverse.gamma(1 / variance), variance);
    (this.#family ??= new StreamFamily()).hasBusyDays = true;
    return (day) => {
      const { prng } = new Seeded(
        `${key} ${Math.floor(checkFinite("find a busy day", "day", day))}`,
      );
      return inverse.byInversion(prng, law, inverse.UNTRUNCATED)();
    };
  }

  /**
   * A sampler from a fit, from `{ values }`, or from text such as `"gamma(shape=4, scale=18.4)"`, or
   * `"5"` for a constant. It draws what the method of that name would. Text may add a `shift`, and a
   * `min` and `max` to truncate at. It is parsed, and never evaluated.
   */
  sampler(spec: SamplerSource): Sampler {
    const read = readSpec(spec);
    if (typeof read === "number") {
      return this.#bounds ? this.#invert(inverse.constant(read)) : () => read;
    }
    const { kind, parameters, shift, bounds } = read;
    const draw = (bounds ? this.#within(bounds) : this)[kind](parameters as never) as Sampler;
    return shift === 0 ? draw : () => shift + draw();
  }

  /** A new array of the items, in a random order. */
  shuffle<T>(items: Iterable<T>): T[] {
    const shuffled = [...items];
    for (let last = shuffled.length - 1; last > 0; last--) {
      const other = Math.floor(this.prng() * (last + 1));
      [shuffled[last], shuffled[other]] = [shuffled[other], shuffled[last]];
    }
    return shuffled;
  }

  /** @ignore @internal Whether it, or any stream of its seed, has made busy days. */
  get _hasBusyDays(): boolean {
    return this.#family?.hasBusyDays ?? false;
  }

  #invert(law: inverse.Invertible): Sampler {
    return inverse.byInversion(this.prng, law, this.#bounds!);
  }

  /** The same numbers, for samplers that are truncated. */
  #within(bounds: inverse.Truncation): Random {
    const truncated = new Random({ prng: this.prng });
    truncated.#bounds = bounds;
    return truncated;
  }

  get #warner(): Warner {
    return (this.#family ??= new StreamFamily()).warner;
  }
}

function shapeAndScale(distribution: string, parameters: object): [number, number] {
  const given = new DistributionParameters(distribution, parameters, ["shape", "scale"]);
  return [given.positive("shape"), given.positive("scale")];
}

/** The minimum, the width, and the mode as a share of the width. */
function threePoints(distribution: string, parameters: object): [number, number, number] {
  const given = new DistributionParameters(distribution, parameters, ["min", "mode", "max"]);
  const min = given.finite("min");
  const max = given.atLeast("max", min);
  return [min, max - min, (given.between("mode", min, max) - min) / (max - min) || 0];
}
