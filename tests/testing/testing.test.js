import assert from "node:assert/strict";
import { test } from "node:test";
import { HeapScheduler } from "@tickless/sim";
import { checkScheduler, fakeRandom } from "@tickless/sim/testing";
import { thrownBy } from "../helpers.js";

test("fakeRandom plays its values back, then throws", () => {
  const prng = fakeRandom(0.5, 0);
  assert.deepEqual([prng(), prng()], [0.5, 0]);
  assert.throws(prng, /ran out after 2 values/);
  assert.throws(() => fakeRandom(0.5, 1), /value 2 is 1/);
});

/** Each with the fewest calls that can show its fault. */
const BROKEN = {
  "forgets to unschedule": [3, { unschedule() {} }],
  "takes when it should read": [3, {
    readFirst() {
      return this.takeFirst();
    },
  }],
  "ignores epsilon": [2, {
    getImminent(time) {
      return HeapScheduler.prototype.getImminent.call(this, time, 0);
    },
  }],
  "retimes without moving": [3, { massReschedule: (items, retime) => items.forEach(retime) }],
  "never retimes": [1, { massReschedule() {} }],
  "throws": [1, { takeFirst: () => null.x }],
};

for (const [fault, [fewest, methods]] of Object.entries(BROKEN)) {
  test(`checkScheduler finds a short sequence for a scheduler that ${fault}`, () => {
    const { message } = thrownBy(() =>
      checkScheduler(() => Object.assign(new HeapScheduler(), methods))
    );
    const calls = message.split("\n").slice(1);
    assert.ok(calls.length >= fewest && calls.length <= fewest + 1, message);
    assert.match(calls.at(-1), /gave .*, expected |threw TypeError/);
  });
}

test("checkScheduler finds a fault that needs fifty items", () => {
  class Overflowing extends HeapScheduler {
    added = 0;
    schedule(item) {
      if (++this.added !== 50) super.schedule(item);
    }
  }
  assert.throws(() => checkScheduler(() => new Overflowing()), /wrong after \d\d calls/);
});
