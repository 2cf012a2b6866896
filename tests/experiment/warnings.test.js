import assert from "node:assert/strict";
import { test } from "node:test";
import { Random, requestAll, Resource, Store } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { CUT_SHORT, OVERLOADED, SOUND } from "./queues.js";

const kindsOf = async (model, options) =>
  (await experiment(model, options)).warnings.map(({ kind }) => kind);

test("sound queues get no warning", async () => {
  for (const [name, model] of Object.entries(SOUND)) {
    assert.deepEqual(await kindsOf(model), /impatient/.test(name) ? ["gave-up"] : [], name);
  }
});

test("a queue, store or level that keeps growing is unstable", async () => {
  for (const [name, model] of Object.entries(OVERLOADED).filter(([name]) => !/1.05/.test(name))) {
    assert.ok((await kindsOf(model)).includes("unstable"), name);
  }
  const { warnings } = await experiment(OVERLOADED["M/M/1, load 1.2, 1,000"]);
  // The queue grows by 0.2 in each unit of time, and the last quarter is centred on 875.
  const [, last] = /^The queue of "desk" keeps growing, .* to (\d+) in/.exec(warnings[0].message);
  assert.ok(Math.abs(last - 175) < 30, last);
  assert.match(warnings[1].message, /^The level "inside" keeps growing/);
});

test("an overload is seen in a run that is stopped, and a debt that grows is too", async () => {
  const model = defineModel({
    duration: Infinity,
    setup({ env, random, stats }) {
      const cash = stats.level("cash");
      const change = random.normal({ mean: -1, sd: 3 });
      env.process(function* () {
        for (let day = 0; day < 700; day++) yield env.timeout(1), cash.add(change());
        env.stop();
      });
      env.timeout(1e6);
    },
  });
  const { warnings } = await experiment(model);
  assert.match(
    warnings.map(({ message }) => message).join(),
    /^The level "cash" keeps falling, from -/,
  );
});

test("a mean wait that leaves out too many is unfinished", async () => {
  for (const [name, model] of Object.entries(CUT_SHORT)) {
    assert.ok((await kindsOf(model)).includes("unfinished"), name);
  }
});

test("idle consumers are no backlog, but customers who wait for stock are", async () => {
  const shop = (returns) =>
    defineModel({
      duration: 1000,
      setup({ env, random, stats }) {
        const shelf = stats.watch(new Store(env, { name: "shelf", items: Array(12).fill(0) }));
        const pause = random.exponential({ mean: 1 });
        function* taker() {
          do yield env.timeout(pause()), yield shelf.get(); while (returns);
        }
        for (let i = 0; i < (returns ? 3 : 30); i++) env.process(taker());
      },
    });
  assert.deepEqual(await kindsOf(shop(true)), ["idle"]);
  const { warnings } = await experiment(shop(false));
  assert.match(
    warnings[0].message,
    /20 of 20 replications, 18 still waited for "shelf" when nothing was left/,
  );
});

/** Two jobs take a crane and a truck in opposite orders, while the rest of the plant goes on. */
function plant(takeSecond, prepare = () => {}) {
  return defineModel({
    duration: 100,
    setup({ env }) {
      const [crane, truck] = ["crane", "truck"].map((name) => new Resource(env, { name }));
      prepare({ env, crane });
      function* job(first, second, take) {
        yield first.request();
        yield env.timeout(1);
        yield take({ env, second });
      }
      env.process(job(crane, truck, ({ second }) => second.request()), { name: "load" });
      env.process(job(truck, crane, takeSecond), { name: "unload" });
      env.process(function* () {
        while (true) yield env.timeout(7);
      });
    },
  });
}

test("a cycle of waits is a deadlock, unless something will break it", async () => {
  const plain = ({ second }) => second.request();
  const racing = (delay) => ({ env, second }) =>
    env.firstOf({ request: second.request(), bored: env.timeout(delay) });
  for (
    const [expected, model] of [
      [["deadlock"], plant(plain)],
      [["deadlock"], plant(racing(Infinity))],
      [["deadlock"], plant(({ env, second }) => env.allOf([second.request(), env.timeout(500)]))],
      [["deadlock"], plant(({ env, second }) => requestAll([second, new Resource(env)]))],
      [["deadlock"], plant(({ env, second }) => env.process(second.use(1)))],
      [[], plant(racing(500))],
      [[], plant(({ env, second }) => env.anyOf([second.request(), env.event()]))],
      [[], plant(plain, ({ crane }) => crane.follow([{ from: 500, capacity: 2 }]))],
      [
        [],
        plant(plain, ({ env, crane }) => {
          crane.capacity = 2;
          env.process(crane.use(500));
        }),
      ],
    ]
  ) assert.deepEqual(await kindsOf(model, { replications: 2 }), expected, String(model.setup));
  const [{ message }] = (await experiment(plant(plain))).warnings;
  assert.match(message, /20 of 20 .* "load" has waited since 1 for a unit of "truck".*requestAll/);
});

const mistaken = (body) =>
  defineModel({
    params: { servers: 2, mean: 1 },
    duration: 10,
    setup(context) {
      context.stats.tally("x").record(context.random.exponential({ mean: 1 })());
      body(context);
    },
  });

test("a repeated stream, a fixed seed and a misspelt name each get one warning", async () => {
  const twice = (action) => (context) => [action(context), action(context)];
  for (
    const [kind, message, body] of [
      ["stream", /"care" is taken twice/, ({ random }) => random.stream("care").prng()],
      ["option", /parameter "server" .* are servers, mean\./, ({ params }) => params.server],
      ["option", /"prio" is ignored/, ({ env }) => new Resource(env).request({ prio: 1 })],
      ["option", /"bin" is ignored/, ({ stats }) => stats.tally("x").histogram({ bin: 1 })],
    ]
  ) {
    const { warnings } = await experiment(mistaken(twice(body)));
    assert.deepEqual(warnings.map((each) => [each.kind, each.scenario]), [[kind, "base"]]);
    assert.match(warnings[0].message, message);
  }
  const fixed = ({ stats }) => stats.tally("x").record(new Random(42).prng());
  assert.deepEqual(await kindsOf({ duration: 1, setup: fixed }), ["constant"]);
  assert.deepEqual(await kindsOf({ duration: 1, setup: fixed }, { replications: 1 }), []);
  assert.deepEqual(await kindsOf(mistaken(() => {}), { debug: "false" }), ["option"]);
  assert.deepEqual(await kindsOf(mistaken(({ params }) => params.plan.length)), ["option"]);
});

test("a model in which nothing happens is told how to start a generator", async () => {
  const adviceFor = async (start) => {
    const setup = ({ env, stats }) => void start(env, stats.watch(new Resource(env)).use(1));
    const { warnings } = await experiment({ duration: 1, setup });
    assert.deepEqual(warnings.map(({ kind }) => kind), ["constant"]);
    return warnings[0].message;
  };
  assert.match(await adviceFor(() => {}), /All are 0.*yield\* or env\.process/);
  assert.doesNotMatch(await adviceFor((env, job) => env.process(job)), /All are 0/);
});

test("parameters can be printed, copied and passed on with no warning", async () => {
  const uses = ({ params, random }) => {
    assert.equal(JSON.stringify(structuredClone(params)), '{"servers":2,"mean":1}');
    assert.deepEqual([{ ...params }.other, "other" in params, `${params}`], [
      undefined,
      false,
      "[object Object]",
    ]);
    random.stream("a").exponential({ mean: params.mean });
  };
  const { warnings, failures } = await experiment(mistaken(uses));
  assert.deepEqual([warnings, failures], [[], []]);
});

test("endless different mistakes give a bounded number of warnings", async () => {
  const results = await experiment(mistaken(({ params, random }) => {
    for (let i = 0; i < 1000; i++) params[`name ${random.prng()}`];
  }));
  assert.equal(results.warnings.length, 50);
  assert.match(formatResults(results), /Warning \(option\): 42 more/);
});

test("warnings stand under the table and first in the report, as text", async () => {
  const model = mistaken(({ params }) => params.servers > 2 && params["<b>\x1b[2J"]);
  const scenarios = [2, 3, 4].map((servers) => ({ params: { servers } }));
  const results = await experiment(model, { scenarios });
  assert.deepEqual(results.warnings.map(({ scenario }) => scenario), ["servers=3", "servers=4"]);
  const [table, page] = [formatResults(results), htmlReport(results)];
  assert.match(
    table,
    /\n\nWarning \(option\) in "servers=3", "servers=4": The model reads [^\n]*$/,
  );
  assert.ok(page.indexOf("Warning (option)") < page.indexOf("<h2>"));
  assert.ok(!(table + page).includes("\x1b") && !page.includes("<b>\\"));
});

/** A model in which `arrive` is called at rate 1, until `closes`. */
const arriving = ({ closes = Infinity, ...times }, prepare) =>
  defineModel({
    ...times,
    setup(context) {
      const { env, random } = context;
      const [gap, arrive] = [random.stream("gap").exponential({ rate: 1 }), prepare(context)];
      env.process(function* () {
        while (env.now < closes) yield env.timeout(gap()), yield* arrive() ?? [];
      });
    },
  });

test("a few replications that strand their queue are enough for a warning", async () => {
  const leaking = arriving({ duration: Infinity, closes: 100 }, ({ env, random, stats }) => {
    const [desk, leak] = [new Resource(env, { name: "desk" }), random.prng() < 0.15];
    if (leak) env.timeout(95).addCallback(() => desk.request());
    return () => void env.process(desk.use(0.1)).addCallback(() => stats.counter("done").add());
  });
  const { warnings } = await experiment(leaking);
  assert.match(warnings.map(({ message }) => message).join(), /^In [1-7] of 20 .* for "desk" when/);
});

test("stations that block each other's full buffers are a deadlock", async () => {
  const line = (rework) =>
    arriving({ duration: 500 }, ({ env, random, stats }) => {
      const [a, b] = ["a", "b"].map((name) => stats.watch(new Store(env, { name, capacity: 2 })));
      const station = (from, next) =>
        env.process(function* () {
          while (true) yield from.get(), yield env.timeout(0.7), yield* next();
        });
      station(a, () => [b.put(0)]);
      station(b, () => random.prng() < rework ? [a.put(0)] : []);
      return () => [a.put(0)];
    });
  assert.ok((await kindsOf(line(0.3))).includes("deadlock"));
  assert.deepEqual(await kindsOf(line(0)), []);
});

test("cards that are handed on, spare workers and a long warm-up are sound", async () => {
  const cards = arriving({ duration: 200 }, ({ env, stats }) => {
    const pool = new Resource(env, { capacity: 2 });
    return function* () {
      const card = yield pool.request();
      env.timeout(9).addCallback(() => [card.release(), stats.tally("end").record(env.now)]);
    };
  });
  const workers = arriving({ duration: 25 }, ({ env, stats }) => {
    const calls = stats.watch(new Store(env, { name: "calls" }));
    for (let i = 0; i < 40; i++) {
      env.process(function* () {
        while (true) yield calls.get(), yield env.timeout(1);
      });
    }
    return () => void calls.put(0);
  });
  const ward = arriving({ warmUp: 100, duration: 20 }, ({ env, stats }) => () => {
    stats.level("beds").add(1);
    env.timeout(90).addCallback(() => stats.level("beds").add(-1));
  });
  const callers = arriving({ duration: 240 }, ({ env, stats }) => {
    const agent = stats.watch(new Resource(env, { name: "agent" }));
    agent.follow([{ from: 8, to: 16, capacity: 3 }], { period: 24 });
    function* call() {
      using request = agent.request();
      if ((yield env.firstOf({ request, bored: env.timeout(2) })).key !== "bored") {
        yield env.timeout(1);
      }
    }
    return () => void env.process(call());
  });
  for (const model of [cards, workers, ward]) assert.deepEqual(await kindsOf(model), []);
  assert.deepEqual(await kindsOf(callers), ["gave-up"]);
});
