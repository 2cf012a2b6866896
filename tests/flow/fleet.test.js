import assert from "node:assert/strict";
import { test } from "node:test";
import { DeadlockError, Resource, Watch } from "@tickless/sim";
import { experiment } from "@tickless/sim/experiment";
import { Fleet } from "@tickless/sim/flow";
import { scene } from "../helpers.js";
import { assertNear } from "./near.js";

const distance = (from, to) => Math.abs(to - from);

/** Each job is its time, and the arguments of `carry`. */
function yard(options, jobs = []) {
  const all = scene();
  const fleet = new Fleet(all.env, { vehicles: [0], distance, speed: 10, name: "agv", ...options });
  const [watch, ends, by] = [new Watch(fleet), [], []];
  const processes = jobs.map(([time, ...args], index) =>
    all.from(time, function* () {
      by[index] = (yield* fleet.carry(...args)).index;
      ends[index] = all.env.now;
    })
  );
  return { ...all, fleet, watch, by, processes, run: () => (all.env.run(), ends) };
}

test("the nearest idle vehicle fetches the load, carries it, and stays", () => {
  const { env, fleet, watch, run, from, say, log } = yard({ vehicles: [0, 100] }, [
    [0, 80, 20, { load: 1, unload: 1 }],
  ]);
  const { state } = fleet.vehicles[1];
  const ofOne = new Watch(state);
  from(0, function* () {
    for (let last = "idle";;) say(last = yield state.until((value) => value !== last));
  });
  env.run(6);
  assert.deepEqual(fleet.readPositions(), [
    { item: fleet.vehicles[0], from: 0, to: 0, progress: 1, state: "idle" },
    { item: fleet.vehicles[1], from: 80, to: 20, progress: 0.5, state: "loaded" },
  ]);
  assert.deepEqual(run(), [10]);
  assert.deepEqual(fleet.vehicles.map(({ at, travelled }) => [at, travelled]), [[0, 0], [20, 80]]);
  assert.deepEqual(log, ["0 empty", "2 handling", "3 loaded", "9 handling", "10 idle"]);
  assert.deepEqual(watch.shares, { empty: 0.1, handling: 0.1, loaded: 0.3 });
  assert.deepEqual(ofOne.shares, { idle: 0, empty: 0.2, handling: 0.2, loaded: 0.6 });
  assert.deepEqual([watch.utilization, watch.served], [0.5, 1]);
});

test("among equals it is the first listed, whichever was freed first", () => {
  const { by, run } = yard({ vehicles: [0, 40] }, [[0, 0, 30], [0, 40, 30], [9, 30, 0]]);
  run();
  assert.deepEqual(by, [0, 1, 0]);
});

test("a freed vehicle takes the first job, or the nearest, of the best priority", () => {
  const jobs = [[0, 0, 100], [1, 10, 0], [2, 90, 50]];
  assert.deepEqual(yard({}, jobs).run(), [10, 20, 33]);
  const nearest = yard({ dispatch: "nearest" }, jobs);
  assert.deepEqual([nearest.run(), nearest.watch.wait.mean], [[10, 20, 15], (0 + 14 + 8) / 3]);
  const urgent = [jobs[0], [1, 10, 0, { priority: -1 }], jobs[2]];
  assert.deepEqual(yard({ dispatch: "nearest" }, urgent).run(), [10, 20, 33]);
  assert.deepEqual(yard({ dispatch: "nearest" }, [jobs[0], [1, 110, 0], jobs[2]]).run()[1], 22);
});

test("a vehicle that returns after each job is an M/D/1 queue", async () => {
  const { scenarios: [{ metrics }], warnings } = await experiment({
    warmUp: 5000,
    duration: 50_000,
    setup({ env, random, stats }) {
      const fleet = stats.watch(
        new Fleet(env, { vehicles: [0], distance, speed: 10, name: "agv" }),
      );
      const gap = random.exponential({ rate: 0.04 });
      function* job() {
        const request = fleet.request({ at: 0 });
        yield request;
        yield* request.vehicle.drive(100, { loaded: true });
        yield* request.vehicle.drive(0);
        request.release();
      }
      env.process(function* () {
        while (true) yield env.timeout(gap()), env.process(job());
      });
    },
  }, { replications: 20 });
  const exact = { utilization: 0.8, wait: 40, empty: 0.4, loaded: 0.4, handling: 0 };
  for (const [name, value] of Object.entries(exact)) {
    const { mean, halfWidth } = metrics[`agv.${name}`];
    assertNear(mean, value, Math.min(1.7 * halfWidth, 0.1 * value));
  }
  assert.deepEqual(warnings, []);
});

test("places are any values, and a sampler gives the speed of each leg", () => {
  const [a, b, speeds] = [{ x: 0 }, { x: 60 }, [10, 20]];
  const options = { vehicles: [a], distance: (p, q) => distance(p.x, q.x) };
  const { run, fleet } = yard({ ...options, speed: () => speeds.shift() }, [[0, b, a]]);
  assert.deepEqual([run(), speeds], [[9], []]);
  assert.equal(fleet.vehicles[0].at, a);
});

test("a trip within one place is as long as distance() says, and nothing if it does not say", () => {
  const table = { north: { north: 20, south: 50 }, south: { north: 50 } };
  const options = { vehicles: ["north"], distance: (from, to) => table[from][to] };
  const { run, fleet } = yard(options, [[0, "north", "south"], [0, "south", "north"]]);
  assert.deepEqual(run(), [7, 12]);
  assert.throws(() => fleet.carry("south", "west"), /distance\("south", "west"\) is undefined/);
});

test("an interrupted vehicle finishes its leg, and is free there", () => {
  for (const [time, at, end] of [[1, 20, 4], [3, 20, 5], [5, 100, 22], [13, 100, 23]]) {
    const { processes, run, fleet, watch, env } = yard({}, [
      [0, 20, 100, { load: 2, unload: 2 }],
      [0, 0, 0],
    ]);
    processes[0].defuse();
    env.run(time);
    processes[0].interrupt();
    assert.deepEqual([run()[1], env.now, watch.utilization], [end, end, 1]);
    assert.deepEqual([fleet.vehicles[0].travelled, fleet.vehicles[0].state.value], [
      2 * at,
      "idle",
    ]);
  }
});

test("a holder that is interrupted can drive on, once the leg is over", () => {
  const { env, fleet, from, at } = yard({});
  const driver = from(0, function* () {
    const vehicle = yield fleet.request();
    try {
      yield* vehicle.drive(100);
    } catch {
      yield* vehicle.drive(70);
    }
    return [env.now, vehicle.at, vehicle.state.value];
  });
  at(3, () => driver.interrupt());
  assert.deepEqual(env.run(driver), [13, 70, "idle"]);
});

test("a request that loses a race or is interrupted holds no vehicle", () => {
  const { env, fleet, from, at, attempt, watch, run } = yard({}, [[1, 0, 100], [4, 100, 0]]);
  const request = fleet.request({ at: 50 });
  const won = env.firstOf({ desk: new Resource(env).request(), request });
  from(2, () => attempt(env.firstOf({ vehicle: fleet.request(), bored: env.timeout(1) })));
  const waiter = from(2, () => attempt(fleet.request()));
  at(5, () => waiter.interrupt());
  assert.deepEqual([run(), won.value.key, request.vehicle], [[11, 21], "desk", undefined]);
  assert.deepEqual([watch.served, watch.gaveUp], [2, 2]);
});

test("an outage takes one vehicle after its job and before the next, and is no job itself", () => {
  const { env, fleet, from, watch, run } = yard({}, [[0, 0, 100], [1, 0, 10], [10, 10, 0]]);
  from(2, function* () {
    const outage = fleet.outage(fleet.vehicles[0]);
    const vehicle = yield outage;
    yield* vehicle.drive(0);
    yield env.timeout(5);
    outage.release();
  });
  assert.deepEqual(run(), [10, 26, 27]);
  assert.deepEqual([watch.served, watch.down, watch.utilization], [3, 15 / 27, 1]);
  assertNear([watch.wait.mean, watch.queueLength], [(24 + 16) / 3, (24 + 16) / 27]);
});

test("outages of different vehicles do not wait for each other, and one that is called off frees", () => {
  const { env, fleet, run } = yard({ vehicles: [0, 0] }, [[0, 0, 100], [2, 100, 0]]);
  env.run(1);
  const [busy, idle] = fleet.vehicles.map((vehicle) => fleet.outage(vehicle));
  assert.deepEqual([busy.state, idle.state], ["idle", "scheduled"]);
  env.firstOf({ busy, late: env.timeout(5) });
  assert.deepEqual(run(), [10, 20]);
});

test("a state that the holder sets counts, and a release ends it", () => {
  const { env, fleet, from, watch } = yard({});
  from(0, function* () {
    const request = fleet.request();
    const vehicle = yield request;
    vehicle.state.set("loaded");
    yield* vehicle.drive(20);
    yield* vehicle.handle(1);
    vehicle.state.set("handling");
    yield env.timeout(2);
    request.release();
  });
  env.run(10);
  assert.deepEqual(watch.shares, { empty: 0, handling: 0.3, loaded: 0.2 });
});

test("a deadlock over a vehicle is found", () => {
  const { env, fleet, from } = yard({});
  const dock = new Resource(env);
  for (const [first, second] of [[fleet, dock], [dock, fleet]]) {
    from(0, function* () {
      yield first.request();
      yield env.timeout(1);
      yield second.request();
    });
  }
  assert.throws(() => env.run(), DeadlockError);
});

test("bad input for a fleet throws at the call, and loses no vehicle", () => {
  const make = (options) => () => yard(options);
  assert.throws(make({ vehicles: 3 }), /vehicles is 3, expected a list of where each one starts/);
  assert.throws(make({ distance: 5 }), /distance is 5, expected a function/);
  assert.throws(make({ speed: 0 }), /speed is 0/);
  assert.throws(make({ dispatch: "closest" }), /"first" or "nearest"/);
  const { env, fleet } = yard({});
  const [vehicle] = fleet.vehicles;
  assert.throws(() => fleet.carry(0, "dock"), /of "agv": distance\(0, "dock"\) is NaN/);
  assert.throws(() => fleet.carry(0, 1, { load: -1 }), /carry: load is -1/);
  assert.throws(() => fleet.carry(0, 1, { loading: 1 }), /"loading"/);
  assert.throws(() => fleet.carry(0, 1, { priority: "high" }), /carry: priority is "high"/);
  assert.throws(() => fleet.carry(0, 1, { since: 1 }), /since is 1, expected a time no later/);
  assert.throws(() => fleet.request({ near: 1 }), /"near"/);
  assert.throws(() => fleet.outage(yard({}).fleet.vehicles[0]), /one of fleet.vehicles/);
  assert.throws(() => env.run(fleet.request({ at: "dock" })), /is NaN/);
  assert.throws(() => env.run(env.process(vehicle.drive(5))), /"agv 0", expected one that is held/);
  const request = fleet.request();
  assert.throws(() => vehicle.drive({}), /distance\(0, …\) is NaN/);
  env.process(vehicle.drive(10));
  assert.throws(() => env.run(env.process(vehicle.handle(1))), /no other process is driving/);
  request.release();
  env.run(env.process(fleet.carry(10, 20)));
  assert.deepEqual([env.now, vehicle.at], [2, 20]);

  const slow = yard({ speed: () => -1 }, [[0, 0, 1]]);
  assert.throws(slow.run, /what speed\(\) gave is -1/);
  assert.equal(slow.fleet.readState().inUse, 0);
});
