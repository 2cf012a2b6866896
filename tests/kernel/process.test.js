import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { Environment, Interrupt } from "@tickless/sim";
import { scene, thrownBy } from "../helpers.js";

test("a process is an event whose value is its result", () => {
  const env = new Environment();
  const nap = env.timeout(2, 20);
  const process = env.process(function* adder() {
    assert.equal(env.activeProcess, process);
    return (yield nap) + (yield* nap) + (yield* env.timeout(1, 2));
  });
  env.run(1);
  assert.deepEqual([process.name, process.isAlive, env.activeProcess], ["adder", true, undefined]);
  assert.equal(process.target, nap);
  assert.equal(env.run(process), 42);
  assert.deepEqual([process.isAlive, process.target, env.now], [false, undefined, 3]);
  assert.deepEqual([process.interrupt(), env.activeProcess], [false, undefined]);
  assert.equal(env.process((function* () {})()).name, "#2");
  for (const verb of ["succeed", "fail", "cancel"]) {
    assert.throws(() => process[verb](), /interrupt/);
  }
});

test("yielding a processed event a million times needs no stack", () => {
  const env = new Environment();
  const done = env.timeout(0, 1);
  const sum = env.process(function* () {
    let total = 0;
    for (let i = 0; i < 1e6; i++) total += yield done;
    return total;
  });
  assert.equal(env.run(sum), 1e6);
});

test("two interrupts in one instant arrive in order, and the next wait is whole", () => {
  const { env, log, say, at, attempt } = scene();
  const sleeper = env.process(function* () {
    for (let i = 0; i < 3; i++) yield* attempt(env.timeout(10));
    say("rested");
  });
  at(2, () => assert.ok(["a", "b"].every((cause) => sleeper.interrupt(cause))));
  env.run();
  assert.deepEqual(log, ["2 interrupt a", "2 interrupt b", "12 rested"]);
});

test("an interrupt passes through yield*, and leaves the timeout to be yielded again", () => {
  const { env, from } = scene();
  const sleeper = from(0, function* () {
    const nap = env.timeout(10);
    try {
      yield* nap;
    } catch (error) {
      yield nap;
      return error;
    }
  });
  const waker = from(4, function* () {
    yield env.timeout(0, sleeper.interrupt("up"));
  });
  const error = env.run(sleeper);
  assert.ok(error instanceof Interrupt && error instanceof Error);
  assert.deepEqual([error.cause, error.by === waker, env.now], ["up", true, 10]);
});

test("an uncaught interrupt says who did not catch it", () => {
  const { env, from, at } = scene();
  const sleeper = from(9, function* () {}, "sleeper");
  at(2, () => sleeper.interrupt());
  assert.match(inspect(thrownBy(() => env.run())), /Nothing caught.*"sleeper" at time 2/);
});

test("an interrupt that meets a cancelled wait comes alone", () => {
  const { env, log, say, at, attempt } = scene();
  const nap = env.timeout(5);
  const sleeper = env.process(function* () {
    yield* attempt(nap);
    yield env.timeout(1);
    say("done");
  });
  at(1, () => sleeper.interrupt("x") && nap.cancel());
  env.run();
  assert.deepEqual(log, ["1 interrupt x", "2 done"]);
});

test("a bad yield is thrown into the process, with its cure", () => {
  for (
    const [bad, message] of [
      [() => (function* () {})(), /it is a generator, not an event; use yield\*/],
      [() => Promise.resolve(), /it is a promise/],
      [() => 5, /use env.timeout\(5\)/],
      [() => undefined, /it is undefined, expected an event/],
      [() => new Environment().timeout(1), /another environment/],
      [(env) => env.activeProcess, /its own end/],
      [(env) => env.activeProcess.interrupt(), /cannot interrupt itself/],
    ]
  ) {
    const env = new Environment();
    env.process(function* () {
      yield bad(env);
    });
    assert.throws(() => env.run(), message);
  }
});

test("the end of a run unwinds nothing", () => {
  const { env, log, say } = scene();
  env.process(function* () {
    try {
      yield env.event();
    } finally {
      say("unwound");
    }
  });
  env.run();
  assert.deepEqual(log, []);
});
