import assert from "node:assert/strict";
import { test } from "node:test";
import { EventQueue, requestAll, Resource, Store } from "@tickless/sim";
import { scene } from "../helpers.js";

function debugged(options) {
  const warnings = [];
  return { ...scene({ debug: { warn: (text) => warnings.push(text), ...options } }), warnings };
}

const thisLine = () => /(debug\.test\.js:\d+)/.exec(new Error().stack.split("\n")[2])[1];

test("a forgotten timeout is reported once, with its process and line", () => {
  const { env, warnings } = debugged();
  let line;
  env.process(function* forgetful() {
    for (let i = 0; i < 200; i++) [, line] = [env.timeout(5), thisLine()];
    yield env.timeout(1);
  });
  env.run();
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /process "forgetful" made a timeout at 5 that nobody waited for/);
  assert.ok(warnings[0].includes(line), warnings[0]);
});

test("a sound model gets no warning", () => {
  const { env, at, attempt, warnings } = debugged();
  const [desk, room] = [new Resource(env), new Resource(env)];
  const process = env.process(function* () {
    const early = env.timeout(1);
    env.timeout(3).cancel();
    yield* attempt(env.timeout(4));
    yield early;
    yield env.firstOf({
      get: new Store(env).get(),
      a: env.timeout(1),
      b: env.timeout(2, 0, { keep: true }),
    });
    yield env.anyOf([env.timeout(1), env.timeout(2)]);
    yield new Store(env, { items: [1] }).get();
    using both = requestAll([desk, room]);
    yield both;
    yield* new Resource(env).use(1);
  });
  at(2, () => process.interrupt());
  env.run(3);
  env.run();
  assert.deepEqual(warnings, []);
});

test("a process that ends while holding a unit is reported", () => {
  const { env, warnings } = debugged();
  const [desk, room] = ["desk", "room"].map((name) => new Resource(env, { name }));
  env.process(function* hoarder() {
    const both = yield requestAll([desk, room]);
    both.requests[0].release();
  });
  env.run();
  assert.match(
    warnings.join(),
    /"hoarder" ended at time 0 still holding "room", requested at .*debug.test/,
  );
});

test("a model that spins at one instant is stopped, and the spinners are named", () => {
  for (const next of [(env) => env.timeout(0), (_, done) => done]) {
    const { env } = debugged({ maxEventsPerInstant: 50 });
    const done = env.timeout(2);
    env.process(function* spinner() {
      yield done;
      while (true) yield next(env, done);
    });
    assert.throws(() => env.run(), /more than 50 events at time 2, in process "spinner"/);
  }
  const { env } = debugged({ maxEventsPerInstant: 50 });
  const queue = new EventQueue(env);
  const series = queue.every(1, () => {});
  env.run(500);
  series.cancel();
  queue.after(0, () => queue.recurAfter(0));
  assert.throws(() => env.run(), /in callbacks or actions/);
});

test("an observer is told of processes and claims, in order", () => {
  const records = [];
  const observer = ({ time, process, type }) => records.push(`${time} ${process.name} ${type}`);
  const { env, at, attempt } = scene({ observer });
  const desk = new Resource(env);
  env.process(desk.use(2), { name: "a" });
  const second = env.process(function* b() {
    yield* attempt(desk.request());
  });
  at(1, () => second.interrupt());
  env.run();
  assert.deepEqual(
    records.join(),
    "0 a start,0 a grant,0 a wait,0 b start,0 b queue,0 b wait,0 a wait," +
      "1 b interrupt,1 b withdraw,1 b end,2 a release,2 a end",
  );
});

test("an observer's error comes out of run, and harms no process", () => {
  const { env } = scene({ observer: ({ type }) => type === "wait" && null.x });
  const process = env.process(function* () {
    return yield env.timeout(1, "fine");
  });
  assert.throws(() => env.run(), TypeError);
  assert.equal(env.run(process), "fine");
});

test("a forgotten request or race, and a misspelt option, are reported", () => {
  const { env, warnings } = debugged();
  const desk = new Resource(env, { name: "desk", capacity: 0 });
  env.process(function* hasty() {
    using _request = desk.request({ prio: 1 });
    env.firstOf({ late: env.timeout(1) });
    yield env.timeout(2);
  });
  env.run();
  assert.equal(warnings.length, 3);
  assert.match(warnings[0], /the option "prio" is ignored at .*debug.test/);
  assert.match(warnings[1], /"hasty" went on without a unit of "desk".*yield the request/);
  assert.match(warnings[2], /made a firstOf of "late" that nobody waited for/);
});

test("a loop that never yields its timeout is stopped", () => {
  const { env } = debugged({ maxEventsPerInstant: 50 });
  env.process(function* () {
    yield env.timeout(1);
    while (true) env.timeout(1);
  });
  assert.throws(() => env.run(), /more than 50 timeouts with no yield/);
});

test("a timeout that has yet to fire is reported only once its process has ended", () => {
  for (const [lifetime, count] of [[1, 1], [9, 0]]) {
    const { env, warnings } = debugged();
    env.process(function* () {
      env.timeout(5);
      yield env.timeout(lifetime);
    });
    env.run(2);
    assert.equal(warnings.length, count);
  }
});

test("a loser of a race counts as awaited, and a step in between warns of nothing", () => {
  const { env, warnings } = debugged();
  env.process(function* () {
    const early = env.timeout(1);
    yield env.firstOf({ quick: env.timeout(2), kept: env.timeout(3, 0, { keep: true, kep: 1 }) });
    yield early;
  });
  while (env.step());
  assert.deepEqual(warnings.map((text) => text.split(" at ")[0]), [
    'Tickless: the option "kep" is ignored',
  ]);
});
