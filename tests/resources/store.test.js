import assert from "node:assert/strict";
import { test } from "node:test";
import { Barrier, Container, Environment, Random, State, Store } from "@tickless/sim";
import { scene, survivors } from "../helpers.js";

const drain = (store) => Array.from({ length: store.size }, () => store.tryGet().value);

test("items leave first in, last in, or by a stable comparator", () => {
  const env = new Environment();
  const items = ["2a", "1b", "3c", "2d", "1e", "2f"];
  for (
    const [order, expected] of [
      ["fifo", "2a 1b 3c 2d 1e 2f"],
      ["lifo", "2f 1e 2d 3c 1b 2a"],
      [(a, b) => a[0] - b[0], "1b 1e 2a 2d 2f 3c"],
      [() => 0, "2a 1b 3c 2d 1e 2f"],
    ]
  ) {
    assert.equal(new Store(env, { order, items }).items.join(" "), expected);
    assert.equal(drain(new Store(env, { order, items })).join(" "), expected);
  }
});

test("undefined is an item, and a full store makes puts wait by priority", () => {
  const env = new Environment();
  const store = new Store(env, { capacity: 1, items: [undefined] });
  store.put("late");
  store.put("urgent", { priority: -1 });
  assert.deepEqual([store.tryPut("x"), store.queueLength], [false, 2]);
  assert.deepEqual([1, 2, 3, 4].map(() => store.tryGet()), [
    { value: undefined },
    { value: "urgent" },
    { value: "late" },
    undefined,
  ]);
});

test("tryGet and tryPut overtake no waiter that could be served", () => {
  const env = new Environment();
  const store = new Store(env, { capacity: 1 });
  const get = store.get();
  store.put(1);
  assert.deepEqual([store.tryGet(), get.value], [undefined, 1]);
  store.put(2);
  store.put(3);
  store.get();
  assert.deepEqual([store.tryPut(4), store.items], [false, [3]]);
  assert.deepEqual([store.tryGet({ filter: (x) => x > 3 }), store.tryGet({ filter: Boolean })], [
    undefined,
    { value: 3 },
  ]);
});

test("a filter sees each item once, until a recheck", () => {
  const env = new Environment();
  const store = new Store(env, { order: (a, b) => a.rank - b.rank });
  let calls = 0;
  const filter = (item) => ++calls && item.ready;
  const gets = Array.from({ length: 100 }, () => store.get({ filter }));
  for (let rank = 0; rank < 100; rank++) env.run(store.put({ rank, ready: false }));
  assert.equal(calls, 10_000);
  store.get({ filter });
  assert.equal(calls, 10_100);

  const [first, second, third] = store.items;
  Object.assign(first, { ready: true });
  Object.assign(second, { ready: true, rank: -1 });
  third.rank = 500;
  store.recheck();
  assert.ok(gets[0].value === second && gets[1].value === first && store.items.at(-1) === third);
});

test("filtered and plain gets share one order, and a filter blocks nobody", () => {
  const env = new Environment();
  const store = new Store(env);
  const even = { filter: (x) => x % 2 === 0 };
  const gets = [
    store.get(even),
    store.get(),
    store.get(even),
    store.get(),
    store.get({ ...even, priority: -1 }),
  ];
  for (const item of [1, 2, 4, 6, 8]) env.run(store.put(item));
  assert.deepEqual(gets.map(({ value }) => value), [4, 1, 6, 8, 2]);
});

test("a race of filtered gets on one store takes one item", () => {
  const env = new Environment();
  const store = new Store(env);
  const is = (wanted) => store.get({ filter: (item) => item === wanted });
  const race = env.firstOf({ a: is("a"), b: is("b"), c: is("c") });
  const other = is("c");
  for (const item of "bc") store.put(item);
  env.run();
  assert.deepEqual([race.value.key, other.value, store.queueLength], ["b", "c", 0]);
});

test("a filter or comparator that throws loses no item", () => {
  const env = new Environment();
  const store = new Store(env, { order: (a, b) => a.x.y - b.x.y });
  const get = store.get({ filter: (item) => item.x.y });
  store.put({});
  assert.throws(() => env.run(get), TypeError);
  store.put({});
  assert.throws(() => env.run(), TypeError);
  assert.deepEqual([store.size, store.queueLength], [2, 0]);
  const other = new Environment();
  new Store(other, { order: (a, b) => a > b, items: [1, 2] });
  assert.throws(() => other.run(), /a number such as a - b/);
});

function batches(arrivals, options, meddle = () => {}) {
  const s = scene();
  const store = new Store(s.env);
  for (const time of arrivals) s.at(time, () => store.put(time));
  s.env.process(function* () {
    while (true) s.say(yield store.getBatch(options));
  });
  meddle(s, store);
  s.env.run();
  return [...s.log, s.env.now];
}

test("a batch leaves when full, or maxWait after its first item", () => {
  assert.deepEqual(batches([0, 1, 2, 3], { size: 3, maxWait: 5 }), ["2 0,1,2", "8 3", 8]);
  assert.deepEqual(batches([0, 1, 2], { size: 3, maxWait: 5 }), ["2 0,1,2", 2]);
  assert.deepEqual(batches([1, 1, 4], { size: 3, maxWait: 0 }), ["1 1,1", "4 4", 4]);
  assert.deepEqual(batches([1, 2, 3], { size: 2 }), ["2 1,2", 3]);
});

test("a batch's wait begins anew when others take every item", () => {
  const steal = ({ at }, store) => at(2, () => store.get({ priority: -1 }));
  assert.deepEqual(batches([1, 4], { size: 3, maxWait: 5 }, steal), ["9 4", 9]);
});

test("a batch makes room for as many puts as it took", () => {
  const env = new Environment();
  const store = new Store(env, { capacity: 3, items: [1, 2, 3] });
  for (const item of [4, 5, 6]) store.put(item);
  const both = env.process(function* () {
    return [yield store.getBatch({ size: 3 }), yield store.getBatch({ size: 3 })];
  });
  assert.deepEqual([env.run(both), env.now], [[[1, 2, 3], [4, 5, 6]], 0]);
});

test("a batch that gives up takes nothing, stops its timer, and lets others through", () => {
  const env = new Environment();
  const store = new Store(env, { items: [1, 2] });
  env.firstOf({ batch: store.getBatch({ size: 3, maxWait: 50 }), bored: env.timeout(1) });
  const behind = [store.get(), store.get()];
  env.run();
  assert.deepEqual([behind.map(({ value }) => value), env.now], [[1, 2], 1]);
});

test("a container serves strictly in order, as many as fit", () => {
  const env = new Environment();
  const tank = new Container(env, { capacity: 10, level: 3 });
  const gets = [tank.get(5), tank.get(1), tank.get(4)];
  assert.equal(tank.level, 3);
  env.run(tank.put(7));
  assert.deepEqual([gets.map(({ value }) => value), tank.level], [[5, 1, 4], 0]);
  tank.put(8);
  {
    using _large = tank.put(3);
    tank.put(2);
    assert.equal(tank.level, 8);
  }
  assert.equal(tank.level, 10);
});

test("a barrier frees all who wait now, and can be used again", () => {
  const { env, log, say, at } = scene();
  const gate = new Barrier(env);
  for (const name of "ab") {
    env.process(function* () {
      while (true) say((yield gate.wait()) ?? name);
    });
  }
  for (const time of [1, 1, 2]) at(time, () => say(gate.release()));
  env.run();
  assert.deepEqual(log, ["1 2", "1 0", "1 a", "1 b", "2 2", "2 a", "2 b"]);
});

test("a state frees those whose predicate passes, however briefly", () => {
  const env = new Environment();
  const level = new State(env, 1);
  const waits = [0, 2, 9].map((least) => level.until((x) => x > least));
  const race = env.firstOf({ a: level.until((x) => x === 5), b: level.until((x) => x === 5) });
  level.until((x) => x === 5 && null.x);
  level.set(5);
  level.set(0);
  assert.throws(() => env.run(), TypeError);
  assert.deepEqual(waits.map(({ value }) => value), [1, 5, undefined]);
  assert.deepEqual([race.value.key, level.value, level.queueLength], ["a", 0, 1]);
});

test("bad input throws at the call", () => {
  const env = new Environment();
  for (
    const [misuse, message] of [
      [() => new Store(env, { capacity: 0 }), /capacity is 0/],
      [() => new Store(env, { capacity: 1, items: [1, 2] }), /room for `items`/],
      [() => new Store(env, { items: 3 }), /items is 3/],
      [() => new Store(env, { order: "random" }), /"fifo", "lifo" or a comparator/],
      [() => new Store(env).get({ filter: 1 }), /filter is 1/],
      [() => new Store(env).get(Boolean), /options is a function/],
      [() => new Store(env).getBatch({ size: 0 }), /size is 0/],
      [() => new Store(env).getBatch({ size: 1, maxWait: -1 }), /maxWait is -1/],
      [() => new Container(env, { capacity: 1, level: 2 }), /at most the capacity/],
      [() => new Container(env).put(-1), /amount is -1/],
      [() => new Container(env).get(NaN), /amount is NaN/],
      [() => new State(env, 0).until(1), /predicate is 1/],
    ]
  ) assert.throws(misuse, message);
});

test("a get that is undone does not restart a batch's wait", () => {
  const race = ({ env, at }, store) =>
    at(
      2,
      () =>
        env.firstOf({
          first: new Store(env, { items: [0] }).get(),
          get: store.get({ priority: -1 }),
        }),
    );
  assert.deepEqual(batches([1], { size: 3, maxWait: 5 }, race), ["6 1", 6]);
});

test("a plain get that is ahead goes before a filter that matches", () => {
  const env = new Environment();
  const store = new Store(env);
  const gets = [store.get(), store.get({ filter: () => true })];
  env.run(store.put("x"));
  assert.deepEqual(gets.map(({ value }) => value), ["x", undefined]);
});

test("a container's undone get serves the get behind it", () => {
  const env = new Environment();
  const tank = new Container(env, { level: 3 });
  const [loser, behind] = [tank.get(3), tank.get(2)];
  env.firstOf({ first: new Store(env, { items: [0] }).get(), loser });
  assert.deepEqual([behind.value, tank.level], [2, 1]);
  assert.throws(
    () => new Container(env, { init: 5 }),
    /"init", expected one of capacity, level, name/,
  );
});

test("beside a filter, a put serves one plain get, and a batch that leaves serves all", () => {
  const env = new Environment();
  const store = new Store(env);
  const [, first, second] = [store.get({ filter: () => false }), store.get(), store.get()];
  env.run([store.put(1), store.put(2)][0]);
  assert.deepEqual([first.state, second.state], ["scheduled", "idle"]);
  const batch = store.getBatch({ size: 3 });
  const behind = [store.get(), store.get()];
  for (const item of [3, 4]) env.run(store.put(item));
  batch.cancel();
  assert.deepEqual(behind.map(({ value }) => value), [3, 4]);
});

test("a wait whose predicate throws is reported as withdrawn", () => {
  const types = [];
  const env = new Environment({ observer: ({ type }) => types.push(type) });
  const state = new State(env, 0);
  state.until((x) => x && null.x);
  state.set(1);
  new Store(env, { items: [1] }).get({ filter: () => null.x });
  assert.deepEqual(types, ["queue", "withdraw", "withdraw"]);
});

test("a barrier that wins a race lets the queue behind the loser move at once", () => {
  const env = new Environment();
  const [gate, tank] = [new Barrier(env), new Container(env, { level: 5 })];
  env.firstOf({ open: gate.wait(), large: tank.get(8) });
  const small = tank.get(2);
  gate.release();
  assert.equal(small.value, 2);
});

test("a store lets go of the batches that have left", async () => {
  const env = new Environment();
  const store = new Store(env, { items: [1] });
  const references = Array.from({ length: 50 }, () => {
    const batch = store.getBatch({ size: 2, maxWait: 9 });
    batch.cancel();
    return new WeakRef(batch);
  });
  assert.ok(await survivors(references) <= 2 && store.size === 1);
});

test("items lists every item, even under a comparator that never says equal", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 200; trial++) {
    const items = Array.from({ length: 8 }, random.integer({ min: 1, max: 4 }));
    const store = new Store(new Environment(), { items, order: (a, b) => a < b ? -1 : 1 });
    assert.deepEqual(store.items, items.toSorted());
  }
});
