import assert from "node:assert/strict";
import { test } from "node:test";
import { DeadlockError, Environment, Random, requestAll, requestAny } from "@tickless/sim";
import { Resource, Watch } from "@tickless/sim";
import { scene } from "../helpers.js";

const staffOf = (env, names) => [...names].map((name) => new Resource(env, { name }));
const total = (watches, figure) => watches.reduce((sum, watch) => sum + watch[figure], 0);

test("a freed unit goes to the best waiter that can use it, who is served only there", () => {
  const { env, from } = scene();
  const [x, y] = staffOf(env, "XY");
  const [watches, starts] = [[new Watch(x), new Watch(y)], []];
  const able = { a: [x], b: [x, y], c: [y] };
  [["a", 10], ["b", 4], ["a", 1], ["b", 4], ["c", 1]].forEach(([need, work], time) =>
    from(time, function* () {
      using claim = requestAny(able[need]);
      yield claim;
      starts[time] = `${env.now} ${claim.resource.name}`;
      yield env.timeout(work);
    })
  );
  env.run();
  assert.deepEqual(starts, ["0 X", "1 Y", "10 X", "5 Y", "9 Y"]);
  assert.deepEqual([watches.map(({ served }) => served), total(watches, "gaveUp")], [[2, 3], 0]);
});

test("a requestAny is a request of the resource that serves it", () => {
  const env = new Environment();
  const [x, y] = staffOf(env, "XY");
  x.request();
  const [first, second] = [requestAny([x, y]), requestAny([x, y])];
  assert.ok(first.resource === y && y.holders[0] === first && x.waiting[0] === second);
  assert.deepEqual([first.unit, second.resource, second.unit], [0, undefined, undefined]);
  env.run(y.release(first));
  assert.equal(second.resource, y);
});

test("choices that overlap are met if they can be, each by a unit of its own", () => {
  const env = new Environment();
  const [a, b, c] = staffOf(env, "abc");
  const names = (
    claim,
  ) => (claim.release(), claim.requests.map(({ resource }) => resource.name).join(""));
  assert.equal(names(requestAll([[a, b], [a, b]])), "ab");
  assert.equal(names(requestAll([[a, b], a])), "ba");
  assert.equal(names(requestAll([[a, b], [b, c], [a]])), "bca");
  assert.equal(requestAll([[a, b], [a, b], [a, b]]).state, "idle");
  a.capacity = 2;
  assert.deepEqual([a.count, b.count], [2, 1]);
});

test("a list that its owner changes is read anew", () => {
  const env = new Environment();
  const staff = staffOf(env, "abcdefghijkl");
  const first = () => {
    using claim = requestAny(staff);
    return claim.resource.name;
  };
  assert.deepEqual([first(), first(), first()], ["a", "a", "a"]);
  staff.reverse();
  assert.equal(first(), "l");
});

test("a requestAny is deadlocked only if all its choices are", () => {
  const run = (thirdIsStuck, others = () => []) => {
    const { env, from } = scene();
    const [x, y, tool] = staffOf(env, ["X", "Y", "tool"]);
    const taking = (first, next) =>
      from(0, function* () {
        yield first.request();
        yield env.timeout(1);
        yield next();
      });
    taking(tool, () => requestAny([x, y, ...others(env)]));
    taking(x, () => tool.request());
    taking(y, () => thirdIsStuck ? tool.request() : env.event());
    env.run();
    return env.blocked().map(({ resource }) => resource.name);
  };
  assert.deepEqual(run(false).sort(), ["X", "Y", "tool"]);
  assert.throws(() => run(true), DeadlockError);
  assert.throws(() => run(true, (env) => [new Resource(env, { capacity: 0 })]), DeadlockError);
});

test("a pool of 40 equal servers waits as Erlang's formula says", () => {
  const [servers, load] = [40, 34];
  let blocking = 1;
  for (let n = 1; n <= servers; n++) blocking = load * blocking / (n + load * blocking);
  const wait = blocking / (1 - load / servers * (1 - blocking)) / (servers - load);

  const env = new Environment();
  const staff = Array.from({ length: servers }, () => new Resource(env));
  const watches = staff.map((member) => new Watch(member));
  const random = new Random(1);
  const [gap, work] = [random.exponential({ rate: load }), random.exponential({ mean: 1 })];
  function* call() {
    const claim = yield requestAny(staff);
    yield env.timeout(work());
    claim.release();
  }
  env.process(function* () {
    while (true) yield env.timeout(gap()), env.process(call());
  });
  env.run(20_000);
  const waited = watches.reduce((sum, { wait }) => sum + wait.mean * wait.count, 0);
  assert.ok(Math.abs(waited / total(watches, "served") / wait - 1) < 0.1);
  // By Little's law. Each of them sees the whole queue.
  for (const { queueLength } of watches) {
    assert.ok(Math.abs(queueLength * 20_000 / waited - 1) < 1e-3);
  }
});

test("bad choices are refused", () => {
  const [a] = staffOf(new Environment(), "a");
  for (
    const [call, message] of [
      [() => requestAny(a), /resources is an object, expected an array/],
      [() => requestAny([]), /number of choices is 0/],
      [() => requestAll([a, []]), /number of choices is 0/],
      [() => requestAny([a, "b"]), /resource 1 is "b"/],
      [() => requestAny([[a]]), /resource 0 is an array/],
      [() => requestAny([a, a]), /listed twice/],
      [() => requestAny([a, new Resource(new Environment())]), /another environment/],
      [() => requestAny([a], { amount: 2 }), /"amount", expected one of/],
    ]
  ) assert.throws(call, message);
  assert.equal(a.count, 0);
});
