import assert from "node:assert/strict";
import { test } from "node:test";
import { Store, Watch } from "@tickless/sim";
import { Conveyor } from "@tickless/sim/flow";
import { scene, survivors } from "../helpers.js";
import { assertNear } from "./near.js";

/** Offers an item at each of the times, and takes all that come from `opens` on. */
function line(options, offers, { opens = 0, speeds = [], initialTime = 0 } = {}) {
  const all = scene({ initialTime, debug: { maxEventsPerInstant: 50_000, warn() {} } });
  const { env, from, at } = all;
  const belt = new Conveyor(env, { length: 4, speed: 1, pitch: 1, name: "belt", ...options });
  const [ins, outs, watch] = [[], [], new Watch(belt)];
  offers.forEach((time, item) =>
    from(initialTime + time, function* () {
      yield belt.put(item);
      ins[item] = env.now - initialTime;
    })
  );
  from(initialTime + opens, function* () {
    for (const item of offers.keys()) {
      assert.equal(yield belt.get(), item);
      outs.push(env.now - initialTime);
    }
  });
  for (const [time, speed] of speeds) at(initialTime + time, () => belt.speed = speed);
  return { ...all, belt, watch, ins, outs, run: () => (env.run(), [ins, outs]) };
}

const together = (count) => Array(count).fill(0);
const positionsOf = (belt) => belt.items.map(({ position }) => position);

test("items get on a pitch apart, and ride the length", () => {
  assert.deepEqual(line({}, together(3)).run(), [[0, 1, 2], [4, 5, 6]]);
  const [ins, outs] = line({ length: 12, speed: 0.3, pitch: 0.1 }, together(500)).run();
  assert.equal(outs[0], 40);
  assertNear([ins, outs], [0, 40].map((first) => ins.map((_, index) => first + index / 3)));
});

test("a belt holds an item at each end, and a bunch leaves a pitch apart", () => {
  const { env, belt, run } = line({}, together(7), { opens: 20 });
  env.run(19);
  assert.deepEqual([belt.capacity, belt.size, positionsOf(belt)], [5, 5, [4, 3, 2, 1, 0]]);
  env.run(20.5);
  assert.deepEqual(belt.items[0], { item: 1, position: 3.5 });
  assert.deepEqual(run(), [[0, 1, 2, 3, 4, 21, 22], [20, 21, 22, 23, 24, 25, 26]]);
  assert.deepEqual(line({ length: 4.5 }, together(6), { opens: 20 }).run()[0][5], 20.5);
  assert.deepEqual(line({ pitch: 4 }, together(3), { opens: 9 }).run(), [[0, 4, 13], [9, 13, 17]]);
});

test("at a blocked exit items bunch up, or else the whole belt stands", () => {
  for (
    const [accumulating, positions, outs] of [
      [true, [4, 3, 2], [10, 11, 12]],
      [false, [4, 1, 0], [10, 13, 14]],
    ]
  ) {
    const { env, belt, run } = line({ accumulating }, [0, 3, 6], { opens: 10 });
    env.run(9);
    assert.deepEqual([positionsOf(belt), run()[1]], [positions, outs]);
  }
});

test("a change of speed acts at once, and a watch knows how long it stood or was blocked", () => {
  const { run, watch } = line({ length: 10 }, [0, 2], { speeds: [[4, 0], [7, 2]] });
  assert.deepEqual(run()[1], [10, 11]);
  assert.deepEqual([watch.inUse, watch.served, watch.puts.served], [(10 + 9) / 11, 2, 2]);
  assert.deepEqual(watch.shares, { stopped: 3 / 11, blocked: 0 });
  const blocked = line({}, [0], { opens: 10 });
  blocked.run();
  assert.deepEqual(blocked.watch.shares, { stopped: 0, blocked: 0.6 });
});

test("a belt that stands still takes an item on, and lets one off", () => {
  const { env, ins, outs } = line({}, [0, 5, 5], { opens: 6, speeds: [[4, 0]] });
  env.run();
  assert.deepEqual([ins, outs], [[0, 5], [6]]);
  assert.deepEqual(
    env.blocked().map(({ reason }) => reason),
    Array(2).fill("the belt's speed is 0"),
  );
});

test("rounding keeps no item off a belt that has room, however late the clock", () => {
  for (const initialTime of [0, 1e6 + 0.1, 1.7e9]) {
    for (const accumulating of [true, false]) {
      for (const [length, pitch, count] of [[0.3, 0.1, 4], [0.7, 0.1, 8], [110, 0.11, 1001]]) {
        const options = { length, pitch, speed: 0.3, accumulating };
        const { env, belt, run } = line(options, together(count + 2), { opens: 1e3, initialTime });
        env.run(initialTime + 999);
        assert.deepEqual([belt.capacity, belt.size], [count, count]);
        assert.ok(positionsOf(belt).every((position) => position >= 0 && position <= length));
        assertNear(run()[1].at(-1), 1e3 + (count + 1) * pitch / 0.3, 1e-9 + initialTime * 1e-12);
      }
    }
  }
});

test("ready() shows the item at the exit, which blocks the belt until it is taken", () => {
  const { env, from, say, log } = scene();
  const belt = new Conveyor(env, { length: 4, speed: 1, pitch: 1 });
  const watch = new Watch(belt);
  for (const item of ["a", undefined]) belt.put(item);
  from(0, function* () {
    while (true) {
      say(`sees ${yield belt.ready()}`);
      yield env.timeout(3);
      say(`takes ${yield belt.get()}`);
    }
  });
  env.run();
  assert.deepEqual(log, ["4 sees a", "7 takes a", "8 sees undefined", "11 takes undefined"]);
  assert.deepEqual([watch.served, watch.stillWaiting, env.blocked().length], [2, 0, 1]);

  const [got, seen] = [belt.get(), belt.ready()];
  belt.put("c");
  env.run();
  assert.deepEqual([got.value, seen.value], ["c", "c"]);
});

test("puts and gets go by priority", () => {
  const { env } = scene();
  const belt = new Conveyor(env, { length: 4, speed: 1, pitch: 1 });
  for (const priority of [5, 3, 1]) belt.put(priority, { priority });
  const gets = [2, 1, 0].map((priority) => belt.get({ priority }));
  assert.deepEqual(env.run(env.allOf(gets)), [3, 1, 5]);
});

test("a lost race and an interrupt leave the belt as it was", () => {
  for (const accumulating of [true, false]) {
    const { env, belt, from, attempt, run } = line({ accumulating }, [0, 1], { opens: 10 });
    const shelf = new Store(env, { items: ["x", "y"] });
    const taker = from(1, () => attempt(belt.get()));
    from(3, function* () {
      taker.interrupt();
      yield env.timeout(4);
      const before = belt.items;
      yield env.firstOf({ shelf: shelf.get(), belt: belt.get() });
      yield env.firstOf({ shelf: shelf.get(), belt: belt.put("z") });
      assert.deepEqual([belt.items, shelf.size], [before, 0]);
    });
    assert.deepEqual(run(), [[0, 1], [10, 11]]);
  }
});

test("an allOf that loses a race takes its items off again, from among others too", () => {
  const { env, from } = scene();
  const belt = new Conveyor(env, { length: 4, speed: 1, pitch: 1 });
  belt.put("a");
  from(0, function* () {
    const all = env.allOf([belt.put("b"), belt.put("c"), env.event()]);
    belt.put("d");
    yield env.firstOf({ all, late: env.timeout(9) });
  });
  env.run(9.5);
  assert.deepEqual(belt.items, [{ item: "a", position: 4 }, { item: "d", position: 1.5 }]);
});

test("a belt that stood for an item goes on from there, when that item is taken back", () => {
  const { env, belt, from } = line({ accumulating: false }, []);
  from(0, function* () {
    const all = env.allOf([belt.put("a"), env.event()]);
    belt.put("b");
    yield env.firstOf({ all, late: env.timeout(9) });
  });
  env.run(9.5);
  assert.deepEqual(belt.items, [{ item: "b", position: 3.5 }]);
});

test("a belt keeps nothing of the items that have left", async () => {
  const { env } = scene();
  const belt = new Conveyor(env, { length: 4, speed: 1, pitch: 1 });
  const references = Array.from({ length: 20 }, () => new WeakRef({}));
  for (const reference of references) belt.put(reference.deref()), belt.get();
  env.run();
  belt.put("last");
  env.run();
  assert.deepEqual([await survivors(references), belt.size], [0, 1]);
});

test("a picture can read where the items are", () => {
  const { env, belt } = line({}, [0, 2]);
  env.run(3);
  assert.deepEqual(belt.readPositions(), [{ item: 0, progress: 0.75 }, {
    item: 1,
    progress: 0.25,
  }]);
});

test("bad input for a conveyor throws at the call", () => {
  const { env, belt } = line({}, []);
  const make = (options) => () => line(options, []);
  assert.throws(make({ pitch: 5 }), /create conveyor: pitch is 5, expected at most the length, 4/);
  assert.throws(make({ pitch: 0 }), /pitch is 0, expected a finite number above 0/);
  assert.throws(make({ length: "4" }), TypeError);
  assert.throws(make({ speed: Infinity }), RangeError);
  assert.throws(make({ accumulating: "no" }), /true or false/);
  assert.throws(make({ spacing: 1 }), /"spacing", expected one of length, speed, pitch/);
  assert.throws(() => new Conveyor(env), /length is undefined/);
  assert.throws(() => belt.speed = -1, /set speed: speed is -1/);
  assert.throws(() => belt.get({ filter: () => true }), /"filter"/);
  assert.deepEqual([belt.speed, belt.queueLength], [1, 0]);
});
