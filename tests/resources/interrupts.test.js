import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { Container, requestAll, Resource, Store } from "@tickless/sim";
import { scene, thrownBy } from "../helpers.js";

test("an interrupt withdraws a waiting get, directly or through operators", () => {
  for (const wrap of [(_, get) => get, (env, get) => env.allOf([env.anyOf([get])])]) {
    const { env, log, say, at, from, attempt } = scene();
    const store = new Store(env);
    const waiter = from(0, () => attempt(wrap(env, store.get())));
    at(2, () => waiter.interrupt("x"));
    at(3, () => store.put("item"));
    from(4, function* () {
      say(yield store.get());
    });
    env.run();
    assert.deepEqual(log, ["2 interrupt x", "4 item"]);
  }
});

test("a claim that is kept, or has another waiter, outlasts an interrupt", () => {
  const { env, at, attempt } = scene();
  const store = new Store(env);
  const [kept, shared] = [store.get({ keep: true }), store.get()];
  const sharedOperator = env.allOf([store.get()]);
  const waiters = [kept, shared, sharedOperator].map((event) => env.process(attempt(event)));
  env.process(attempt(shared));
  env.process(attempt(sharedOperator));
  at(1, () => waiters.forEach((waiter) => waiter.interrupt()));
  env.run();
  assert.equal(store.queueLength, 3);
});

test("an interrupt leaves what a finished anyOf let go on", () => {
  const { env, at, attempt } = scene();
  const store = new Store(env);
  const waiter = env.process(
    attempt(env.allOf([env.anyOf([store.get(), env.timeout(1)]), env.event()])),
  );
  at(2, () => waiter.interrupt());
  env.run();
  assert.equal(store.queueLength, 1);
});

/** A process that is granted an item and interrupted twice in one step at time 1. */
function grantedAndInterrupted(wrap, afterwards) {
  const s = scene();
  const store = new Store(s.env);
  const process = s.env.process(function* () {
    const got = yield wrap(s.env, store.get());
    s.say(got.value ?? got);
    yield* afterwards(s);
  });
  s.at(1, () => [store.tryPut("item"), process.interrupt("a"), process.interrupt("b")]);
  s.env.run();
  return s.log;
}

test("a grant is delivered first, and the interrupts at the next yields", () => {
  for (const wrap of [(_, get) => get, (env, get) => env.firstOf({ get, late: env.timeout(9) })]) {
    const log = grantedAndInterrupted(wrap, function* ({ env, attempt, say }) {
      for (let i = 0; i < 3; i++) yield* attempt(env.timeout(5));
      say("done");
    });
    assert.deepEqual(log, ["1 item", "1 interrupt a", "1 interrupt b", "6 done"]);
  }
});

test("a claim granted by the yield that takes a held interrupt is undone", () => {
  let store, desk;
  const log = grantedAndInterrupted((_, get) => get, function* ({ env, attempt }) {
    [store, desk] = [new Store(env, { items: [1, 2] }), new Resource(env)];
    yield* attempt(store.get());
    yield* attempt(env.firstOf({ unit: desk.request() }));
  });
  assert.deepEqual([log.length, store.items, desk.count], [3, [1, 2], 0]);
});

test("a held interrupt waits for a grant that cannot be undone", () => {
  const log = grantedAndInterrupted((_, get) => get, function* ({ env, attempt, say }) {
    const store = new Store(env, { capacity: 1, items: ["old"] });
    const get = store.get();
    store.put("new");
    say(yield get);
    yield* attempt(env.timeout(1));
  });
  assert.deepEqual(log, ["1 item", "1 old", "1 interrupt a"]);
});

test("under anyOf, a grant that the process did not stay for remains with the claim", () => {
  const { env, log, at, attempt } = scene();
  const store = new Store(env);
  const get = store.get();
  const process = env.process(attempt(env.anyOf([get])));
  at(1, () => [store.tryPut("item"), process.interrupt("x")]);
  env.run();
  assert.deepEqual([log, get.value, store.size], [["1 interrupt x"], "item", 0]);
});

test("an eviction takes an undelivered grant away, and is thrown at once", () => {
  for (
    const ask of [
      (_, crane) => crane.request({ priority: 5 }),
      (env, crane) => env.firstOf({ unit: crane.request({ priority: 5 }) }),
      (_, crane, room) => requestAll([crane, room], { priority: 5 }),
    ]
  ) {
    const { env, log, say, at, attempt } = scene();
    const [crane, room] = [new Resource(env, { capacity: 0, preemptive: true }), new Resource(env)];
    const claim = env.process(function* () {
      const asked = ask(env, crane, room);
      say(typeof (yield* attempt(asked)));
      return asked;
    });
    at(1, () => [crane.capacity = 1, crane.request()]);
    assert.equal(env.run(claim).state, "cancelled");
    assert.deepEqual([log, crane.count, room.count], [["1 evicted", "1 undefined"], 1, 0]);
  }
});

test("an eviction between a race's grant and its delivery is thrown at once", () => {
  const { env, log, attempt } = scene();
  const [crane, room] = [new Resource(env, { preemptive: true }), new Resource(env)];
  env.process(function* () {
    const both = requestAll([crane, room], { priority: 5 });
    env.timeout(0).addCallback(() => crane.request());
    yield* attempt(env.firstOf({ both }));
  });
  env.run();
  assert.deepEqual([log, room.count], [["0 evicted"], 0]);
});

test("a large get that gives up lets a small one through", () => {
  const { env, from } = scene();
  const tank = new Container(env, { level: 5 });
  env.firstOf({ fuel: tank.get(8), bored: env.timeout(3) });
  const small = from(1, () => tank.get(2));
  assert.deepEqual([env.run(small), env.now, tank.level], [2, 3, 3]);
});

test("an interrupt that withdraws a large get serves those behind it at once", () => {
  const { env, at, attempt } = scene();
  const tank = new Container(env, { level: 5 });
  const large = env.process(attempt(tank.get(8)));
  const small = tank.get(2);
  at(1, () => large.interrupt());
  env.run();
  assert.equal(small.value, 2);
});

test("an uncaught eviction says from what, and prints briefly", () => {
  const { env, at, from } = scene();
  const crane = new Resource(env, { name: "crane", preemptive: true });
  from(0, function* () {
    yield crane.request();
    yield env.timeout(9);
  }, "job");
  at(1, () => crane.capacity = 0);
  const printed = inspect(thrownBy(() => env.run()));
  assert.match(printed, /eviction from a unit of "crane" in process "job" at time 1/);
  assert.ok(
    printed.length < 400 && inspect(env.timeout(1)) === "[a timeout at 2, scheduled]",
    printed,
  );
});
