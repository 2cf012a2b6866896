import assert from "node:assert/strict";
import { test } from "node:test";
import { fit } from "@tickless/sim/data";
import { defineModel, experiment, formatResults, optimize } from "@tickless/sim/experiment";
import { slow } from "../slow.js";
import { bestFit, drawn, queueWith, quietly, rotaOf, serviceOf } from "./fitted_models.js";

const UNSURE = { inputUncertainty: true };
const near = (value, expected, within) =>
  assert.ok(Math.abs(value - expected) <= within, `${value} is not ${expected} ± ${within}`);
const fitAs = (kind, values) => quietly(() => fit(values)).find((each) => each.kind === kind);
const exponential = (mean, size) => ({ kind: "exponential", parameters: { mean }, size });
const messages = ({ warnings }, wanted) =>
  warnings.filter(({ kind }) => kind === wanted).map(({ message }) => message).join("\n");

/** Its one metric is a formula of the inputs, so theory gives the interval. */
const formula = (inputs, valueOf, more) =>
  defineModel({
    inputs,
    duration: 1,
    setup(context) {
      const value = valueOf(context.inputs, context);
      context.stats.metric("y", () => value);
    },
    ...more,
  });

/** The mean ends over some seeds, as those of one rest on its two outermost draws. */
async function meanOverall(model, seeds = 12) {
  const ends = { low: 0, high: 0 };
  for (let seed = 1; seed <= seeds; seed++) {
    const { overall } = (await experiment(model, { ...UNSURE, seed })).scenarios[0].metrics.y;
    for (const end of ["low", "high"]) ends[end] += overall[end] / seeds;
  }
  return ends;
}

test("an exponential's mean gets the limits of chi-square, and a shift stays", async () => {
  // 100 over the 97.5th and 2.5th percentiles with 100 degrees of freedom: 129.56 and 74.22.
  const stay = { ...exponential(1, 50), parameters: { mean: 1, shift: 5 } };
  const { low, high } = await meanOverall(
    formula({ stay }, ({ stay: { parameters } }) => parameters.mean + parameters.shift),
  );
  near(low, 5.772, 0.04);
  near(high, 6.347, 0.08);
});

slow("each kind of input is as unsure of its mean as the central limit theorem says", async () => {
  const meanOf = (input, { random }) => {
    // Even steps through the inverse of the distribution leave no noise.
    let at = 0;
    const even = random.stream("even", { synchronized: true });
    even.prng = () => (at++ + 0.5) / 200;
    return Array.from({ length: 200 }, even.sampler(input)).reduce((a, b) => a + b) / 200;
  };
  const values = drawn("gamma(shape=9, scale=2)", 900);
  const kinds = ["gamma", "weibull", "normal", "lognormal"];
  const inputs = [
    ...kinds.map((kind) => fitAs(kind, values)),
    { kind: "lognormal", parameters: { mean: 18, sd: 6 }, size: 900 },
    { kind: "poisson", parameters: { mean: 36 }, size: 900 },
  ];
  for (const input of inputs) {
    const model = formula({ input }, ({ input }, context) => meanOf(input, context));
    const { low, high } = await meanOverall(model, 4);
    near((high - low) / 2, 1.96 * 6 / 30, 0.09);
  }
  const ofValues = formula({ a: { values } }, ({ a }) => a.values.reduce((a, b) => a + b) / 900);
  const { low, high } = await meanOverall(ofValues, 4);
  near((high - low) / 2, 1.96 * 6 / 30, 0.09);
});

test("a uniform's and a triangular's ends can lie beyond the values", async () => {
  for (const kind of ["uniform", "triangular"]) {
    const input = fitAs(kind, drawn("triangular(min=2, mode=5, max=10)", 30));
    const { low, high } = await meanOverall(formula({ input }, (i) => i.input.parameters.max), 1);
    assert.ok(low < high && high > input.parameters.max, kind);
  }
});

slow("a rota's counts are drawn anew, and so are its busy days", async () => {
  const total = ({ rota }) => rota.reduce((sum, { value }) => sum + value, 0);
  for (const cv of [0, 0.3]) {
    const rota = rotaOf(56, 2, cv);
    const { low, high } = await meanOverall(formula({ rota }, total), 6);
    const relative = Math.sqrt(1 / (8 * total({ rota })) + rota.dayCv ** 2 / 56);
    near((high - low) / 2 / total({ rota }), 1.96 * relative, 0.4 * relative);
  }
  const rota = rotaOf(56, 2, 0.3);
  const shared = formula({ dayCv: rota.dayCv, arrivals: { a: rota, b: rota } }, (inputs) => {
    assert.equal(inputs.dayCv, inputs.arrivals.b.dayCv);
    return inputs.dayCv;
  });
  const { overall } = (await experiment(shared, UNSURE)).scenarios[0].metrics.y;
  assert.ok(overall.low < 0.3 && overall.high > 0.3 && overall.mostFrom === "arrivals");
});

test("it says which input adds most, and whether data or replications would help", async () => {
  const inputs = { stay: { minor: exponential(1, 20), major: exponential(1, 5000) } };
  const sum = ({ stay }) => stay.minor.parameters.mean + stay.major.parameters.mean;
  const withNoise = (sd) =>
    formula(inputs, (given, { random }) => sum(given) + random.normal({ mean: 0, sd })());
  const quiet = await experiment(withNoise(0.05), UNSURE);
  assert.equal(quiet.scenarios[0].metrics.y.overall.mostFrom, "stay.minor");
  assert.match(formatResults(quiet), /more data would help.*"stay.minor", from 20 observations/);
  const noisy = await experiment(withNoise(20), UNSURE);
  const { halfWidth, overall: { low, high } } = noisy.scenarios[0].metrics.y;
  near((high - low) / 2, halfWidth, 0.01 * halfWidth);
  assert.match(formatResults(noisy), /more replications would help, and more data would do little/);
  assert.deepEqual(noisy.inputUncertainty.inputs.map(({ size }) => size), [20, 5000]);
});

test("a difference holds if the inputs cannot turn it, and the usual figures stay", async () => {
  const model = formula(
    { stay: exponential(1, 30) },
    ({ stay }, { params, random }) =>
      params.times * stay.parameters.mean + params.plus + random.prng(),
    { params: { times: 1, plus: 0 } },
  );
  const scenarios = [{}, { params: { plus: 0.01 } }, { params: { times: 2, plus: -0.9 } }];
  const [plain, results] = await Promise.all(
    [{}, UNSURE].map((more) => experiment(model, { scenarios, ...more })),
  );
  const [, sure, unsure] = results.scenarios.map(({ metrics }) => metrics.y.difference);
  near(sure.overall.low, 0.01, 1e-9);
  assert.ok(unsure.significant && unsure.overall.low < 0 && unsure.overall.high > 0.3);
  assert.match(formatResults(results), /holds\n.*is in doubt\n/);
  const without = JSON.stringify(results.scenarios, (key, x) => key === "overall" ? undefined : x);
  assert.equal(without, JSON.stringify(plain.scenarios));
});

slow("M/M/1 from 50 observations is covered, and fits that overload it show", async () => {
  let [covered, plain] = [0, 0];
  for (let seed = 1; seed <= 6; seed++) {
    const model = queueWith(serviceOf(50, seed), { duration: 600 });
    const { scenarios: [{ metrics }] } = await experiment(model, { ...UNSURE, seed });
    const { mean, halfWidth, overall: { low, high } } = metrics["desk.wait"];
    covered += low < 7 / 3 && 7 / 3 < high;
    plain += Math.abs(mean - 7 / 3) < halfWidth;
  }
  assert.ok(covered >= 5 && plain <= 3, `${covered} and ${plain}`);
  // The true mean is above 1 / 0.7 with a chance of 14%.
  const close = await experiment(queueWith(exponential(1.23, 50)), UNSURE);
  assert.match(messages(close, "unstable"), /keeps growing with \d+ of the 79 draws/);
  const safe = await experiment(queueWith(exponential(1, 500)), UNSURE);
  assert.deepEqual(safe.warnings, []);
});

test("draws that fail, or that the model ignores, are told of", async () => {
  const stay = exponential(1, 20);
  const frail = formula({ stay }, ({ stay: { parameters: { mean } } }, { random }) => {
    if (mean > 1.3) throw new Error("too long");
    return mean + random.prng();
  });
  const results = await experiment(frail, UNSURE);
  assert.match(messages(results, "failed"), /failed with \d+ of the 79 draws.*too long/);
  const deaf = formula({ stay }, (_, { random }) => random.sampler(stay)());
  const ignored = await experiment(deaf, { ...UNSURE, vary: { stay: "10%" } });
  assert.match(messages(ignored, "input"), /anew changed no figure[^]*stay changed no figure/);
});

test("an input that the model takes from elsewhere is named, and nothing reassures", async () => {
  const [gap, stay] = [exponential(1, 20), exponential(1, 2000)];
  const half = formula(
    { gap, stay },
    (given, { random }) => given.stay.parameters.mean + gap.parameters.mean + random.prng(),
    { params: { size: 1 } },
  );
  const results = await experiment(half, UNSURE);
  assert.deepEqual(results.inputUncertainty.unused, ["gap"]);
  assert.match(formatResults(results), /y .*! input[^]*Drawing "gap" anew changed no figure/);
  assert.doesNotMatch(formatResults(results), /would do little/);
  const ask = { sweep: { size: [1, 2] }, minimize: "size", require: { y: { atMost: 9 } } };
  assert.equal((await optimize(half, { ...ask, ...UNSURE })).holdsOverall, false);
});

test("one replication gets an overall interval only if the model has no chance in it", async () => {
  const once = (noise) =>
    experiment(
      formula(
        { stay: exponential(1, 20) },
        ({ stay }, { random }) => stay.parameters.mean + noise * random.prng(),
      ),
      { ...UNSURE, replications: 1 },
    );
  const [exact, noisy] = [await once(0), await once(9)];
  const { low, high } = exact.scenarios[0].metrics.y.overall;
  assert.ok(low < 0.8 && high > 1.3);
  assert.equal(noisy.scenarios[0].metrics.y.overall, undefined);
  assert.match(formatResults(noisy), /takes two replications or more/);
});

test("an abort among the draws keeps the replications", async () => {
  const controller = new AbortController();
  const model = formula({ stay: exponential(1, 20) }, (_, { random }) => random.prng());
  const { interrupted, scenarios: [{ metrics }] } = await experiment(model, {
    ...UNSURE,
    signal: controller.signal,
    onProgress: ({ done }) => done > 25 && controller.abort(),
  });
  assert.deepEqual([interrupted, metrics.y.n, metrics.y.overall], [true, 20, undefined]);
});

test("optimize says whether its winner meets its requirements for all the data show", async () => {
  const choose = (size, more = UNSURE) =>
    optimize(
      formula(
        { stay: exponential(1, size) },
        ({ stay }, { params, random }) => stay.parameters.mean / params.beds + random.prng() / 100,
        { params: { beds: 1 } },
      ),
      { sweep: { beds: "1..4" }, minimize: "beds", require: { y: { atMost: 0.56 } }, ...more },
    );
  const [few, many, unasked] = [await choose(20), await choose(20_000), await choose(20, {})];
  assert.deepEqual([few, many, unasked].map((each) => [each.best.params.beds, each.holdsOverall]), [
    [2, false],
    [2, true],
    [2, undefined],
  ]);
  assert.match(few.guarantee, /may not meet its requirements/);
  assert.match(messages(few, "input"), /through "stay", and \d+ of 79 draws/);
  assert.match(many.guarantee, /still meets its requirements/);
});

test("vary takes each thing down and up on the same random numbers, and ranks them", async () => {
  const model = formula(
    { stay: { a: fitAs("lognormal", [1, 2, 5]), b: { values: [10] } }, rota: rotaOf(7, 1) },
    ({ stay, rota }, { params, random }) =>
      params.demand * 3 + params.beds + random.sampler(stay.b)() + 0 * rota[8].value +
      random.prng(),
    { params: { demand: 1, beds: 100 } },
  );
  const vary = { demand: "10%", beds: [104, 98], "stay.b": "5%" };
  const results = await experiment(model, { vary });
  const change = ({ metrics }) => Number(metrics.y.difference.mean.toFixed(9));
  assert.deepEqual(
    results.sensitivity.map(({ name, down, up }) => [name, down.value, change(down), change(up)]),
    [["beds", 98, -2, 4], ["stay.b", 0.95, -0.5, 0.5], ["demand", 0.9, -0.3, 0.3]],
  );
  assert.match(formatResults(results), /beds +98 .*\n +stay.b +-5% .*\n +demand +0.9 /);
});

test("an input's name scales its times or rates, in every family", async () => {
  const values = drawn("gamma(shape=9, scale=2)", 50);
  const rota = rotaOf(14, 1);
  const cases = [
    ...quietly(() => fit(values)).map((input) => [input, (a, random) => random.sampler(a)()]),
    [rota, (a) => a[10].value],
    [{ ...rota, lines: [...rota], logged: rota.logged }, (a) => a.lines[10].value],
  ];
  for (const [a, valueOf] of cases) {
    const model = formula({ all: { a } }, ({ all }, { random }) => valueOf(all.a, random));
    const { scenarios, sensitivity } = await experiment(model, { vary: { all: [0.5, 3] } });
    near(sensitivity[0].up.metrics.y.mean / scenarios[0].metrics.y.mean, 3, 1e-9);
  }
});

test("a share of a count goes to whole numbers, and what cannot be run is named", async () => {
  const where = { "At most two": ({ servers }) => servers <= 2 };
  const model = queueWith(exponential(1, 50), { duration: 20, warmUp: 0, where });
  const results = await experiment(model, { params: { servers: 2 }, vary: { servers: "10%" } });
  const [{ down, up }] = results.sensitivity;
  assert.deepEqual([down.value, up.value, up.metrics], [1, 3, undefined]);
  assert.ok(down.metrics["desk.wait"].difference.mean > 0);
  assert.match(messages(results, "failed"), /servers=3: It is not allowed by .*At most two/);
});

test("a model with no metrics can be studied all the same", async () => {
  const model = defineModel({ inputs: { a: exponential(1, 9) }, duration: 1, setup() {} });
  assert.ok(formatResults(await experiment(model, { ...UNSURE, vary: { a: "10%" } })));
});

test("an input's warnings are the model's, once for all scenarios", async () => {
  const stay = bestFit(
    [0, 50].flatMap((shift) => drawn(`exponential(mean=1, shift=${shift})`, 99)),
  );
  const inputs = { stay, hours: { ...exponential(1, 9), unit: "hours" }, rota: rotaOf(28, 1, 0.4) };
  const more = { timeUnit: "minutes", params: { n: 1 } };
  const run = (valueOf) => experiment(formula(inputs, valueOf, more), { sweep: { n: [1, 2] } });
  const [peaks, unit, busy, ...others] = messages(await run(() => 1), "input").split("\n");
  assert.match(peaks, /"stay", nothing fits/);
  assert.match(unit, /"hours", the times are in hours, but the model counts minutes/);
  assert.match(busy, /"rota", .*no busy days/);
  assert.deepEqual(others, []);
  const cured = await run(({ rota }, { random }) => random.busyDays({ cv: rota.dayCv })(0));
  assert.doesNotMatch(messages(cured, "input"), /busy/);
});

test("bad inputs, and a bad vary, name their cure", async () => {
  const stay = exponential(1, 9);
  for (
    const [inputs, message] of [
      [stay, /a record, such as/],
      [{ a: [stay] }, /"a".*take one fit/],
      [{ a: { b: [1, 2] } }, /"a.b".*pass \{ values \}/],
      [{ a: 5 }, /belongs in params/],
      [{ a: Promise.resolve() }, /await it/],
      [{ a: [{ from: "08:00", to: "09:00", value: 1 }] }, /how much data/],
      [{ a: { values: [] } }, /in the input "a"/],
      [{ a: { values: [1, NaN] } }, /in the input "a"/],
      [{ a: exponential(-1, 9) }, /in the input "a", mean is -1/],
      [{ a: exponential(1) }, /size, the number of its observations/],
      [{ version: 2, a: stay }, /update Tickless/],
    ]
  ) assert.throws(() => formula(inputs, () => 1), message);

  const model = formula({ stay }, () => 1, { params: { rule: "fifo", none: 0, beds: 3 } });
  for (
    const [options, message] of [
      [{ vary: { rule: "10%" } }, /"fifo", which is no number/],
      [{ vary: { bed: "10%" } }, /no such parameter or input.*"beds", "stay"/],
      [{ vary: { none: "10%" } }, /it is 0, so give a low and a high/],
      [{ vary: { beds: 0.1 } }, /such as "10%"/],
      [{ vary: { beds: [2, 2] } }, /two different numbers/],
      [{ vary: { stay: [0, 1] } }, /factors above 0/],
      [{ vary: ["beds"] }, /demand: "10%"/],
      [{ inputUncertainty: "yes" }, /true or false/],
    ]
  ) await assert.rejects(experiment(model, options), message);
  const bare = formula(undefined, () => 1);
  await assert.rejects(experiment(bare, UNSURE), /has none\. Declare/);
  await assert.rejects(optimize(bare, { ...UNSURE, sweep: {}, minimize: "y" }), /has none/);
});
