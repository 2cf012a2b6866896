import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Interrupt, Resource } from "@tickless/sim";
import { scene } from "../helpers.js";

/** A scene with a resource, and jobs that log their start and unit. */
function shop(options) {
  const s = scene();
  const desk = new Resource(s.env, { name: "desk", ...options });
  const job = (name, arrival, length, asked) =>
    s.from(arrival, function* () {
      using request = desk.request(asked);
      yield request;
      s.say(`${name}@${request.unit}`);
      try {
        yield s.env.timeout(length);
      } catch (error) {
        if (!(error instanceof Interrupt)) throw error;
        s.say(`${name} out`);
        return error;
      }
    }, name);
  const run = () => (s.env.run(), s.log.join(", "));
  return { ...s, desk, job, run };
}

test("a waiter that gave up holds nobody back", () => {
  const { env, desk, job, run } = shop();
  job("a", 0, 5);
  env.run(1);
  env.firstOf({ unit: desk.request(), bored: env.timeout(2) });
  job("c", 6, 1);
  assert.equal(run(), "0 a@0, 6 c@0");
});

test("a holder that throws under `using` releases", () => {
  const { env, desk, job, run } = shop();
  const holder = env.process(function* () {
    using request = desk.request();
    yield request;
    yield env.timeout(3);
    throw new Error("oops");
  });
  holder.addCallback(() => holder.defuse());
  job("next", 1, 1);
  assert.equal(run(), "3 next@0");
});

test("a release frees at once, tries the queue when processed, and is harmless twice", () => {
  const { env, desk } = shop();
  const [a, b, c] = [desk.request(), desk.request(), desk.request()];
  const release = desk.release(a);
  assert.deepEqual([desk.count, b.state, a.unit], [0, "idle", undefined]);
  env.run(release);
  env.run(a.release());
  assert.deepEqual([desk.count, desk.queueLength], [1, 1]);
  env.run(c.release());
  assert.deepEqual([c.state, desk.count, desk.queueLength, c.cancel()], ["cancelled", 1, 0, false]);
  const d = desk.request();
  b.release().cancel();
  assert.equal(d.state, "scheduled");
});

test("two releases grant one each, but one of several units grants all that fit", () => {
  for (const [amounts, waiting] of [[[1, 1, 1], 2], [[2, 1], 0]]) {
    const { env, desk } = shop({ capacity: 3 });
    const holders = amounts.map((amount) => desk.request({ amount }));
    for (let i = 0; i < 3; i++) desk.request();
    env.run(holders.map((holder) => holder.release())[0]);
    assert.equal(desk.queueLength, waiting);
  }
});

test("more capacity starts all who fit", () => {
  const { desk, job, at, run } = shop();
  for (const name of "abc") job(name, 0, 10);
  at(2, () => desk.capacity = 3);
  assert.equal(run(), "0 a@0, 2 b@1, 2 c@2");
});

test("a change of priority moves a request, which keeps its arrival", () => {
  const { env, desk, job, at, from, say, run } = shop();
  job("busy", 0, 10);
  job("b", 2, 1, { priority: 1 });
  job("c", 3, 1, { priority: 0 });
  from(1, function* () {
    using request = desk.request({ priority: 2 });
    at(5, () => request.priority = 0);
    yield request;
    say(`a waited ${env.now - 1} at ${request.priority}`);
  });
  assert.equal(run(), "0 busy@0, 10 a waited 9 at 0, 10 c@0, 11 b@0");
});

test("the lowest free unit is given", () => {
  const { job, run } = shop({ capacity: 2 });
  [[0, 5], [1, 2], [4, 1]].forEach(([arrival, length]) => job("j", arrival, length));
  assert.equal(run(), "0 j@0, 1 j@1, 4 j@1");

  const { desk } = shop({ capacity: Infinity });
  const held = [2, 1, 3, 1e12].map((amount) => desk.request({ amount }));
  assert.deepEqual(held.map(({ unit }) => unit), [0, 2, 3, 6]);
  held[2].release();
  held[0].release();
  const next = [1, 2, 3, 1].map((amount) => desk.request({ amount }).unit);
  assert.deepEqual(next, [0, 1, 4, 1e12 + 7]);
});

test("a request for several units blocks those behind it until it leaves", () => {
  const { env, desk, job, run } = shop({ capacity: 3 });
  job("a", 0, 9);
  env.run(1);
  env.firstOf({ all: desk.request({ amount: 3 }), bored: env.timeout(3) });
  job("b", 2, 1);
  job("c", 2, 1);
  assert.equal(run(), "0 a@0, 4 b@1, 4 c@2");
});

test("tryRequest overtakes nobody who could be served", () => {
  const { desk } = shop({ capacity: 2 });
  const [first, second] = [desk.tryRequest(), desk.tryRequest()];
  const waiter = desk.request();
  assert.equal(desk.tryRequest(), undefined);
  first.release();
  assert.deepEqual([desk.tryRequest(), waiter.state], [undefined, "scheduled"]);
  desk.request({ amount: 2 });
  second.release();
  assert.equal(desk.tryRequest().unit, 1);
});

test("preemption evicts the worst holder, the latest among equals, if strictly worse", () => {
  const { desk, job, run } = shop({ capacity: 3, preemptive: true });
  job("a", 0, 9, { priority: 2 });
  const b = job("b", 1, 9, { priority: 2 });
  job("c", 2, 9, { priority: 1 });
  job("equal", 3, 1, { priority: 2 });
  const urgent = job("urgent", 4, 20, { priority: 0 });
  job("polite", 5, 9, { priority: 0, preempt: false });
  assert.equal(run(), "0 a@0, 1 b@1, 2 c@2, 4 b out, 4 urgent@1, 9 polite@0, 11 equal@2");
  const { cause, by } = b.value;
  assert.ok(by === urgent && cause.by === urgent && cause.resource === desk);
  assert.equal(cause.usageSince, 1);
});

test("a request for several units evicts as few as it needs, and nobody in vain", () => {
  const { job, run } = shop({ capacity: 5, preemptive: true });
  job("top", 0, 9, { priority: 0 });
  job("big", 0, 9, { priority: 2, amount: 3 });
  job("small", 0, 9, { priority: 3 });
  job("needs2", 1, 1, { priority: 1, amount: 2 });
  job("needs5", 3, 1, { priority: 1, amount: 5 });
  assert.equal(run(), "0 top@0, 0 big@1, 0 small@4, 1 big out, 1 needs2@1, 9 needs5@0");
});

test("an ended holder is evicted quietly, and no process evicts itself", () => {
  const { env, desk, from } = shop({ capacity: 2, preemptive: true });
  from(0, () => desk.request({ priority: 5 }));
  const greedy = from(1, function* () {
    const own = yield desk.request({ priority: 9 });
    return [own, desk.request({ priority: 0 }), desk.request({ priority: 0 })];
  });
  assert.deepEqual(env.run(greedy).map(({ unit }) => unit), [1, 0, undefined]);
});

test("a change of priority on either side can lead to an eviction", () => {
  for (const change of [(holder) => holder.priority = 9, (_, waiter) => waiter.priority = -1]) {
    const { env, desk } = shop({ capacity: 2, preemptive: true });
    const other = desk.request({ priority: -5 });
    const [holder, waiter] = [desk.request(), desk.request({ priority: 1 })];
    env.run();
    change(holder, waiter);
    assert.deepEqual([other.unit, holder.unit, waiter.unit], [0, undefined, 1]);
  }
});

test("a polite head that leaves lets an eviction through", () => {
  const { desk } = shop({ preemptive: true });
  desk.request({ priority: 5 });
  const [polite, pushy] = [desk.request({ preempt: false }), desk.request()];
  assert.equal(pushy.state, "idle");
  polite.cancel();
  assert.equal(pushy.unit, 0);
});

test("a polite head that is served lets an eviction through", () => {
  const { env, desk } = shop({ preemptive: true, capacity: 2 });
  const [first, second] = [desk.request({ priority: 3 }), desk.request({ priority: 3 })];
  const [polite, pushy] = [desk.request({ preempt: false }), desk.request({ priority: 1 })];
  env.run();
  first.release();
  env.run();
  assert.deepEqual([polite.unit, pushy.unit, second.unit], [0, 1, undefined]);
});

test("bad input throws at the call, and leaves the resource as it was", () => {
  const { env, desk } = shop();
  const granted = desk.request();
  for (
    const [misuse, message] of [
      [() => new Resource(env, { capacity: -1 }), /capacity is -1, expected a whole number/],
      [() => new Resource(env, 2), /options is 2/],
      [() => new Resource({ capacity: 2 }), /expected an Environment/],
      [() => new Resource(env, { name: 5 }), /name is 5/],
      [() => desk.capacity = NaN, /capacity is NaN/],
      [() => desk.capacity = 1.5, /capacity is 1.5/],
      [() => desk.request({ amount: -2 }), /amount is -2/],
      [() => desk.request({ amount: NaN }), /amount is NaN/],
      [() => desk.request(1), /options is 1/],
      [() => granted.priority = NaN, /priority is NaN/],
      [() => granted.cancel(), /already granted/],
      [() => granted.succeed(), /only its resource grants/],
      [() => desk.release(new Resource(new Environment()).request()), /made by "desk"/],
      [() => desk.use(-1), /duration is -1/],
      [() => desk.use(1, { onPreempt: "retry" }), /"resume", "restart" or "throw"/],
    ]
  ) assert.throws(misuse, message);
  assert.deepEqual([desk.capacity, desk.count, desk.queueLength], [1, 1, 0]);
});

test("a holder is spared when the others free exactly enough", () => {
  const { desk } = shop({ capacity: 3, preemptive: true });
  const [big, small] = [desk.request({ priority: 1, amount: 2 }), desk.request({ priority: 2 })];
  desk.request({ amount: 2 });
  assert.deepEqual([big.unit, small.unit], [undefined, 2]);
});

test("after a cancelled release, a later one still serves all that a polite head held back", () => {
  const { env, desk } = shop({ capacity: 2, preemptive: true });
  desk.request().release().cancel();
  const [first, second] = [desk.request({ priority: 5 }), desk.request({ priority: 5 })];
  const waiting = [desk.request({ preempt: false }), desk.request()];
  env.run(first.release());
  assert.deepEqual([second, ...waiting].map(({ unit }) => unit), [undefined, 0, 1]);
});
