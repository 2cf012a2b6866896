import assert from "node:assert/strict";
import { test } from "node:test";
import { Container, Environment, Random, Resource } from "@tickless/sim";

/** The level after each change in turn, or "blocked". */
function levelAfter(options, changes) {
  const env = new Environment();
  const tank = new Container(env, options);
  const process = env.process(function* () {
    for (const change of changes) yield change > 0 ? tank.put(change) : tank.get(-change);
  });
  env.run();
  return process.isAlive ? "blocked" : tank.level;
}

test("rounding blocks no put or get, and leaves a container exactly empty or full", () => {
  assert.equal(levelAfter({ capacity: 1, level: 1 }, [-0.2, -0.1, 0.2, 0.1]), 1);
  assert.equal(levelAfter({ level: 0.3 }, [-0.1, -0.1, -0.1]), 0);
  assert.equal(levelAfter({ level: 1 }, Array(10).fill(-0.1)), 0);
  assert.equal(levelAfter({}, [...Array(10).fill(0.1), -1]), 0);
  assert.equal(levelAfter({ capacity: 0.3 }, [0.1 * 3]), 0.3);
  for (let tenths = 1; tenths < 60; tenths++) {
    for (let level = 0; level < tenths; level++) {
      const options = { capacity: tenths / 10, level: level / 10 };
      assert.equal(levelAfter(options, [options.capacity - options.level]), options.capacity);
    }
  }
});

test("a real shortfall blocks, however small beside the amounts", () => {
  assert.equal(levelAfter({ level: 0.999999 }, [-1]), "blocked");
  assert.equal(levelAfter({ capacity: 1e-9, level: 0.5e-9 }, [0.500001e-9]), "blocked");
  assert.equal(levelAfter({ level: 1e15 }, [-1e15 - 1]), "blocked");
  assert.equal(levelAfter({ level: 1e9 + 0.25 }, [-1e9 - 0.26]), "blocked");
  assert.equal(levelAfter({ level: 1e15 + 1 }, [-1e15, -1.000001]), "blocked");
  assert.equal(levelAfter({}, [1e-30]), 1e-30);
});

test("rounding does not add up over a long run that never meets a bound", () => {
  for (const start of [50, 1e9]) {
    const cents = new Random(1).integer({ min: 1, max: 999 });
    let exact = 100 * start;
    const changes = Array.from({ length: 300_000 }, () => {
      const change = exact > 100 * start ? -cents() : cents();
      exact += change;
      return change / 100;
    });
    assert.equal(levelAfter({ level: start }, [...changes, -exact / 100]), 0);
    assert.equal(levelAfter({ level: start }, [...changes, -exact / 100 * 1.000001]), "blocked");
  }
});

/** When the last of `count` jobs in a row ends, on a shift from 8 to 16. */
function endOf(count, length, options, use) {
  const env = new Environment({ initialTime: options.day * 24 });
  const machine = new Resource(env, { preemptive: options.preemptive });
  machine.follow([{ from: 8, to: 16, capacity: 1 }], { period: 24 });
  env.run(env.process(function* () {
    for (let job = 0; job < count; job++) yield* machine.use(length, use);
  }));
  return env.now - options.day * 24;
}

test("jobs that fill a shift end with it, and the next waits for the next shift", () => {
  for (const day of [0, 1000]) {
    for (const [count, length] of [[24, 1 / 3], [80, 0.1], [56, 1 / 7], [800, 0.01]]) {
      for (const preemptive of [true, false]) {
        assert.equal(endOf(count, length, { day, preemptive }), 16);
        assert.ok(Math.abs(endOf(count + 1, length, { day, preemptive }) - 32 - length) < 1e-9);
      }
      for (const onPreempt of ["restart", "throw"]) {
        assert.equal(endOf(count, length, { day, preemptive: true }, { onPreempt }), 16);
      }
    }
  }
  assert.ok(Math.abs(endOf(1, 8.000008, { day: 0, preemptive: true }) - 32.000008) < 1e-12);
});

test("a job that another evicts at its end, but for rounding, is done", () => {
  const env = new Environment();
  const machine = new Resource(env, { preemptive: true });
  env.timeout(0.3).addCallback(() => env.process(machine.use(5, { priority: -1 })));
  env.run(env.process(function* () {
    yield* machine.use(0.1);
    yield* machine.use(0.2);
  }));
  assert.equal(env.now, 0.3);
});
