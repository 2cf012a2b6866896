// Random claims, races and interrupts, after which nothing may be lost or stuck.

import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Interrupt, Processor, Store, Watch } from "@tickless/sim";
import { Conveyor, Fleet, Tank } from "@tickless/sim/flow";
import { checkFacility } from "@tickless/sim/testing";
import { scene } from "../helpers.js";
import { assertNear } from "./near.js";

const distance = (from, to) => Math.abs(to - from);
const below = (random, limit) => Math.floor(random.prng() * limit);

test("a conveyor passes checkFacility", () => {
  for (const accumulating of [true, false]) {
    checkFacility(
      (env) => new Conveyor(env, { length: 2.1, speed: 0.7, pitch: 0.7, accumulating }),
      (belt, random) => belt[["put", "put", "get", "get", "ready"][below(random, 5)]](),
      { runs: 60, change: (belt, random) => belt.speed = 0.7 * below(random, 3) },
    );
  }
});

test("a tank passes checkFacility", () => {
  checkFacility((env) => new Tank(env, { capacity: 10, level: 3 }), (tank, random) => {
    const [method, amount] = [["fill", "drain", "until"][below(random, 3)], 1 + below(random, 9)];
    return tank[method](method === "until" ? amount : { amount, rate: 0.7 * below(random, 5) });
  }, { runs: 60 });
});

test("a fleet passes checkFacility", () => {
  for (const dispatch of ["first", "nearest"]) {
    checkFacility(
      (env) => new Fleet(env, { vehicles: [0, 4, 9], distance, speed: 1, dispatch }),
      (fleet, random) =>
        below(random, 4) === 0
          ? fleet.outage(fleet.vehicles[below(random, 3)])
          : fleet.request({ at: below(random, 10), priority: below(random, 2) }),
      { runs: 60 },
    );
  }
});

const CLAIMS = "put get ready fill drain pump until request outage job shelf timeout".split(" ");
const operand = fc.tuple(fc.constantFrom(...CLAIMS), fc.nat(3));
const visits = fc.array(
  fc.record({
    time: fc.nat(8),
    how: fc.constantFrom("race", "race", "nested", "carry", "drive"),
    operands: fc.array(operand, { minLength: 1, maxLength: 3 }),
    interrupts: fc.array(fc.nat(5), { maxLength: 2 }),
  }),
  { maxLength: 20, size: "max" },
);

/** Whole times and rates, so that much happens at once. Every wait is cut off in the end. */
function play(plan, accumulating, isWatched) {
  const { env, from, at, say, log } = scene({ debug: { maxEventsPerInstant: 5000, warn() {} } });
  const belt = new Conveyor(env, { length: 2, speed: 1, pitch: 1, accumulating });
  const tanks = [new Tank(env, { capacity: 4, level: 2 }), new Tank(env, { capacity: 2 })];
  const fleet = new Fleet(env, { vehicles: [0, 3], distance, speed: 1, dispatch: "nearest" });
  const [cpu, shelf] = [new Processor(env, { limit: 2 }), new Store(env, { items: [1, 2, 3] })];
  if (isWatched) { for (const each of [belt, ...tanks, fleet, cpu]) new Watch(each); }
  const made = Object.fromEntries(CLAIMS.map((name) => [name, []]));
  const makers = {
    put: () => belt.put(made.put.length),
    get: () => belt.get(),
    ready: () => belt.ready(),
    fill: (n) => tanks[n % 2].fill({ rate: 1, amount: n }),
    drain: (n) => tanks[n % 2].drain({ rate: 2, amount: n + 1 }),
    pump: (n) => tanks[n % 2].drain({ rate: 1, amount: 2, into: tanks[1 - n % 2] }),
    until: (n) => tanks[0].until(n),
    request: (n) => fleet.request({ at: n }),
    outage: (n) => fleet.outage(fleet.vehicles[n % 2]),
    job: (n) => cpu.start(n, { maxRate: 1 + n % 2 }),
    shelf: () => shelf.get(),
    timeout: (n) => env.timeout(n),
  };
  const drivers = new Set();

  function* visit({ how, operands }) {
    const [[, n]] = operands;
    if (how === "carry") return yield* fleet.carry(n, 3 - n, { load: n % 2, unload: 1 });
    const claims = (how === "drive" ? [["request", n]] : operands).map(([name, n]) => {
      const claim = makers[name](n);
      made[name].push(claim);
      return claim;
    });
    try {
      if (how !== "drive") {
        const [first, ...rest] = claims;
        const others = how === "nested" && rest.length > 0 ? [env.firstOf({ ...rest })] : rest;
        return say((yield env.firstOf({ ...[first, ...others] })).key);
      }
      const vehicle = yield claims[0];
      assert.ok(!drivers.has(vehicle));
      drivers.add(vehicle);
      try {
        yield* vehicle.drive(n);
      } finally {
        drivers.delete(vehicle);
      }
    } finally {
      for (const claim of claims) claim[Symbol.dispose]?.();
    }
  }

  for (const each of plan) {
    const process = from(each.time, function* () {
      try {
        yield* visit(each);
        say("done");
      } catch (error) {
        // A put and a get that build on each other cannot be raced, as on a store.
        if (!(error instanceof Interrupt || /cannot be undone/.test(error.message))) throw error;
      }
    });
    for (const delay of [...each.interrupts, 50]) {
      at(each.time + delay + 1, () => process.interrupt());
    }
  }
  env.run();

  const granted = (name) => made[name].filter(({ ok }) => ok);
  const items = [
    ...granted("get").map(({ value }) => value),
    ...belt.items.map(({ item }) => item),
  ];
  assert.deepEqual(
    items.toSorted((a, b) => a - b),
    granted("put").map((claim) => made.put.indexOf(claim)),
  );
  const moved = (name) => made[name].reduce((sum, flow) => sum + flow.moved, 0);
  assertNear(tanks[0].level + tanks[1].level, 2 + moved("fill") - moved("drain"));
  assert.deepEqual([...tanks.map((tank) => tank.readState().rate), cpu.count], [0, 0, 0]);
  const shares = { empty: 0, handling: 0, loaded: 0 };
  assert.deepEqual(fleet.readState(), { inUse: 0, capacity: 2, down: 0, shares });
  assert.deepEqual([fleet.request().ok, fleet.request().ok, env.blocked()], [true, true, []]);
  return log;
}

test("races across belts, tanks, fleets and processors lose nothing, and a watch changes nothing", () => {
  const property = fc.property(visits, fc.boolean(), (plan, accumulating) => {
    assert.deepEqual(play(plan, accumulating, true), play(plan, accumulating, false));
  });
  fc.assert(property, { numRuns: 200, seed: 1 });
});
