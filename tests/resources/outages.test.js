// Outages, wear, overtime, and the smaller operations, each worked by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Container, DeadlockError, requestAll, Resource, Store, Watch } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { chromeTrace, htmlReport, textLog } from "@tickless/sim/report";
import { scene, thrownBy } from "../helpers.js";

function workshop(options, environment) {
  const all = scene(environment);
  const { env, from, say } = all;
  const machine = new Resource(env, { name: "machine", ...options });
  const job = (time, length, name = "job") =>
    from(time, function* () {
      yield* machine.use(length);
      say(`${name} ends`);
    }, name);
  const outage = (start, end, options) =>
    from(start, function* () {
      using _outage = machine.outage(options);
      yield env.timeout(end - start);
    });
  return { ...all, machine, job, outage };
}

test("an outage is independent of shifts, and opens no shop at night", () => {
  for (const [end, done] of [[18, 35], [36, 39]]) {
    const { env, log, machine, job, outage } = workshop({ preemptive: true });
    machine.follow([{ from: 8, to: 16, capacity: 1 }], { period: 24 });
    job(0, 10);
    outage(15, end);
    env.run();
    assert.deepEqual(log, [`${done} job ends`]);
  }
});

test("outages that overlap end with the last, and no more units are down than there are", () => {
  const { env, log, machine, job, outage } = workshop({ preemptive: true });
  const watch = new Watch(machine);
  job(0, 10);
  outage(2, 6);
  outage(4, 9);
  env.run();
  assert.deepEqual([log, watch.utilization, watch.down], [["17 job ends"], 1, 7 / 17]);
});

test("holders finish before an outage begins, and nobody new starts", () => {
  const { env, log, say, from, machine, job } = workshop();
  job(0, 10, "first");
  job(1, 1, "second");
  from(4, function* () {
    using outage = machine.outage();
    say(`${machine.available} available`);
    yield outage;
    say("repair");
    yield env.timeout(3);
  });
  env.run();
  assert.deepEqual(log, ["4 0 available", "10 first ends", "10 repair", "14 second ends"]);
});

test("evict overrides what the resource would do, and takes only the units needed", () => {
  for (const [preemptive, evict, ends] of [[false, true, [10, 14]], [true, false, [10, 10]]]) {
    const { env, log, job, outage } = workshop({ capacity: 2, preemptive });
    job(0, 10, "a");
    job(0, 10, "b");
    outage(2, 6, { amount: 1, evict });
    env.run();
    assert.deepEqual(log, [`${ends[0]} a ends`, `${ends[1]} b ends`]);
  }
});

test("whom an outage evicts learns since when it held, on a resource of either kind", () => {
  for (const preemptive of [false, true]) {
    for (const ask of [(one) => one.request(), (one, two) => requestAll([one, two])]) {
      const { env, log, from, say, machine, job, outage } = workshop({ preemptive });
      job(0, 3);
      from(1, function* () {
        using request = ask(machine, new Resource(env));
        yield request;
        try {
          yield env.timeout(10);
        } catch ({ cause }) {
          say(`held since ${cause.usageSince}`);
        }
      });
      outage(5, 6, { evict: true });
      env.run();
      assert.deepEqual(log, ["3 job ends", "5 held since 3"]);
    }
  }
});

test("an outage of everything waits for overtime, or evicts it", () => {
  for (
    const [evict, expected] of [[false, ["10 job ends", "10 down"]], [true, [
      "9 down",
      "11 job ends",
    ]]]
  ) {
    const { env, log, say, from, machine, job } = workshop();
    machine.follow([{ from: 0, capacity: 1 }, { from: 8, capacity: 1 }], { handover: "overtime" });
    job(7, 3);
    from(9, function* () {
      using outage = machine.outage({ evict });
      yield outage;
      say("down");
      yield env.timeout(1);
    });
    env.run();
    assert.deepEqual(log, expected);
  }
});

test("an outage that is interrupted or loses a race has ended", () => {
  const { env, at, from, attempt, machine, job } = workshop();
  job(0, 10);
  const fitter = from(1, () => attempt(machine.outage()));
  at(2, () => fitter.interrupt());
  env.run(3);
  assert.equal(machine.available, 1);
  env.run(env.firstOf({ down: machine.outage(), late: env.timeout(1) }));
  assert.deepEqual([env.now, machine.available], [4, 1]);
});

test("blocked() and a deadlock know of outages", () => {
  const { env, from, machine } = workshop();
  const fitter = new Resource(env, { name: "fitter" });
  from(0, function* () {
    using _outage = machine.outage();
    yield env.timeout(2);
    yield* fitter.use(1);
  }, "fault");
  from(1, function* () {
    yield fitter.request();
    yield machine.request();
  }, "setter");
  const error = thrownBy(() => env.run());
  assert.ok(error instanceof DeadlockError);
  assert.match(
    error.message,
    /"machine" is held by process "fault"; .* until an outage of "machine" ends/,
  );

  const own = workshop();
  own.from(0, function* () {
    yield own.machine.request();
    yield own.machine.outage();
  });
  assert.throws(() => own.env.run(), /for an outage of "machine"; "machine" is held by/);
});

test("the log, the trace and the report show an outage", async () => {
  let [lines, json] = [[], ""];
  const trace = chromeTrace((text) => json += text);
  const log = textLog((line) => lines.push(line.trim()));
  const observer = (record) => [log(record), trace.observer(record)];
  const { env, job, outage } = workshop({ capacity: 2 }, { observer });
  outage(1, 4, { amount: 1 });
  job(2, 1);
  env.run();
  trace.close();
  const bars = JSON.parse(json).traceEvents.filter(({ ph }) => ph === "X");
  assert.deepEqual(bars.map(({ cat, tid, ts, dur }) => [cat, tid % 10, ts / 1e6, dur / 1e6]), [
    ["hold", 1, 2, 1],
    ["outage", 0, 1, 3],
  ]);
  assert.match(
    lines.join("\n"),
    /^1 +#1 begins an outage of 1 of "machine"[^]*^4 +#1 ends an outage/m,
  );

  let turn = 0;
  const model = defineModel({
    duration: 10,
    setup({ env, stats }) {
      const machine = stats.watch(new Resource(env, { name: "machine" }));
      stats.watch(new Resource(env, { name: "sound" }));
      if (turn++ === 0) env.timeout(6).addCallback(() => machine.outage());
    },
  });
  const results = await experiment(model, { replications: 2, details: true });
  const { metrics } = results.scenarios[0];
  assert.deepEqual([metrics["machine.down"].mean, "sound.down" in metrics], [0.2, false]);
  assert.match(htmlReport(results), /<title>out of service/);
});

test("worked counts unit-time in use, and acts as a timeout", () => {
  const { env, at, from, attempt, log, say, machine, job } = workshop({ capacity: 2 });
  job(0, 3, "a");
  job(10, 4, "b");
  job(12, 2, "c");
  const inspector = from(0, function* () {
    const due = machine.worked(5);
    yield* attempt(due);
    yield due;
    say("worn");
    yield machine.worked(4);
    say("worn out");
  });
  at(1, () => inspector.interrupt("!"));
  env.firstOf({ far: machine.worked(1e9), soon: env.timeout(1) });
  env.run();
  assert.deepEqual(log.filter((line) => /worn/.test(line)), ["12 worn", "14 worn out"]);
  assert.deepEqual([env.now, env.blocked(), machine.queueLength], [14, [], 0]);
});

test("worked fires when jobs add up to it but for rounding", () => {
  const { env, machine, job } = workshop();
  for (let i = 0; i < 10; i++) job(i, 0.1);
  env.run(machine.worked(1));
  assert.ok(Math.abs(env.now - 9.1) < 1e-9);
});

test("upkeep comes after the job that reaches the mark, however the times round", () => {
  for (const start of [0, 1e6]) {
    for (const [length, wear, jobs] of [[1, 3, 3], [0.1, 0.3, 3], [1 / 3, 1, 3], [1.2, 6, 5]]) {
      const { env, log, from, machine, job } = workshop();
      const done = [];
      for (let i = 0; i < 600; i++) job(start, length);
      from(start, function* () {
        while (true) {
          yield machine.worked(wear);
          using outage = machine.outage();
          yield outage;
          done.push(log.length);
          yield env.timeout(0.5);
        }
      });
      env.run();
      assert.deepEqual(done, Array.from({ length: 600 / jobs }, (_, i) => jobs * (i + 1)));
    }
  }
});

test("a unit is not down while its holder finishes", () => {
  const { env, machine, job, outage } = workshop();
  const watch = new Watch(machine);
  job(0, 10);
  outage(1, 12);
  env.run();
  assert.deepEqual([watch.utilization, watch.down], [1, 2 / 12]);
});

test("an outage that a later shift makes room for keeps the plan going", () => {
  for (const [capacity, handover] of [[2], [1, "overtime"]]) {
    const { env, machine } = workshop();
    machine.follow([{ from: 0, capacity: 1 }, { from: 8, capacity }], { period: 24, handover });
    env.run(env.process(function* () {
      yield machine.request();
      yield machine.outage({ amount: 1 });
    }));
    assert.equal(env.now, 8);
  }
});

test("after a cut, an outage of one unit still evicts only one holder", () => {
  const { env, machine, job } = workshop({ capacity: 5 });
  for (let i = 0; i < 5; i++) job(0, 10);
  env.run(1);
  machine.capacity = 3;
  const outage = machine.outage({ amount: 1, evict: true });
  env.run(outage);
  assert.deepEqual([env.now, machine.count], [1, 4]);
  assert.throws(() => outage.cancel(), /Call its end\(\)/);
});

test("with overtime, a fresh crew starts at once, and nobody is evicted", () => {
  for (const preemptive of [false, true]) {
    const { env, log, machine, job } = workshop({ preemptive });
    const crews = [{ from: 0, capacity: 1 }, { from: 8, to: 10.5, capacity: 1 }];
    machine.follow(crews, { handover: "overtime" });
    job(7, 3, "first");
    job(7.5, 3, "second");
    job(7.75, 3, "third");
    env.run();
    assert.deepEqual([log, machine.queueLength], [["10 first ends", "11 second ends"], 1]);
  }
});

test("a waiting list counts in the waits, and not in the order", () => {
  const { env, log, say, from, machine } = workshop();
  const watch = new Watch(machine);
  for (const waited of [10, 30]) {
    from(0, function* () {
      yield* machine.use(5, { since: -waited });
      say(waited);
    });
  }
  env.run();
  assert.deepEqual([log, watch.wait.mean, watch.queueLength], [["5 10", "10 30"], 22.5, 0.5]);
});

test("who waits and who holds can be seen, as copies", () => {
  const { env, from, machine } = workshop({ capacity: 2 });
  const made = [];
  const asker = from(3, function* () {
    for (const priority of [0, 0, 2, 1]) made.push(machine.request({ priority }));
    yield env.event();
  });
  env.run();
  const places = (claims) => claims.map((claim) => made.indexOf(claim));
  machine.waiting.pop();
  assert.deepEqual([places(machine.holders), places(machine.waiting)], [[0, 1], [3, 2]]);
  assert.ok(
    made.every((each) => each.process === asker && each.since === 3 && each.resource === machine),
  );
  const store = new Store(env);
  const gets = [store.get({ priority: 1 }), store.get({ filter: Boolean })];
  assert.deepEqual(store.waiting.map((get) => gets.indexOf(get)), [1, 0]);
});

test("some units go back ahead of the rest", () => {
  const { env, machine } = workshop({ capacity: 3 });
  const [large, small] = [machine.request({ amount: 3 }), machine.request()];
  env.run(large.release(1));
  assert.deepEqual([large.amount, large.unit, small.unit, machine.count], [2, 0, 2, 3]);
  large.release(2);
  large.release(1);
  assert.equal(machine.count, 1);
});

test("a store or container can grow and shrink, and loses nothing", () => {
  const { env } = scene();
  const store = new Store(env, { capacity: 1, items: ["a"] });
  const tank = new Container(env, { capacity: 1, level: 1 });
  const [watch, puts] = [new Watch(store), [store.put("b"), tank.put(1)]];
  env.run(2);
  store.capacity = tank.capacity = 2;
  assert.deepEqual(puts.map(({ state }) => state), ["scheduled", "scheduled"]);
  env.run(4);
  store.capacity = tank.capacity = 1;
  const race = env.firstOf({ now: new Store(env, { items: [1] }).get(), get: store.get() });
  assert.deepEqual([race.value.key, store.items, store.tryPut("c")], ["now", ["a", "b"], false]);
  assert.deepEqual([tank.tryPut(0.1), tank.tryGet(2.5), tank.tryGet(1.5), tank.tryPut(0.5)], [
    false,
    false,
    true,
    true,
  ]);
  env.run(6);
  assert.deepEqual([tank.level, watch.utilization], [1, 10 / 8]);
});

test("bad input throws at the call", () => {
  const { env, machine } = workshop({ capacity: 2 });
  const [held, waiting] = [machine.request({ amount: 2 }), machine.request({ amount: 2 })];
  for (
    const [call, message] of [
      [() => machine.outage({ amount: 0 }), /amount is 0/],
      [() => machine.outage({ duration: 5 }), /"duration", expected one of amount, evict/],
      [() => machine.outage({ evict: "no" }), /evict is "no"/],
      [() => machine.outage(5), /options is 5/],
      [() => machine.worked(-1), /duration is -1/],
      [() => machine.request({ since: 1 }), /since is 1, expected a time no later than now/],
      [() => machine.use(1, { since: NaN }), /since is NaN/],
      [() => machine.follow([{ from: 0, capacity: 1 }], { handover: true }), /"overtime"/],
      [() => held.release(3), /at most the request's 2/],
      [() => held.release(0.5), /amount is 0.5/],
      [() => waiting.release(1), /still waits/],
      [() => new Store(env).capacity = 1.5, /capacity is 1.5/],
      [() => new Container(env).capacity = -1, /capacity is -1/],
      [() => new Container(env).tryGet("1"), /amount is "1"/],
    ]
  ) assert.throws(call, message);
  assert.deepEqual([machine.available, machine.count, machine.queueLength], [2, 2, 1]);
});
