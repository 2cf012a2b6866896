// Random models with fractions that round, far from time 0, looked at after every event.

import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { Environment, Random } from "@tickless/sim";
import { Conveyor, Tank } from "@tickless/sim/flow";
import { assertNear } from "./near.js";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 200);

/** `build` makes a model, and gives what checks it. `tick` is the clock's rounding. */
function forRandomModels(build) {
  for (let seed = 0; seed < RUNS; seed++) {
    const { prng } = new Random(seed);
    const pick = (...items) => items[Math.floor(prng() * items.length)];
    const fraction = () => pick(0.1, 0.2, 0.3, 1 / 3, 0.7, 1, 0.05 + 5 * prng());
    const env = new Environment({ initialTime: pick(0, -1e3 / 7, 1e6 + 0.1, 1.7e9) });
    const check = build({ env, pick, fraction, tick: Number.EPSILON * (Math.abs(env.now) + 100) });
    try {
      for (let events = 0; env.peek() < Infinity; events++) {
        assert.ok(events < 2000, "it spins");
        env.step();
        check();
      }
    } catch (cause) {
      throw new Error(`With the seed ${seed}, at ${env.now}`, { cause });
    }
  }
}

test("any network of tanks, loops and junctions too, conserves what flows and stays in bounds", () => {
  forRandomModels(({ env, pick, fraction, tick }) => {
    const tanks = Array.from({ length: pick(1, 2, 3, 4, 5) }, () => {
      const capacity = pick(0, fraction(), fraction(), Infinity);
      return new Tank(env, { capacity, level: Math.min(capacity, pick(0, fraction(), 9)) });
    });
    const [starts, pipes] = [tanks.map(({ level }) => level), []];
    function* pump() {
      for (let round = 0; round < 4; round++) {
        yield env.timeout(pick(0, fraction()));
        const [from, into] = [pick(...tanks, undefined), pick(...tanks, undefined)];
        if (from === into) continue;
        const options = { rate: fraction(), amount: pick(fraction(), fraction(), Infinity) };
        const flow = from ? from.drain({ ...options, into }) : into.fill(options);
        pipes.push({ from, into, flow });
        const tank = from ?? into;
        const level = tank.until(Math.min(tank.capacity, fraction()));
        const { key, value } = yield env.firstOf({ flow, level, t: env.timeout(3 * fraction()) });
        if (key === "flow") assert.equal(value, options.amount);
        if (key === "level") assertNear(tank.level, value, 200 * tick);
      }
    }
    for (let count = 0; count < 12; count++) env.process(pump());
    return () =>
      tanks.forEach((tank, index) => {
        assert.ok(tank.level >= 0 && tank.level <= tank.capacity);
        const balance = pipes.reduce(
          (sum, { from, into, flow }) => sum + ((into === tank) - (from === tank)) * flow.moved,
          starts[index],
        );
        assertNear(tank.level, balance, 200 * tick);
      });
  });
});

test("whatever is undone, items keep their order and pitch, and never outrun the belt", () => {
  forRandomModels(({ env, pick, fraction, tick }) => {
    const [pitch, speed, accumulating] = [fraction(), fraction(), pick(true, false)];
    const [length, beat] = [pitch * pick(1, 2, 3, 3.5, 7), pitch / speed];
    const belt = new Conveyor(env, { length, speed, pitch, accumulating });
    const pause = () => env.timeout(beat * pick(0, 1, 2, 6, 3 * fraction()));
    function* visitor(name) {
      for (let round = 0; round < 6; round++) {
        yield pause();
        belt.speed = pick(speed, speed, speed, speed / 3, 0);
        const claim = pick(() => belt.put(`${name} ${round}`), () => belt.get())();
        // An allOf that never ends gives back its grant, long after it was made.
        const entrant = pick(true, false) ? claim : env.allOf([claim, env.event()]);
        yield env.firstOf({ entrant, late: pause() });
      }
    }
    for (const name of "abcdef") env.process(visitor(name));
    const margin = 200 * tick * speed;
    let [before, then] = [new Map(), env.now];
    return () => {
      const { items } = belt;
      assert.ok(items.length <= belt.capacity);
      for (const [index, { item, position }] of items.entries()) {
        const limit = index === 0 ? length : items[index - 1].position - pitch + margin;
        assert.ok(position >= 0 && position <= limit, `${item} is at ${position}`);
        const moved = position - (before.get(item) ?? position);
        assert.ok(moved >= -margin && moved <= speed * (env.now - then) + margin, `${item} jumps`);
      }
      [before, then] = [new Map(items.map(({ item, position }) => [item, position])), env.now];
    };
  });
});
