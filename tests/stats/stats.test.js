import assert from "node:assert/strict";
import { test } from "node:test";
import { Container, Environment, Level, Random, requestAll, Resource } from "@tickless/sim";
import { Store, Tally, Watch } from "@tickless/sim";
import { scene } from "../helpers.js";

function tallyOf(values) {
  const tally = new Tally();
  for (const value of values) tally.record(value);
  return tally;
}

const figures = ({ mean, variance, min, max }) => [mean, variance, min, max];
const queueOf = (
  watch,
) => [watch.served, watch.gaveUp, watch.stillWaiting, watch.wait.mean, watch.queueLength];

test("a tally is stable far from 0, and has no data once reset", () => {
  const tally = tallyOf([4, 7, 13, 16].map((x) => 1e12 + x));
  assert.deepEqual(figures(tally), [1e12 + 10, 30, 1e12 + 4, 1e12 + 16]);
  tally.reset();
  assert.deepEqual(
    [...figures(tally), tally.quantile(0.5), tally.quantile(1)],
    Array(6).fill(null),
  );
  assert.deepEqual([tally.count, tally.histogram(), tallyOf([1]).variance], [0, [], null]);
  assert.throws(() => tally.record(NaN), /the value is NaN/);
  assert.throws(() => tally.quantile(95), /such as 0.95/);
});

test("quantiles are within 1% over many magnitudes and both signs", () => {
  const random = new Random(1);
  const [size, sign] = [random.lognormal({ mu: 0, sigma: 9 }), random.integer({ min: -1, max: 1 })];
  const values = Array.from({ length: 50_000 }, () => size() * sign());
  const tally = tallyOf(values);
  values.sort((a, b) => a - b);
  for (let percent = 0; percent <= 100; percent++) {
    const exact = values[Math.max(percent * 500 - 1, 0)];
    assert.ok(
      Math.abs(tally.quantile(percent / 100) - exact) <= 0.01 * Math.abs(exact),
      `${percent}`,
    );
  }
  assert.equal(tallyOf(Array.from({ length: 100 }, (_, i) => i + 1)).quantile(0.07), 7);
});

test("a histogram counts by ranges", () => {
  const tally = tallyOf([0, 1, 2, 2, 5, 6]);
  assert.deepEqual(tally.histogram({ bins: 3 }), [
    { from: 0, to: 2, count: 2 },
    { from: 2, to: 4, count: 2 },
    { from: 4, to: 6, count: 2 },
  ]);
  assert.deepEqual(tally.histogram({ bins: 1, min: 1, max: 4 }), [{ from: 1, to: 4, count: 3 }]);
  assert.deepEqual(tallyOf([3, 3]).histogram(), [{ from: 3, to: 3, count: 2 }]);
  assert.throws(() => tally.histogram({ min: 2, max: 1 }), /at least min/);
});

test("a level weighs by time, and reading it changes nothing", () => {
  const env = new Environment();
  const level = new Level(env, 9);
  assert.deepEqual([level.mean, level.variance, level.quantile(0.5)], [null, null, null]);
  level.set(4);
  env.run(10);
  level.reset();
  env.run(12);
  assert.deepEqual(figures(level), [4, 0, 4, 4]);
  level.add(-4);
  env.run(20);
  for (let reading = 0; reading < 2; reading++) {
    assert.deepEqual(figures(level).map((x) => +x.toFixed(12)), [0.8, 2.56, 0, 4]);
    assert.deepEqual([level.quantile(0.8), level.quantile(0.81), level.value], [0, 4, 0]);
    assert.deepEqual(level.histogram({ bins: 2 }).map(({ count }) => count), [8, 2]);
  }
  assert.throws(() => level.set("1"), /the value is "1"/);
  assert.throws(() => new Level(0), /an Environment/);
});

test("utilization is busy time over capacity time", () => {
  const env = new Environment();
  const desk = new Resource(env, { preemptive: true });
  const watch = new Watch(desk);
  desk.follow([{ from: 10, capacity: 0 }, { from: 20, capacity: 4 }]);
  env.process(desk.use(100));
  env.run(30);
  assert.deepEqual([watch.utilization, watch.inUse, watch.served], [0.4, 20 / 30, 1]);
  watch.reset();
  assert.equal(watch.utilization, null);
  env.run(34);
  assert.deepEqual([watch.utilization, watch.queueLength, watch.served], [0.25, 0, 0]);
});

test("those who still wait are counted, and are not in the mean wait", () => {
  const { env, at } = scene();
  const desk = new Resource(env, { capacity: 0 });
  desk.request();
  const watch = new Watch(desk);
  at(6, () => desk.request());
  env.run(12);
  assert.deepEqual([...queueOf(watch), watch.utilization], [0, 0, 2, null, 1.5, null]);
});

test("giving up counts, an undone grant does not, and requestAll counts on each resource", () => {
  const { env } = scene();
  const [desk, room] = [new Resource(env), new Resource(env, { capacity: Infinity })];
  const [watch, roomWatch] = [new Watch(desk), new Watch(room)];
  env.firstOf({ other: new Resource(env).request(), undone: desk.request() });
  env.process(desk.use(4));
  env.run(1);
  env.firstOf({ unit: desk.request(), bored: env.timeout(2) });
  requestAll([desk, room]);
  env.run(10);
  assert.deepEqual(queueOf(watch), [2, 1, 0, 1.5, 0.5]);
  assert.deepEqual([...queueOf(roomWatch), roomWatch.utilization], [1, 0, 0, 3, 0.3, null]);
});

test("a store or container has figures for its gets and for its puts", () => {
  for (const Kind of [Store, Container]) {
    const { env, at } = scene();
    const box = new Kind(env, { capacity: 1 });
    const watch = new Watch(box);
    const get = () => Kind === Store ? box.get() : box.get(1);
    get();
    at(2, () => box.put(1));
    at(4, () => [box.put(1), box.put(1), box.put(1)]);
    at(8, get);
    env.run(10);
    assert.deepEqual([watch.utilization, ...queueOf(watch)], [0.6, 2, 0, 0, 1, 0.2]);
    assert.deepEqual(queueOf(watch.puts), [3, 0, 1, 4 / 3, 1]);
  }
  assert.throws(() => new Watch({}), /a Resource, Store or Container/);
});

test("tryPut and tryGet show in the utilization", () => {
  const { env, at } = scene();
  const store = new Store(env, { capacity: 2 });
  const watch = new Watch(store);
  store.tryPut(1);
  at(4, () => store.tryGet());
  env.run(10);
  assert.equal(watch.utilization, 0.2);
});
