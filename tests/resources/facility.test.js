import assert from "node:assert/strict";
import { test } from "node:test";
import { DeadlockError, Environment, Facility, Resource, Watch } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { chromeTrace, htmlReport, textLog } from "@tickless/sim/report";
import { scene, thrownBy } from "../helpers.js";
import { Lift } from "./lift.js";

test("a user's facility serves by priority and then arrival, and the head holds up the rest", () => {
  const { env, log, say, from } = scene();
  const lift = new Lift(env);
  const rider = (time, name, kg, priority) =>
    from(time, function* () {
      const request = lift.enter(kg, { priority });
      yield request;
      say(name);
      yield env.timeout(10);
      request.release();
    });
  rider(0, "piano", 500);
  rider(1, "safe", 400);
  rider(2, "cat", 5);
  rider(3, "crew", 550, -1);
  env.run();
  assert.deepEqual(log, ["0 piano", "10 crew", "20 safe", "20 cat"]);
  assert.equal(lift.name, "lift 1");
});

test("a claim on it that loses a race or is interrupted takes nothing", () => {
  const { env, log, say, at, from, attempt } = scene();
  const [lift, stairs] = [new Lift(env), new Resource(env)];
  from(0, function* () {
    const { key } = yield* env.firstOf({ stairs: stairs.request(), lift: lift.enter(80) });
    say(`${key}, load ${lift.load}`);
  });
  from(0.5, () => lift.ride(env, 550, 10));
  const heavy = from(1, () => attempt(lift.enter(300)));
  from(2, function* () {
    yield lift.enter(50);
    say(`light, load ${lift.load}`);
  });
  at(3, () => heavy.interrupt("called away"));
  env.run();
  assert.deepEqual(log, ["0 stairs, load 0", "3 interrupt called away", "3 light, load 600"]);
  assert.deepEqual([lift.load, lift.queueLength], [50, 0]);
});

test("disposing releases or withdraws, and a second release frees nothing more", () => {
  const env = new Environment();
  const lift = new Lift(env);
  const [first, second] = [lift.enter(400), lift.enter(400)];
  assert.deepEqual(lift.waiting, [second]);
  second[Symbol.dispose]();
  first[Symbol.dispose]();
  first.release();
  env.run();
  assert.deepEqual([lift.load, lift.queueLength], [0, 0]);
});

test("stateChanged() tries the queues, and a Watch follows it all", () => {
  const { env, at } = scene();
  const lift = new Lift(env);
  const watch = new Watch(lift);
  env.process(lift.ride(env, 600, 10));
  env.process(lift.ride(env, 300, 5));
  at(4, () => lift.setLimit(900));
  env.run(20);
  // 600 for 10 and 300 for 5, of 600 for 4 and 900 for 16.
  assert.deepEqual([watch.inUse, watch.utilization], [7500 / 20, 7500 / 16800]);
  assert.deepEqual([watch.served, watch.wait.mean, watch.queueLength], [2, 2, 0.2]);
});

test("a Watch integrates a rate, and counts what is down", () => {
  const { env, at } = scene();
  class Battery extends Facility {
    state = { inUse: 10, capacity: 100, down: 0, rate: 4 };
    since = 0;
    readState() {
      return { ...this.state, inUse: this.state.inUse + this.state.rate * (env.now - this.since) };
    }
    change(changes) {
      [this.state, this.since] = [{ ...this.readState(), ...changes }, env.now];
      this.stateChanged();
    }
  }
  const battery = new Battery(env, "battery");
  const watch = new Watch(battery);
  at(10, () => battery.change({ rate: -2, down: 20 }));
  env.run(20);
  // From 10 to 50, and back to 30.
  assert.deepEqual([watch.inUse, watch.down, watch.utilization], [35, 10, 700 / 1800]);
});

test("env.blocked() and a deadlock name it, and those who hold it", () => {
  const { env, from } = scene();
  const lift = new Lift(env, { name: "east" }, (self) => ({
    describe: (kg, name) => `room for ${kg} kg in ${name}`,
    whyNever: (kg) => kg > self.limit ? "it is too heavy" : undefined,
  }));
  const key = new Resource(env, { name: "key" });
  const ann = from(0, function* () {
    yield lift.enter(400);
    yield env.timeout(1);
    yield key.request();
  }, "ann");
  const bob = from(0, function* () {
    yield key.request();
    yield lift.enter(400);
  }, "bob");
  const error = thrownBy(() => env.run());
  assert.ok(error instanceof DeadlockError);
  assert.match(error.message, /room for 400 kg in "east"/);
  const { resource, holders } = env.blocked().find(({ process }) => process === bob);
  assert.deepEqual([resource, holders], [lift, [ann]]);
});

test("the observer, the text log and the Chrome trace hear of it", () => {
  const [types, lines, json] = [[], [], []];
  const trace = chromeTrace((text) => json.push(text));
  const log = textLog((line) => lines.push(line));
  const env = new Environment({
    observer(record) {
      if (record.resource) types.push(`${record.time} ${record.type} ${record.resource.name}`);
      log(record);
      trace.observer(record);
    },
  });
  const lift = new Lift(env, { name: "east" });
  for (let i = 0; i < 2; i++) env.process(lift.ride(env, 400, 5));
  env.run();
  assert.deepEqual(
    types,
    ["0 grant east", "0 queue east", "5 release east", "5 grant east", "10 release east"],
  );
  assert.equal(lines.filter((line) => /granted a request for \d+ on "east"$/.test(line)).length, 2);
  trace.close();
  assert.match(json.join(""), /east/);
});

test("an experiment measures it, warns of it, and reports on it", async () => {
  const model = defineModel({
    params: { ride: 1 },
    duration: 1000,
    setup({ env, params, stats }) {
      const lift = stats.watch(new Lift(env, { name: "east" }));
      env.process(function* () {
        while (true) {
          env.process(lift.ride(env, 400, params.ride));
          yield env.timeout(2);
        }
      });
    },
  });
  const scenarios = [{}, { name: "slow", params: { ride: 3 } }];
  const results = await experiment(model, { scenarios, replications: 1, details: true });
  const { metrics, details } = results.scenarios[0];
  assert.deepEqual([metrics["east.utilization"].mean, metrics["east.wait"].mean], [1 / 3, 0]);
  assert.deepEqual(details.resources.map(({ name }) => name), ["east"]);
  const unstable = results.warnings.filter(({ kind }) => kind === "unstable");
  assert.deepEqual(unstable.map(({ scenario }) => scenario), ["slow"]);
  assert.match(unstable[0].message, /queue of "east"/);
  assert.match(htmlReport(results), /<h\d[^>]*>east</);
});

test("bad rules are refused where they are made, with the cure", () => {
  const env = new Environment();
  const made = (rules) => thrownBy(() => new Lift(env, { name: "east" }, () => rules)).message;
  assert.match(made({ role: "hold" }), /"east": role is "hold", expected one of request, get, put/);
  assert.match(made({ giveBack: undefined }), /giveBack is undefined, expected a function/);
  assert.match(made({ giveback() {} }), /giveback/);
  assert.throws(() => new (class extends Facility {})(env, "lift"), /readState is undefined/);
  assert.throws(() => new Lift({ name: "east" }), /env is .*expected an Environment/);
  assert.throws(() => new Lift(env).enter(1, { priorty: 1 }), /priorty/);
});

test("a rule that throws or gives nonsense fails its claim, and no other", () => {
  for (
    const [fits, message] of [
      [(kg) => kg.toFixed() > 0, /toFixed/],
      [(kg) => kg > 0 || undefined, /what fits\(\) gave is undefined, expected true or false/],
    ]
  ) {
    const { env, log, say, from } = scene();
    const lift = new Lift(env, {}, () => ({ fits }));
    for (const kg of ["heavy", 80]) {
      from(0, function* () {
        try {
          yield lift.enter(kg);
          say("in");
        } catch (error) {
          assert.match(error.message, message);
          say("failed");
        }
      });
    }
    env.run();
    assert.deepEqual([log, lift.load], [["0 failed", "0 in"], 80]);
  }
});

test("a state that is no number, and a change in fits(), are named", () => {
  const env = new Environment();
  const lift = new Lift(env, { name: "east" });
  lift.load = NaN;
  assert.throws(() => new Watch(lift), /Cannot read "east": its state is .*inUse: NaN/);
  new Lift(env, {}, (self) => ({ fits: () => !self.setLimit(1) })).enter(1);
  assert.throws(() => env.run(), /in fits\(\): do that in take\(\)/);
});

test("only a request can be released", () => {
  const lift = new Lift(new Environment(), {}, () => ({ role: "put" }));
  assert.throws(() => lift.enter(1).release(), /only a request holds anything/);
});

test("queues of one role serve their heads by priority, and hold up only their own", () => {
  const { env, log, say, from } = scene();
  const lift = new Lift(env);
  const side = lift.claimQueue({
    role: "request",
    fits: (kg) => lift.load + kg <= 600,
    take: (kg) => void (lift.load += kg),
    giveBack: (kg) => void (lift.load -= kg),
  });
  const rider = (time, name, door, kg, priority) =>
    from(time, function* () {
      const request = door.claim(kg, { priority });
      yield request;
      say(name);
      yield env.timeout(10);
      request.release();
    });
  rider(0, "piano", lift.door, 500);
  rider(1, "cat", side, 5, 9);
  rider(2, "safe", lift.door, 400, 1);
  rider(3, "crew", side, 550, -1);
  rider(4, "desk", side, 300, 2);
  env.run();
  assert.deepEqual(log, ["0 piano", "1 cat", "10 crew", "20 safe", "30 desk"]);
});

test("a misspelt field of the state is refused, and a ramp out of bounds is warned of", async () => {
  class Bucket extends Facility {
    constructor(env, state) {
      super(env, "bucket");
      this.readState = () => state;
    }
    readState() {}
  }
  assert.throws(
    () => new Watch(new Bucket(new Environment(), { inUse: 0, capacity: 5, Rate: 1 })),
    /"Rate".*rate/,
  );
  const said = async (rate, duration) => {
    const setup = ({ env, stats }) =>
      void stats.watch(new Bucket(env, { inUse: 2, capacity: 5, rate }));
    const { warnings } = await experiment(defineModel({ duration, setup }), { replications: 1 });
    return warnings.filter(({ kind }) => kind === "option").map(({ message }) => message).join();
  };
  assert.equal(await said(0.1, 30), "");
  assert.match(await said(0.1, 31), /past full.*stateChanged/);
  assert.match(await said(-0.1, 21), /past empty/);
});

test("a deadlock within one facility does not advise requestAll", () => {
  const env = new Environment();
  const lift = new Lift(env);
  for (const kg of [300, 300]) {
    env.process(function* () {
      yield lift.enter(kg);
      yield lift.enter(kg);
    });
  }
  assert.throws(() => env.run(), /Ask for all that is needed of "lift 1" at once/);
});
