import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { BucketScheduler, HeapScheduler, Random, SortedListScheduler } from "@tickless/sim";
import { Atomic, Coupled, Simulator } from "@tickless/sim/devs";
import { devstone } from "../../examples/devstone_model.js";
import { scene, thrownBy } from "../helpers.js";

const SCHEDULERS = [BucketScheduler, HeapScheduler, SortedListScheduler];

/** Takes its time advances from a list, sends `message`, and logs its transitions. */
class Probe extends Atomic {
  in = this.inPort("in");
  out = this.outPort("out");
  constructor(name, advances = [], log = []) {
    super(name);
    Object.assign(this, { advances, log, message: name });
  }
  timeAdvance() {
    return this.advances[0] ?? Infinity;
  }
  output() {
    this.out.send(this.message);
  }
  internal() {
    this.log.push(`${this.name} internal`);
    this.advances.shift();
  }
  external(elapsed) {
    this.log.push(`${this.name} got ${this.got = this.in.messages} after ${elapsed}`);
  }
}

function system(advancesByName, options) {
  const [top, log] = [new Coupled("top"), []];
  const models = Object.entries(advancesByName).map(([name, advances]) =>
    top.add(new Probe(name, advances, log))
  );
  return { top, log, models, simulator: new Simulator(top, options) };
}

function countDevstone(type, width, depth, scheduler) {
  const { top, counts } = devstone(type, width, depth);
  const simulator = new Simulator(top, { scheduler });
  for (const port of [top.first, top.second]) simulator.send(port, 0);
  simulator.run();
  return counts;
}

test("DEVStone gives PythonPDEVS's counts on every scheduler", () => {
  for (
    const [type, counts] of Object.entries({
      LI: [7, 17],
      HI: [13, 41],
      HO: [13, 41],
      HOmod: [64, 457],
    })
  ) {
    for (const Scheduler of SCHEDULERS) {
      [[4, 3], [5, 5]].forEach(([width, depth], i) => {
        const expected = { internal: counts[i], external: counts[i] };
        assert.deepEqual(countDevstone(type, width, depth, new Scheduler()), expected);
      });
    }
  }
});

test("a depth of 20,000 needs no stack", () => {
  assert.equal(countDevstone("HO", 3, 20_000).internal, 19_999 * 3 + 1);
});

test("simultaneous outputs arrive as one bag, and confluence is internal, then external", () => {
  const { top, log, models: [a, b, c, d], simulator } = system({
    a: [2],
    b: [2 + 5e-7],
    c: [2],
    d: [],
  });
  for (const [from, to] of [[b, c], [a, c], [a, d]]) top.connect(from.out, to.in);
  assert.deepEqual([simulator.step(), simulator.step(), simulator.now], [true, false, 2]);
  assert.deepEqual(log, [
    "a internal",
    "b internal",
    "c internal",
    "c got a,b after 0",
    "d got a after 2",
  ]);
  assert.deepEqual(c.in.messages, []);
});

test("a zero time advance raises the age, any other resets it, and ages must match exactly", () => {
  const { log, simulator } = system({ a: [1, 0, 0, 1], b: [1, 1e-7], c: [1 + 2e-6] });
  const steps = [];
  while (simulator.step()) {
    steps.push(`${simulator.now},${simulator.age} ${log.splice(0).map((s) => s[0])}`);
  }
  assert.deepEqual(steps, ["1,0 a,b", "1,1 a", "1,2 a", "1.0000001,0 b", "1.000002,0 c", "2,0 a"]);
});

test("a step makes one massReschedule, and leaves passive models alone", () => {
  const sizes = [];
  class Counting extends HeapScheduler {
    massReschedule(items, retime) {
      sizes.push(items.length);
      super.massReschedule(items, retime);
    }
  }
  const { models, simulator } = system({ a: [1, 1], b: [1], idle: [] }, {
    scheduler: new Counting(),
  });
  models[2].timeAdvance = assert.fail;
  simulator.run();
  assert.deepEqual(sizes, [2, 1]);
});

test("a random network gives one log on every scheduler", () => {
  const logs = SCHEDULERS.map((Scheduler) => {
    const draw = new Random(1).integer({ min: 0, max: 59 });
    const advances = Array.from(
      { length: 60 },
      () => Array.from({ length: 30 }, () => draw() / 10),
    );
    const { top, log, models, simulator } = system({ ...advances }, { scheduler: new Scheduler() });
    models.forEach((model, i) => top.connect(model.out, models[(i + 1 + draw() % 59) % 60].in));
    simulator.run();
    return log;
  });
  assert.equal(logs[0].filter((line) => line.endsWith("internal")).length, 1800);
  assert.deepEqual([logs[1], logs[2]], [logs[0], logs[0]]);
});

test("translations compose, and never reach a sibling", () => {
  const { top, models: [source, before, after], simulator } = system({
    source: [1],
    before: [],
    after: [],
  });
  const make = () => ({
    list: [1],
    map: new Map([[1, new Set([1])]]),
    bytes: Uint8Array.of(1),
    by: simulator,
  });
  source.message = make();
  const box = top.add(new Coupled("box"));
  const [door, inner] = [box.inPort("door"), box.add(new Probe("inner"))];
  top.connect(source.out, before.in);
  top.connect(source.out, door, (message) => {
    message.map.get(1).add(message.bytes[0] = 2);
    return message.by === simulator && message.list.push(2);
  });
  box.connect(door, inner.in, (length) => 10 * length);
  top.connect(source.out, after.in, ({ list }) => list.length);
  simulator.run();
  assert.deepEqual([before.got, inner.got, after.got], [[make()], [20], [1]]);
});

test("a run ends at a time or on a predicate, and the structure can change between", () => {
  const { top, log, models: [clock, old], simulator } = system({ clock: [1, 1, 1, 1], old: [9] });
  top.connect(clock.out, old.in);
  simulator.run(2);
  assert.deepEqual(log.splice(0), ["clock internal", "old got clock after 1"]);
  top.remove(old);
  const fresh = top.add(new Probe("fresh", [], log));
  top.connect(clock.out, fresh.in);
  simulator.run(() => log.length >= 4);
  assert.deepEqual([simulator.now, log[1], log[3]], [
    3,
    "fresh got clock after 0",
    "fresh got clock after 1",
  ]);
  top.disconnect(clock.out, fresh.in);
  simulator.run();
  assert.deepEqual([simulator.now, log.slice(4)], [4, ["clock internal"]]);
});

test("processes send to input ports, and wait for output ports", () => {
  const { env, log: heard, say, from } = scene();
  const { top, log, models: [echo], simulator } = system({ echo: [3, 0, 0] }, { env });
  const [input, output] = [top.inPort("in"), top.outPort("out")];
  top.connect(input, echo.in);
  top.connect(echo.out, output, (text) => `${text}!`);
  for (const text of "ab") {
    from(3, function* () {
      yield env.timeout(0, simulator.send(input, text));
    });
  }
  env.process(function* () {
    while (true) say(yield simulator.receive(output));
  });
  env.run();
  assert.deepEqual(log.slice(0, 2), ["echo internal", "echo got a,b after 0"]);
  assert.deepEqual(heard, ["3 echo!", "3 echo!", "3 echo!"]);
});

test("errors name the model's path", () => {
  for (const bad of [-1, NaN]) {
    assert.throws(() => system({ a: [bad] }), /Cannot schedule "top.a": its time advance is/);
    const { simulator } = system({ a: [1, bad] });
    assert.throws(() => simulator.run(), /Cannot schedule "top.a"/);
    assert.throws(() => simulator.run(), /a step failed halfway/);
  }
  const loop = system({ a: [1, ...Array(9).fill(1e-300)] }, { maxAge: 5 });
  assert.throws(() => loop.simulator.run(), /more than 5 steps at time 1.*"top.a".*maxAge/);

  for (
    const [internal, message] of [
      [() => null.x, /in model "top.a" at time 1/],
      [(top) => top.add(new Probe("b")), /Cannot change "top" during a step/],
      [(_, a) => a.out.send(1), /output "top.a.out".*in output\(\)/],
    ]
  ) {
    const { top, models: [a], simulator } = system({ a: [1] });
    a.internal = () => internal(top, a);
    assert.match(inspect(thrownBy(() => simulator.run())), message);
  }
});

test("illegal structure is refused", () => {
  const { top, models: [a, b], simulator } = system({ a: [], b: [] });
  const box = top.add(new Coupled("box"));
  const deep = box.add(new Probe("deep"));
  top.connect(a.out, b.in);
  for (
    const [misuse, message] of [
      [
        () => top.connect(a.in, b.in),
        /input "top.a.in" and input "top.b.in" in "top": a coupling starts/,
      ],
      [() => top.connect(a.out, deep.in), /"top.box.deep.in".*a coupling ends/],
      [() => top.connect(a.out, a.in), /cannot feed itself/],
      [() => top.connect(a.out, b.in), /coupled already/],
      [() => top.connect(a, b), /expected a port/],
      [() => top.disconnect(b.out, a.in), /no such coupling/],
      [() => box.add(a), /"top.a" to "top.box": it is in use/],
      [() => box.add(top), /would contain itself/],
      [() => top.add(new Probe("bad", [-1])), /"top.bad"/],
      [() => top.remove(deep), /not directly in "top"/],
      [() => simulator.send(a.out, 1), /expected an input/],
      [() => simulator.receive(new Probe("stray").out), /a model in this simulator/],
      [() => new Simulator(a), /not yet in use/],
    ]
  ) assert.throws(misuse, message);
});
