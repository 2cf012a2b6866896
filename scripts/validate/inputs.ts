// How often the intervals of a model with fitted inputs cover the truth: inputs.ts SEEDS [PATTERN]
import process from "node:process";
import { type Estimate, experiment, type Model } from "@tickless/sim/experiment";
import * as made from "../../tests/experiment/fitted_models.js";

const [seeds, pattern] = [Number(process.argv[2] ?? 200), new RegExp(process.argv[3] ?? "")];

interface Case {
  modelOf(seed: number): Model;
  truth(): number | Promise<number>;
  /** If given, it is the difference from this scenario that counts. */
  second?: Record<string, number>;
}

const waitAt = (load: number) => load / (1 - load);
const queue = (size: number): Case => ({
  modelOf: (seed) => made.queueWith(made.serviceOf(size, seed)),
  truth: () => waitAt(0.7),
});
const clinic = (days: number, dayCv: number): Case => ({
  modelOf: (seed) => made.clinicWith(made.rotaOf(days, seed, dayCv)),
  async truth() {
    const model = made.clinicWith(undefined, { lines: made.CLINIC_ARRIVALS, dayCv });
    const { scenarios } = await experiment(model, { replications: 2000, seed: 0 });
    return scenarios[0].metrics["desk.wait"].mean!;
  },
});

const cases: Record<string, Case> = {
  "M/M/1, 50 observations": queue(50),
  "M/M/1, 500 observations": queue(500),
  "M/M/1, 200 values as they are": {
    ...queue(200),
    modelOf: (seed) => made.queueWith({ values: made.drawn("exponential(mean=1)", 200, seed) }),
  },
  "A difference, 200 observations": {
    ...queue(200),
    second: { rate: 0.6 },
    truth: () => waitAt(0.6) - waitAt(0.7),
  },
  "A rota from 8 weeks": clinic(56, 0),
  "A rota from 8 weeks with busy days": clinic(56, 0.2),
};

for (const [name, { modelOf, truth, second }] of Object.entries(cases)) {
  if (!pattern.test(name)) continue;
  const [real, counts] = [await truth(), { plain: 0, overall: 0, below: 0, unstable: 0 }];
  const widths: number[] = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const { scenarios, warnings } = await experiment(modelOf(seed), {
      seed,
      inputUncertainty: true,
      scenarios: [{ name: "base" }, ...second ? [{ name: "second", params: second }] : []],
    });
    const metric = scenarios.at(-1)!.metrics["desk.wait"];
    const { mean, halfWidth, overall } = (metric.difference ?? metric) as Required<Estimate>;
    counts.plain += +(Math.abs(mean! - real) <= halfWidth!);
    counts.overall += +(overall.low <= real && real <= overall.high);
    counts.below += +(overall.high < real);
    counts.unstable += +warnings.some(({ kind }) => kind === "unstable");
    widths.push(overall.high - overall.low);
  }
  const width = widths.sort((a, b) => a - b)[seeds >> 1];
  console.log(
    `${name}: truth ${real.toFixed(2)}, median width ${width.toFixed(2)}; of ${seeds} seeds,`,
    JSON.stringify(counts),
  );
}
