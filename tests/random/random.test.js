import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "@tickless/sim";
import { fakeRandom } from "@tickless/sim/testing";
import jStat from "jstat";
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
    test(`${name} ${JSON.stringify(parameters)} fits it when synchronized, a number a draw`, () => {
      const [stream, twin] = [1, 2].map(() => new Random(7).stream(name, { synchronized: true }));
      assertFits(draws(stream[name](parameters), 2000), cdf, step);
      assert.equal(stream.prng(), draws(twin.prng, 2001).at(-1));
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
  for (
    const [sampler, value] of [false, true].map((synchronized) =>
      new Random(1).stream("a", { synchronized })
    ).flatMap((random) => [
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
    ])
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

function correlation(xs, ys) {
  const centred = (values, mean = values.reduce((a, b) => a + b) / values.length) =>
    values.map((value) => value - mean);
  const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
  const [x, y] = [centred(xs), centred(ys)];
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

test("a synchronized stream keeps its draws paired, whatever the parameters or the family", () => {
  const drawn = (spec, options) =>
    draws(new Random(1).stream("a", options).stream("b").sampler(spec), 2000);
  for (
    const [one, other] of [
      ["gamma(shape=2, scale=3)", "gamma(shape=2.2, scale=3)"],
      ["gamma(shape=0.9, scale=3)", "gamma(shape=1.1, scale=3)"],
      ["poisson(mean=100)", "poisson(mean=105)"],
      ["binomial(n=40, p=0.3)", "binomial(n=44, p=0.3)"],
      ["pert(min=1, mode=2, max=6)", "triangular(min=1, mode=3, max=6)"],
      ["normal(mean=5, sd=3, min=0)", "normal(mean=6, sd=3, min=0)"],
      ["exponential(mean=5)", "lognormal(mean=5, sd=4)"],
    ]
  ) {
    const paired = (options) => correlation(drawn(one, options), drawn(other, options));
    assert.ok(paired({ synchronized: true }) > 0.95 && paired() < 0.3, one);
  }
});

test("text can shift a distribution, and truncate it however little is left", () => {
  const drawn = (spec) => draws(new Random(2).sampler(spec), 4000);
  const cut = (cdf, low, high) => (x) => (cdf(x) - cdf(low)) / (cdf(high) - cdf(low));
  const gamma = (x) => jStat.gamma.cdf(x, 2, 3);
  assertFits(drawn("gamma(shape=2, scale=3, shift=5)"), (x) => gamma(x - 5));
  assertFits(drawn("gamma(shape=2, scale=3, min=2, max=9)"), cut(gamma, 2, 9));
  assertFits(drawn("gamma(shape=2, scale=3, shift=5, max=9)"), cut((x) => gamma(x - 5), 5, 9));
  assertFits(drawn("exponential(mean=1, min=100)"), (x) => 1 - Math.exp(100 - x));
  assertFits(drawn("uniform(min=1, max=2, shift=-1)"), (x) => x);
  assertFits(drawn("geometric(p=0.5, min=2.5)"), (k) => 1 - 0.5 ** (k - 2), 1);
  assertFits(drawn("poisson(mean=2, min=1, max=2)"), (k) => k / 2, 1);
  assertFits(drawn("empirical(values=[1, 2, 3, 9], min=2, max=3)"), (k) => (k - 1) / 2, 1);
  assertFits(drawn("choice(items=[1, 2, 9], weights=[1, 1, 9], max=2)"), (k) => k / 2, 1);
  assertFits(drawn("empirical(values=[0, 2, 4], interpolate=true, min=1, max=2)"), (x) => x - 1);
  for (const spec of ["gamma(shape=2, scale=3, max=-1)", "empirical(values=[1], min=2)"]) {
    assert.throws(() => drawn(spec), /no value between its min and max/);
  }
  assert.throws(() => drawn("gamma(shape=2, scale=3, min=4, max=3)"), /max is 3/);
  assert.throws(() => drawn("gamma(shape=2, scale=3, shift=[1])"), /shift is \[1\]/);
});

test("a sampler takes a fit, or observed values", () => {
  const drawn = (source) => draws(new Random(2).sampler(source), 5);
  const parameters = { shape: 2, scale: 3 };
  assert.deepEqual(drawn({ kind: "gamma", parameters }), drawn("gamma(shape=2, scale=3)"));
  assert.deepEqual(drawn({ values: [4, 7, 9] }), drawn("empirical(values=[4, 7, 9])"));
  assert.throws(() => drawn([{ kind: "gamma", parameters }]), /fit\(values\)\[0\]/);
  assert.throws(() => drawn([4, 7]), /pass \{ values \}/);
  assert.throws(() => drawn({ kind: "stream", parameters }), /a fit or \{ values \}/);
});

test("busy days are gamma with mean 1, and each day keeps its factor", () => {
  const days = [...Array(3000).keys()];
  const [busy, again] = [1, 2].map(() => new Random(3).stream("days").busyDays({ cv: 0.2 }));
  const factors = days.map(busy);
  assertFits(factors, (x) => jStat.gamma.cdf(x, 25, 1 / 25));
  assert.deepEqual(days.toReversed().map(again).reverse(), factors);
  assert.ok(Math.abs(correlation(factors.slice(1), factors.slice(0, -1))) < 0.06);
  assert.notEqual(new Random(4).stream("days").busyDays({ cv: 0.2 })(0), factors[0]);
  assert.equal(new Random(1).busyDays({ cv: 0 })(5), 1);
  assert.throws(() => new Random(1).busyDays({ cv: -1 }), /cv is -1/);
  assert.throws(() => busy("Mon"), /day is "Mon"/);
});
