// What experiments, warnings and traces make of belts, tanks and fleets.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Processor, Resource } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { Conveyor, Fleet, Tank } from "@tickless/sim/flow";
import { chromeTrace, htmlReport, textLog } from "@tickless/sim/report";
import { assertNear } from "./near.js";

const distance = (from, to) => Math.abs(to - from);
const newBelt = (env, options) =>
  new Conveyor(env, { name: "belt", length: 4, speed: 1, pitch: 1, ...options });
const newFleet = (env) => new Fleet(env, { name: "agv", vehicles: [0], distance, speed: 10 });

const run = (duration, setup, options) =>
  experiment({ duration, setup }, { replications: 1, ...options });

function meansOf({ scenarios: [{ metrics }] }) {
  return Object.fromEntries(Object.entries(metrics).map(([name, { mean }]) => [name, mean]));
}

async function warningsOf(duration, setup) {
  return (await run(duration, setup)).warnings.map(({ kind, message }) => `${kind}: ${message}`);
}

test("a watched tank has its level and shares, by stretch too, and no queue", async () => {
  const results = await run(15, ({ env, stats }) => {
    const tank = new Tank(env, { name: "tank", capacity: 100, level: 20 });
    stats.watch(tank, { by: { every: 5 } });
    tank.fill({ rate: 10 });
    tank.drain({ rate: 2 });
  }, { details: true });
  const means = meansOf(results);
  const names = ["contents", "empty", "full", "utilization"].map((name) => `tank.${name}`);
  assert.deepEqual(Object.keys(means).sort(), names);
  assertNear(names.map((name) => means[name]), [220 / 3, 0, 1 / 3, 2.2 / 3]);
  const { profiles } = results.scenarios[0];
  assertNear(profiles["tank.contents"].map(({ mean }) => mean), [40, 80, 100]);
  assertNear(profiles["tank.full"].map(({ mean }) => mean), [0, 0, 1]);
  assert.deepEqual(results.warnings, []);
  assert.doesNotMatch(htmlReport(results), /NaN|undefined/);
});

test("a watched belt and fleet have their shares of time", async () => {
  const results = await run(20, ({ env, stats }) => {
    const [belt, fleet] = [newBelt(env), newFleet(env)].map(stats.watch);
    belt.put("crate");
    env.process(function* () {
      yield belt.ready();
      yield* fleet.carry(20, 80, { load: 1, unload: 2 });
      yield belt.get();
      belt.speed = 0;
      const outage = yield fleet.outage(fleet.vehicles[0]);
      yield env.timeout(10);
      outage.release();
    });
  });
  const expected = {
    "belt.contents": 0.75,
    "belt.blocked": 0.55,
    "belt.stopped": 0.25,
    "belt.served": 1,
    "agv.empty": 0.1,
    "agv.handling": 0.15,
    "agv.loaded": 0.3,
    "agv.down": 0.25,
    "agv.utilization": 11 / 15,
    "agv.served": 1,
  };
  assertNear(Object.keys(expected).map((name) => meansOf(results)[name]), Object.values(expected));
  assert.deepEqual(results.warnings, []);
});

/** One process takes each of `count` carriers off the belt, and puts it on again. */
const carousel = (count, options) => ({ env, stats }) => {
  const belt = stats.watch(newBelt(env, options));
  for (let carrier = 0; carrier < count; carrier++) belt.put(carrier);
  env.process(function* () {
    while (true) yield belt.put(yield belt.get());
  });
  env.process(function* clock() {
    while (true) yield env.timeout(1);
  });
};

test("a wait for the pitch is no jam, and a full loop is one", async () => {
  for (const duration of [100.1, 100.4, 100.7, 100.9]) {
    assert.deepEqual(await warningsOf(duration, carousel(5, { length: 4.5 })), []);
  }
  assert.match((await warningsOf(100, carousel(9))).join(), /deadlock: .*room on "belt"/);
});

test("a deadlock over a vehicle that has driven is found while the model still runs", async () => {
  const warnings = await warningsOf(50, ({ env }) => {
    const [fleet, dock] = [newFleet(env), new Resource(env, { name: "dock" })];
    env.process(function* () {
      yield* (yield fleet.request()).drive(10);
      yield dock.request();
    });
    env.process(function* () {
      yield dock.request();
      yield* fleet.carry(0, 1);
    });
    env.process(function* clock() {
      while (true) yield env.timeout(1);
    });
  });
  assert.match(warnings.join(), /deadlock: .*a vehicle of "agv"/);
});

test("work that has stalled for good is named, and an endless flow or a controller is not", async () => {
  const stalled = await warningsOf(50, ({ env }) => {
    const tank = new Tank(env, { name: "tank", level: 10 });
    env.process(function* () {
      yield tank.drain({ rate: 1, amount: 11 });
    });
    env.process(new Processor(env, { name: "grid", capacity: 0 }).use(1));
  });
  assert.match(stalled.join(), /unfinished: .*still waited for "tank"/);
  assert.match(stalled.join(), /unfinished: .*still waited for "grid"/);

  const sound = await warningsOf(1000, ({ env, stats, random }) => {
    const tank = stats.watch(new Tank(env, { name: "tank", capacity: 10 }));
    const rate = random.uniform({ min: 2, max: 4 });
    env.process(function* demand() {
      yield tank.drain({ rate: 1 });
    });
    env.process(function* controller() {
      while (true) {
        const pump = tank.fill({ rate: rate() });
        yield tank.until(8);
        pump.stop();
        yield tank.until(2);
      }
    });
  });
  assert.deepEqual(sound, []);
});

test("a model is idle once its flows have stalled, and not while they run with no events", async () => {
  const filling = (capacity) => ({ env, stats }) => {
    const [source, into] = [new Tank(env), stats.watch(new Tank(env, { capacity }))];
    source.drain({ rate: 1, into });
    into.fill({ rate: 0 });
    env.timeout(1).addCallback(() => source.fill({ rate: 1 }));
  };
  assert.match((await warningsOf(100, filling(5))).join(), /idle: .* last 94 of the 100/);
  assert.doesNotMatch((await warningsOf(100, filling(Infinity))).join(), /idle/);
});

test("a stalled flow is no part of a deadlock, as anybody may set it going", async () => {
  const warnings = await warningsOf(50, ({ env }) => {
    const [tank, berth, tug] = [new Tank(env), new Resource(env), new Resource(env)];
    for (const [held, wanted] of [[berth, tug], [tug, berth]]) {
      env.process(function* () {
        yield held.request();
        yield env.firstOf({ other: wanted.request(), oil: tank.drain({ rate: 1, amount: 1 }) });
      });
    }
    env.timeout(60).addCallback(() => tank.fill({ rate: 1 }));
  });
  assert.deepEqual(warnings, []);
});

test("a tank that only fills, and a fleet with too many jobs, are unstable", async () => {
  const warnings = await warningsOf(1000, ({ env, stats }) => {
    stats.watch(new Tank(env, { name: "tank" })).fill({ rate: 1 });
    const fleet = stats.watch(newFleet(env));
    env.process(function* () {
      while (true) yield env.timeout(1), env.process(fleet.carry(0, 10));
    });
  });
  assert.match(warnings.join(), /unstable: What "tank" holds keeps growing/);
  assert.match(warnings.join(), /unstable: The queue of "agv" keeps growing/);
});

function traced(observer) {
  const env = new Environment({ observer });
  const [tank, belt] = [new Tank(env, { name: "tank" }), newBelt(env)];
  env.process(function* () {
    const spare = tank.fill({ rate: 1 });
    yield tank.fill({ rate: 2, amount: 6 });
    spare.cancel();
    yield belt.put("drum");
    yield belt.get();
  }, { name: "Ada" });
  env.run();
}

test("a log and a trace tell of flows and belts", () => {
  const lines = [];
  traced(textLog((line) => / (waits for|goes on) /.test(line) || lines.push(line.trim())));
  assert.deepEqual(lines, [
    "0  Ada starts",
    '0  Ada begins a flow into "tank"',
    '0  Ada begins a flow of 6 into "tank"',
    '3  Ada finishes a flow of 6 into "tank"',
    '3  Ada stops a flow into "tank"',
    '3  Ada is granted room on "belt"',
    '3  Ada queues for an item from "belt"',
    '7  Ada is granted an item from "belt"',
    "7  Ada ends",
  ]);
  let text = "";
  const trace = chromeTrace((part) => text += part);
  traced(trace.observer);
  trace.close();
  const valuesOf = (counter) =>
    JSON.parse(text).traceEvents.filter(({ name }) => name === counter).map(({ args }) =>
      args.value
    );
  assert.deepEqual([valuesOf("tank in use"), valuesOf("belt in use")], [[0, 9], [1, 0]]);
});

test("a line that stops for good is warned of, and one that stops for a night is not", async () => {
  const line = (stop) =>
    defineModel({
      duration: 1000,
      setup({ env, random, stats }) {
        const belt = new Conveyor(env, { name: "belt", length: 10, speed: 2, pitch: 1 });
        const gap = random.exponential({ mean: 5 });
        stats.watch(belt);
        env.process(function* () {
          while (true) yield env.timeout(gap()), yield belt.put(1);
        });
        env.process(function* () {
          while (true) yield belt.get();
        });
        env.timeout(stop).addCallback(() => belt.speed = 0);
        env.timeout(2000);
      },
    });
  const [dead, night] = [await experiment(line(400)), await experiment(line(650))];
  assert.match(dead.warnings[0].message, /"belt" was held up.*the belt's speed is 0/);
  assert.deepEqual(night.warnings, []);
  assert.ok(!dead.headline.includes("belt.wait"));
});
