import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as reallySleep } from "node:timers/promises";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { installTimers } from "@tickless/sim/testing";
import { slow } from "../slow.js";
import model from "./async_model.js";

const FILE = new URL("async_model.js", import.meta.url);
const replications = 3;
const run = (source, params, options) => experiment(source, { replications, params, ...options });
const figuresOf = ({ scenarios: [{ metrics, replications }], warnings, failures }) => (
  { metrics, replications, warnings, failures }
);
const expected = figuresOf(await run(model, { style: "processes" }));
const clocks = () => [setTimeout, Date, Date.now, performance.now, AbortSignal.timeout];

for (
  const [where, source, define] of [["in this thread", model, test], ["on threads", FILE, slow]]
) {
  define(`async customers give the figures of processes to the bit, ${where}`, async () => {
    assert.ok(expected.metrics["desk.served"].mean > 200);
    for (const style of ["async", "timers"]) {
      assert.deepEqual(figuresOf(await run(source, { style })), expected);
    }
  });

  for (
    const [fault, message] of [
      ["stranded", /nothing in the model will settle[^]*since 7/],
      ["real", /after waiting for something outside the model/],
      ["instant", /limit of 1 s, at model time 7\. .*timeout\(0\)/],
      // In this thread nothing can end the first, and the test runner would hear of the second.
      ...source === FILE
        ? [["spin", /limit of 1 s.*no yield/], ["rejects", /nothing handled it: Error: chosen/]]
        : [],
    ]
  ) {
    const isQuick = source === model && fault !== "instant";
    (isQuick ? test : slow)(
      `the fault "${fault}" fails only its replication, ${where}`,
      async () => {
        const before = clocks();
        const timeLimit = /limit/.test(message) ? 1 : 60;
        const { failures, scenarios } = await run(source, { style: "timers", fault }, {
          timeLimit,
        });
        assert.deepEqual(failures.map(({ replication }) => replication), [2]);
        assert.match(failures[0].message, message);
        if (fault !== "stranded") {
          assert.deepEqual(scenarios[0].replications, expected.replications.toSpliced(1, 1));
        }
        assert.deepEqual(clocks(), before);
      },
    );
  }
}

test("the program keeps its own timers while replications have the model's", async () => {
  const [before, seen, controller] = [clocks(), [], new AbortController()];
  const ticker = setInterval(() => seen.push(clocks()) === 3 && controller.abort(), 5);
  const options = { duration: 1e9, signal: controller.signal };
  const { interrupted } = await run(model, { style: "timers" }, options);
  clearInterval(ticker);
  assert.ok(interrupted);
  for (const each of [...seen, clocks()]) assert.deepEqual(each, before);
});

test("a setup that throws leaves the real timers", async () => {
  const before = clocks();
  const { failures } = await experiment({
    duration: 1,
    setup({ env }) {
      installTimers(env);
      throw new Error("chosen");
    },
  }, { replications });
  assert.deepEqual(failures.map(({ message }) => message), Array(3).fill("Error: chosen"));
  assert.deepEqual(clocks(), before);
});

test("two async experiments can share a thread", async () => {
  const both = await Promise.all(["timers", "timers"].map((style) => run(model, { style })));
  assert.deepEqual(both.map(figuresOf), [expected, expected]);
});

test("a model that forgot installTimers is told so", async () => {
  const timers = [];
  const { warnings } = await experiment({
    duration: 10,
    setup({ env }) {
      env.promise(env.timeout(1)).then(() => timers.push(setTimeout(() => {}, 100)));
    },
  }, { replications: 1 });
  timers.forEach(clearTimeout);
  assert.match(warnings.find(({ kind }) => kind === "promise").message, /real setTimeout/);
});

test("an async model drains, and ends where async code stops it", async () => {
  const endOf = async (definition, then) => {
    const { scenarios: [{ metrics }] } = await experiment({
      ...definition,
      setup({ env, stats }) {
        env.promise(env.timeout(4)).then(() => then(env));
        env.promise(env.timeout(30));
        stats.metric("end", () => env.now);
      },
    }, { replications: 1 });
    return metrics.end.mean;
  };
  assert.equal(await endOf({ duration: 10, drain: true }, () => {}), 30);
  assert.equal(await endOf({ duration: 10 }, (env) => env.stop()), 4);
});

/** A call every 100, which `serve` answers. */
const service = (serve) =>
  defineModel({
    duration: 10_000,
    setup({ env, random, stats }) {
      installTimers(env);
      const [gap, latency] = [random.exponential({ mean: 100 }), stats.tally("latency")];
      env.process(function* () {
        for (let number = 0;; number++) {
          yield env.timeout(gap());
          const at = env.now;
          const call = serve(() => env.promise(env.timeout(50)), number);
          env.fromPromise(call.then(() => latency.record(env.now - at)));
        }
      });
    },
  });
const kindsOf = ({ warnings }) => warnings.map(({ kind, metrics }) => `${kind} ${metrics}`);

test("calls that pile up are unstable, and calls that end are not", async () => {
  const hangs = service((work, number) => number % 2 ? new Promise(() => {}) : work());
  assert.ok(kindsOf(await run(hangs)).includes("unstable latency"));
  assert.ok(!kindsOf(await run(service((work) => work()))).includes("unstable latency"));
});

test("a lock that outlives its replication is named", async () => {
  let lock = Promise.resolve();
  const locked = service((work, number) =>
    lock = lock.then(() => number < 50 ? work() : new Promise(() => {}))
  );
  const { warnings } = await run(locked, {}, { replications: 4 });
  assert.ok(warnings.some(({ message }) => /no observation in 3 of the 4.*setup/.test(message)));
});

test("a figure that is recorded after a real wait fails its replication", async () => {
  const { failures } = await run(defineModel({
    duration: 1e6,
    setup({ env, stats }) {
      installTimers(env);
      const late = stats.counter("late");
      setTimeout(() => reallySleep(20).then(() => late.add()), 5);
      env.process(function* () {
        while (late.value === 0) yield env.timeout(1);
      });
    },
  }));
  assert.equal(failures.length, replications);
  assert.match(failures[0].message, /recorded a figure after waiting for something outside/);
});

test("timers that setup disposes of are warned of", async () => {
  const setup = ({ env }) => installTimers(env).dispose();
  const { warnings } = await run(defineModel({ duration: 1, setup }));
  assert.match(warnings[0].message, /disposed of before the run began.*no using/i);
});
