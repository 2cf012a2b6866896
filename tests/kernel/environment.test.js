import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { Environment, HeapScheduler, Resource, Store } from "@tickless/sim";
import { scene, survivors, thrownBy } from "../helpers.js";

test("events go by time, then starts and interrupts, then priority, then scheduling", () => {
  const { env, log, say, attempt } = scene();
  const note = (event, text) => event.addCallback(() => say(text));
  const sleeper = env.process(attempt(env.timeout(9)));
  note(env.timeout(1, null, { priority: 1 }), "late");
  env.timeout(1).addCallback(() => {
    note(env.timeout(0), "zero");
    note(env.event().succeed(null, { priority: 1 }), "later");
    note(env.event().succeed(), "plain");
    note(env.event().succeed(null, { priority: -1 }), "pushy");
    env.process(function* () {
      say("start");
      yield env.timeout(Infinity);
    });
    sleeper.interrupt("now");
  });
  note(env.timeout(1), "second");
  note(env.timeout(1, null, { priority: -1 }), "early");
  env.run();
  const order = "early,start,interrupt now,pushy,second,zero,plain,late,later";
  assert.deepEqual(log, order.split(",").map((text) => `1 ${text}`));
});

test("a negative priority overtakes the lane after the lane has begun to move", () => {
  const { env, log, say } = scene();
  env.timeout(0).addCallback(() => env.timeout(0, 0, { priority: -1 }).addCallback(() => say("a")));
  env.timeout(0).addCallback(() => say("b"));
  env.run();
  assert.deepEqual(log, ["0 a", "0 b"]);
});

test("no event is dropped when many with a priority overtake a waiting lane", () => {
  const { env } = scene();
  let fired = 0;
  env.timeout(0).addCallback(() => fired++);
  for (let i = 0; i < 600; i++) env.timeout(0, i, { priority: -1 }).addCallback(() => fired++);
  env.run();
  assert.equal(fired, 601);
});

test("run(time) leaves events at that time, and run(now) does nothing", () => {
  const { env, log, say, at } = scene({ initialTime: -2 });
  at(-2, () => say("a"));
  at(3, () => say("b"));
  env.run(-2);
  assert.deepEqual(log, []);
  env.run(3);
  assert.deepEqual([env.now, env.peek(), log], [3, 3, ["-2 a"]]);
  env.run(Infinity);
  assert.deepEqual([env.now, env.peek(), log.length], [3, Infinity, 2]);
});

test("run(event) returns its value, also when it is long processed", () => {
  const env = new Environment();
  const first = env.timeout(2, "first");
  env.timeout(2);
  env.timeout(5);
  assert.equal(env.run(first), "first");
  assert.equal(env.run(first), "first");
  assert.deepEqual([env.now, env.peek()], [2, 2]);
  const failure = new Error("no");
  assert.equal(thrownBy(() => env.run(env.event().fail(failure))), failure);
  env.run();
  assert.equal(env.now, 5);
});

test("step takes one event, and stop ends a run resumably", () => {
  const { env, log, say, at } = scene();
  at(1, () => say("a"));
  at(2, () => env.stop());
  at(2, () => say("b"));
  assert.equal(env.step(), true);
  env.run(10);
  assert.deepEqual([env.now, log], [2, ["1 a"]]);
  env.run(10);
  assert.deepEqual([env.now, log, env.step()], [10, ["1 a", "2 b"], false]);
});

test("an event that ended an earlier run does not end a later one", () => {
  const { env, at } = scene();
  at(1, () => env.stop());
  assert.equal(env.run(env.timeout(5, "x")), undefined);
  env.run(9);
  assert.equal(env.now, 9);
});

test("an endless timeout never fires, and keeps no run going", () => {
  const env = new Environment();
  const never = env.timeout(Infinity);
  env.run();
  assert.deepEqual([env.now, never.state, never.cancel()], [0, "scheduled", true]);
});

test("an event is idle, scheduled and processed, and calls back in order", () => {
  const { env, log, say } = scene();
  const event = env.event();
  const [a, b, c] = ["a", "b", "c"].map((name) => (e) => say(name + e.value));
  for (const callback of [a, b, c]) event.addCallback(callback);
  assert.deepEqual([event.removeCallback(a), event.removeCallback(a)], [true, false]);
  event.addCallback(b);
  assert.deepEqual([event.state, event.ok], ["idle", undefined]);
  assert.deepEqual([event.succeed(7).state, event.ok], ["scheduled", true]);
  assert.throws(() => event.fail(new Error()), /already scheduled/);
  env.run();
  assert.deepEqual([event.state, event.cancel(), log], ["processed", false, [
    "0 b7",
    "0 c7",
    "0 b7",
  ]]);
  assert.throws(() => event.addCallback(a), /already processed/);
});

test("a cancelled event never fires or moves the clock, and its waiter is told", () => {
  const { env, log, say, at, from } = scene();
  const late = env.timeout(50);
  for (const event of [env.timeout(0), env.event().succeed(1, { priority: 1 })]) {
    event.addCallback(() => say("fired"));
    event.cancel();
  }
  for (const start of [0, 0, 3]) {
    from(start, function* () {
      try {
        yield late;
      } catch (error) {
        say(/timeout at 50: it was cancelled.*keep: true/.test(error.message));
      }
    });
  }
  at(2, () => late.cancel());
  env.run();
  assert.deepEqual([env.now, late.ok, log], [3, undefined, ["2 true", "2 true", "3 true"]]);
});

test("peek and step pass over an event cancelled in the lane", () => {
  const env = new Environment();
  env.timeout(0).cancel();
  assert.equal(env.peek(), Infinity);
  env.timeout(0).cancel();
  assert.equal(env.step(), false);
});

test("cancelled timeouts and idle stores do not stay in memory", async () => {
  const env = new Environment();
  for (let i = 0; i < 100; i++) env.timeout(i);
  const make = (i) => {
    const [timeout, store] = [env.timeout(1e6 + i), new Store(env)];
    timeout.cancel();
    store.get().cancel();
    return [new WeakRef(timeout), new WeakRef(store)];
  };
  assert.ok(await survivors(Array.from({ length: 2000 }, (_, i) => make(i)).flat()) < 100);
  assert.equal(env.peek(), 0);
});

test("a failure that nobody receives comes out of run, with where it began", () => {
  const { env, from } = scene();
  const failure = new RangeError("boom");
  const child = from(3, function* () {
    yield env.timeout(0);
    throw failure;
  }, "child");
  from(0, function* () {
    yield child;
  }, "parent");
  env.timeout(8);
  assert.equal(thrownBy(() => env.run()), failure);
  assert.equal(failure.message, "boom");
  assert.match(inspect(failure), /in process "child" at time 3/);
  env.run();
  assert.equal(env.now, 8);
});

test("a callback that throws skips no other waiter, and each error comes out", () => {
  const { env, log, say } = scene();
  const event = env.timeout(1);
  for (const text of ["one", "two"]) {
    event.addCallback(() => {
      throw text;
    });
  }
  event.addCallback(() => say("called"));
  assert.equal(thrownBy(() => env.step()), "one");
  assert.deepEqual(log, ["1 called"]);
  assert.equal(thrownBy(() => env.run()), "two");
  env.run();
});

test("a callback takes over a failure only by defusing it", () => {
  const env = new Environment();
  env.event().fail(new Error("taken")).addCallback((event) => event.defuse());
  env.event().fail(new Error("seen")).addCallback((event) => assert.equal(event.ok, false));
  assert.throws(() => env.run(), /seen/);
});

test("misuse throws at the call, with cause and cure", () => {
  const env = new Environment({ initialTime: 5 });
  const cancelled = env.event();
  cancelled.cancel();
  const used = new HeapScheduler();
  new Environment({ scheduler: used }).timeout(1);
  for (
    const [misuse, message] of [
      [() => env.timeout(-1), /Cannot create timeout: delay is -1, expected 0 or more$/],
      [() => env.timeout(NaN), /delay is NaN, expected 0 or more/],
      [() => env.timeout("3"), /delay is "3", expected a number/],
      [() => env.timeout(), /delay is undefined/],
      [() => env.timeout(1, 0, { priority: NaN }), /priority is NaN/],
      [() => env.run(4), /time is 4, expected a number no earlier than now, which is 5/],
      [() => env.run(NaN), /time is NaN/],
      [() => env.run(env.event()), /can no longer happen. Trigger it/],
      [() => env.run(cancelled), /it was cancelled/],
      [() => env.run(env.timeout(Infinity)), /can never happen/],
      [() => env.run(new Environment().timeout(1)), /another environment/],
      [() => env.process(async () => await 1), /it is async.*function\*/],
      [() => env.process(async function* () {}), /it is async/],
      [() => env.process(() => 1), /it is 1, expected a generator/],
      [() => env.event().addCallback(), /callback is undefined, expected a function/],
      [() => new Environment({ initialTime: NaN }), /initialTime is NaN/],
      [() => new Environment(5), /options is 5, expected an object/],
      [() => new Environment({ scheduler: HeapScheduler }), /new HeapScheduler\(\)/],
      [() => new Environment({ scheduler: used }), /an empty one/],
    ]
  ) assert.throws(misuse, message);
  env.timeout(1).addCallback(() => env.run());
  assert.throws(() => env.run(), /already running/);
});

test("run(event) throws as soon as that event is cancelled", () => {
  const { env, at } = scene();
  const goal = env.timeout(9);
  at(1, () => goal.cancel());
  env.timeout(20);
  assert.throws(() => env.run(goal), /it was cancelled/);
  assert.equal(env.now, 1);
});

test("an error that a process throws anew is placed there, not where it was first seen", () => {
  const { env, from } = scene();
  const failure = new Error("reused");
  const first = from(1, () => assert.fail(failure), "first");
  first.defuse();
  from(2, function* () {
    try {
      yield env.event().fail(new Error("other"));
    } catch {
      throw failure;
    }
  }, "second");
  assert.match(inspect(thrownBy(() => env.run())), /in process "second" at time 2/);
});

test("a timeout that has fired, and a resource that is free, hold on to no process", async () => {
  const env = new Environment();
  const [timeout, desk] = [env.timeout(1), new Resource(env, { capacity: 50 })];
  const references = Array.from({ length: 50 }, () =>
    new WeakRef(env.process(function* () {
      yield timeout;
      yield* desk.use(1);
    })));
  env.run();
  assert.ok(await survivors(references) <= 2 && timeout.ok && desk.count === 0);
});

test("an event that is cancelled or processed lets go of its callbacks", () => {
  for (const end of ["cancel", "succeed"]) {
    const env = new Environment();
    const [event, callback] = [env.event(), () => {}];
    event.addCallback(callback);
    event[end]();
    env.run();
    assert.equal(event.removeCallback(callback), false);
  }
});
