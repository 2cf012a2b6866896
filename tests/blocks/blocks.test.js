import assert from "node:assert/strict";
import { test } from "node:test";
import { EventQueue, Random, Simulation, withEvents } from "@tickless/sim";
import { fakeRandom } from "@tickless/sim/testing";
import { scene } from "../helpers.js";

function recorder(queue = new EventQueue()) {
  const times = [];
  return { queue, times, note: () => void times.push(queue.now) };
}

class SingleServer extends Simulation {
  line = [];
  served = [];
  constructor(exponents) {
    super();
    const random = new Random({ prng: fakeRandom(...exponents.map((x) => Math.exp(-x))) });
    [this.gap, this.service] = [0.5, 1].map((rate) => random.exponential({ rate }));
  }
  start() {
    this.after(this.gap(), () => {
      if (this.line.push(this.now) === 1) this.serve();
      this.recurAfter(this.gap());
    });
  }
  serve() {
    const begin = this.now;
    this.after(this.service(), () => {
      this.served.push([this.line.shift(), begin, this.now].map((t) => +t.toFixed(9)));
      if (this.line.length > 0) this.serve();
    });
  }
}

test("M/M/1 on scripted numbers gives the times worked by hand", () => {
  for (
    const [exponents, expected] of [
      [[1, 1, 1, 1, 1], [[2, 2, 3], [4, 4, 5]]],
      [[.1, .1, .01, .01, 1, .1, .1, 1], [[.2, .2, .3], [.22, .3, .4], [.24, .4, .5]]],
    ]
  ) {
    const model = new SingleServer(exponents);
    model.run(() => model.served.length === expected.length && model.stop());
    assert.deepEqual(model.served, expected);
  }
});

test("recurAfter runs an action again, under the same handle", () => {
  const { queue, times, note } = recorder();
  queue.at(0, () => [note(), queue.now < 20 && queue.recurAfter(5)]);
  const endless = queue.at(1, () => queue.recurAfter(1));
  queue.at(3, () => queue.cancel(endless));
  const own = queue.at(2, () => [own.cancel(), queue.recurAfter(99)]);
  assert.equal([...queue].at(-1), 20);
  assert.deepEqual(times, [0, 5, 10, 15, 20]);
});

test("a simulation starts once, resumes after stop, and starts again after reset", () => {
  const { queue: clock, times, note } = recorder(
    new class extends Simulation {
      start() {
        this.every(3, () => [note(), this.now > 10 && this.stop()]);
      }
    }(),
  );
  clock.run();
  clock.run();
  clock.reset(9);
  clock.run();
  assert.deepEqual(times, [0, 3, 6, 9, 12, 15, 9, 12]);
  assert.throws(() => Object.assign(new Simulation(), { start: () => null.x }).run(), TypeError);
});

test("every does not drift, and can be cancelled from inside", () => {
  const { queue, times, note } = recorder();
  const series = queue.every(0.1, () => [note(), times.length === 11 && series.cancel()]);
  queue.runTo(5);
  assert.deepEqual([times.length, times[10], queue.nextEventTime], [11, 1, undefined]);
});

test("every takes a start, and gaps from a function", () => {
  const { queue, times, note } = recorder();
  const gaps = [1, 0, 3, Infinity];
  queue.every(() => gaps.shift(), note, { start: 10 });
  queue.every(7, note, { start: 5 });
  queue.runTo(15);
  assert.deepEqual(times, [5, 11, 11, 12, 14]);
});

test("runTo includes its limit, and workTill and advance do not", () => {
  for (const [method, count] of [["runTo", 2], ["workTill", 1], ["advance", 1]]) {
    const { queue, times, note } = recorder();
    for (const time of [1, 2, 2 + 2 ** -51, 3]) queue.at(time, note);
    queue[method](2);
    assert.deepEqual([times.length, queue.now], [count, 2]);
  }
  for (const start of [0, -1.5]) {
    const { queue, times, note } = recorder();
    queue.reset(start);
    queue.at(start, () => queue.after(0, note));
    queue.runTo(start);
    assert.deepEqual(times, [start]);
  }
});

test("actions at one time run in the order scheduled, among processes too", () => {
  const { env, log, say, from } = scene();
  const queue = new EventQueue(env);
  queue.at(1, () => queue.after(0, () => say("zero")));
  for (let i = 0; i < 4; i++) queue.at(1, () => say(i));
  from(1, function* () {
    say("process");
    yield env.event();
  });
  env.run(0.5);
  for (let i = 4; i < 8; i++) queue.at(1, () => say(i));
  env.run();
  assert.equal(log.map((line) => line.slice(2)).join(), "0,1,2,3,process,4,5,6,7,zero");
  assert.throws(() => queue.reset(), /shares an Environment's clock/);
});

test("at keeps the exact time", () => {
  const { queue, times, note } = recorder();
  queue.advance(0.7);
  queue.at(2.9, note);
  queue.runNext();
  assert.deepEqual(times, [2.9]);
});

test("an action's error comes out, and the queue and its series go on", () => {
  const { queue, times, note } = recorder();
  queue.every(1, () => [note(), queue.now === 1 && null.x]);
  assert.throws(() => queue.workTill(3), TypeError);
  assert.equal(queue.now, 1);
  queue.workTill(3);
  assert.deepEqual([times, queue.now], [[0, 1, 2], 3]);
});

test("atEach reads one item at a time, and refuses them out of order", () => {
  const queue = new EventQueue();
  const log = [];
  function* endless() {
    for (let i = 1;; i++) yield (log.push(`read ${i}`), i);
  }
  const series = queue.atEach(endless(), (i) => 2 * i, (i) => {
    log.push(`${i} at ${queue.now}`);
    if (i === 2) series.cancel();
  });
  queue.atEach([9, 8], (time) => time, () => {});
  queue.atEach([], (time) => time, () => {});
  assert.throws(() => queue.runTo(20), /out of order: time is 8/);
  assert.deepEqual(log, ["read 1", "1 at 2", "read 2", "2 at 4"]);
});

test("the mixin forwards to the queue that base or subclass supplies", () => {
  const { queue, times, note } = recorder();
  class Base {
    constructor(eventQueue) {
      this.eventQueue = eventQueue;
    }
  }
  class Bare extends withEvents() {
    eventQueue = queue;
  }
  const [a, b] = [new (withEvents(Base))(queue), new Bare()];
  a.at(1, () => [note(), a.now < 2 && a.recurAfter(1)]);
  b.after(3, note);
  b.every(10, note, { start: 4 });
  a.atEach([5], (time) => time, note);
  a.cancel(b.after(6, note));
  queue.runTo(9);
  assert.deepEqual([times, b.now, a instanceof Base], [[1, 2, 3, 4, 5], 9, true]);
  assert.throws(() => new (withEvents())().now, /it has no eventQueue/);
});

test("misuse throws at the call", () => {
  const { queue, note } = recorder();
  queue.advance(1);
  for (
    const [misuse, message] of [
      [() => queue.at(0, note), /time is 0/],
      [() => queue.after(-1, note), /delay is -1/],
      [() => queue.after(1), /action is undefined/],
      [() => queue.every(0, note), /interval is 0/],
      [() => queue.every(() => -1, note), /the gap is -1/],
      [() => queue.atEach(3, note, note), /items is 3/],
      [() => queue.recurAfter(1), /no action of this queue is running/],
      [() => queue.workTill(), /time is undefined/],
      [() => new EventQueue({}), /an Environment, or nothing/],
    ]
  ) assert.throws(misuse, message);
  for (
    const [misuse, message] of [
      [() => queue.runTo(9), /already running/],
      [() => queue.advance(0), /already running/],
      [() => queue.reset(), /Cannot reset from an action/],
      [() => [queue.recurAfter(9), queue.recurAfter(9)], /already runs again/],
    ]
  ) {
    queue.after(0, misuse);
    assert.throws(() => queue.runNext(), message);
  }
});
