// `check` and `optimize` claim no more than they looked at.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Processor, Random, Resource } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";
import { defineModel, experiment, optimize } from "@tickless/sim/experiment";
import { formatCheck } from "../../src/experiment/deciding/format_check.ts";
import { mm1 as closingQueue } from "../experiment/figure_models.js";
import { slow } from "../slow.js";
import { checked, mm1, weekdays } from "./settling.js";

const kindsOf = ({ warnings }) => warnings.map(({ kind }) => kind);

test("a run that is short beside the model's memory is too short to tell", async () => {
  const checkup = await checked(mm1(0.95, { warmUp: 70, duration: 500 }));
  assert.equal(checkup.warmUp, null);
  assert.match(formatCheck(checkup), /Too short to tell[^]*ten times as long/);
  assert.deepEqual(kindsOf(await checked(mm1(0.5, { warmUp: 70, duration: 500 }))), []);
});

test("a day that drains is a fixed horizon", async () => {
  const day = { duration: 200, drain: true };
  const checkup = await checked(
    defineModel({ ...closingQueue(day), params: { load: 1.5, closing: 200 } }),
  );
  assert.deepEqual([checkup.warmUp, kindsOf(checkup)], [0, []]);
});

test("a fixed horizon needs no warm-up", async () => {
  const checkup = await checked(mm1(1.05, { duration: 500, steadyState: false }));
  assert.deepEqual([checkup.warmUp, kindsOf(checkup)], [0, []]);
  assert.match(formatCheck(checkup), /fixed horizon/);
});

for (const how of ["calendar", "periods", "hand"]) {
  test(`the cycle of a weekday rota is a week (${how})`, async () => {
    const checkup = await checked(weekdays(how));
    assert.deepEqual([checkup.cycle, kindsOf(checkup)], [168, []]);
  });
}

test("the headline is followed however many come before it, and the rest are counted", async () => {
  const model = defineModel({
    duration: 500,
    headline: ["slow.p90"],
    setup({ env, stats, random }) {
      const steady = Array.from({ length: 150 }, (_, at) => stats.tally(`steady${at}`));
      const slow = stats.tally("slow", { quantiles: [0.9] });
      env.process(function* () {
        while (true) {
          for (const each of steady) each.record(1);
          slow.record(10 - 9 * Math.exp(-env.now / 30) + random.prng());
          yield env.timeout(1);
        }
      });
    },
  });
  const checkup = await checked(model, { replications: 4 });
  assert.deepEqual([kindsOf(checkup), checkup.leftOut], [["warm-up"], 50]);
  assert.match(formatCheck(checkup), /followed 101 series.* left out 50[^]*leaves "slow"/);
});

/** A sound queue, but for what `parts` replace. */
function shop(parts) {
  return defineModel({
    warmUp: 100,
    duration: 1000,
    setup({ env, random, stats, replication }) {
      const desk = stats.watch(new Resource(env, { name: "desk" }));
      const rates = [{ from: 0, rate: 0.5 }];
      const next = random.stream("arrivals").arrivalTimes({ rates, period: 24 });
      const { own = () => random, gap = (time) => time - env.now, more, serve } = parts;
      const work = own({ random, replication }).stream("work").exponential({ mean: 1 });
      more?.({ env, stats, desk });
      env.process(function* () {
        while (true) {
          yield env.timeout(gap(next()));
          env.process(serve?.(desk, env) ?? desk.use(work()));
        }
      });
    },
  });
}

test("common mistakes are named for what they are", async () => {
  const cases = [
    [
      {
        *serve(desk, env) {
          desk.use(5);
          yield env.timeout(1);
        },
      },
      "debug",
      /never ran the use\(\) of "desk" .*claims\.test\.js.* put yield\*/,
    ],
    [{ more: ({ env }) => new Processor(env, { name: "cpu" }).use(1) }, "debug", /"cpu"/],
    [{ gap: (time) => time }, "debug", /arrivalTimes .* gaps/],
    [{ own: () => new Random(42) }, "stream", /new Random\(42\)/],
    [{ more: ({ stats }) => stats.counter("cost").add(500) }, "missing", /"cost" is erased/],
    [{ more: ({ stats }) => stats.tally("cost").record(500) }, "missing", /"cost" is erased/],
  ];
  for (const [parts, kind, message] of cases) {
    const checkup = await checked(shop(parts));
    assert.deepEqual(kindsOf(checkup).filter((each) => each !== "constant"), [kind], `${message}`);
    assert.match(checkup.warnings[0].message, message);
  }
});

test("what only looks like those mistakes passes", async () => {
  const cases = [
    { own: ({ replication }) => new Random(replication) },
    { own: ({ random }) => new Random(random.prng()) },
    { more: () => new Random(42).shuffle([1, 2, 3]) },
    {
      *serve(desk, env) {
        const job = desk.use(0.5);
        if (env.now % 2 < 1) yield* job;
      },
    },
  ];
  for (const parts of cases) assert.deepEqual(kindsOf(await checked(shop(parts))), []);
});

test("debug mode stops a clock that only creeps towards the end", () => {
  const env = new Environment({ debug: { maxEventsPerInstant: 1000 } });
  env._engine.debugger.horizon = 100;
  env.process(function* drain() {
    while (true) yield env.timeout(3e-16);
  });
  assert.throws(() => env.run(100), /5000 events that moved the clock only .*drain.* tiny delay/);
});

slow("a check ends a loop with a tiny delay", async () => {
  const more = ({ env }) =>
    env.process(function* () {
      while (true) yield env.timeout(3e-16);
    });
  const { warnings, hasFailed } = await checked(shop({ more }));
  assert.match(warnings[0].message, /tiny delay/);
  assert.ok(hasFailed);
});

test("a plan from a calendar in another unit, or with another start, is named", async () => {
  const calendar = new Calendar({ start: "2027-01-04", unit: "hours" });
  const rota = [{ from: "08:00", to: "16:00", value: 1 }];
  const uses = [
    ({ env }) => new Resource(env).follow(calendar.shifts(rota)),
    ({ random }) => void random.stream("a").arrivalTimes({ rates: calendar.rates(rota) }),
  ];
  for (const setup of uses) {
    const said = async (more) =>
      (await experiment(defineModel({ duration: 1, setup, ...more }))).warnings
        .map(({ kind, message }) => `${kind}: ${message}`).join();
    assert.match(await said({ timeUnit: "min" }), /^option: .* calendar in hours, but .* "min"/);
    const later = new Calendar({ start: "2027-01-05", unit: "hours" });
    assert.match(await said({ calendar: later }), /^option: .* starts at 2027-01-04/);
    for (const more of [{}, { calendar }, { timeUnit: "Hrs" }]) assert.equal(await said(more), "");
  }
});

const formula = (params, metrics) =>
  defineModel({
    params,
    duration: 1,
    setup({ params, stats, random }) {
      const noise = random.stream("noise").normal({ mean: 0, sd: 1 })();
      for (const [name, of] of Object.entries(metrics)) stats.metric(name, () => of(params, noise));
    },
  });

test("when the budget runs out, the best so far is the best that is clearly feasible", async () => {
  const ward = formula({ beds: 100 }, {
    waited: ({ beds }, noise) => 0.0507 - 0.007 * (beds - 100) + 0.007 * noise,
  });
  const { best, guarantee } = await optimize(ward, {
    sweep: { beds: "96..108" },
    minimize: "beds",
    require: { waited: { atMost: 0.05 } },
    replications: 10,
    budget: 600,
  });
  assert.equal(best.params.beds, 101);
  assert.match(guarantee, /^No guarantee.* not yet shown to be feasible/);
});

slow("a search goes on while it improves, and says if the budget stopped it", async () => {
  const names = Array.from({ length: 40 }, (_, at) => `x${at}`);
  const each = (value) => Object.fromEntries(names.map((name) => [name, value]));
  const distance = (params) =>
    names.reduce((sum, name, at) => sum + (params[name] - at * 7 % 10) ** 2, 0);
  const bowl = formula(each(0), { y: (params, noise) => 100 + distance(params) + noise });
  const options = { sweep: each("0..9"), minimize: "y" };
  const found = await optimize(bowl, options);
  assert.deepEqual([distance(found.best.params), kindsOf(found).includes("undecided")], [0, false]);
  const stopped = await optimize(bowl, { ...options, budget: 2000 });
  assert.match(stopped.guarantee, /budget stopped the search while it was still improving/);
  assert.ok(kindsOf(stopped).includes("undecided"));
});

test("an exact tie is said to be one", async () => {
  const flat = formula({ x: 0 }, { y: ({ x }, noise) => Math.max(x, 2) + noise });
  const { candidates, guarantee } = await optimize(flat, { sweep: { x: "1..3" }, minimize: "y" });
  assert.deepEqual(candidates.map(({ status }) => status), ["best", "tied", "worse"]);
  assert.match(guarantee, /tied in y with x=2\./);
});
