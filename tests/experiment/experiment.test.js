import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Resource, Store } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { slow } from "../slow.js";
import queue from "./queue_model.js";

const QUEUE_FILE = new URL("queue_model.js", import.meta.url);
const metricsOf = async (...args) => (await experiment(...args)).scenarios[0].metrics;

/** Within the interval at about 99.9%, which must itself be narrow. */
function assertNear({ mean, halfWidth }, exact) {
  assert.ok(
    Math.abs(mean - exact) < 1.7 * halfWidth && halfWidth < 0.06 * exact,
    `${mean} ± ${halfWidth}`,
  );
}

/** A model whose metric `x` takes the given values in turn, times `factor`. */
function scripted(values) {
  const turns = {};
  return defineModel({
    params: { factor: 1 },
    duration: 1,
    setup({ params: { factor }, stats }) {
      const value = values[turns[factor] = (turns[factor] ?? -1) + 1];
      stats.metric("x", () => value === null ? null : value * factor);
    },
  });
}

test("1 to 5 give 3 ± 1.963, and a replication with no data does not count", async () => {
  const { x } = await metricsOf(scripted([1, 2, null, 3, 4, 5]), { replications: 6 });
  assert.deepEqual([x.mean, x.halfWidth.toFixed(3), x.n], [3, "1.963", 5]);
  assert.deepEqual((await metricsOf(scripted([4]), { replications: 1 })).x, {
    mean: 4,
    halfWidth: null,
    n: 1,
  });
  assert.equal(
    (await metricsOf(scripted([0, 2]), { replications: 2 })).x.halfWidth.toFixed(3),
    "12.706",
  );
});

test("differences are paired, so they can be significant where the intervals overlap", async () => {
  const scenarios = [{}, { params: { factor: 1.1 } }, {
    name: "noise",
    params: { factor: 1 + 2 ** -52 },
  }];
  const results = await experiment(scripted([1, 2, 3, 4, 5]), { replications: 5, scenarios });
  const [first, second, third] = results.scenarios.map(({ metrics }) => metrics.x.difference);
  assert.deepEqual([first, second.mean.toFixed(4), second.halfWidth.toFixed(4)], [
    undefined,
    "0.3000",
    "0.1963",
  ]);
  assert.deepEqual([second.significant, third.significant], [true, false]);
  assert.match(formatResults(results), /factor=1.1\n.*\n +x +3.3 +± 2.2 +5 +\+0.30 +± 0.20 +\*\n/);
});

test("M/M/3 waits 4.444, as Erlang's formula says", async () => {
  const metrics = await metricsOf(queue, { replications: 300 });
  assertNear(metrics["desk.wait"], 40 / 9);
  assertNear(metrics["desk.queueLength"], 8 / 9);
  assertNear(metrics["desk.utilization"], 2 / 3);
  assertNear(metrics["desk.served"], 1000);
});

test("M/M/2 with room for 3 holds 0.7623, and loses 4.94%", async () => {
  const params = { servers: 2, room: 3, arrivalRate: 3, serviceRate: 4 };
  const { inSystem, lost } = await metricsOf(queue, { params });
  assertNear(inSystem, 0.7623);
  assertNear(lost, 0.0494);
});

test("scenarios meet the same arrivals, and seeds do not", async () => {
  const options = {
    replications: 3,
    scenarios: [{ params: { servers: 1 } }, { params: { servers: 2 } }],
  };
  const arrivals = async (seed) =>
    (await experiment(queue, { ...options, seed })).scenarios
      .map(({ replications }) => replications.map(({ metrics }) => metrics.arrivalTime));
  const [[one, two], [other]] = [await arrivals(1), await arrivals(2)];
  assert.deepEqual(one, two);
  assert.equal(new Set([...one, ...other]).size, 6);
});

test("the warm-up is left out, and a stop ends the replication", async () => {
  const model = defineModel({
    params: { stopAt: 99 },
    warmUp: 10,
    duration: 10,
    setup({ env, params, stats }) {
      const level = stats.level("level", 4);
      stats.watch(stats.watch(new Store(env, { name: "bin", capacity: 1, items: [0] }))).put(1);
      stats.tally("never");
      env.timeout(12).addCallback(() => level.set(0));
      env.timeout(params.stopAt).addCallback(() => env.stop());
      for (const time of [9, 10, 19, 20]) {
        env.timeout(time).addCallback(() => stats.counter("count").add());
      }
    },
  });
  for (const details of [false, true]) {
    const means = async (stopAt) => {
      const metrics = await metricsOf(model, { replications: 1, params: { stopAt }, details });
      return ["level", "count", "never", "bin.puts.stillWaiting"].map((name) =>
        metrics[name]?.mean
      );
    };
    assert.deepEqual(await means(99), [4 + (0 - 4) * 0.8, 2, null, 1]);
    assert.deepEqual(await means(14), [2, 1, null, 1]);
    assert.deepEqual(await means(5), [null, undefined, null, null]);
  }
});

slow("results are the same to the bit on any number of threads", async () => {
  const options = { replications: 6, details: true, precision: { "desk.wait": 0.2 } };
  options.scenarios = [{}, { params: { servers: 4, failChance: 0.2 } }];
  const stable = (results) => JSON.stringify(results, (key, value) => key === "stack" ? "" : value);
  const expected = stable(await experiment(queue, options));
  for (const workers of [0, 1, 3]) {
    assert.equal(stable(await experiment(QUEUE_FILE, { ...options, workers })), expected);
  }
});

test("recording details changes no figure", async () => {
  const run = (details) => metricsOf(queue, { replications: 3, details });
  assert.deepEqual(await run(true), await run(false));
});

test("precision adds replications until it is met, or up to the cap", async () => {
  const options = { replications: 5, precision: { "desk.wait": 0.1 } };
  const met = await experiment(queue, options);
  const { mean, halfWidth, n } = met.scenarios[0].metrics["desk.wait"];
  assert.ok(halfWidth <= 0.1 * mean && n > 5 && n < 120 && met.precision[0].met, `${n}`);
  const capped = await experiment(queue, { ...options, maxReplications: 8 });
  assert.match(
    formatResults(capped),
    /desk.wait did not reach a precision of 10% in 8 replications/,
  );
  await assert.rejects(
    experiment(queue, { precision: { wait: 0.1 } }),
    /no such metric.*desk.wait/,
  );
});

test("a failure is reported, the rest are kept, and it can be replayed alone", async () => {
  const params = { failChance: 0.3 };
  const { failures, scenarios } = await experiment(queue, { params, seed: 5 });
  assert.ok(failures.length > 0 && failures.length < 20);
  assert.equal(scenarios[0].metrics.inSystem.n, 20 - failures.length);
  const { replication, seed, message } = failures.at(-1);
  assert.equal(message, 'RangeError: bad luck (in process "arrivals" at time 7)');
  assert.equal((await experiment(queue, { params, seed, replay: replication })).failures.length, 1);
  const sound = scenarios[0].replications.at(-1);
  const alone = await experiment(queue, { params, seed, replay: sound.replication });
  assert.deepEqual(alone.scenarios[0].replications, [sound]);
});

test("a model that exits fails its replication, and hangs nothing", async () => {
  const options = { params: { failChance: 1, exits: true }, replications: 2, workers: 1 };
  assert.match((await experiment(QUEUE_FILE, options)).failures[1].message, /Cannot exit/);
});

test("a signal keeps what has finished", async () => {
  const controller = new AbortController();
  const onProgress = ({ done, total }) => done >= 3 && total === 500 && controller.abort();
  const results = await experiment(queue, {
    replications: 500,
    signal: controller.signal,
    onProgress,
  });
  const { n } = results.scenarios[0].metrics.inSystem;
  assert.ok(results.interrupted && n >= 3 && n < 500);
  assert.match(formatResults(results), /Interrupted/);
});

test("bad definitions and options are refused", async () => {
  const setup = () => {};
  assert.throws(() => defineModel({ setup }), /duration is undefined/);
  assert.throws(
    () => defineModel({ setup, duration: 1, warmup: 1 }),
    /"warmup", expected .*warmUp/,
  );
  assert.throws(() => defineModel({ setup, duration: 1, params: { a: [] } }), /"a" is an array/);
  for (
    const [options, message] of [
      [{ params: { server: 1 } }, /no such parameter. Its parameters are: servers \(number\)/],
      [{ scenarios: [{ params: { servers: "2" } }] }, /"servers" to "2": expected a number/],
      [{ scenarios: [{ servers: 2 }] }, /"servers", expected one of name, params/],
      [{ scenarios: [{}, {}] }, /two scenarios are named "base"/],
      [{ scenarios: [] }, /one or more/],
      [{ replications: 0 }, /replications is 0/],
      [{ replications: 1e9 }, /at most 2000000/],
      [{ reps: 3 }, /"reps", expected one of/],
      [{ precision: { lost: 5 } }, /such as 0.05/],
      [{ seed: 0.5 }, /seed is 0.5/],
      [{ workers: 2 }, /pass the model's file/],
      [{ workers: 1e5 }, /at most 1024/],
    ]
  ) await assert.rejects(experiment(queue, options), message);
  await assert.rejects(experiment(new URL("../helpers.js", import.meta.url)), /it has no model/);
  for (
    const [setup, message] of [
      [({ env }) => env.run(5), /leave out env.run/],
      [({ stats }) => stats.watch(new Resource(new Environment())), /the env that setup is given/],
      [({ env }) => {
        const desk = new Resource(env);
        env.process(function* () {
          yield desk.request();
          yield desk.request();
        });
      }, /Deadlock/],
      [function* () {}, /setup must be a plain function/],
      [({ stats }) => [stats.tally("a"), stats.level("a")], /"a": there is one already/],
      [({ stats }) => stats.metric("a", () => "1"), /its value is "1"/],
      [
        ({ env, stats }) => [1, 2].map(() => stats.watch(new Resource(env, { name: "a" }))),
        /one already/,
      ],
    ]
  ) {
    assert.match(
      formatResults(await experiment({ duration: 1, setup }, { replications: 1 })),
      message,
    );
  }
});
