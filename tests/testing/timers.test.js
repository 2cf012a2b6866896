import assert from "node:assert/strict";
import { test } from "node:test";
import { circuitBreaker, ConsecutiveBreaker, ConstantBackoff, handleAll, retry } from "cockatiel";
import PQueue from "p-queue";
import { Environment, Resource, Watch } from "@tickless/sim";
import { installTimers } from "@tickless/sim/testing";
import { scene } from "../helpers.js";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const globals = () => [
  ...[setTimeout, setInterval, clearTimeout, clearInterval],
  ...[AbortSignal.timeout, Date, Date.now, performance.now],
];

test("cockatiel's retry makes its three attempts in model time", async () => {
  const [env, ends] = [new Environment(), []];
  using _ = installTimers(env);
  const policy = retry(handleAll, { maxAttempts: 2, backoff: new ConstantBackoff(100) });
  const call = policy.execute(async () => {
    await env.promise(env.timeout(10));
    ends.push(env.now);
    throw new Error("down");
  });
  await assert.rejects(env.runAsync({ until: env.fromPromise(call) }), /down/);
  assert.deepEqual(ends, [10, 120, 230]);
});

test("cockatiel's circuit breaker opens, and tries again by the model's Date", async () => {
  const { env, log, say } = scene();
  using _ = installTimers(env, { millisecondsPerUnit: 1000 });
  const breaker = new ConsecutiveBreaker(2);
  const policy = circuitBreaker(handleAll, { halfOpenAfter: 10_000, breaker });
  const service = () => env.now < 5 ? Promise.reject(new Error("down")) : "up";
  for (const time of [1, 2, 11, 12]) {
    pause(1000 * time).then(() => policy.execute(service))
      .then(say, (error) => say(error.isBrokenCircuitError ? "open" : error.message));
  }
  await env.runAsync();
  assert.deepEqual(log, ["1 down", "2 down", "11 open", "12 up"]);
});

test("p-queue limits its rate and its concurrency, and times out, in model time", async () => {
  async function startsOf(options, work) {
    const [env, starts] = [new Environment(), []];
    using _ = installTimers(env);
    const queue = new PQueue(options);
    for (let i = 0; i < 5; i++) {
      queue.add(() => env.promise(env.timeout(work, starts.push(env.now))))
        .catch(({ name }) => assert.equal(name, "TimeoutError"));
    }
    await env.runAsync({ until: env.fromPromise(queue.onIdle()) });
    return [...starts, env.now];
  }
  const limited = await startsOf({ interval: 1000, intervalCap: 2 }, 10);
  assert.deepEqual(limited, [0, 0, 1000, 1000, 2000, 2010]);
  assert.deepEqual(await startsOf({ concurrency: 2 }, 10), [0, 0, 10, 10, 20, 30]);
  assert.deepEqual(await startsOf({ concurrency: 2, timeout: 4 }, 10), [0, 0, 4, 4, 8, 12]);
});

test("a request gives up by AbortSignal.timeout", async () => {
  const { env, log, say } = scene();
  using _ = installTimers(env);
  const desk = new Resource(env);
  const watch = new Watch(desk);
  const first = desk.request();
  setTimeout(() => first.release(), 8);
  env.promise(desk.request(), { signal: AbortSignal.timeout(5) }).catch(({ name }) => say(name));
  await env.runAsync();
  assert.deepEqual(log, ["5 TimeoutError"]);
  assert.deepEqual([env.now, desk.count, watch.gaveUp], [8, 0, 1]);
});

test("timers fire in order with their arguments, repeat, and can be cleared", async () => {
  const { env, log, say } = scene();
  using _ = installTimers(env);
  setTimeout(say, 5, "first");
  setTimeout(say, "5", "second");
  for (const delay of [undefined, -3, NaN]) setTimeout(say, delay, "at once");
  clearTimeout(setTimeout(say, 1, "cleared"));
  clearInterval(Number(setTimeout(say, 1, "cleared by its number")));
  clearTimeout(undefined);
  const ticker = setInterval(() => env.now < 9 ? say("tick") : clearInterval(ticker), 3);
  const refreshed = setTimeout(say, 4, "refreshed");
  setTimeout(() => refreshed.refresh(), 3.5);
  setTimeout(say, 10, "kept").unref().ref();
  setInterval(() => {}, 1).unref();
  await env.runAsync();
  assert.deepEqual(log, [
    ...Array(3).fill("0 at once"),
    ...["3 tick", "5 first", "5 second", "6 tick", "7.5 refreshed", "10 kept"],
  ]);
  assert.equal(env.now, 10);
});

test("code that polls with no delay lets the clock move", async () => {
  const { env, at } = scene();
  using _ = installTimers(env);
  let isReady = false;
  at(20, () => isReady = true);
  async function poll() {
    while (!isReady) await pause(0);
  }
  await env.runAsync({ until: env.fromPromise(poll()) });
  assert.equal(env.now, 20);
});

test("delays under a millisecond are exact, however long their chain", async () => {
  const env = new Environment();
  using _ = installTimers(env);
  async function pauses() {
    for (let i = 0; i < 40; i++) await pause(0.25);
  }
  await env.runAsync({ until: env.fromPromise(pauses()) });
  assert.equal(env.now, 10);
});

test("the clocks read model time in milliseconds", async () => {
  const env = new Environment({ initialTime: 1 });
  using _ = installTimers(env, { millisecondsPerUnit: 1000 });
  await env.runAsync({ until: 1.0625 });
  const start = Date.UTC(2024, 0, 1);
  assert.deepEqual([performance.now(), Date.now() - start, new Date() - start], [
    1062.5,
    1062,
    1062,
  ]);
  assert.ok(new Date(5) instanceof Date && +new Date(5) === 5);
  await env.runAsync({ until: 4.35 }); // which is 4349.999… ms
  assert.equal(Date.now() - start, 4350);
});

test("the date at time 0 can be chosen", () => {
  for (const startDate of [new Date(5000), 5000]) {
    using _ = installTimers(new Environment({ initialTime: 2 }), { startDate });
    assert.equal(Date.now(), 5002);
  }
  for (const startDate of ["2024-01-01", new Date(NaN), null]) {
    assert.throws(() => installTimers(new Environment(), { startDate }), /a Date/);
  }
});

test("disposing puts the real ones back, also for those who kept ours", async () => {
  const [before, { env, log, say }] = [globals(), scene()];
  const real = setTimeout(say, 1, "real");
  const timers = installTimers(env);
  assert.ok(globals().every((each, index) => each !== before[index]));
  assert.throws(() => installTimers(new Environment()), /Dispose of those first/);
  const kept = { setTimeout, now: Date.now };
  clearTimeout(real);
  setTimeout(say, 5, "cancelled");
  timers.dispose();
  timers.dispose();
  assert.deepEqual(globals(), before);
  await new Promise((resolve) => kept.setTimeout(resolve, 5));
  assert.ok(Math.abs(kept.now() - Date.now()) < 1000);
  await env.runAsync();
  assert.deepEqual(log, []);
});

test("a real-time run keeps the real clock", async () => {
  const [env, start] = [new Environment(), performance.now()];
  {
    using _ = installTimers(env, { millisecondsPerUnit: 60_000 });
    setTimeout(() => {}, 180_000);
    await env.runRealtime({ secondsPerUnit: 0.01 });
  }
  assert.equal(env.now, 3);
  assert.ok(performance.now() - start >= 29);
});

test("an error in a timer comes out of the run, and mistakes are refused", async () => {
  const env = new Environment();
  assert.throws(() => installTimers({}), /an Environment/);
  assert.throws(() => installTimers(env, { millisecondsPerUnit: 0 }), /above 0/);
  assert.throws(() => installTimers(env, { msPerUnit: 1 }), /millisecondsPerUnit/);
  using _ = installTimers(env);
  assert.throws(() => setTimeout("code"), /a function/);
  assert.throws(() => AbortSignal.timeout(-1), /0 or more/);
  setTimeout(() => assert.fail("broken"), 2);
  assert.throws(() => env.run(), /runAsync/);
  await assert.rejects(env.runAsync(), /broken/);
});
