import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Resource } from "@tickless/sim";

/** When each job ends, and when an outage that is called at 1 begins. */
function times(capacity, amount, jobs) {
  const env = new Environment();
  const doctors = new Resource(env, { capacity, preemptive: true });
  const ends = {};
  for (const [name, [at, duration, options]] of Object.entries(jobs)) {
    env.process(function* () {
      yield env.timeout(at);
      yield* doctors.use(duration, options);
      ends[name] = env.now;
    });
  }
  env.process(function* () {
    yield env.timeout(1);
    const outage = doctors.outage({ amount, evict: false });
    yield outage;
    ends.outage = env.now;
    yield env.timeout(100);
    outage.end();
  });
  env.run();
  return ends;
}

const busy = { a: [0, 10], b: [0, 10] };
const urgent = [2, 3, { priority: -1 }];

test("an urgent job evicts one holder, while the other finishes for an outage", () => {
  assert.deepEqual(times(2, 1, { ...busy, urgent }), { urgent: 5, outage: 5, a: 10, b: 18 });
  const pairs = { a: [0, 10, { amount: 2 }], b: [0, 10, { amount: 2 }] };
  assert.deepEqual(
    times(4, 1, { ...pairs, urgent: [2, 3, { priority: -1, amount: 2 }] }),
    { urgent: 5, outage: 5, a: 10, b: 18 },
  );
});

test("no urgent job gets the unit that an outage waits for", () => {
  assert.deepEqual(times(2, 2, { ...busy, urgent }), { a: 10, b: 10, outage: 10, urgent: 113 });
  // The worse case takes the place of the urgent one, from 3 to 4, which then evicts `a`.
  assert.deepEqual(
    times(2, 1, { ...busy, urgent, worse: [3, 1, { priority: -2 }] }),
    { worse: 4, outage: 4, urgent: 6, a: 12, b: 20 },
  );
});
