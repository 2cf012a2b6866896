import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { slow } from "../slow.js";
import surface from "./surface_model.js";

const FILE = new URL("surface_model.js", import.meta.url);
const namesOf = async (options, model = surface) =>
  (await experiment(model, { replications: 1, ...options })).scenarios.map(({ name }) => name);

test("a sweep makes each combination that where allows, on threads too", async () => {
  const sweep = { x: [2, 3], y: "4..5" };
  const names = ["x=2, y=4", "x=3, y=5"];
  assert.deepEqual(await namesOf({ sweep }), names);
  assert.deepEqual(await namesOf({ sweep, workers: 1 }, FILE), names);
  const scenarios = [{ name: "low", params: { y: 1 } }, { params: { y: 5 } }];
  assert.deepEqual(await namesOf({ sweep: { x: [2, 3] }, scenarios }), [
    "low, x=2",
    "low, x=3",
    "y=5, x=3",
  ]);
});

test("ranges have exact decimals, and lists keep their order", async () => {
  assert.deepEqual(await namesOf({ sweep: { x: "0.1..0.3:0.1" } }), ["x=0.1", "x=0.2", "x=0.3"]);
  assert.deepEqual(await namesOf({ sweep: { x: "9, -1..1" } }), ["x=9", "x=-1", "x=0", "x=1"]);
  assert.deepEqual(await namesOf({ sweep: { plan: "b,1..2" } }), ["plan=b", "plan=1..2"]);
});

test("a bad sweep is refused, with the cure", async () => {
  for (
    const [options, message] of [
      [{ sweep: { z: [1] } }, /no such parameter/],
      [{ sweep: { x: [] } }, /one or more values/],
      [{ sweep: { x: 3 } }, /one or more values/],
      [{ sweep: { x: ["3"] } }, /expected a number/],
      [{ sweep: { x: [1, 1] } }, /has 1 twice/],
      [{ sweep: { x: "4..2" } }, /lower end first/],
      [{ sweep: { x: "1..2:0" } }, /step above 0/],
      [{ sweep: { x: "0.5..2" } }, /a step too/],
      [{ sweep: { x: "1..1e12" } }, /at most a million/],
      [{ sweep: { x: "1..9000", y: "1..9000" } }, /search them with optimize/],
      [{ sweep: { x: [6] } }, /allows none of the 1/],
      [{ sweep: { x: [1] }, params: { x: 2 } }, /also set/],
      [{ duration: 0 }, /duration is 0/],
    ]
  ) await assert.rejects(experiment(surface, options), message);
  const vague = defineModel({ ...surface, where() {} });
  await assert.rejects(experiment(vague, { sweep: { x: [1] } }), /where gave undefined/);
});

test("warmUp and duration replace the model's on threads", async () => {
  const { model, scenarios } = await experiment(FILE, { warmUp: 2, duration: 5, workers: 1 });
  assert.deepEqual([model.warmUp, model.duration, scenarios[0].metrics.end.mean], [2, 5, 7]);
});

/** Five jobs of 2 come at 0 and at 20, and so wait 0, 2, 4, 6 and 8. */
const desk = (more = {}, options = { quantiles: [0.5], within: [4] }) =>
  defineModel({
    params: { length: 2 },
    warmUp: 15,
    duration: 30,
    setup({ env, params, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk" }), options);
      const size = stats.tally("size", { quantiles: [0.999], within: [20] });
      env.process(function* () {
        for (const sizes of [[1, 1, 1, 1, 1], [20, 20.0001, 3, 21, 50]]) {
          for (const each of sizes) {
            size.record(each);
            env.process(desk.use(params.length));
          }
          yield env.timeout(20);
        }
      });
    },
    ...more,
  });
const once = async (model, options) => await experiment(model, { replications: 1, ...options });

test("quantiles and exact shares count from the warm-up", async () => {
  const [{ metrics }] = (await once(desk())).scenarios;
  const names = ["desk.wait.p50", "desk.wait.within4", "size.p99.9", "size.within20"];
  assert.deepEqual(names.map((name) => metrics[name].mean), [4, 0.6, 50, 0.4]);
});

test("a grant that a race gives back is in no share", async () => {
  const setup = ({ env, stats }) => {
    const till = stats.watch(new Resource(env, { name: "till" }), { within: [0] });
    env.process(function* () {
      yield* env.firstOf({
        both: env.allOf([till.request(), env.timeout(9)]),
        late: env.timeout(1),
      });
      env.process(till.use(1));
      env.process(till.use(1));
    });
  };
  const [{ metrics }] = (await once({ duration: 20, setup })).scenarios;
  assert.deepEqual([metrics["till.served"].mean, metrics["till.wait.within0"].mean], [2, 0.5]);
});

test("those metrics give way to the model's own, and bad options only warn", async () => {
  const setup = ({ stats }) => {
    ["a", "b"].map(stats.tally);
    stats.tally("c", { quantiles: [0.9, 90], withn: [1] }).record(1);
    stats.tally("c", { within: [5] });
    stats.metric("c.p90", () => 7);
  };
  const { scenarios: [{ metrics }], warnings } = await once({ duration: 1, setup });
  assert.deepEqual([Object.keys(metrics), metrics["c.p90"].mean], [["a", "b", "c", "c.p90"], 7]);
  assert.match(
    warnings.map(({ message }) => message).join("\n"),
    /^.*"withn".*\n90 .*\n.*first observations.*$/,
  );
});

test("a table leads with the headline, or else with the model's own metrics", async () => {
  const rows = async (...args) =>
    formatResults(await once(...args)).match(/(?<=^ {2})\S+/gm).slice(1);
  assert.deepEqual((await rows(desk())).slice(0, 4), [
    "size",
    "size.p99.9",
    "size.within20",
    "desk.wait.p50",
  ]);
  assert.deepEqual((await rows(desk({ headline: ["desk.wait"] }))).slice(0, 2), [
    "desk.wait",
    "size",
  ]);
  assert.deepEqual(await rows(desk(), { metrics: ["desk.served", "size"] }), [
    "desk.served",
    "size",
  ]);
  const { scenarios, warnings } = await once(desk(), { metrics: ["sise"] });
  assert.equal(Object.keys(scenarios[0].metrics)[0], "desk.utilization");
  assert.match(warnings[0].message, /no metric "sise"/);
});

test("many scenarios print as a row each, with the marks that chance would give", async () => {
  const table = formatResults(await experiment(surface, { sweep: { x: "10..15", y: "1..6" } }));
  assert.equal(table.match(/^ {2}x=\d+, y=\d .*±/gm).length, 36);
  assert.ok(table.split("\n").length < 45);
  assert.match(table, /Of 70 comparisons, chance alone would mark about 3.5\./);
});

test("a scenario with a failure is marked in its row", async () => {
  const results = await experiment(surface, { sweep: { x: "1..3" }, params: { failsAt: 2 } });
  assert.deepEqual(formatResults(results).match(/x=\d(?=.*! failures$)/gm), ["x=2"]);
  assert.match(htmlReport(results), />x=2<\/th>.*<td>! failures</);
});

test("a sweep's report draws each headline metric, and keeps text as text", async () => {
  const report = async (sweep) =>
    htmlReport(await experiment(surface, { sweep, replications: 2, metrics: ["loss"] }));
  assert.match(await report({ x: "1..5" }), /aria-label="loss against x"/);
  const map = await report({ x: "1..5", plan: ["<b>", "&"] });
  assert.match(map, /aria-label="loss by x and plan"/);
  assert.doesNotMatch(map, /<b>[,<]|NaN|undefined/);
  assert.equal((await report({ x: "1..2", y: "1..2", plan: "a,b" })).match(/<svg/g).length, 3);
});

slow("log rows come in one order from any executor, with a failure's too", async () => {
  const logOf = async (model, workers) => {
    const rows = [];
    const options = { sweep: { x: [1, 2] }, params: { rows: 6000, failsAt: 2 }, replications: 3 };
    await experiment(model, { ...options, workers, onLog: (row) => rows.push(row) });
    return rows;
  };
  const expected = [1, 2, 3].flatMap((replication) =>
    ["x=1", "x=2"].flatMap((scenario) =>
      Array.from(
        { length: 6000 / replication },
        (_, row) => ({ scenario, replication, time: 1, row, of: scenario }),
      )
    )
  );
  assert.deepEqual(await logOf(surface), expected);
  assert.deepEqual(await logOf(FILE, 3), expected);
});

test("a row keeps its values, and a listener's error ends the experiment", async () => {
  const setup = ({ log }) =>
    log({ time: 5, far: -Infinity, list: [1], none: null, gone: undefined });
  const rows = [];
  await once({ duration: 1, setup }, { onLog: (row) => rows.push(row) });
  assert.deepEqual(rows, [
    {
      scenario: "base",
      replication: 1,
      time: 0,
      "log.time": 5,
      far: -Infinity,
      list: "[1]",
      none: null,
    },
  ]);
  const onLog = () => Promise.reject(new Error("full"));
  await assert.rejects(once({ duration: 1, setup }, { onLog }), /full/);
});

test("a difference that varies only by rounding is exact, and no chance comparison", async () => {
  const model = defineModel({
    params: { x: 0 },
    duration: 1,
    setup: ({ params, random, stats }) => stats.tally("y").record(random.prng() + params.x),
  });
  const results = await experiment(model, { scenarios: [{}, { params: { x: 0.1 } }] });
  assert.match(formatResults(results), /\+0\.1 +± 0 /);
  assert.doesNotMatch(formatResults(results) + htmlReport(results), /\de-1\d|chance alone/);
});

test("a heat map labels all of its cells or none", async () => {
  const model = defineModel({
    params: { x: 0, y: 0 },
    duration: 1,
    setup: ({ params, stats }) => stats.metric("z", () => params.x / 10),
  });
  const labelsOf = async (x) =>
    htmlReport(await experiment(model, { sweep: { x, y: "1..2" }, replications: 1 }))
      .split('pointer-events="none"').length - 1;
  assert.deepEqual([await labelsOf("0..3"), await labelsOf("0..24")], [8, 0]);
});

test("a comma within brackets belongs to its value", async () => {
  const values = ["gamma(shape=4, scale=2)", "choice(items=[1,2], weights=[3, 1])", "5"];
  const namesFor = (plan) => namesOf({ sweep: { plan } });
  assert.deepEqual(await namesFor(values.join()), values.map((value) => `plan=${value}`));
  assert.deepEqual(await namesFor("a(,b"), ["plan=a(", "plan=b"]);
});

test("a stay of just the limit is within it, whenever it began", async () => {
  const model = defineModel({
    duration: 1,
    setup({ stats }) {
      const stay = stats.tally("stay", { within: [20] });
      for (let start = 0.1; start < 1e6; start *= 1.1) {
        stay.record(start + 20 - start);
        stay.record(20.000001);
      }
    },
  });
  const [{ metrics }] = (await experiment(model, { replications: 1 })).scenarios;
  assert.equal(metrics["stay.within20"].mean, 0.5);
});
