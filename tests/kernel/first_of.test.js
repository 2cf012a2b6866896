import assert from "node:assert/strict";
import { test } from "node:test";
import { Barrier, Container, Environment, Resource, Store } from "@tickless/sim";
import { scene } from "../helpers.js";

const stocked = (env, ...items) => new Store(env, { items });

test("losing timeouts are cancelled, unless they are kept or awaited", () => {
  const env = new Environment();
  const race = env.firstOf({ slow: env.timeout(100), quick: env.timeout(1, "won") });
  env.run();
  assert.deepEqual([race.value, env.now], [{ key: "quick", value: "won" }, 1]);

  const [kept, shared, plain] = [env.timeout(5, 0, { keep: true }), env.timeout(6), env.event()];
  shared.addCallback(() => {});
  env.run(env.firstOf({ kept, shared, plain, quick: env.timeout(1) }));
  assert.deepEqual([kept.state, shared.state, plain.state], ["scheduled", "scheduled", "idle"]);
});

test("a get that loses does not swallow a later item", () => {
  const { env, log, say, at, from } = scene();
  const store = new Store(env);
  from(0, function* () {
    say((yield env.firstOf({ item: store.get(), bored: env.timeout(2) })).key);
  });
  at(3, () => store.put("x"));
  from(4, function* () {
    say(yield store.get());
  });
  env.run();
  assert.deepEqual(log, ["2 bored", "4 x"]);
});

test("of two gets that are ready, the first key wins and the other store is as it was", () => {
  const env = new Environment();
  const [a, b] = [stocked(env, 1, 2), stocked(env, 3, 4, 5)];
  const fromB = b.get();
  assert.deepEqual(env.run(env.firstOf({ a: a.get(), b: fromB })), { key: "a", value: 1 });
  assert.deepEqual([a.items, b.items, fromB.state, fromB.value], [
    [2],
    [3, 4, 5],
    "cancelled",
    undefined,
  ]);
});

test("filling two stores in one step gives one item, through a nested race too", () => {
  for (const nest of [(_, get) => get, (env, get) => env.firstOf({ get })]) {
    const { env, at } = scene();
    const [a, b] = [new Store(env), new Store(env)];
    const race = env.firstOf({ b: b.get(), a: nest(env, a.get()) });
    at(1, () => [a.put(1), b.put(2)]);
    assert.deepEqual([env.run(race).key, a.items, b.items], ["a", [], [2]]);
  }
});

test("every kind of losing claim leaves no trace, nested ones too", () => {
  const env = new Environment();
  const [desk, store] = [new Resource(env), stocked(env, 1, 2, 3)];
  const tank = new Container(env, { level: 0.1 });
  const race = env.firstOf({
    winner: stocked(env, "w").get(),
    all: env.allOf([desk.request(), store.get(), env.anyOf([tank.put(0.2), env.timeout(9)])]),
    race: env.firstOf({ batch: store.getBatch({ size: 2 }) }),
    waiting: env.firstOf({ tank: tank.get(5), late: env.timeout(8) }),
    put: store.put(4),
  });
  env.run();
  assert.equal(race.value.key, "winner");
  assert.deepEqual([desk.count, store.items, tank.level], [0, [1, 2, 3], 0.1]);
  assert.deepEqual([tank.queueLength, env.now], [0, 0]);
});

test("an allOf that loses later gives back what it got in the race, and nothing else", () => {
  const env = new Environment();
  const [mine, free, shut] = [1, 1, 0].map((capacity) => new Resource(env, { capacity }));
  const store = stocked(env, "seen");
  const earlier = env.run(mine.request());
  const shared = store.get();
  shared.addCallback(() => {});
  const all = env.allOf([earlier, shared, free.request(), shut.request()]);
  env.run(env.firstOf({ all, bored: env.timeout(5) }));
  assert.deepEqual([mine.count, free.count, shut.queueLength, store.size], [1, 0, 0, 0]);
});

test("an undone grant goes to whoever queued behind it", () => {
  const env = new Environment();
  const [desk, store] = [new Resource(env), stocked(env, "x")];
  const losers = { unit: desk.request(), item: store.get() };
  const behind = [desk.request(), store.get()];
  env.firstOf({ winner: stocked(env, 0).get(), ...losers });
  assert.deepEqual(behind.map(({ state }) => state), ["scheduled", "scheduled"]);
});

test("a claim granted in the instant of its timeout wins if the grant comes first", () => {
  const { env, at } = scene();
  const desk = new Resource(env, { capacity: 0 });
  at(5, () => desk.capacity = 1);
  const race = env.firstOf({ bored: env.timeout(5), served: desk.request() });
  assert.deepEqual([env.run(race).key, desk.count], ["served", 1]);
});

test("a claim that cannot be undone wins before any other", () => {
  const env = new Environment();
  const store = stocked(env, 1, 2);
  const early = store.get();
  env.run();
  assert.equal(env.run(env.firstOf({ fresh: store.get(), early })).key, "early");

  const crane = new Resource(env, { preemptive: true });
  crane.request({ priority: 1 });
  assert.equal(env.run(env.firstOf({ fresh: store.get(), crane: crane.request() })).key, "crane");

  const full = new Store(env, { capacity: 1, items: ["old"] });
  const get = full.get();
  full.put("new");
  const race = env.firstOf({ fresh: store.get(), get });
  assert.deepEqual([env.run(race).value, full.items, store.items], ["old", ["new"], [2]]);

  const tank = new Container(env);
  const put = tank.put(3);
  tank.get(2);
  assert.deepEqual([env.run(env.firstOf({ fresh: store.get(), put })).key, tank.level], ["put", 1]);
});

test("losers that built on each other are undone together", () => {
  const env = new Environment();
  const [a, b] = ["a", "b"].map((item) => new Store(env, { capacity: 1, items: [item] }));
  const [getA, getB] = [a.get(), b.get()];
  const race = env.firstOf({
    first: stocked(env, 0).get(),
    putA: a.put(1),
    getA,
    getB,
    putB: b.put(2),
  });
  assert.deepEqual([env.run(race).key, a.items, b.items], ["first", ["a"], ["b"]]);
});

test("two batches from full stores with blocked producers race cleanly", () => {
  const env = new Environment();
  const [a, b] = [[1, 2], [4, 5]].map((items) => new Store(env, { capacity: 2, items }));
  a.put(3);
  b.put(6);
  const race = env.firstOf({ a: a.getBatch({ size: 2 }), b: b.getBatch({ size: 2 }) });
  env.run();
  assert.deepEqual([race.value.value, a.items, b.items, b.queueLength], [[1, 2], [3], [4, 5], 1]);
});

test("a race that was delivered stands, when it is later part of a loser", () => {
  const env = new Environment();
  const store = stocked(env, 1);
  const order = env.firstOf({ item: store.get() });
  env.run();
  env.run(env.firstOf({ all: env.allOf([order, env.event()]), bored: env.timeout(1) }));
  assert.deepEqual([store.size, order.value.value], [0, 1]);
});

test("a nested race that loses after its own winner was processed is taken back whole", () => {
  const env = new Environment();
  const store = stocked(env, 1);
  const inner = env.firstOf({ item: store.get() });
  env.run(env.firstOf({ all: env.allOf([inner, env.event()]), bored: env.timeout(1) }));
  assert.deepEqual([store.items, inner.state, inner.value], [[1], "cancelled", undefined]);
});

test("a grant that must be taken wins before one that is kept", () => {
  const env = new Environment();
  const store = stocked(env, 1, 2);
  const operands = { kept: store.get({ keep: true }), plain: store.get() };
  env.run();
  assert.equal(env.run(env.firstOf(operands)).key, "plain");
});

test("a race that throws loses nothing", () => {
  const env = new Environment();
  const store = stocked(env, 1, 2, 3);
  const [a, b] = [store.get(), store.get()];
  env.run();
  assert.throws(() => env.firstOf({ c: store.get(), a, b }), /"a" and "b" are both granted/);
  assert.throws(() => env.firstOf({ c: store.get(), d: 5 }), /operand "d"/);
  assert.deepEqual(store.items, [3]);
});

test("kept claims and barriers that are already granted can stand in one race", () => {
  const env = new Environment();
  const [store, gate] = [stocked(env, 1, 2), new Barrier(env)];
  const operands = { x: gate.wait(), y: gate.wait(), a: store.get({ keep: true }) };
  operands.b = store.get({ keep: true });
  gate.release();
  env.run();
  assert.deepEqual(env.run(env.firstOf(operands)), { key: "a", value: 1 });
  assert.equal(operands.b.value, 2);
});

test("a second race cannot undo the first one's winner", () => {
  const env = new Environment();
  const store = stocked(env, 1);
  const get = store.get();
  const first = env.firstOf({ get });
  env.firstOf({ other: stocked(env, 2).get(), get });
  assert.deepEqual([env.run(first).value, store.size], [1, 0]);
});

test("cancelling a race calls off its operands, unless it is decided", () => {
  const env = new Environment();
  const store = new Store(env);
  assert.equal(env.firstOf({ get: store.get(), late: env.timeout(9) }).cancel(), true);
  assert.deepEqual([store.queueLength, env.peek()], [0, Infinity]);
  assert.throws(() => env.firstOf({ put: store.put(1) }).cancel(), /its operands decide/);
});

test("an interrupted race leaves its timeout alone, and can be yielded again", () => {
  const { env, log, say, at, attempt } = scene();
  const [store, bell] = [new Store(env), env.event()];
  const process = env.process(function* () {
    const deadline = env.timeout(10);
    const race = env.firstOf({ get: store.get(), bell, deadline });
    yield* attempt(race);
    yield env.timeout(3);
    say(deadline.state);
    say((yield race).key);
  });
  at(1, () => process.interrupt("x"));
  at(2, () => [store.put(1), bell.succeed()]);
  env.run();
  assert.deepEqual([log, store.size], [["1 interrupt x", "4 scheduled", "4 bell"], 1]);
});

test("withdrawing one claim of a race does not grant it another", () => {
  const { env, at, attempt } = scene();
  const tank = new Container(env, { level: 5 });
  const process = env.process(attempt(env.firstOf({ big: tank.get(8), small: tank.get(2) })));
  at(1, () => process.interrupt());
  env.run();
  assert.equal(tank.level, 5);
});

test("a race inside an interrupted operator stays awake for it", () => {
  const { env, at, attempt } = scene();
  const all = env.allOf([env.firstOf({ late: env.timeout(5) })]);
  const process = env.process(attempt(all));
  at(1, () => process.interrupt());
  env.run(2);
  assert.deepEqual([env.run(all), env.now], [[{ key: "late", value: undefined }], 5]);
});

test("a race that wakes to a winner lets the queue behind its loser move", () => {
  const { env, at, attempt } = scene();
  const [tank, bell] = [new Container(env, { level: 5 }), env.event()];
  const large = tank.get(8);
  const small = tank.get(2);
  const race = env.firstOf({ large, bell });
  const keeper = () => {};
  large.addCallback(keeper);
  const process = env.process(attempt(race));
  at(1, () => process.interrupt());
  at(2, () => bell.succeed());
  env.run();
  large.removeCallback(keeper);
  race.addCallback(keeper);
  assert.equal(small.value, 2);
});

test("waiting for a race that is decided does not decide it again", () => {
  const { env, log, say } = scene();
  const race = env.firstOf({ item: stocked(env, 1).get() });
  env.timeout(0).addCallback(() => say("between"));
  race.addCallback(() => say("race"));
  env.timeout(0).addCallback(() => say("after"));
  const { value } = race;
  env.run();
  assert.deepEqual([log, race.value === value], [["0 race", "0 between", "0 after"], true]);
});

test("a claim granted earlier in the same run cannot be undone", () => {
  const env = new Environment();
  const store = stocked(env, 1, 2);
  const process = env.process(function* () {
    const early = store.get();
    yield env.timeout(1);
    return yield env.firstOf({ fresh: store.get(), early });
  });
  assert.deepEqual([env.run(process).key, store.items], ["early", [2]]);
});

test("a race with two waiters outlasts an interrupt of one", () => {
  const { env, at, attempt } = scene();
  const store = new Store(env);
  const race = env.firstOf({ item: store.get() });
  const [first, second] = [env.process(attempt(race)), env.process(attempt(race))];
  at(1, () => first.interrupt());
  at(2, () => store.put("x"));
  assert.equal(env.run(second).value, "x");
});
