// Prints the coverage of pooled intervals, and how often the warnings about figures come:
// deno run scripts/validate/figures.js [SEEDS]
import { batch, callers, draws, mm1, run } from "../../tests/experiment/figure_models.js";

const seeds = Number(Deno.args[0] ?? 1000);
const percent = (count, of) => (100 * count / of).toFixed(1).padStart(6);
const p95 = (mean) => mean * Math.log(20);
const pooled = true;

// The chance that one of a batch waits at most 20 is that of being among its first three.
const amongThree = (3 - Math.exp(-5) * (3 + 2 * 5 + 25 / 2)) / 5;
const COVERAGE = [
  ["Batch: mean wait", batch({ pooled }), { size: 6 }, "desk.wait", 25, 5],
  [
    "Batch: share within 20",
    batch({ pooled, within: [20] }),
    undefined,
    "desk.wait.within20",
    amongThree,
  ],
  ["20 draws: p95", draws({ pooled, quantiles: [0.95] }), { mean: 12 }, "x.p95", p95(10), p95(2)],
  ["1,000 draws: p95", draws({ pooled, quantiles: [0.95] }, 1000), undefined, "x.p95", p95(10)],
];
console.log(`Coverage in % of ${seeds} seeds, at 20 and 50 replications: the figure; a difference`);
for (const [name, model, params, metric, truth, difference] of COVERAGE) {
  const counts = [0, 0, 0, 0];
  for (const [at, replications] of [20, 50].entries()) {
    for (let seed = 1; seed <= seeds; seed++) {
      const scenarios = params ? [{}, { params }] : [{}];
      const [a, b] = (await run(model, { seed, replications, scenarios })).scenarios
        .map(({ metrics }) => metrics[metric]);
      counts[at] += Math.abs(a.mean - truth) <= a.halfWidth;
      if (b) counts[at + 2] += Math.abs(b.difference.mean - difference) <= b.difference.halfWidth;
    }
  }
  console.log(counts.slice(0, params ? 4 : 2).map((count) => percent(count, seeds)).join(""), name);
}

const KINDS = ["pooled", "gave-up", "idle"];
const RATES = [
  ["M/M/1, load 0.8, 1,000", mm1(), {}],
  ["M/M/1, load 0.5, 200", mm1({ duration: 200 }), { params: { load: 0.5 } }],
  ["M/M/1, load 0.5, 1,000, with p90", mm1({}, { quantiles: [0.9] }), { params: { load: 0.5 } }],
  ["M/M/1, arrivals end at 900 of 1,000", mm1(), { params: { closing: 900 } }],
  ["Callers, 9 agents", callers(), { params: { servers: 9 } }],
  ["Batch, 20 replications", batch(), {}],
  ["Batch, 100 replications", batch(), { replications: 100 }],
  ["20 draws: p95, 200 replications", draws({ quantiles: [0.95] }), { replications: 200 }],
  ["Callers, 6 agents", callers(), { params: { servers: 6 } }],
  ["M/M/1, arrivals end at 250 of 1,000", mm1(), { params: { closing: 250 } }],
];
const few = Math.ceil(seeds / 10);
console.log(`\nWarnings in % of ${few} seeds: ${KINDS.join(", ")}`);
for (const [name, model, options] of RATES) {
  const counts = [0, 0, 0];
  for (let seed = 1; seed <= few; seed++) {
    const { warnings } = await run(model, { ...options, seed });
    KINDS.forEach((kind, at) => counts[at] += warnings.some((each) => each.kind === kind));
  }
  console.log(counts.map((count) => percent(count, few)).join(""), name);
}
