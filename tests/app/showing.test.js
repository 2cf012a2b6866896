// What a page's worker tells it, for models small enough to follow by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Container, Processor, Resource, Store } from "@tickless/sim";
import { experiment } from "@tickless/sim/experiment";
import emergency from "../../examples/emergency.ts";
import { clockOf, describe, numberText } from "../../src/app/page/wording.ts";
import { slow } from "../slow.js";
import factory from "./factory_model.js";
import faulty from "./faulty_model.js";
import { arrive, begun, watch } from "./watch.js";

test("customers arrive, wait, are served, give up and leave", async () => {
  const { at } = await watch({
    setup({ env }) {
      const [desk, till] = ["desk", "till"].map((name) => new Resource(env, { name }));
      arrive(env, [1, 2, 3], function* () {
        {
          using turn = desk.request();
          const { key } = yield* env.firstOf({ turn, bored: env.timeout(12) });
          if (key === "bored") return;
          yield env.timeout(10);
        }
        yield* till.use(2);
      });
    },
  });
  assert.deepEqual((await at(4)).places, { desk: "1 of 1 busy; 2 waiting", till: "0 of 1 busy" });
  const [{ holders, queue }] = (await at(4)).readings;
  assert.equal(new Set([...holders, ...queue].map(([id]) => id)).size, 3);
  assert.deepEqual((await at(12)).places, { desk: "1 of 1 busy; 1 waiting", till: "1 of 1 busy" });
  assert.deepEqual((await at(12)).readings.map(({ holders }) => holders), [[queue[0]], holders]);
  assert.deepEqual((await at(16)).places, { desk: "1 of 1 busy", till: "0 of 1 busy" });
  const { flows, chart, isOver } = await at(100);
  assert.deepEqual(flows, ["Arrive > desk", "desk > Give up", "desk > till", "till > Leave"]);
  assert.deepEqual([chart.kinds, isOver], [["customer"], true]);
});

test("closed, finishing and broken units are told apart, and an eviction is a flow", async () => {
  const { at } = await watch({
    setup({ env, stats }) {
      const staff = stats.watch(new Resource(env, { name: "staff" }));
      staff.follow([{ from: 0, capacity: 2 }, { from: 10, capacity: 0 }], { period: 50 });
      const press = new Resource(env, { name: "press", capacity: 1, preemptive: true });
      arrive(env, [5], () => staff.use(10));
      arrive(env, [1], function* () {
        using request = press.request();
        yield request;
        try {
          yield env.timeout(30);
        } catch {
          // The part is scrapped.
        }
      }, "part");
      env.process(function* () {
        yield env.timeout(20);
        using _outage = press.outage();
        yield env.timeout(5);
      });
    },
  });
  assert.deepEqual((await at(6)).places, { staff: "1 of 2 busy", press: "1 of 1 busy" });
  assert.deepEqual((await at(12)).places.staff, "1 busy; closed");
  assert.deepEqual((await at(22)).places, { staff: "closed", press: "0 of 1 busy; 1 out" });
  assert.deepEqual((await at(51)).places, { staff: "0 of 2 busy", press: "0 of 1 busy" });
  assert.ok((await at(51)).flows.includes("press > Evicted"));
});

test("stores, containers and processors show what they hold, and items flow through a worker", async () => {
  const { at } = await watch({
    setup({ env }) {
      const tray = new Store(env, { name: "tray", capacity: 2 });
      const shelf = new Store(env, { name: "shelf" });
      const tank = new Container(env, { name: "tank", capacity: 10, level: 7.5 });
      const cpu = new Processor(env, { name: "cpu", capacity: 4 });
      arrive(env, [1, 2, 3, 4], function* (index) {
        yield tray.put(index);
      });
      env.process(function* packer() {
        while (true) {
          const item = yield tray.get();
          yield tank.get(2.5);
          yield* cpu.use(10);
          shelf.tryPut(item);
          yield env.timeout(0);
        }
      });
    },
  });
  const { tray, tank, cpu } = (await at(5)).places;
  assert.deepEqual([tray, tank, cpu], [
    "2 of 2 items; full; 1 blocked",
    "5 of 10",
    "1 job shares 4",
  ]);
  const { places, flows } = await at(100);
  assert.deepEqual([places.tray, places.tank], [
    "0 of 2 items; empty",
    "0 of 10; empty; 1 waiting",
  ]);
  assert.ok(["Arrive > tray", "tray > cpu", "tank > cpu"].every((flow) => flows.includes(flow)));
});

test("a station is drawn while idle, and if only tries reach it", async () => {
  const { at } = await watch({
    setup({ env }) {
      new Container(env, { name: "tank", capacity: 9, level: 9 });
      const shelf = new Store(env, { name: "shelf" });
      env.process(function* () {
        yield env.timeout(5);
        shelf.tryPut("box");
      });
    },
  });
  assert.deepEqual((await at(0)).places, { tank: "9 of 9; full", shelf: "0 items; empty" });
  assert.equal((await at(6)).places.shelf, "1 item");
});

test("a model with no resource shows its processes and its levels", async () => {
  const { at } = await watch({
    setup({ env, stats }) {
      const inside = stats.level("inside", 0);
      arrive(env, [1, 2, 3], function* () {
        inside.add(1);
        yield env.timeout(10);
        inside.add(-1);
      }, "visitor");
    },
  });
  assert.deepEqual((await at(11.5)).places, { inside: "2 now", visitor: "2 under way" });
  assert.deepEqual((await at(100)).flows, ["Arrive > visitor", "visitor > Leave"]);
});

test("a long queue is a count, and a facility for each customer does not fill the picture", async () => {
  const { at } = await watch({
    setup({ env }) {
      const desk = new Resource(env, { name: "desk" });
      arrive(env, Array(3000).fill(1), () => desk.use(1000));
      arrive(env, Array(50).fill(2), (n) => new Resource(env, { name: `bed ${n}` }).use(1));
    },
  });
  const { places, readings, chart } = await at(5);
  assert.equal(places.desk, "1 of 1 busy; 2,999 waiting");
  assert.deepEqual([readings[0].queue.length, readings.length, chart.hidden], [7, 9, 42]);
});

test("the charts hold the exact means over time, and the briefest peak", async () => {
  const { at, showing } = await watch({
    setup({ env }) {
      const desk = new Resource(env, { name: "desk" });
      arrive(env, [10, 10, 10, 80.3, 80.3], () => desk.use(env.now < 80 ? 20 : 2 ** -20));
    },
  });
  await at(100);
  const { width, lines: [{ amount, waiting }] } = showing.history();
  const area = (slices) => slices.reduce((sum, { mean }) => sum + mean * width, 0);
  assert.ok(Math.abs(area(amount) - 60) < 1e-5 && Math.abs(area(waiting) - 60) < 1e-5);
  assert.equal(waiting[Math.floor(80.3 / width)].high, 1);
});

test("a chart never shows a level that a late station did not have", async () => {
  const { at, showing } = await watch({
    setup({ env, stats }) {
      arrive(env, [30.9], function* () {
        const tank = new Container(env, { level: 1000 });
        const shelf = new Store(env, { items: [1, 2, 3, 4] });
        stats.level("late", 50);
        yield tank.get(1);
        yield shelf.get();
      });
    },
  });
  await at(100);
  const seen = ({ amount }) => [...new Set(amount.filter(Boolean).map(({ mean }) => mean))];
  assert.deepEqual(showing.history().lines.map(seen), [[50], [999], [3]]);
});

test("a ward that is full for six hours a day shows as full, and in no other cycle", async () => {
  const { at, showing } = await watch({
    timeUnit: "hours",
    duration: 24 * 700,
    setup({ env }) {
      const beds = new Resource(env, { capacity: 100 });
      arrive(env, Array.from({ length: 700 }, (_, day) => 24 * day), function* () {
        yield* beds.use(6, { amount: 100 });
      });
    },
  });
  for (const [days, hours] of [[100, 24], [700, 168]]) {
    await at(24 * days);
    const { width, lines: [{ amount }] } = showing.history();
    assert.equal(width, hours);
    for (const slice of amount) assert.deepEqual(slice, { mean: 25, low: 0, high: 100 });
  }
});

test("one who arrives at time 0 is counted with the others of that name", async () => {
  const { at } = await watch({
    setup({ env }) {
      arrive(env, [0, 10, 20], function* () {
        yield env.timeout(50);
      }, "parcel");
    },
  });
  for (const [time, count] of [[5, 1], [25, 3], [55, 2], [75, 0]]) {
    assert.deepEqual((await at(time)).places, { parcel: `${count} under way` });
  }
});

test("stations of one name are told apart, and the key owns up to kinds without a colour", async () => {
  const { at } = await watch({
    setup({ env }) {
      const [first, second] = [9, 8].map((capacity) =>
        new Resource(env, { name: "desk", capacity })
      );
      for (const name of "abcdefgh") {
        arrive(env, [1], () => (name < "f" ? first : second).use(5), name);
      }
    },
  });
  const { places, chart } = await at(2);
  assert.deepEqual(places, { desk: "5 of 9 busy", "desk (2)": "3 of 8 busy" });
  assert.deepEqual(chart.kinds, [..."abcdef", "others"]);
});

test("rounding makes nothing look full or certain, and puts no clock ahead", () => {
  const tank = { amount: 999.6, capacity: 1000, waiting: 0, blocked: 0 };
  assert.equal(describe("container", tank)[0], "999.6 of 1,000");
  assert.deepEqual(
    [0.9996, 1 - 2 ** -53, 0.99, 0.12345].map((share) => numberText(share)),
    ["0.9996", "1", "0.99", "0.123"],
  );
  assert.equal(clockOf({ timeUnit: "days" }, 10)(49.6), "49 days");
  assert.equal(clockOf({ timeUnit: "days" }, 0.1)(0.29), "0.29 days");
});

for (const [model, params] of [[emergency, { doctors: 2 }], [factory, { booths: 3 }]]) {
  test(`however ${model.name} is paced, it ends on the figures of replication 1`, async () => {
    const options = { params, seed: 5 };
    const { scenarios } = await experiment(model, { ...options, replications: 1 });
    for (const stride of [7.3, Infinity]) {
      const { at } = await watch(model, options);
      for (let time = stride; !(await at(time)).isOver;) time += stride;
      const { figures } = await at(Infinity);
      assert.ok(figures.length >= 5);
      for (const [name, value] of figures) assert.equal(value, scenarios[0].metrics[name].mean);
    }
  });
}

slow(
  "settings that cannot run are refused, and a fault ends the run with its message",
  async () => {
    assert.match((await begun(emergency, { params: { doctors: 8 } })).refusal, /does not allow/);
    assert.match((await begun(faulty, { params: { fault: "setup" } })).refusal, /no such plan/);
    const { time, error, figures } = await (await watch(faulty, { params: { fault: "throw" } })).at(
      Infinity,
    );
    assert.deepEqual([time, figures], [3, []]);
    assert.match(error, /out of <b>ink/);
    const spinning = await watch(faulty, { params: { fault: "spin" } });
    assert.match((await spinning.at(4)).error, /stands still at 3/);
  },
);
