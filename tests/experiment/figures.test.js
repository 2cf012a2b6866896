import assert from "node:assert/strict";
import { test } from "node:test";
import { Container, Processor, Resource, State, Store } from "@tickless/sim";
import { defineModel, formatResults, optimize } from "@tickless/sim/experiment";
import { arrivals, at, callers, mm1, once, run } from "./figure_models.js";

const ofKind = ({ warnings }, kind) => warnings.filter((each) => each.kind === kind);
const pick = (values, ...names) => names.map((name) => values[name]);

const clinic = {
  timeUnit: "minutes",
  description: "A desk.",
  duration: 40,
  metrics: {
    stay: { label: "Length of stay", unit: "time", better: "lower", target: { atMost: 30 } },
    cost: { unit: "£" },
    desk: { label: "the front desk" },
  },
  headline: ["desk.utilization", "stay"],
  setup({ env, stats }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }), { within: [5] });
    const stay = stats.tally("stay", { quantiles: [0.9], within: [20] });
    stats.level("inside");
    stats.counter("cost").add(7);
    stats.metric("end", () => env.now);
    for (const group of ["major", "minor", "minor"]) {
      env.process(function* () {
        yield* desk.use(12);
        stay.record(env.now, { group });
      });
    }
  },
};

test("each metric is described once: by its origin, and in the model's words", async () => {
  const { model } = (await once(clinic)).results;
  const { metrics } = model;
  assert.equal(model.description, "A desk.");
  assert.deepEqual(metrics.stay, { kind: "mean", ...clinic.metrics.stay });
  assert.deepEqual(pick(metrics, "inside", "cost", "end"), [
    { kind: "timeAverage" },
    { kind: "total", unit: "£" },
    { kind: "value" },
  ]);
  assert.deepEqual(metrics["desk.wait"], {
    ...{
      kind: "mean",
      label: "Wait for the front desk",
      unit: "time",
      better: "lower",
      of: "desk",
      ofLabel: "the front desk",
    },
  });
  assert.deepEqual(metrics["stay.minor.p90"], {
    kind: "quantile",
    label: "Length of stay: minor: 90th percentile",
    ...{ unit: "time", better: "lower", of: "stay.minor" },
  });
  assert.deepEqual(metrics["stay.within20"], {
    kind: "share",
    label: "Length of stay: at most 20 minutes",
    ...{ unit: "share", better: "higher", of: "stay" },
  });
});

test("the table leads with the headline, in percent and with units and targets", async () => {
  const lines = formatResults((await once(clinic)).results).split("\n");
  assert.match(lines[4], /^ {2}desk.utilization +90% +1 +Utilization of the front desk$/);
  assert.match(
    lines[5],
    /^ {2}stay +24 +minutes +1 +Length of stay; target at most 30 minutes: met$/,
  );
  assert.equal(lines[6], "");
  assert.match(lines[7], /^ {2}stay.major +12 +minutes/);
});

test("bad descriptions are refused, and one of no metric is remarked on", async () => {
  const define = (x) => () => defineModel({ ...clinic, metrics: { x } });
  assert.throws(define({ better: "up" }), /"x": better is "up", expected "lower" or "higher"/);
  assert.throws(define({ lable: "x" }), /lable/);
  assert.throws(define({ target: 5 }), /target is 5, expected an object such as/);
  assert.throws(define({ unit: "share", target: { atLeast: 90 } }), /0.9 for 90%/);
  const metrics = { sty: {}, "stay.rare": {}, "desk.down": {} };
  const [warning, ...more] = (await once({ ...clinic, metrics })).results.warnings;
  assert.deepEqual([warning.kind, more], ["option", []]);
  assert.match(warning.message, /describes "sty", but made no such metric/);
});

test("an observation counts in its group too, which may be absent from a replication", async () => {
  const { values } = await once(clinic);
  assert.deepEqual(pick(values, "stay", "stay.major", "stay.minor", "stay.minor.within20"), [
    24,
    12,
    30,
    0,
  ]);
  const results = await run({
    duration: 1,
    setup({ stats, replication }) {
      stats.tally("x").record(replication, { group: replication % 2 === 0 });
      [1, 2].forEach(stats.tally("y").record, stats.tally("y"));
      stats.tally("y").record(3, { group: "mine" });
      stats.metric("y.mine", () => -1);
    },
  }, { replications: 4 });
  const { metrics } = results.scenarios[0];
  assert.deepEqual([metrics["x.true"].mean, metrics["x.true"].n, results.warnings], [3, 2, []]);
  assert.deepEqual([metrics.y.mean, metrics["y.mine"].mean], [2, -1]);
  const byId = ({ stats }) => {
    for (let id = 0; id < 2000; id++) stats.tally("x").record(1, { group: id });
  };
  await assert.rejects(once({ duration: 1, setup: byId }), /over 1000 groups/);
});

test("a watched state gives the share of the time in each value", async () => {
  const results = await run({
    warmUp: 10,
    duration: 100,
    setup({ env, stats, replication }) {
      const lathe = stats.watch(new State(env, "starved", { name: "lathe" }));
      at(env, 30, () => lathe.set("working"));
      if (replication === 2) at(env, 100, () => lathe.set("broken"));
    },
  }, { replications: 2 });
  assert.deepEqual(results.scenarios[0].replications.map(({ metrics }) => metrics), [
    { "lathe.starved": 0.2, "lathe.working": 0.8, "lathe.broken": 0 },
    { "lathe.starved": 0.2, "lathe.working": 0.7, "lathe.broken": 0.1 },
  ]);
  assert.deepEqual(results.model.metrics["lathe.broken"], {
    ...{ kind: "timeAverage", label: "lathe: broken", unit: "share", of: "lathe", part: "broken" },
  });
  const setup = ({ env, stats }) => stats.watch(new State(env, { x: 1 }));
  await assert.rejects(once({ duration: 1, setup }), /its value has no name/);
});

test("a store's stays are timed however items leave, and lead with its contents", async () => {
  const { values, results } = await once({
    duration: 20,
    setup({ env, stats }) {
      const bin = stats.watch(new Store(env, { name: "bin", order: "lifo" }));
      stats.watch(new Container(env, { name: "tank" }));
      for (const time of [0, 2, 4, 6]) at(env, time, () => bin.put("part"));
      at(env, 7, () => bin.tryGet());
      at(
        env,
        8,
        () => (bin.recheck(),
          env.firstOf({ a: new Resource(env).request(), b: bin.get(), c: bin.put(0) })),
      );
      at(env, 10, () => bin.getBatch({ size: 2 }));
      at(env, 19, () => bin.get());
    },
  });
  assert.ok(Math.abs(values["bin.stay"] - (1 + 6 + 8 + 19) / 4) < 1e-12);
  assert.deepEqual(results.headline.slice(0, 4), [
    "tank.wait",
    "bin.contents",
    "bin.stay",
    "tank.contents",
  ]);
});

test("a processor counts the jobs that are abandoned, and is unstable when overloaded", async () => {
  const { values } = await once({
    duration: 10,
    setup({ env, stats }) {
      const cpu = stats.watch(new Processor(env, { name: "cpu" }));
      const jobs = [1, 9].map((work) =>
        env.process(function* () {
          try {
            yield* cpu.use(work);
          } catch { /* It is abandoned. */ }
        })
      );
      at(env, 5, () => jobs[1].interrupt());
    },
  });
  assert.deepEqual(pick(values, "cpu.abandoned", "cpu.inUse"), [1, 0.5]);
  const results = await run({
    params: { load: 0.8 },
    duration: 1000,
    setup({ env, params, random, stats }) {
      const cpu = stats.watch(new Processor(env, { name: "cpu" }));
      const work = random.stream("work").exponential({ mean: params.load });
      arrivals(env, random.stream("gaps").exponential({ mean: 1 }), () => cpu.use(work()));
    },
  }, { scenarios: [{}, { params: { load: 1.2 } }] });
  assert.deepEqual(results.warnings.map(({ kind, scenario }) => [kind, scenario]), [[
    "unstable",
    "load=1.2",
  ]]);
});

test("servedWithin counts those who gave up, and those for whom it is too late", async () => {
  const { values } = await once({
    duration: 20,
    setup({ env, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk" }), { within: [5] });
      for (const time of [4, 3, 50, 1]) env.process(desk.use(time));
      at(env, 1, () => env.firstOf({ served: desk.request(), bored: env.timeout(1) }));
      at(env, 18, () => desk.request());
    },
  });
  // Waits of 0, 4 and 7; one gave up, one has waited 20, and one only 2.
  assert.deepEqual(pick(values, "desk.wait.within5", "desk.servedWithin5"), [2 / 3, 2 / 5]);
});

test("a wait that leaves out those who gave up is doubted where it leads or decides", async () => {
  const decision = await optimize(defineModel(callers({ headline: ["agents.utilization"] })), {
    sweep: { servers: [1, 2, 8] },
    minimize: "servers",
    require: { "agents.wait.within1": { atLeast: 0.8 } },
    replications: 5,
  });
  assert.match(ofKind(decision, "gave-up")[0].message, /"agents.servedWithin1"/);
  const doubts = async (model, params) =>
    ofKind(await run(model, { params, replications: 3 }), "gave-up");
  assert.deepEqual((await doubts(callers()))[0].metrics, ["agents.wait", "agents.wait.within1"]);
  assert.deepEqual(await doubts(callers(), { servers: 10 }), []);
  assert.deepEqual(await doubts(callers({ headline: ["agents.servedWithin1"] })), []);
});

test("a difference that has not varied, of values that have, is doubted", async () => {
  const model = {
    params: { spare: false },
    duration: 1,
    setup({ params, random, stats }) {
      const profit = random.stream("profit").normal({ mean: 1000, sd: 50 })();
      const breaks = random.stream("breaks").bernoulli({ p: 0.05 })();
      stats.metric("profit", () => profit + (params.spare ? 1000 * breaks - 20 : 0));
    },
  };
  let missed = 0;
  for (let seed = 1; seed <= 12; seed++) {
    const results = await run(model, { seed, scenarios: [{}, { params: { spare: true } }] });
    const hasMissed = results.scenarios[1].metrics.profit.difference.mean < -19;
    assert.deepEqual(
      ofKind(results, "constant").map(({ metrics }) => metrics),
      hasMissed ? [["profit"]] : [],
    );
    missed += hasMissed;
    if (!hasMissed) continue;
    const decision = await optimize(defineModel(model), {
      seed,
      sweep: { spare: [false, true] },
      maximize: "profit",
    });
    assert.ok(decision.best.params.spare || ofKind(decision, "constant").length > 0);
  }
  assert.ok(missed > 0);
});

test("what rounding leaves of 0 is no difference, and a tiny figure is", async () => {
  const results = await run({
    params: { n: 4 },
    duration: 1,
    setup({ params: { n }, stats }) {
      const level = stats.level("level", 1);
      for (let i = 0; i < n; i++) level.add(-1 / n);
      stats.metric("joules", () => n * 1.6e-19);
    },
  }, { sweep: { n: [4, 5, 7, 10] } });
  for (const { metrics: { level, joules } } of results.scenarios.slice(1)) {
    assert.deepEqual(level.difference, { mean: 0, halfWidth: 0, n: 20, significant: false });
    assert.ok(joules.difference.significant);
  }
  assert.doesNotMatch(formatResults(results), /e-1[67]/);
});

test("a model that runs dry early is idle, in its time averages", async () => {
  const idle = async (closing, more) =>
    ofKind(await run(mm1(more), { params: { closing } }), "idle");
  const [{ metrics, message }] = await idle(250);
  assert.deepEqual(metrics, ["desk.utilization", "desk.queueLength", "desk.inUse"]);
  assert.match(message, /in the last 7\d\d of the 1000.*drain: true/);
  assert.deepEqual([await idle(950), await idle(250, { duration: 250, drain: true })], [[], []]);
});

const twoSteps = (more) => ({
  params: { units: 1 },
  setup({ env, params, stats }) {
    const [a, b] = [1, params.units].map((capacity, index) =>
      stats.watch(new Resource(env, { name: "ab"[index], capacity }))
    );
    const inside = stats.level("inside", 2, { by: { every: 5 } });
    stats.metric("read", () => inside.mean);
    for (let i = 0; i < 2; i++) {
      env.process(function* () {
        yield* a.use(1);
        yield* b.use(10);
        inside.add(-1);
        stats.tally("done").record(env.now);
        stats.counter("count").add();
      });
    }
  },
  ...more,
});

test("time averages over runs of different lengths are doubted, and drain mends that", async () => {
  const options = { scenarios: [{}, { params: { units: 2 } }], replications: 1 };
  const [open] = ofKind(await run(twoSteps({ duration: Infinity }), options), "idle");
  assert.deepEqual([open.scenario, open.metrics.includes("a.utilization")], ["units=2", true]);
  assert.match(open.message, /last 12, and those of "base" last 21/);
  const { scenarios, warnings } = await run(twoSteps({ duration: 10, drain: true }), options);
  const names = ["a.utilization", "inside", "read", "b.wait", "done", "count"];
  assert.deepEqual(scenarios.map(({ replications }) => pick(replications[0].metrics, ...names)), [
    [0.2, 2, 2, 4.5, 16, 2],
    [0.2, 2, 2, 0, 11.5, 2],
  ]);
  assert.deepEqual([scenarios[0].profiles.inside.map(({ mean }) => mean), warnings], [[2, 2], []]);
});

test("a model that never empties fails, with the cure", async () => {
  const setup = ({ env }) => arrivals(env, () => 1, () => {});
  await assert.rejects(once({ duration: 10, drain: true, setup }), /Cannot drain.*env.now < 10/);
});

test("those left queueing put the leading tallies in doubt too", async () => {
  const results = await run(mm1({ headline: ["stay"], steadyState: false }), {
    params: { load: 1.5 },
  });
  const [{ metrics, message }] = ofKind(results, "unfinished");
  assert.deepEqual(metrics, ["desk.wait", "stay"]);
  assert.match(message, /missing from "stay" too/);
  assert.match(formatResults(results), /stay .*! unfinished\n/);
  assert.doesNotMatch(formatResults(results), /desk.served .*!/);
});
