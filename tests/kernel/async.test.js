import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Interrupt, Random, requestAll, Resource, Store, Watch } from "@tickless/sim";
import { textLog } from "@tickless/sim/report";
import { scene } from "../helpers.js";

const never = () => new Promise(() => {});
const realPause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const sleep = (env, delay) => env.promise(env.timeout(delay));

async function hops(count) {
  for (; count > 0; count--) await null;
}

/** A signal that is aborted at that model time. */
function abortAt({ at }, time, reason = "enough") {
  const controller = new AbortController();
  at(time, () => controller.abort(reason));
  return controller.signal;
}

async function warningsDuring(action) {
  const [warn, warnings] = [console.warn, []];
  console.warn = (text) => warnings.push(text);
  try {
    await action();
  } finally {
    console.warn = warn;
  }
  return warnings;
}

test("a promise gives an event's value, a generator's result, or the error", async () => {
  const { env, log, say } = scene();
  function* slow(error) {
    yield env.timeout(2);
    if (error) throw error;
    return "result";
  }
  async function main() {
    const timeout = env.timeout(1, "value");
    say(await env.promise(timeout));
    say(await env.promise(slow()));
    say(await env.promise(slow));
    say(await env.promise(timeout));
    say(await env.promise(slow(new Error("broken"))).catch(({ message }) => message));
    return "done";
  }
  assert.equal(await env.runAsync({ until: env.fromPromise(main()) }), "done");
  assert.deepEqual(log, ["1 value", "3 result", "5 result", "5 value", "7 broken"]);
  assert.equal(env.timeout(1).then, undefined);
});

for (const how of ["runAsync", "runRealtime"]) {
  const run = (env) => env[how](how === "runAsync" ? {} : { secondsPerUnit: 1e-3 });

  test(`under ${how}, all promise callbacks run before the next event`, async () => {
    const { env, log, say, at } = scene();
    hops(10).then(() => sleep(env, 1)).then(() => hops(5000)).then(() => say("long chain"));
    let open;
    new Promise((resolve) => open = resolve).then(() => hops(300)).then(() => say("plain promise"));
    at(2, () => open());
    at(2, () => say("next"));
    at(3, () => hops(3).then(() => say("after the last")));
    await run(env);
    assert.deepEqual(log, ["1 long chain", "2 plain promise", "2 next", "3 after the last"]);
  });

  test(`under ${how}, a model can become async on its way`, async () => {
    const { env, log, say, at } = scene();
    at(4, () => sleep(env, 0).then(() => say("async")));
    at(5, () => say("later"));
    await run(env);
    assert.deepEqual(log, ["4 async", "5 later"]);
  });

  test(`under ${how}, async code can stop the run`, async () => {
    const { env, log, say, at } = scene();
    sleep(env, 1).then(() => env.stop());
    at(1, () => say("next"));
    await run(env);
    assert.deepEqual(log, []);
    await run(env);
    assert.deepEqual(log, ["1 next"]);
  });
}

test("a stop in the step that makes the model async still stops it", async () => {
  for (const order of [(a, b) => [a(), b()], (a, b) => [b(), a()]]) {
    const { env, at } = scene();
    at(1, () => order(() => env.stop(), () => sleep(env, 5)));
    await env.runAsync();
    assert.equal(env.now, 1);
  }
});

test("async customers wait exactly as long as processes do", async () => {
  async function waitsOf(isAsync) {
    const [env, random, waits] = [new Environment(), new Random(7), []];
    const server = new Resource(env);
    const gap = random.stream("gaps").exponential({ rate: 0.9 });
    const service = random.stream("service").exponential({ mean: 1 });
    async function asyncCustomer(arrived) {
      using request = server.request();
      await env.promise(request);
      waits.push(env.now - arrived);
      await sleep(env, service());
    }
    function* customer(arrived) {
      using request = server.request();
      yield request;
      waits.push(env.now - arrived);
      yield env.timeout(service());
    }
    env.process(function* () {
      for (let i = 0; i < 3000; i++) {
        yield env.timeout(gap());
        if (isAsync) asyncCustomer(env.now);
        else env.process(customer(env.now));
      }
    });
    await env.runAsync();
    return waits;
  }
  const waits = await waitsOf(true);
  assert.equal(waits.length, 3000);
  assert.deepEqual(waits, await waitsOf(false));
});

test("a process can wait for async code, race it, and catch its error", async () => {
  const { env, log, say } = scene();
  const call = (delay) => sleep(env, delay).then(() => `after ${delay}`);
  env.process(function* () {
    say(yield* env.fromPromise(call(3)));
    say((yield* env.firstOf({ call: env.fromPromise(call(9)), late: env.timeout(2) })).key);
    say((yield* env.firstOf({ call: env.fromPromise(never()), late: env.timeout(1) })).key);
    try {
      yield env.fromPromise(call(1).then((text) => Promise.reject(text)));
    } catch (error) {
      say(`caught ${error}`);
    }
  });
  await env.runAsync();
  assert.deepEqual(log, ["3 after 3", "5 late", "6 late", "7 caught after 1"]);
});

test("an abort withdraws a claim, which has given up and holds nothing", async () => {
  const world = scene();
  const { env, log, say } = world;
  const desk = new Resource(env);
  const watch = new Watch(desk);
  env.process(desk.use(8));
  const signal = abortAt(world, 5);
  sleep(env, 1).then(() => env.promise(desk.request(), { signal })).catch(say);
  env.promise(env.timeout(100), { signal }).catch(say);
  await env.runAsync();
  assert.deepEqual(log, ["5 enough", "5 enough"]);
  assert.deepEqual([env.now, desk.count, watch.served, watch.gaveUp], [8, 0, 1, 1]);
});

test("an abort loses no item that is on its way, and one that came first takes none", async () => {
  const { env, log, say, at } = scene();
  const store = new Store(env);
  const controller = new AbortController();
  const { signal } = controller;
  env.promise(store.get(), { signal }).then(say, say);
  at(1, () => [store.tryPut("first"), store.tryPut("second"), controller.abort("enough")]);
  at(2, () => env.promise(store.get(), { signal }).then(say, say));
  at(3, () =>
    env.promise(function* () {
      yield say("began");
    }, { signal }).catch(say));
  await env.runAsync();
  assert.deepEqual(log, ["1 first", "2 enough", "3 enough"]);
  assert.equal(store.tryGet().value, "second");
});

test("an abort gives back the part of an allOf that was granted", async () => {
  const world = scene();
  const { env, log, say } = world;
  const [free, busy] = [new Resource(env), new Resource(env)];
  env.process(busy.use(8));
  sleep(env, 1).then(() =>
    env.promise(env.allOf([free.request(), busy.request()]), { signal: abortAt(world, 5) })
  ).catch((reason) => say(`${reason}, ${free.count} held`));
  await env.runAsync();
  assert.deepEqual([log, busy.count], [["5 enough, 0 held"], 0]);
});

test("an abort interrupts a generator, which may catch that", async () => {
  const world = scene();
  const { env, log, say } = world;
  const [desk, signal] = [new Resource(env), abortAt(world, 2)];
  env.promise(desk.use(10), { signal }).catch((reason) => say(`${reason}, ${desk.count} held`));
  env.promise(function* () {
    try {
      yield env.event();
    } catch (error) {
      assert.ok(error instanceof Interrupt);
      yield env.timeout(1);
      return `tidied up after ${error.cause}`;
    }
  }, { signal }).then(say);
  await env.runAsync();
  assert.deepEqual(log, ["2 enough, 0 held", "3 tidied up after enough"]);
});

test("the promise of a cancelled event is rejected", async () => {
  const { env, log, say, at } = scene();
  const timeout = env.timeout(5);
  const wait = () => env.promise(timeout).catch(({ message }) => say(/cancelled/.test(message)));
  wait().then(wait);
  at(1, () => timeout.cancel());
  await env.runAsync();
  assert.deepEqual(log, ["1 true", "1 true"]);
});

test("what an async function claims is not charged to the process that called it", async () => {
  const [lines, warnings] = [[], []];
  const env = new Environment({
    observer: textLog((line) => lines.push(line.trim())),
    debug: { warn: (text) => warnings.push(text) },
  });
  const desk = new Resource(env, { name: "desk", preemptive: true });
  const room = new Resource(env, { name: "room", capacity: 2 });
  async function visit(request) {
    await env.promise(request);
    await sleep(env, 10);
    request.release();
  }
  env.process(function* arrivals() {
    visit(room.request());
    yield env.timeout(1);
    visit(requestAll([desk, room], { priority: 5 }));
    yield env.timeout(1);
    visit(desk.request({ priority: 0 }));
    yield env.timeout(1);
  });
  await env.runAsync();
  assert.deepEqual(warnings, []);
  assert.deepEqual(lines.filter((line) => /^[12] .*(granted|evicted)/.test(line)), [
    '1  (no process) is granted a unit of "desk"',
    '1  (no process) is granted a unit of "room"',
    '2  (no process) is evicted from a unit of "desk"',
    '2  (no process) is granted a unit of "desk"',
  ]);
});

test("run() and step() refuse an async model, which runAsync then takes on whole", async () => {
  const { env, log, say, at } = scene();
  at(1, () => sleep(env, 1).then(() => say("async")));
  at(3, () => say("later"));
  assert.throws(() => env.run(), /Use await env\.runAsync\(\)/);
  assert.equal(env.now, 1);
  assert.throws(() => env.run(10), /runAsync/);
  assert.throws(() => env.step(), /runAsync/);
  await env.runAsync();
  assert.deepEqual(log, ["2 async", "3 later"]);
});

test("run() still runs a model whose promises are all its own", async () => {
  const { env, at } = scene();
  const done = new Promise((resolve) => at(2, resolve));
  env.run(5);
  await done;
  assert.equal(env.now, 5);
});

test("a promise that nothing will settle is an error, however the run is to end", async () => {
  for (const until of [() => undefined, () => 50, (event) => event]) {
    const { env, from } = scene();
    const event = env.fromPromise(never());
    from(3, () => event, "clerk");
    await assert.rejects(
      env.runAsync({ until: until(event) }),
      /no event is left at time 3[^]*installTimers[^]*process "clerk" has waited since 0/,
    );
  }
});

test("async code that is left waiting for a unit is an error, and for an item is not", async () => {
  const { env } = scene();
  env.promise(new Store(env).get());
  await env.runAsync();
  const [a, b] = ["a", "b"].map((name) => new Resource(env, { name }));
  for (const order of [[a, b], [b, a]]) {
    env.promise(order[0].request()).then(() => env.promise(order[1].use(1)));
  }
  await env.runAsync({ until: 5 });
  await assert.rejects(env.runAsync(), /never released[^]*async code has waited since 0 .*"b"/);
});

test("async code that is left waiting for a plain event is warned of, unless it gave up", async () => {
  const world = scene();
  const { env } = world;
  env.promise(env.event(), { signal: abortAt(world, 1) }).catch(() => {});
  env.promise(env.firstOf({ reply: env.event(), late: env.timeout(2) }));
  assert.deepEqual(await warningsDuring(() => env.runAsync()), []);
  env.promise(env.event());
  assert.deepEqual(await warningsDuring(() => env.runAsync({ until: 5 })), []);
  assert.match((await warningsDuring(() => env.runAsync()))[0], /event that nothing triggered/);
});

test("the real world cannot come in at a model time that depends on the machine", async () => {
  const ways = [
    [(env, real) => env.fromPromise(real), /fromPromise\(\) settled after waiting/],
    [
      (env, real) => [sleep(env, 1), real.then(() => sleep(env, 1))],
      /called env.promise\(\) after/,
    ],
    [(env, real) => real.then(() => sleep(env, 1)), /first env.promise\(\)/],
    [(env, real) => {
      const desk = new Resource(env);
      env.promise(desk.request()).then((request) => real.then(() => request.release()));
      env.process(desk.use(1));
    }, /released a unit or triggered an event after/],
  ];
  for (const [start, message] of ways) {
    const { env } = scene();
    env.process(function* () {
      start(env, realPause(30));
      while (true) yield env.timeout(1);
    });
    await assert.rejects(env.runAsync(), message);
  }
});

test("async code that first shows itself after events have gone ahead is an error", async () => {
  const { env, at } = scene();
  at(1, () => hops(2).then(() => sleep(env, 1)));
  at(2, () => {});
  await assert.rejects(env.runAsync(), /pass its promise to env.fromPromise/);
});

test("a run that ends before the real world answers says so", async () => {
  const { env } = scene();
  let done;
  const warnings = await warningsDuring(async () => {
    sleep(env, 1).then(() => done = realPause(40)).then(() => sleep(env, 1));
    await env.runAsync();
    await done;
    await realPause(20);
  });
  assert.equal(warnings.length, 2);
  assert.match(warnings[0], /called the real setTimeout at .*async.test.js/);
  assert.match(warnings[1], /when the run was over, async code called env.promise/);

  const late = scene();
  const [tooLate] = await warningsDuring(async () => {
    const reading = realPause(20).then(() => void sleep(late.env, 1));
    await late.env.runAsync();
    await reading;
    await realPause(20);
  });
  assert.match(tooLate, /when the run was over, async code called env.promise/);

  const busy = scene();
  busy.env.fromPromise(never());
  busy.env.timeout(100);
  const [warning] = await warningsDuring(() => busy.env.runAsync({ until: 10 }));
  assert.match(warning, /no promise of env.fromPromise\(\) has settled/);
});

test("a model that is run in parts draws no warning", async () => {
  const { env } = scene();
  const warnings = await warningsDuring(async () => {
    for (let part = 0; part < 3; part++) {
      env.fromPromise(sleep(env, 10));
      await env.runAsync({ until: env.now + 5 });
      await env.runAsync();
    }
    await realPause(5);
  });
  assert.deepEqual([env.now, warnings], [30, []]);
});

test("a rejection that no process waits for comes out of the run", async () => {
  const { env } = scene();
  env.fromPromise(sleep(env, 4).then(() => Promise.reject(new Error("broken"))));
  await assert.rejects(env.runAsync(), /broken/);
  assert.equal(env.now, 4);
});

test("a real-time run waits for the real world", async () => {
  const { env } = scene();
  const main = async () => [await sleep(env, 1), await realPause(30), await sleep(env, 1)];
  env.fromPromise(main());
  await env.runRealtime({ secondsPerUnit: 1e-3 });
  assert.ok(env.now > 25, `${env.now}`);
});

test("an endless async model lets the host in, and can be aborted and resumed", async () => {
  const { env } = scene();
  let ticks = 0;
  (async () => {
    for (;; ticks++) await sleep(env, 1);
  })();
  const controller = new AbortController();
  const onProgress = () => controller.abort("enough");
  await assert.rejects(env.runAsync({ signal: controller.signal, onProgress }), /enough/);
  await assert.rejects(env.runAsync({ signal: AbortSignal.timeout(20) }), { name: "TimeoutError" });
  const until = env.now + 10.5;
  await env.runAsync({ until });
  assert.equal(ticks, until - 0.5);
});

test("bad arguments are refused, and leave the model as it was", () => {
  const { env } = scene();
  const cases = [
    [() => env.promise(5), /env.timeout\(5\)/],
    [() => env.promise(Promise.resolve()), /await it as it is/],
    [() => env.promise(async () => {}), /await it as it is/],
    [() => env.promise(() => env.event()), /expected a generator/],
    [() => env.promise(new Environment().event()), /another environment/],
    [() => env.promise(env.event(), { singal: null }), /signal/],
    [() => env.promise(env.event(), { signal: new AbortController() }), /an AbortSignal/],
    [() => env.fromPromise(async () => {}), /call it/],
    [() => env.fromPromise(env.event()), /a promise/],
  ];
  for (const [action, message] of cases) assert.throws(action, message);
  env.run();
});

test("runAsync says how to give it an end", async () => {
  const env = new Environment();
  for (const options of [100, env.timeout(1), { until: Promise.resolve() }]) {
    await assert.rejects(env.runAsync(options), /\{ until \}.*env.fromPromise\(promise\)/);
  }
});
