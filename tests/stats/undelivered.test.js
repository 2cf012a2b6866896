// Claims that are taken away, or that lose to another, must not bend a watch's figures.
import assert from "node:assert/strict";
import { test } from "node:test";
import { requestAll, Resource, State, Store, Watch } from "@tickless/sim";
import { scene } from "../helpers.js";

test("a requestAll that is evicted before its delivery leaves its other resources free", () => {
  const warnings = [];
  const { env, from, attempt } = scene({ debug: { warn: (text) => warnings.push(text) } });
  const [doctor, room] = [new Resource(env, { preemptive: true }), new Resource(env)];
  const watch = new Watch(room);
  doctor.follow([{ from: 0, capacity: 0 }, { from: 8, capacity: 1 }]);
  from(8, () => doctor.use(1, { priority: 0 }));
  from(0, () => attempt(requestAll([doctor, room], { priority: 1 })));
  env.run(100);
  assert.deepEqual([watch.utilization, watch.served, room.count, warnings], [0, 0, 0, []]);
});

test("a job that is evicted before it begins has waited since it first asked", () => {
  const { env, from } = scene();
  const desk = new Resource(env, { preemptive: true });
  const watch = new Watch(desk);
  from(0, function* () {
    for (let i = 0; i < 10; i++) yield env.process(desk.use(10));
  });
  from(1, () => desk.use(5, { priority: 1 }));
  env.run(55);
  assert.equal(env.blocked()[0].since, 1);
  env.run();
  assert.deepEqual([watch.wait.max, watch.served, watch.gaveUp], [99, 11, 0]);
});

test("one eviction may call off a race that gives back the next victim", () => {
  const { env, from, attempt } = scene();
  const desk = new Resource(env, { capacity: 2, preemptive: true });
  const low = () => desk.request({ priority: 1 });
  from(0, () => attempt(env.firstOf({ both: env.allOf([low(), low()]) })));
  from(0, () => desk.use(1, { amount: 2 }));
  env.run();
  assert.deepEqual([env.now, desk.count], [1, 0]);
});

test("a claim gives up only if its process leaves unserved", () => {
  const gaveUp = (race) => {
    const { env } = scene();
    const busy = new Resource(env, { capacity: 0 });
    const watch = new Watch(busy);
    const free = (delay = 0) => {
      const other = new Resource(env, { capacity: delay > 0 ? 0 : 1 });
      env.timeout(delay).addCallback(() => other.capacity = 1);
      return other.request();
    };
    env.run(race({ env, claim: busy.request(), free }));
    return watch.gaveUp;
  };
  for (
    const race of [
      ({ env, claim, free }) => env.firstOf({ claim, other: free() }),
      ({ env, claim, free }) => env.firstOf({ claim, other: free(3), late: env.timeout(5) }),
      ({ env, claim, free }) => env.firstOf({ inner: env.firstOf({ claim }), other: free(3) }),
      ({ env, claim, free }) => env.firstOf({ claim, both: env.allOf([free(), free(3)]) }),
      ({ env, claim }) => env.firstOf({ claim, item: new Store(env, { items: [1] }).get() }),
    ]
  ) assert.equal(gaveUp(race), 0, String(race));
  for (
    const race of [
      ({ env, claim, free }) => env.firstOf({ claim, other: free(9), late: env.timeout(5) }),
      ({ env, claim }) => env.firstOf({ claim, closed: new State(env, true).until(Boolean) }),
    ]
  ) assert.equal(gaveUp(race), 1, String(race));
});

test("a grant that an allOf gives back when it loses has served nobody", () => {
  const { env, from } = scene();
  const [frames, wheels] = [new Store(env), new Store(env)];
  const watch = new Watch(frames);
  from(0, function* () {
    yield frames.get();
    for (let i = 0; i < 3; i++) {
      yield env.firstOf({ kit: env.allOf([frames.get(), wheels.get()]), late: env.timeout(5) });
    }
  });
  from(1, function* () {
    yield frames.put("first");
    yield env.timeout(4);
    yield frames.put("second");
  });
  env.run();
  const { served, wait } = watch;
  assert.deepEqual([served, wait.mean, wait.min, wait.max, frames.size], [1, 1, 1, 1, 1]);
});
