import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Watch } from "@tickless/sim";
import { Tank } from "@tickless/sim/flow";
import { scene } from "../helpers.js";
import { assertNear } from "./near.js";

/** Runs until the event, and gives the time. */
const timeOf = (env, event) => (env.run(event), env.now);

/** How fast each flow runs over the next unit of time. */
function speedsOf(env, flows) {
  const before = flows.map(({ moved }) => moved);
  env.run(env.now + 1);
  return flows.map(({ moved }, index) => moved - before[index]);
}

test("a tank fills along a ramp, which a watch integrates, and then takes only what leaves", () => {
  const env = new Environment();
  const tank = new Tank(env, { capacity: 100, level: 20 });
  const [watch, inflow] = [new Watch(tank), tank.fill({ rate: 10 })];
  tank.drain({ rate: 2 });
  env.run(1.5);
  assert.equal(tank.level, 32);
  assert.deepEqual([timeOf(env, tank.until(60)), timeOf(env, tank.until(100))], [5, 10]);
  env.run(15);
  assert.deepEqual([inflow.moved, tank.level, watch.shares], [110, 100, { empty: 0, full: 1 / 3 }]);
  assertNear([watch.inUse, watch.utilization], [220 / 3, 2.2 / 3]);
  assert.deepEqual([watch.queueLength, watch.served, watch.stillWaiting], [0, 0, 0]);
});

test("an empty tank gives what comes in, in proportion to the rates", () => {
  const env = new Environment();
  const tank = new Tank(env, { capacity: 100, level: 60 });
  tank.fill({ rate: 10 });
  const ship = tank.drain({ rate: 40, amount: 200 });
  assert.deepEqual([timeOf(env, tank.until(0)), timeOf(env, ship), ship.value], [2, 14, 200]);

  const other = new Tank(env, { level: 30 });
  other.fill({ rate: 6 });
  const [a, b] = [other.drain({ rate: 8, amount: 64 }), other.drain({ rate: 4, amount: 44 })];
  assert.deepEqual([timeOf(env, a) - 14, timeOf(env, b) - 14, other.level], [11, 14, 6]);
});

test("a full tank holds back the one that drains into it", () => {
  const env = new Environment();
  const [first, second] = [new Tank(env, { level: 100 }), new Tank(env, { capacity: 10 })];
  first.drain({ rate: 5, into: second });
  const out = second.drain({ rate: 3 });
  const times = [[second, 10], [first, 0], [second, 0]].map(([tank, level]) =>
    timeOf(env, tank.until(level))
  );
  assertNear([times, out.moved, env.peek()], [[5, 30, 100 / 3], 100, Infinity]);
});

test("what one flow cannot use goes to the others, through junctions too", () => {
  const env = new Environment();
  const [empty, full] = [new Tank(env), new Tank(env, { capacity: 5, level: 5 })];
  empty.fill({ rate: 10 });
  const flows = [empty.drain({ rate: 20, into: full }), empty.drain({ rate: 20 })];
  full.drain({ rate: 1 });
  assertNear([speedsOf(env, flows), empty.level, full.level], [[1, 9], 0, 5]);

  const joints = Array.from({ length: 200 }, () => new Tank(env, { capacity: 0 }));
  const pipes = joints.slice(1).map((into, index) =>
    joints[index].drain({ rate: index === 70 ? 3 : 9, into })
  );
  const ends = [joints[0].fill({ rate: 8 }), ...[4, 2].map((rate) => joints[199].drain({ rate }))];
  assertNear(speedsOf(env, [...ends, pipes[0], pipes[198]]), [3, 2, 1, 3, 3]);
});

test("an empty tank rises once an outflow is blocked, though 0.1 + 0.2 is more than 0.3", () => {
  const env = new Environment();
  const [tank, shut] = [new Tank(env), new Tank(env, { capacity: 0 })];
  tank.drain({ rate: 0.1, into: shut });
  tank.drain({ rate: 0.2 });
  tank.fill({ rate: 0.3 });
  env.run(10);
  assertNear(tank.level, 1);
});

function loop(options, rates) {
  const env = new Environment();
  const [a, b] = options.map((each, index) => new Tank(env, { ...each, name: "ab"[index] }));
  const flows = [a.drain({ rate: rates[0], into: b }), b.drain({ rate: rates[1], into: a })];
  return { env, a, b, flows };
}

test("loops of tanks settle", () => {
  const stocked = loop([{ level: 10 }, {}], [5, 3]);
  assert.equal(timeOf(stocked.env, stocked.a.until(0)), 5);
  assertNear([speedsOf(stocked.env, stocked.flows), stocked.b.level], [[3, 3], 10]);

  const full = loop(Array(2).fill({ capacity: 4, level: 4 }), [0.7, 0.3]);
  assertNear(speedsOf(full.env, full.flows), [0.3, 0.3]);

  // Of what passes through b, a quarter leaves: so 4 must pass for each 1 that comes in.
  const { env, a, b, flows } = loop([{}, {}], [50, 30]);
  flows.push(b.drain({ rate: 10 }));
  assert.deepEqual(speedsOf(env, flows), [0, 0, 0]);
  a.fill({ rate: 1 });
  assertNear([speedsOf(env, flows), a.level, b.level], [[4, 3, 1], 0, 0]);
});

test("a loop that cannot be settled is refused, and the tanks go on as before", () => {
  const { env, a, b, flows } = loop([{}, {}], [1e9, 1e9]);
  b.drain({ rate: 2 });
  const refusal = /loop of full or empty tanks: one of them is "a".*Put something into/;
  assert.throws(() => a.fill({ rate: 1 }), refusal);
  const inflow = a.fill({ rate: 0 });
  assert.throws(() => inflow.rate = 1, refusal);
  assert.deepEqual([inflow.rate, speedsOf(env, [...flows, inflow])], [0, [0, 0, 0]]);
  flows[1].stop();
  inflow.rate = 1;
  assertNear(speedsOf(env, [flows[0], inflow]), [1, 1]);
});

test("a flow's rate can be changed, and stop() makes it fire with what has moved", () => {
  const { env, at } = scene();
  const tank = new Tank(env);
  const flow = tank.fill({ rate: 2, amount: 100 });
  for (const [time, rate] of [[1, 0], [3, 4]]) at(time, () => flow.rate = rate);
  at(5, () => flow.stop());
  assert.deepEqual([env.run(flow), env.now, flow.rate], [10, 5, 4]);
  flow.stop();
  flow.rate = 7;
  env.run(9);
  assert.deepEqual([flow.moved, tank.level, env.peek()], [10, 10, Infinity]);
  assert.deepEqual([env.run(tank.drain({ rate: 0, amount: 0 })), env.now], [0, 9]);
});

test("using, an interrupt and a lost race stop a flow, unless it is kept", () => {
  for (const keep of [false, true]) {
    const { env, from, at, attempt } = scene();
    const tank = new Tank(env, { level: 1000 });
    const watch = new Watch(tank);
    const flows = [1, 2, 3].map((rate) => tank.drain({ rate, amount: 30, keep }));
    const waiter = from(0, () => attempt(flows[0]));
    at(4, () => {
      waiter.interrupt();
      flows[2][Symbol.dispose]();
    });
    env.firstOf({ flow: flows[1], late: env.timeout(4) });
    env.run(40);
    const moved = keep ? [30, 30, 12] : [4, 8, 12];
    assert.deepEqual(flows.map((flow) => flow.moved), moved);
    assert.equal(tank.level, 1000 - moved[0] - moved[1] - moved[2]);
    if (!keep) assertNear([watch.inUse, watch.gaveUp], [976 + 24 * 2 / 40, 0]);
  }
});

test("an interrupt at the very end of one flow in a race stops the rest", () => {
  const { env, from, at, attempt } = scene();
  const [a, b] = [new Tank(env, { level: 100 }), new Tank(env)];
  at(5, () => racer.interrupt());
  const [slow, quick] = [a.drain({ rate: 1, into: b }), b.fill({ rate: 2, amount: 10 })];
  const racer = from(0, () => attempt(env.firstOf({ slow, quick, level: b.until(15) })));
  env.run(9);
  assert.deepEqual([a.level, b.level, env.blocked()], [95, 15, []]);
});

test("until() fires from either side, at once if the level is there, and then the level is exact", () => {
  const { env, from, say, log } = scene({ initialTime: 1e6 });
  const tank = new Tank(env, { capacity: 1, level: 0.3 });
  tank.drain({ rate: 0.07 });
  from(0, function* () {
    for (let round = 0; round < 1000; round++) {
      assert.equal(yield tank.until(0.3), tank.level);
      const pump = tank.fill({ rate: 0.37 });
      while (tank.level < 0.9) yield tank.until(0.9);
      pump.stop();
    }
    say(tank.level);
  });
  env.run();
  assertNear(log[0].split(" ").map(Number), [1e6 + 1000 * 2 + 999 * 0.6 / 0.07, 0.9], 1e-6);

  const never = tank.until(0.5);
  tank.fill({ rate: 0.07 + 1e-9 });
  env.firstOf({ never, soon: env.timeout(1) });
  env.run(env.now + 2);
  assertNear(env.peek() - env.now, 1e9, 1e3);
});

test("rounding strands no flow, and takes no level out of bounds", () => {
  for (const initialTime of [0, 1e6 + 0.1, 1.7e9]) {
    for (const [count, amount, rate] of [[3, 0.1, 0.7], [1000, 0.1, 3], [700, 1e9 / 7, 1e7]]) {
      const env = new Environment({ initialTime });
      const all = Number((count * amount).toPrecision(15));
      const [a, via, b] = [{ level: all }, {}, { capacity: all }].map((each) =>
        new Tank(env, each)
      );
      a.drain({ rate, amount: all, into: via });
      env.run(env.process(function* () {
        for (let done = 0; done < count; done++) yield via.drain({ rate, amount, into: b });
        assert.deepEqual([a.level, via.level, b.level], [0, 0, all]);
        for (let done = 0; done < count; done++) yield b.drain({ rate, amount });
      }));
      assert.equal(b.level, 0);
      const supply = via.fill({ rate, amount: all });
      env.run(env.process(function* () {
        for (let done = 0; done < count; done++) yield via.drain({ rate: 2 * rate, amount });
      }));
      assert.deepEqual([supply.moved, via.level], [all, 0]);
    }
  }
});

test("a small flow from a vast tank takes its time", () => {
  const env = new Environment();
  const sea = new Tank(env, { level: 1e15 });
  assert.equal(timeOf(env, sea.drain({ rate: 0.25, amount: 0.5 })), 2);
});

test("env.blocked() says why a flow or a wait can get no further", () => {
  const { env, from, attempt } = scene();
  const [tank, small] = [new Tank(env, { level: 5 }), new Tank(env, { capacity: 1 })];
  const waits = [
    tank.drain({ rate: 1, amount: 9 }),
    small.fill({ rate: 1, amount: 9 }),
    small.drain({ rate: 0, amount: 9 }),
    tank.until(7),
  ];
  for (const wait of waits) from(0, () => attempt(wait));
  env.run();
  assert.deepEqual(env.blocked().map(({ reason }) => reason).sort(), [
    "its rate is 0",
    "the level stands at 0",
    "the tank is empty, and nothing flows in",
    "the tank is full, and nothing flows out",
  ]);
});

test("bad input for a tank throws at the call, and starts nothing", () => {
  const env = new Environment();
  const tank = new Tank(env, { capacity: 10, level: 5 });
  assert.throws(() => new Tank(env, { capacity: 1, level: 2 }), /level is 2.*at most the capacity/);
  assert.throws(() => new Tank(env, { capacity: NaN }), /capacity is NaN/);
  assert.throws(
    () => tank.fill({ rate: -1 }),
    /fill tank: rate is -1, expected a finite number, 0/,
  );
  assert.throws(() => tank.fill(5), /options is 5, expected an object with any of rate/);
  assert.throws(() => tank.fill({ amount: 5 }), /rate is undefined/);
  assert.throws(() => tank.fill({ rate: 1, into: tank }), /"into"/);
  assert.throws(() => tank.fill({ rate: 1, keep: 1 }), /keep is 1/);
  assert.throws(() => tank.drain({ rate: Infinity }), RangeError);
  assert.throws(() => tank.drain({ rate: 1, amount: "5" }), TypeError);
  for (const into of [tank, null, {}, new Tank(new Environment())]) {
    assert.throws(() => tank.drain({ rate: 1, into }), /another Tank of the same environment/);
  }
  assert.throws(() => tank.until(11), /level is 11, expected at most the capacity, 10/);
  assert.throws(() => tank.fill({ rate: 0 }).rate = NaN, /set rate: rate is NaN/);
  env.run(1);
  assert.deepEqual([tank.level, env.peek()], [5, Infinity]);
});
