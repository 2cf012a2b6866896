// Metrics that are reached late, rarely or never, and runs with no set end.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Container, Resource, Store } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { slow } from "../slow.js";
import { buffered } from "./queues.js";

/** `setup` also gets the number of its replication, as `turn`, and `at(time, action)`. */
function inTurns(definition) {
  const turns = new Map();
  return defineModel({
    duration: 100,
    ...definition,
    setup(context) {
      const key = JSON.stringify(context.params);
      turns.set(key, (turns.get(key) ?? 0) + 1);
      const at = (time, action) => context.env.timeout(time).addCallback(action);
      definition.setup({ ...context, at, turn: turns.get(key) });
    },
  });
}
const means = ({ scenarios }, name) => scenarios.map(({ metrics }) => metrics[name].mean);
const kinds = ({ warnings }) => warnings.map(({ kind }) => kind);
const near = (value, exact) => assert.ok(Math.abs(value - exact) < 1e-12, `${value}`);

test("a counter is 0, and a level its initial value, wherever it was never reached", async () => {
  const model = inTurns({
    params: { reached: true },
    setup({ params, stats, at, turn }) {
      stats.metric("turn", () => turn);
      if (!params.reached || turn % 5 !== 0) return;
      at(
        50,
        () => [stats.counter("x").add(), stats.level("up", 1).set(0), stats.tally("t").record(7)],
      );
    },
  });
  const results = await experiment(model, { scenarios: [{ params: { reached: false } }, {}] });
  const [, { metrics, replications }] = results.scenarios;
  assert.deepEqual([means(results, "x")[0], means(results, "up")[0]], [0, 1]);
  near(metrics.x.mean, 0.2);
  near(metrics.x.difference.mean, 0.2);
  near(metrics.up.mean, 0.9);
  assert.deepEqual([metrics.x.n, metrics.t.mean, metrics.t.n, kinds(results)], [20, 7, 4, []]);
  assert.deepEqual(replications[0].metrics, { turn: 1, x: 0, up: 1, t: null });
});

test("a level that is first reached late is averaged over all the measured time", async () => {
  for (const warmUp of [0, 30]) {
    const setup = ({ stats, at }) => at(warmUp + 90, () => stats.level("down", 0).add(1));
    const results = await experiment(inTurns({ warmUp, setup }), { replications: 1 });
    near(means(results, "down")[0], 0.1);
    assert.deepEqual(kinds(results), []);
  }
});

test("a watch that begins late, or a metric that is made only sometimes, is missing", async () => {
  const model = inTurns({
    setup({ env, stats, at, turn }) {
      const desk = new Resource(env, { name: "desk" });
      at(90, () => [stats.watch(desk), stats.watch(new Resource(env, { name: "annex" }))]);
      if (turn % 2 === 0) stats.metric("even", () => turn);
    },
  });
  const { warnings } = await experiment(model);
  assert.deepEqual(warnings.map(({ kind, message }) => [kind, /"(.*?)"/.exec(message)[1]]), [
    ["missing", "desk"],
    ["missing", "even"],
  ]);
});

test("a replication that ends in the warm-up, or is not finite, is left out with a warning", async () => {
  for (const stopAt of [5, 10]) {
    const stopping = inTurns({
      warmUp: 10,
      setup({ env, stats, at, turn }) {
        at(20, () => stats.counter("count").add(100));
        stats.metric("turn", () => turn);
        if (turn % 2 === 0) at(stopAt, () => env.stop());
      },
    });
    const { scenarios: [{ metrics }], warnings } = await experiment(stopping);
    assert.deepEqual([metrics.count.mean, metrics.count.n, metrics.turn.n], [100, 10, 10]);
    assert.deepEqual(kinds({ warnings }), ["missing"]);
    assert.match(warnings[0].message, /10 of 20 replications, which ended in the warm-up/);
  }
  for (const bad of [Infinity, NaN]) {
    const setup = ({ stats, turn }) => stats.metric("ratio", () => turn % 2 ? turn : bad);
    const { warnings } = await experiment(inTurns({ setup }));
    assert.deepEqual(kinds({ warnings }), ["missing"]);
    assert.match(warnings[0].message, /"ratio" leaves out 10 of 20/);
  }
});

test("a precision is never met on values that have not varied", async () => {
  const rare = (first) =>
    inTurns({ setup: ({ stats, turn }) => stats.counter("x").add(+(turn >= first && turn % 2)) });
  const options = { precision: { x: 0.5 }, maxReplications: 200 };
  const never = await experiment(rare(Infinity), options);
  assert.deepEqual([never.precision[0].met, never.replications, kinds(never)], [false, 200, [
    "constant",
  ]]);
  const late = await experiment(rare(30), options);
  assert.deepEqual([late.precision[0].met, kinds(late)], [true, []]);
  assert.ok(means(late, "x")[0] > 0.2);
});

slow("intervals that meet a precision cover a rare or a nearly certain chance", async () => {
  for (const [p, target] of [[0.05, 0.5], [0.97, 0.02]]) {
    const setup = ({ random, stats }) => stats.counter("x").add(random.bernoulli({ p })());
    const runs = await Promise.all(
      Array.from(
        { length: 200 },
        (_, seed) => experiment({ duration: 1, setup }, { seed, precision: { x: target } }),
      ),
    );
    const met = runs.filter(({ precision }) => precision[0].met)
      .map(({ scenarios }) => scenarios[0].metrics.x);
    const covering = met.filter(({ mean, halfWidth }) => Math.abs(mean - p) <= halfWidth);
    assert.ok(met.length > 190 && covering.length >= 0.9 * met.length, `${covering.length}`);
  }
});

const tenCustomers = (duration, warmUp = 0) =>
  inTurns({
    warmUp,
    duration,
    setup({ env, stats, at }) {
      const desk = stats.watch(new Resource(env, { name: "desk" }));
      desk.follow([{ from: 0, capacity: 1 }], { period: 7 });
      for (let time = 0; time < 10; time++) at(time, () => env.process(desk.use(3)));
      stats.metric("end", () => env.now);
    },
  });

test("a run with no set end finishes its queue, and its averages end there", async () => {
  assert.ok(kinds(await experiment(tenCustomers(10), { replications: 1 })).includes("unfinished"));
  for (const details of [false, true]) {
    const results = await experiment(tenCustomers(Infinity), { replications: 1, details });
    const figures = ["desk.wait", "desk.utilization", "desk.queueLength", "end"];
    assert.deepEqual(figures.flatMap((name) => means(results, name)), [9, 1, 3, 30]);
    assert.deepEqual(kinds(results), []);
    assert.match(formatResults(results), /1 replication to the end, in time units, seed 1/);
    assert.doesNotMatch(htmlReport(results), /NaN|Infinity/);
  }
  const warm = await experiment(tenCustomers(Infinity, 20), { replications: 1 });
  assert.deepEqual([means(warm, "desk.served"), means(warm, "end")], [[3], [30]]);
  assert.deepEqual(kinds(await experiment(tenCustomers(Infinity, 40))), ["missing"]);
});

test("pictures of runs that end at different times are of all of them", async () => {
  const model = inTurns({
    duration: Infinity,
    setup({ env, stats, turn }) {
      env.process(stats.watch(new Resource(env, { name: "desk" })).use(turn === 1 ? 10 : 100));
    },
  });
  const { scenarios: [{ details }] } = await experiment(model, { replications: 2, details: true });
  const { inUse, timeline } = details.resources[0];
  const at = (time) => inUse.find((point) => point.time > time).mean;
  assert.deepEqual([at(5), at(50), Math.round(inUse.at(-1).time), timeline.to], [1, 0.5, 100, 10]);
});

test("a store's contents are the queue of an M/M/1: 3.2 at load 0.8", async () => {
  const results = await experiment(buffered(0.8, { warmUp: 500, duration: 20_000 }));
  const { mean, halfWidth } = results.scenarios[0].metrics["inbox.contents"];
  assert.ok(Math.abs(mean - 3.2) < 1.7 * halfWidth && halfWidth < 0.2, `${mean} ± ${halfWidth}`);
});

test("contents give way to a model's own metric, whenever it is made", async () => {
  const model = inTurns({
    setup({ env, stats, at, turn }) {
      stats.counter("before.contents").add(7);
      for (const name of ["before", "after", "rare"]) {
        stats.watch(new Store(env, { name, items: [1] }));
      }
      stats.watch(new Container(env, { name: "tank", level: 2.5 }));
      stats.metric("after.contents", () => 8);
      if (turn === 2) at(5, () => stats.counter("rare.contents").add(18));
    },
  });
  const results = await experiment(model, { replications: 2 });
  const contents = ["before", "after", "rare", "tank"].map((name) =>
    means(results, `${name}.contents`)
  );
  assert.deepEqual(contents.flat(), [7, 8, 9, 2.5]);
});

test("a figure is printed to its last whole digit, and to what its interval vouches for", async () => {
  for (
    const [value, printed] of [
      [() => 1234567, "1234567 +± 0"],
      [() => 123456789012345, "123456789012345 +± 0"],
      [() => 1234567.89, "1234567.89 +± 0"],
      [() => 1 / 3, "0.333333 +± 0"],
      [(turn) => 1 + turn * 1e-8, "1.00000002 +± 2.5e-8"],
    ]
  ) {
    const setup = ({ stats, turn }) => stats.metric("x", () => value(turn));
    const table = formatResults(await experiment(inTurns({ setup }), { replications: 3 }));
    assert.match(table, new RegExp(`x +${printed} +3`));
  }
});

test("a scenario that never reaches a level takes no other scenario's parameter for it", async () => {
  const model = inTurns({
    params: { spares: 10, reached: false },
    setup({ params, stats, at }) {
      if (!params.reached) return;
      at(50, () => [stats.level("spares", params.spares), stats.level("down").add(1)]);
    },
  });
  const run = (spares) =>
    experiment(model, { scenarios: [{}, { params: { spares, reached: true } }] });
  const [some, none] = [await run(2), await run(0)];
  assert.deepEqual([means(some, "spares"), means(some, "down")], [[null, 2], [0, 0.5]]);
  assert.deepEqual(means(none, "spares"), [null, 0]);
});
