import assert from "node:assert/strict";
import { test } from "node:test";
import FakeTimers from "@sinonjs/fake-timers";
import { EventQueue, Resource, Store } from "@tickless/sim";
import { scene } from "../helpers.js";

function withFakeTimers(name, body) {
  test(name, async () => {
    const clock = FakeTimers.install({ toFake: ["setTimeout", "clearTimeout"] });
    // `busy` stands for computing: the wall clock moves, but no timer fires.
    let computing = 0;
    performance.now = () => clock.now + computing;
    try {
      await body({ clock, busy: (ms) => computing += ms, ...scene() });
      assert.equal(clock.countTimers(), 0);
    } finally {
      delete performance.now;
      clock.uninstall();
    }
  });
}

function ticker(env, action) {
  env.process(function* () {
    while (true) action(yield env.timeout(1));
  });
}

withFakeTimers(
  "runAsync pauses for the host, and reports progress",
  async ({ env, clock, busy }) => {
    ticker(env, () => busy(1));
    const [progress, host] = [[], []];
    setTimeout(() => host.push(env.now));
    const run = env.runAsync({
      until: env.timeout(100, "end"),
      onProgress: (t) => progress.push(t),
    });
    await clock.runAllAsync();
    assert.equal(await run, "end");
    assert.ok(host[0] > 0 && host[0] < 20, `${host}`);
    assert.ok(progress.length >= 6 && progress.at(-1) === 100, `${progress}`);
  },
);

withFakeTimers("an aborted runAsync can be resumed", async ({ env, clock, busy }) => {
  let ticks = 0;
  ticker(env, () => busy(1) && ticks++);
  const controller = new AbortController();
  const { signal } = controller;
  const aborted = assert.rejects(env.runAsync({ signal }), /enough/);
  assert.throws(() => env.run(), /already running/);
  controller.abort(new Error("enough"));
  await clock.runAllAsync();
  await aborted;
  await assert.rejects(env.runAsync({ signal }), /enough/);
  env.run(50.5);
  assert.equal(ticks, 50);
});

withFakeTimers("runRealtime keeps pace without drift", async ({ env, clock, busy }) => {
  const walls = [];
  ticker(env, () => walls.push(performance.now()) && busy(30));
  const run = env.runRealtime({ until: 4.5, secondsPerUnit: 0.1, strict: true });
  await clock.runAllAsync();
  await run;
  assert.deepEqual([walls, env.now, performance.now()], [[100, 200, 300, 400], 4.5, 450]);
});

withFakeTimers("falling behind fails only a strict run", async ({ env, clock, busy }) => {
  ticker(env, () => busy(250));
  const options = { until: 5, secondsPerUnit: 0.1 };
  const late = assert.rejects(
    env.runRealtime({ ...options, strict: true }),
    /time 2 came 0.150 s late/,
  );
  await clock.runAllAsync();
  await late;
  const run = env.runRealtime(options);
  await clock.runAllAsync();
  await run;
  assert.equal(env.now, 5);
});

withFakeTimers("outside events wake an idle run, at the matching time", async (s) => {
  const { env, clock, log, say } = s;
  const [click, inbox] = [env.event(), new Store(env)];
  env.process(function* () {
    say(yield click);
    say(yield inbox.get());
  });
  setTimeout(() => click.succeed("click"), 1500);
  setTimeout(() => env.timeout(1).addCallback(() => inbox.put("mail")), 4000);
  const run = env.runRealtime({ secondsPerUnit: 0.5 });
  await clock.tickAsync(5000);
  await run;
  assert.deepEqual(log, ["3 click", "9 mail"]);
});

withFakeTimers("an outside process starts before a far timeout", async (s) => {
  const { env, clock, log, say } = s;
  const far = env.timeout(1e7);
  setTimeout(() =>
    env.process(function* () {
      yield env.timeout(0, say("joined"));
    }), 2000);
  setTimeout(() => far.cancel(), 3000);
  const run = env.runRealtime();
  await clock.tickAsync(3001);
  await run;
  assert.deepEqual([log, env.now], [["2 joined"], 3]);
});

withFakeTimers("abort and stop end a sleeping run, resumably", async ({ env, clock }) => {
  const end = env.timeout(10, "end");
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 2500);
  const aborted = assert.rejects(env.runRealtime({ signal: controller.signal }), /abort/i);
  await clock.tickAsync(6000);
  await aborted;
  assert.equal(env.now, 2.5);
  setTimeout(() => env.stop(), 500);
  const stopped = env.runRealtime({ until: 100 });
  await clock.tickAsync(500);
  await stopped;
  assert.equal(env.now, 3);
  const resumed = env.runRealtime({ until: end });
  await clock.runAllAsync();
  assert.deepEqual([await resumed, clock.now], ["end", 13_500]);
});

withFakeTimers("shifts change in real time while nobody queues", async ({ env, clock }) => {
  const desk = new Resource(env);
  desk.follow([{ from: 0, capacity: 0 }, { from: 2, capacity: 3 }], { period: 4 });
  const run = env.runRealtime({ until: env.event() });
  await clock.tickAsync(2500);
  assert.equal(desk.capacity, 3);
  env.stop();
  await run;
  await assert.rejects(env.runRealtime({ secondsPerUnit: 0 }), /secondsPerUnit is 0/);
});

withFakeTimers(
  "an action scheduled from outside wakes the run",
  async ({ env, clock, log, say }) => {
    const queue = new EventQueue(env);
    const run = env.runRealtime({ until: 10 });
    setTimeout(() => queue.after(1, () => say("rang")), 2000);
    await clock.runAllAsync();
    await run;
    assert.deepEqual(log, ["3 rang"]);
  },
);
