// What the cards say, where things go, and what a model's `picture` changes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { requestAll, Resource, State } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { Conveyor, Fleet, Tank } from "@tickless/sim/flow";
import { slow } from "../slow.js";
import emergency from "../../examples/emergency.ts";
import { floorPlan } from "../../src/app/page/floor_plan.ts";
import { liveCharts } from "../../src/app/page/live_charts.ts";
import { vehiclePaths } from "../../src/app/page/vehicles.ts";
import { linesOf } from "../../src/app/page/wording.ts";
import { noticesOfPicture } from "../../src/app/worker/picture_notices.ts";
import { Lift } from "../resources/lift.js";
import line from "./line_model.js";
import oddments from "./oddments_model.js";
import { arrive, watch } from "./watch.js";

const trucksOf = (env) =>
  new Fleet(env, {
    name: "trucks",
    vehicles: ["yard"],
    distance: (a, b) => a === b ? 0 : 40,
    speed: 5,
  });

test("a belt has its items, a tank its level, a state its value and a lift its load", async () => {
  const { at, showing } = await watch({
    setup({ env }) {
      const belt = new Conveyor(env, { name: "belt", length: 4, speed: 1, pitch: 1 });
      const [lift, light] = [
        new Lift(env, { name: "lift" }),
        new State(env, "red", { name: "light" }),
      ];
      new Tank(env, { name: "tank", capacity: 100, level: 20 }).fill({ rate: 8 });
      arrive(env, [0, 2], function* (crate) {
        yield belt.put(crate);
      });
      arrive(env, [1, 1, 1], () => lift.ride(env, 250, 50));
      env.timeout(5).addCallback(() => light.set("green"));
    },
  });
  const { places, readings } = await at(3);
  assert.deepEqual(places, {
    belt: "2 of 5 items",
    lift: "500 of 600 in use; 1 waiting",
    light: "red",
    tank: "44 of 100; rising",
  });
  const of = (name) => readings.find(({ id }) => id === `at ${name}`);
  assert.deepEqual([of("belt").along, of("lift").holders.length], [[3 / 4, 1 / 4], 2]);
  const { belt, light, tank } = (await at(20)).places;
  assert.deepEqual([belt, light, tank], ["2 of 5 items; blocked", "green", "100 of 100; full"]);
  // It rises from 20 to 100 in 10, and then stays there for 10.
  const { width, lines } = showing.history();
  const { amount } = lines.find(({ id }) => id === "at tank");
  assert.ok(Math.abs(amount.reduce((sum, { mean }) => sum + mean * width, 0) - 1600) < 1e-6);
});

test("a vehicle is drawn on its way between the points of its places", async () => {
  const { at } = await watch({
    setup({ env }) {
      const trucks = trucksOf(env);
      arrive(env, [1], () => trucks.carry("yard", "quay"));
    },
  });
  const { places, readings: [{ vehicles }] } = await at(3);
  assert.deepEqual(places, { trucks: "1 of 1 busy" });
  const spots = new Map([["yard", { x: 0, y: 6 }], ["quay", { x: 434, y: 6 }]]);
  // A quarter of the way, less half its size.
  assert.match(vehiclePaths(vehicles, spots).loaded, /^M100 0h17v12/);
  spots.delete("quay");
  assert.equal(vehiclePaths(vehicles, spots).loaded, "");
});

test("each level is drawn as it is now, and nothing with no limit looks part full", async () => {
  const { places, chart } = await (await watch(oddments)).at(0);
  const wards = Array.from({ length: 17 }, (_, index) => places[`ward ${index + 1}`]);
  assert.deepEqual(wards, wards.map((_, index) => `${index} now`));
  assert.deepEqual([places.yard, places.lake, chart.hidden], ["500 items", "1,200; no limit", 0]);
});

test("a facility is shown under its label, and placed by its name", async () => {
  const { at, showing } = await watch({
    metrics: { m1: { label: "Old lathe" } },
    picture: { at: { m1: [0, 0] } },
    setup: ({ env, stats }) => void stats.watch(new Resource(env, { name: "m1" })),
  });
  assert.deepEqual((await at(0)).places, { "Old lathe": "0 of 1 busy" });
  assert.deepEqual(noticesOfPicture(showing.atlas), []);
});

test("a queue for two facilities stands in the order of service", async () => {
  const { at } = await watch({
    setup({ env }) {
      const both = [new Resource(env), new Resource(env)];
      ["first", "minor", "urgent"].forEach((name, index) =>
        arrive(env, [1 + index], function* () {
          using team = requestAll(both, { priority: -index });
          yield team;
          yield env.timeout(50);
        }, name)
      );
    },
  });
  const { readings, chart: { kinds } } = await at(4);
  const queue = readings.flatMap(({ queue }) => queue);
  assert.deepEqual(queue.map(([, kind]) => kinds[kind]), ["urgent", "minor"]);
});

test("levels that have no room are counted", async () => {
  const { at } = await watch({
    setup: ({ stats }) => void Array.from({ length: 70 }, (_, index) => stats.level(`n${index}`)),
  });
  const { readings, chart } = await at(0);
  assert.deepEqual([readings.length, chart.hidden], [64, 6]);
});

test("a long name wraps, and one that is too long for that keeps both its ends", () => {
  assert.deepEqual(linesOf("outpatient reception desk, north", 19), [
    "outpatient reception ",
    "desk, north",
  ]);
  const lines = linesOf(`first ${"x".repeat(5000)} last`, 19);
  assert.ok(lines.length <= 5);
  assert.match(lines.join(""), /^first x+…x+ last$/);
});

test("a chart that would be all 0 is left out, and the others say what they average", async () => {
  const model = defineModel({
    timeUnit: "hours",
    duration: 24,
    setup({ env }) {
      const desk = new Resource(env, { name: "desk" });
      arrive(env, [1], () => desk.use(2));
    },
  });
  const { at, showing } = await watch(model);
  const { chart } = await at(24);
  const captions = liveCharts(showing.history(), chart.places, model)
    .map(({ text }) => /<figcaption>(.*?), shaded/.exec(text)[1]);
  assert.deepEqual(captions, ["In use: desk<small>Average of each 15 minutes"]);
});

test("a plan keeps the order of its points, and no box lies on another", () => {
  const points = { a: [0, 0], b: [1, 0], c: [1, 1], same: [1, 1], near: [0.0001, 0], far: [-3, 2] };
  const sizes = new Map(
    [...Object.keys(points), "free"].map((id) => [id, { width: 176, height: 104 }]),
  );
  for (const room of [360, 950]) {
    const fixed = new Map(Object.entries(points).map(([id, [x, y]]) => [id, { x, y }]));
    const { boxes, lines, width } = floorPlan(sizes, fixed, [["a", "b"], ["b", "free"]], room);
    const [a, b, c, far] = ["a", "b", "c", "far"].map((id) => boxes.get(id));
    assert.ok(a.y === b.y && b.x === c.x && far.x < a.x && a.x < b.x && b.y < c.y && c.y < far.y);
    assert.ok(width < 1500 && lines.every(({ points }) => points.length > 1));
    [...boxes.values()].forEach((one, index, all) => {
      for (const other of all.slice(0, index)) {
        assert.ok(Math.abs(one.x - other.x) >= 176 || Math.abs(one.y - other.y) >= 104);
      }
    });
    assert.equal(boxes.size, 7);
  }
});

test("a run takes at most two minutes, and is not over at once, unless the model sets the speed", async () => {
  const rare = {
    duration: 1e6,
    setup: ({ env }) => arrive(env, [1, 9e5], () => new Resource(env).use(1)),
  };
  for (const [model, length] of [[emergency, 7 * 24 * 60], [oddments, 600], [rare, 9e5]]) {
    const seconds = length / (await watch(model)).pace;
    assert.ok(seconds >= 20 / 2.5 && seconds <= 120, `${seconds} s`);
  }
  assert.equal((await watch({ ...rare, picture: { speed: 7 } })).pace, 7);
});

slow("a run that is too long for two minutes plays at a speed that can be followed", async () => {
  // Its jobs stay at a station for 1 on average.
  const { pace } = await watch(line);
  assert.ok(pace >= 0.05 && pace <= 1, String(pace));
});

test("the author hears of names that the picture cannot use, and of places that it lacks", async () => {
  const noticesOf = async (picture, setup) =>
    noticesOfPicture((await watch({ picture, setup })).showing.atlas).join("\n");
  const lathe = ({ env }) => void ["lathe", "bay 1"].map((name) => new Resource(env, { name }));
  assert.equal(await noticesOf({ at: { lathe: [0, 0] }, hide: ["bay"] }, lathe), "");
  assert.match(
    await noticesOf({ at: { lath: [0, 0] }, hide: ["bey"] }, lathe),
    /"lath", "bey".*"lathe"/,
  );
  const haulage = ({ env }) => void env.process(trucksOf(env).carry("yard", "quay"));
  assert.match(await noticesOf({ at: { yard: [0, 0] } }, haulage), /drive to "quay", give/);
});

test("a bad picture is refused, and a good one changes no result", async () => {
  const setup = ({ random, stats }) =>
    void stats.tally("x").record(random.uniform({ min: 0, max: 1 })());
  for (
    const [picture, message] of [
      [{ at: { a: [1] } }, /point of "a".*two numbers/],
      [{ at: [[0, 0]] }, /points by name/],
      [{ hide: "a" }, /a list of names/],
      [{ at: { a: [0, 0] }, hide: ["a"] }, /both at and hide/],
      [{ speed: 0 }, /above 0/],
      [{ zoom: 2 }, /"zoom"/],
    ]
  ) assert.throws(() => defineModel({ duration: 1, setup, picture }), message);
  const resultsOf = (more) => experiment(defineModel({ duration: 1, setup, ...more }));
  assert.deepEqual(await resultsOf({ picture: { hide: ["x"], speed: 3 } }), await resultsOf({}));
});
