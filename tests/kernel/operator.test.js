import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Operator, Store } from "@tickless/sim";
import { scene, survivors } from "../helpers.js";

test("allOf keeps the shape of its operands", () => {
  const env = new Environment();
  const [a, b] = [env.timeout(2, "a"), env.timeout(1, "b")];
  assert.deepEqual(env.run(env.allOf([a, b, a])), ["a", "b", "a"]);
  assert.deepEqual(env.run(env.allOf({ a, b, c: env.timeout(1, 3) })), { a: "a", b: "b", c: 3 });
  assert.deepEqual([env.run(env.allOf([])), env.run(env.anyOf({})), env.now], [[], {}, 3]);
});

test("anyOf gives all that are processed by then, and the rest go on", () => {
  const env = new Environment();
  const [a, b, c] = [env.timeout(1, "a"), env.timeout(1), env.timeout(4)];
  const [record, map] = [env.anyOf({ a, b, c }), env.anyOf([a, c])];
  env.run();
  assert.deepEqual([record.value, env.now], [{ a: "a", b: undefined }, 4]);
  assert.deepEqual([...map.value.values(), map.value.has(a)], ["a", true]);
});

test("an operator takes any condition, whose error fails it", () => {
  const env = new Environment();
  const votes = [1, 2, 3].map((delay) => env.timeout(delay, delay));
  assert.deepEqual([...env.run(new Operator(env, votes, (done) => done >= 2)).values()], [1, 2]);
  assert.throws(() => env.run(new Operator(env, votes, () => null.x)), TypeError);
  assert.equal(new Operator(env, [], () => false).state, "cancelled");
  assert.throws(() => env.allOf(votes).succeed(), /its operands decide/);
});

test("an operand's failure fails an undecided operator, and is not hidden by a decided one", () => {
  for (const make of ["anyOf", "firstOf"]) {
    const env = new Environment();
    assert.throws(() => env.run(env[make]({ a: env.event().fail(new Error("early")) })), /early/);
    env[make]({ a: env.timeout(0), b: env.event().fail(new Error("late")) });
    assert.throws(() => env.run(), /late/);
  }
});

test("an operator that can no longer succeed is cancelled", () => {
  const env = new Environment();
  const [a, b, c] = [env.event(), env.event(), env.event()];
  const operators = [
    env.anyOf([env.allOf([a, b])]),
    new Operator(env, [a, b, c], (done) => done >= 2),
    env.anyOf([a, b, c]),
    env.firstOf({ a, b, c, again: c }),
  ];
  const cancelled = [a, b, c].map((event) => {
    event.cancel();
    return operators.map(({ state }) => +(state === "cancelled")).join("");
  });
  assert.deepEqual(cancelled, ["1000", "1100", "1111"]);
  assert.throws(() => env.allOf([a]), /operand 0: it was cancelled.*keep: true/);
});

test("a process whose allOf is cancelled leaves no claim behind", () => {
  const { env, at } = scene();
  const [store, other] = [new Store(env), env.event()];
  env.process(function* () {
    yield env.allOf([store.get(), other]);
  });
  at(1, () => other.cancel());
  assert.throws(() => env.run(), /cancelled/);
  assert.equal(store.queueLength, 0);
});

test("bad operands are named", () => {
  const env = new Environment();
  assert.throws(() => env.allOf(env.timeout(1)), /an array or a record/);
  assert.throws(() => env.anyOf({ job: (function* () {})() }), /"job".*env.process\(\)/);
  assert.throws(() => env.allOf([new Environment().event()]), /another environment/);
  assert.throws(() => env.firstOf([env.event()]), /a record of one event or more/);
  assert.throws(() => new Operator(env, [], 2), /condition is 2/);
  assert.throws(() => env.firstOf({}), /a record of one event or more/);
});

for (const make of ["anyOf", "firstOf"]) {
  test(`a million ${make} races against one long-lived event leave nothing behind`, async () => {
    const env = new Environment();
    const shutdown = env.event();
    const references = [];
    env.process(function* () {
      for (let i = 0; i < 1e6; i++) {
        const race = env[make]({ shutdown, tick: env.timeout(1) });
        if (i % 1000 === 0) references.push(new WeakRef(race));
        yield race;
      }
    });
    env.run();
    assert.equal(await survivors(references), 0);
    assert.equal(shutdown.state, "idle");
  });
}

test("an interrupted anyOf of a claim is let go of, and can be yielded again", async () => {
  const { env, log, say, at, attempt } = scene();
  const [store, shutdown] = [new Store(env), env.event()];
  const references = [];
  const worker = env.process(function* () {
    let any;
    for (let i = 0; i < 100; i++) {
      references.push(new WeakRef(any = env.anyOf({ shutdown, job: store.get() })));
      yield* attempt(any);
    }
    say(Object.keys(yield any));
  });
  for (let time = 1; time <= 100; time++) at(time, () => worker.interrupt());
  env.run();
  assert.ok(await survivors(references) <= 2);
  shutdown.succeed();
  env.run();
  assert.equal(log.at(-1), "100 shutdown");
});
