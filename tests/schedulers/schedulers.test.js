import assert from "node:assert/strict";
import { test } from "node:test";
import {
  BucketScheduler,
  Environment,
  HeapScheduler,
  precedes,
  Random,
  SortedListScheduler,
} from "@tickless/sim";
import { checkScheduler } from "@tickless/sim/testing";
import { survivors } from "../helpers.js";
import { slow } from "../slow.js";

for (const Scheduler of [BucketScheduler, HeapScheduler, SortedListScheduler]) {
  test(`${Scheduler.name} agrees with a plain list on random operations`, () => {
    for (const seed of [1, 2, 3]) checkScheduler(() => new Scheduler(), { seed });
  });
}

const { prng } = new Random(1);
const GAPS = {
  even: () => prng(),
  skewed: () => 2 ** (60 * prng() - 40),
  bursty: () => (prng() < 0.01 ? 1e6 : 1e-6) * prng(),
  equal: () => 0,
  whole: () => Math.floor(3 * prng()),
  tiny: () => Number.MIN_VALUE * Math.floor(3 * prng()),
};

/** Fills, churns and empties a scheduler, and counts how often it reads an item's time. */
function readsPerItem(size, gap) {
  const scheduler = new BucketScheduler();
  let [reads, sequence, last] = [0, 0, undefined];
  class Item {
    rank = 0;
    sequence = sequence++;
    slot = 0;
    previous = null;
    next = null;
    due = (last?.due ?? 0) + gap();
    get time() {
      reads++;
      return this.due;
    }
  }
  for (let i = 0; i < size; i++) scheduler.schedule(new Item());
  for (let i = 0; i < 4 * size; i++) {
    const [item, counted] = [scheduler.takeFirst(), reads];
    assert.ok(last === undefined || precedes(last, item));
    [last, reads] = [item, counted];
    if (i >= 3 * size) continue;
    const cancelled = new Item();
    scheduler.schedule(cancelled);
    scheduler.schedule(new Item());
    scheduler.unschedule(cancelled);
  }
  assert.equal(scheduler.readFirst(), undefined);
  return reads / sequence;
}

for (const [name, gap] of Object.entries(GAPS)) {
  slow(`the bucket scheduler's work grows at most as log n on ${name} times`, () => {
    // From 500 to 32,000, log n grows 1.7 times, and n 64 times.
    const growth = readsPerItem(32_000, gap) / readsPerItem(500, gap);
    assert.ok(growth < (name === "even" ? 1.3 : 2.5), `${growth}`);
  });
}

test("the bucket scheduler lets go of the items that it has given out", async () => {
  const scheduler = new BucketScheduler();
  const links = { slot: 0, previous: null, next: null };
  for (let i = 0; i < 4000; i++) {
    scheduler.schedule({ time: prng(), rank: 0, sequence: i, ...links });
  }
  for (let i = 0; i < 50; i++) {
    scheduler.schedule({ time: 2, rank: 0, sequence: 4000 + i, ...links });
    scheduler.takeFirst();
  }
  const taken = Array.from({ length: 1000 }, () => new WeakRef(scheduler.takeFirst()));
  assert.ok(await survivors(taken) <= 2 && scheduler.readFirst());
});

test("models that stay near the size at which buckets begin run as they do on a heap", () => {
  function play(scheduler, size, gaps) {
    const [env, random, log] = [new Environment({ scheduler }), new Random(size), []];
    const gap = () => gaps[Math.floor(random.prng() * gaps.length)];
    for (let id = 0; id < size; id++) {
      env.process(function* () {
        for (let turn = 0; turn < 1000 + 100 * id; turn++) {
          const spare = env.timeout(gap(), undefined, { priority: id % 2 });
          yield env.timeout(gap());
          spare.cancel();
          log.push(id, env.now);
        }
      });
    }
    env.run(500);
    env.run();
    return log;
  }
  for (const size of [9, 12, 15, 16, 20]) {
    for (const gaps of [[1], [0, 1, 2], [0.01, 0.3, 0.7, 1.1, 40]]) {
      const expected = play(new HeapScheduler(), size, gaps);
      assert.deepEqual(play(new BucketScheduler(), size, gaps), expected);
    }
  }
});
