import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "@tickless/sim";
import { fakeRandom } from "@tickless/sim/testing";
import { CONTINUOUS, DISCRETE } from "./samplers.js";

const N = 20_000;
const draws = (sampler, length = N) => Array.from({ length }, () => sampler());

/** Kolmogorov-Smirnov, at a level of 0.1%. `step` is 1 for whole numbers. */
function assertFits(sample, cdf, step = 0) {
  const sorted = Float64Array.from(sample).sort();
  let distance = 0;
  for (let i = 0, j = 0; i < sorted.length; i = j) {
    while (sorted[j] === sorted[i]) j++;
    assert.ok(j > i && (step === 0 || Number.isInteger(sorted[i])), `drew ${sorted[i]}`);
    const [below, upTo] = [cdf(sorted[i] - step), cdf(sorted[i])];
    distance = Math.max(
      distance,
      Math.abs(below - i / sorted.length),
      Math.abs(upTo - j / sorted.length),
    );
  }
  assert.ok(distance < 1.95 / Math.sqrt(sorted.length), `distance ${distance}`);
}

for (const [cases, step] of [[CONTINUOUS, 0], [DISCRETE, 1]]) {
  for (const [name, parameters, cdf] of cases) {
    test(`${name} ${JSON.stringify(parameters)} fits its CDF`, () => {
      assertFits(draws(new Random(7).stream(name)[name](parameters)), cdf, step);
    });
  }
}

test("the test of fit can fail", () => {
  const sample = draws(new Random(7).exponential({ mean: 1.07 }));
  assert.throws(() => assertFits(sample, (x) => 1 - Math.exp(-x)), /distance/);
});

test("our log and exp agree with the runtime's to the last few bits", () => {
  const { prng } = new Random(3);
  const close = (a, b) => assert.ok(Math.abs(a - b) <= 1e-15 * Math.abs(b), `${a} against ${b}`);
  for (const u of [...draws(prng), ...draws(() => 1 - prng() / 100), 1 - 2 ** -53, 5e-324]) {
    close(new Random({ prng: fakeRandom(u) }).exponential({ rate: 1 })(), -Math.log(u));
  }
  for (const mu of [0, 709.7, -700, ...draws(() => 1400 * prng() - 700, 2000)]) {
    close(new Random(1).lognormal({ mu, sigma: 0 })(), Math.exp(mu));
  }
  assert.ok(new Random({ prng: fakeRandom(0) }).exponential({ rate: 1 })() < 40);
});

test("degenerate parameters give their one value", () => {
  const random = new Random(1);
  for (
    const [sampler, value] of [
      [random.uniform({ min: 2, max: 2 }), 2],
      [random.normal({ mean: 2, sd: 0, min: 2 }), 2],
      [random.triangular({ min: 2, mode: 2, max: 2 }), 2],
      [random.pert({ min: 2, mode: 2, max: 2 }), 2],
      [random.empirical({ values: [2], interpolate: true }), 2],
      [random.poisson({ mean: 0 }), 0],
      [random.binomial({ n: 99, p: 1 }), 99],
      [random.binomial({ n: 99, p: 0 }), 0],
      [random.geometric({ p: 1 }), 1],
      [random.lognormal({ mu: 800, sigma: 0 }), Infinity],
      [random.lognormal({ mu: -800, sigma: 0 }), 0],
      [random.arrivalTimes({ rates: [{ from: 0, rate: 0 }], period: 1 }), Infinity],
    ]
  ) assert.deepEqual(new Set(draws(sampler, 50)), new Set([value]));
});

test("a stream depends on the seed and its name alone", () => {
  const first = (random) => draws(random.prng, 3);
  const used = new Random(5);
  first(used.stream("other"));
  first(used);
  assert.deepEqual(first(used.stream("a")), first(new Random(5).stream("a")));
  const different = [new Random(5), new Random(6).stream("a"), used.stream("a"), used.stream("")]
    .concat(used.stream("ab"), used.stream("a").stream("b"), new Random(2 ** 32 + 5));
  assert.equal(new Set(different.flatMap(first)).size, 21);
});

test("neighbouring seeds and streams are independent from their first draw", () => {
  let i = 0;
  assertFits(draws(() => new Random(i++).prng()), (x) => x);
  const gap = () =>
    Math.abs(new Random(1).stream(`s${i}`).prng() - new Random(1).stream(`s${++i}`).prng());
  assertFits(draws(gap), (x) => 1 - (1 - x) ** 2);
});

test("shuffle gives every order alike, and leaves its argument", () => {
  const random = new Random(2);
  const items = ["a", "b", "c"];
  const orders = ["abc", "acb", "bac", "bca", "cab", "cba"];
  assertFits(draws(() => orders.indexOf(random.shuffle(items).join(""))), (k) => (k + 1) / 6, 1);
  assert.deepEqual(items, ["a", "b", "c"]);
});

test("ten an hour from 8 to 9 gives ten a day, and none outside that hour", () => {
  const rates = [{ from: 8, rate: 10 }, { from: 9, rate: 0 }];
  const times = draws(new Random(4).arrivalTimes({ rates, period: 24 }));
  assertFits(times.map((time) => time % 24), (x) => x - 8);
  assert.ok(times.every((time) => time % 24 >= 8 && time % 24 < 9));
  assert.ok(Math.abs(N / (times.at(-1) / 24) - 10) < 3.3 * 10 / Math.sqrt(N));
});

test("arrival times invert the cumulative rate, from the start given", () => {
  const prng = fakeRandom(...[1, 2, 16].map((x) => Math.exp(-x)));
  const rates = [{ from: 2, rate: 1 }, { from: 6, rate: 0.5 }];
  const next = new Random({ prng }).arrivalTimes({ rates, period: 10, start: 21 });
  // From 21: 0.5 by 22, then 1 an hour until 26; a whole period holds 7.
  assert.deepEqual(draws(next, 3).map((time) => +time.toFixed(9)), [22.5, 24.5, 47]);
});

test("bad parameters throw when the sampler is made", () => {
  const random = new Random(1);
  for (
    const [name, parameters, message] of [
      ["exponential", 2, /named parameters from \{ mean, rate \}/],
      ["exponential", { mean: 1, rate: 1 }, /either \{ mean \} or \{ rate \}/],
      ["exponential", { rate: 0 }, /rate is 0, expected a finite number above 0/],
      ["normal", { mean: 0, std: 1 }, /"std", expected one of/],
      ["normal", { mean: 0, sd: 1, min: 1, max: 1 }, /more than min/],
      ["normal", { mean: 0, sd: 0, min: 1 }, /mean is 0/],
      ["lognormal", { mean: 1, sigma: 1 }, /either/],
      ["uniform", { min: 2, max: 1 }, /max is 1/],
      ["uniform", { min: "0", max: 1 }, /min is "0"/],
      ["integer", { min: 0.5, max: 1 }, /a whole number/],
      ["bernoulli", { p: 1.1 }, /from 0 to 1/],
      ["gamma", { shape: NaN, scale: 1 }, /shape is NaN/],
      ["erlang", { k: 0, mean: 1 }, /k is 0/],
      ["triangular", { min: 0, mode: 3, max: 2 }, /mode is 3/],
      ["geometric", { p: 0 }, /p is 0/],
      ["poisson", { mean: Infinity }, /mean is Infinity/],
      ["choice", { items: [] }, /not empty/],
      ["choice", { items: [1], weights: [1, 2] }, /one for each item/],
      ["choice", { items: [1], weights: [0] }, /sum of weights is 0/],
      ["empirical", { values: [1, null] }, /values\[1\] is null/],
      [
        "arrivalTimes",
        { rates: [{ from: 2, rate: 1 }, { from: 1, rate: 1 }], period: 5 },
        /rates\[1\]/,
      ],
      ["arrivalTimes", { rates: [{ from: 5, rate: 1 }], period: 5 }, /less than 5/],
    ]
  ) assert.throws(() => random[name](parameters), message);
  assert.throws(() => new Random(), /seed is undefined/);
  assert.throws(() => random.stream(1), /expected a string/);
  assert.throws(() => new Random({ prng: Math.random }).stream("a"), /give it a seed/);
});

test("samplers that share a stream take its numbers in turn, however they are mixed", () => {
  const [random, twin] = [new Random(3), new Random(3)];
  const [gap, rare] = [random.exponential({ mean: 2 }), random.exponential({ rate: 4 })];
  const uniform = random.uniform({ min: 0, max: 1 });
  const order = new Random(4).choice({ items: [gap, rare, uniform, random.prng] });
  for (let run = 0; run < 600; run++) {
    const sampler = order();
    for (let left = run % 7 === 0 ? 150 : run % 5; left > 0; left--) {
      const u = twin.prng();
      const expected = sampler === gap ? -2 * Math.log(u) : sampler === rare ? -Math.log(u) / 4 : u;
      assert.ok(Math.abs(sampler() - expected) <= 1e-14 * expected, `in run ${run}`);
    }
  }
});
