// Mistakes that a run survives, and the path of an error.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Barrier, Container, Environment, EventQueue, Level, Random } from "@tickless/sim";
import { requestAll, Resource, State, Store, Tally, Watch } from "@tickless/sim";
import { Atomic, Coupled, Simulator } from "@tickless/sim/devs";
import { histogramChart, textLog } from "@tickless/sim/report";
import { scene, thrownBy, warningsOf } from "../helpers.js";

const IGNORED = [
  [(env) => new Resource(env).request({ maxWait: 2 }), /"maxWait" is ignored.*request takes/],
  [(env) => new Resource(env).request({ prio: 1 }), /"prio" is ignored at .*mistakes.test/],
  [(env) => new Resource(env).request({ preempt: "no" }), /"preempt" is "no".* read as true/],
  [(env) => new Resource(env).tryRequest({ keep: true }), /"keep" is ignored/],
  [(env) => env.process(new Resource(env).use(1, { preempt: false })), /"preempt" is ignored/],
  [(env) => new Resource(env, { preemptive: "false" }), /"preemptive" is "false".* as true/],
  [(env) => requestAll([new Resource(env)], { amount: 2 }), /"amount" is ignored/],
  [(env) => new Store(env).get({ amount: 2 }), /"amount" is ignored/],
  [(env) => new Store(env).put(1, { filter: Boolean }), /"filter" is ignored/],
  [(env) => new Store(env).getBatch({ size: 2, filter: Boolean }), /"filter" is ignored/],
  [(env) => new Store(env).tryGet(Boolean), /tryGet ignores options that are a function/],
  [(env) => new Store(env, { order: (item) => item.due }), /looks at only one item/],
  [(env) => new Container(env).get(1, { maxWait: 1 }), /"maxWait" is ignored/],
  [(env) => new Barrier(env).wait({ keep: "yes" }), /"keep" is "yes"/],
  [(env) => new State(env, 0).until(Boolean, { timeout: 3 }), /"timeout" is ignored/],
  [(env) => env.timeout(5, undefined, -1).cancel(), /timeout ignores options that are a number/],
  [(env) => env.event().succeed(1, { delay: 5 }), /"delay" is ignored/],
  [(env) => new EventQueue(env).every(10, () => {}, { until: 50 }), /"until" is ignored/],
  [(env) => new Level(env).histogram({ bin: 5 }), /"bin" is ignored/],
  [(env) => new Watch(new Resource(env)).wait.histogram({ bin: 5 }), /"bin" is ignored/],
  [(env) => new Resource(env).follow([{ from: 0, until: 8, capacity: 1 }]), /"until".* with "to"/],
];

test("an option that is ignored or misread gets one warning, in any mode", () => {
  for (const [mistake, message] of IGNORED) {
    const commit = (env) => [mistake(env), mistake(env), env.run(3)];
    const [printed, received] = [warningsOf(() => commit(new Environment())), []];
    const debug = { warn: (text) => !/nobody waited/.test(text) && received.push(text) };
    assert.deepEqual(warningsOf(() => commit(new Environment({ debug }))), []);
    for (const warnings of [printed, received]) {
      assert.equal(warnings.length, 1, `${mistake}: ${warnings}`);
      assert.match(warnings[0], message);
    }
  }
});

test("what has no environment warns on the console", () => {
  const [tally, random] = [new Tally(), new Random(1)];
  const warnings = warningsOf(() => {
    for (let twice = 0; twice < 2; twice++) {
      tally.histogram({ bin: 5 });
      random.empirical({ values: [1], interpolate: "false" });
    }
    histogramChart([], { color: "red" });
    textLog(() => {}, { until: 5 });
  });
  assert.deepEqual(warnings.map((text) => /"(\w+)"/.exec(text)[1]), [
    "bin",
    "interpolate",
    "color",
    "until",
  ]);
});

test("sound options, and those left undefined, get no warning", () => {
  const env = new Environment();
  const warnings = warningsOf(() => {
    const desk = new Resource(env, { preemptive: undefined });
    desk.request({ priority: 1, amount: 1, preempt: false, keep: true, other: undefined });
    env.process(desk.use(1, { priority: 1, amount: 1, onPreempt: "restart" }));
    desk.follow([{ from: 0, capacity: 2, note: "days" }]);
    new Store(env).get({ filter: undefined, priority: 1 });
    env.run();
  });
  assert.deepEqual(warnings, []);
});

test("a stream warns when its draws repeat, and not when it only leads to other streams", () => {
  const random = new Random(1);
  const draw = (stream) => stream.exponential({ mean: 1 })();
  const each = (action) => warningsOf(() => Array.from({ length: 30_000 }, (_, i) => action(i)));
  assert.deepEqual(each((i) => draw(random.stream("patients").stream(`number ${i}`))), []);
  assert.match(
    each(() => draw(random.stream("care"))).join("\n"),
    /^[^\n]*"care" is taken twice[^\n]*$/,
  );
});

test("a failure takes a priority, and an operator any iterable", () => {
  const { env, say, log } = scene();
  const [first, second] = [env.event(), env.event()];
  for (const event of [first, second]) {
    event.addCallback(() => [event.defuse(), say(`${event.ok} ${event.value}`)]);
  }
  first.succeed("ordinary");
  second.fail("urgent", { priority: -1 });
  env.run();
  assert.deepEqual(log, ["0 false urgent", "0 true ordinary"]);

  const timeouts = function* () {
    for (const delay of [2, 1]) yield env.timeout(delay, delay);
  };
  assert.deepEqual(env.run(env.allOf(timeouts())), [2, 1]);
  assert.deepEqual([...env.run(env.anyOf(new Set(timeouts()))).values()], [1]);
  assert.throws(() => env.allOf(env.timeout(1)), /expected an array or a record/);
});

test("debug mode warns when the clock is too large for its delays, and not of chance", () => {
  const count = (initialTime, start) => {
    const warnings = [];
    const env = new Environment({ initialTime, debug: { warn: (text) => warnings.push(text) } });
    start(env);
    env.run();
    return warnings.filter((text) => /too large to count/.test(text)).length;
  };
  const loop = (delay) => (env) =>
    env.process(function* () {
      for (let i = 0; i < 1000; i++) yield env.timeout(delay());
    });
  const amidLongDelays = (env) => [env.timeout(1e6), loop(() => 1e-7)(env)];
  assert.equal(count(1.7e9, loop(() => 1e-7)), 1);
  assert.equal(count(1.7e9, amidLongDelays), 1);
  assert.equal(count(1.7e9, (env) => new EventQueue(env).after(1e-7, () => {})), 1);
  assert.equal(count(0, loop(() => 1e-7)), 0);
  assert.equal(count(1.7e9, loop(new Random(1).gamma({ shape: 0.2, scale: 50 }))), 0);
});

test("DEVS warns of time advances that epsilon blurs, and not of chance", () => {
  const count = (advances, options) =>
    warningsOf(() => {
      const root = new Coupled("root");
      advances.forEach((timeAdvance, index) => {
        root.add(Object.assign(new (class extends Atomic {})(`clock ${index}`), { timeAdvance }));
      });
      const simulator = new Simulator(root, options);
      for (let step = 0; step < 20_000; step++) simulator.step();
    }).length;
  assert.equal(count([() => 1e-9, () => 1]), 1);
  assert.equal(count([() => 1e-9], { epsilon: 1e-12 }), 0);
  assert.equal(count([new Random(1).exponential({ mean: 0.02 })]), 0);
});

test("an error names each process that it passed through, in order", () => {
  const { env } = scene();
  const youngest = env.process(function* child() {
    yield env.timeout(3);
    throw new Error("broken");
  });
  env.process(function* aunt() {
    yield youngest;
  }).defuse();
  const middle = env.process(function* parent() {
    yield env.allOf([env.firstOf({ youngest })]);
  });
  env.process(function* grandparent() {
    try {
      yield middle;
    } finally {
      yield env.timeout(2);
    }
  });
  assert.match(
    thrownBy(() => env.run()).stack,
    /\nRaised in process "child" at time 3, then in process "parent", then in process "grandparent" at time 5$/,
  );
});

test("a long path is shown by its ends", () => {
  const { env } = scene();
  function* level(depth) {
    if (depth === 0) throw new Error("deep");
    yield env.process(level(depth - 1));
  }
  env.process(level(999));
  assert.match(thrownBy(() => env.run()).stack, /#1000 at time 0, .*#995, then in 988 more, .*#1$/);
});
