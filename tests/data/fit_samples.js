// Seeded samples for fit. To renew SciPy's figures for them:
// deno run tests/data/fit_samples.js | python3 tests/data/scipy_fits.py > tests/data/scipy_fits.json
import { Random } from "@tickless/sim";

export function draw(spec, length, seed = spec) {
  return Array.from({ length }, new Random(seed).sampler(spec));
}

const SPECS = [
  "exponential(mean=7)",
  "gamma(shape=4, scale=18.4)",
  "gamma(shape=0.3, scale=2)",
  "lognormal(mu=1, sigma=1.5)",
  "weibull(shape=0.7, scale=3)",
  "weibull(shape=6, scale=0.001)",
  "normal(mean=-3, sd=2)",
  "triangular(min=2, mode=3, max=9)",
  "uniform(min=5, max=8)",
];

export const SAMPLES = {
  ...Object.fromEntries(
    SPECS.flatMap((spec) =>
      [12, 200, 20_000].map((size) => [`${size} of ${spec}`, draw(spec, size)])
    ),
  ),
  zeros: draw("exponential(mean=5)", 500).map(Math.round),
  ties: draw("gamma(shape=3, scale=4)", 2000).map(Math.ceil),
  offset: draw("gamma(shape=2, scale=3)", 400).map((x) => x + 100),
  "far offset": draw("normal(mean=5000, sd=2)", 400),
  ramp: draw("triangular(min=0, mode=0, max=1)", 150),
};

if (import.meta.main) console.log(JSON.stringify(SAMPLES));
