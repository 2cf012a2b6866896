// The charts over time: they keep each peak, and show no cycle but the model's own.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource, Store } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { figureIn, textOf } from "./page_text.js";

const run = (definition, replications = 2) =>
  experiment(defineModel(definition), { details: true, replications });
const courseOf = ({ scenarios }, name) =>
  scenarios[0].details._courses.find(({ metric }) => metric === name);
const near = (actual, expected, by = 1e-9) =>
  assert.ok(Math.abs(actual - expected) <= by, `${actual} is not ${expected}`);

/** All 100 beds are held from 09:00 to 15:00. */
const ward = (settings, isOpen = () => true) => ({
  ...settings,
  setup({ env, stats }) {
    const beds = stats.watch(new Resource(env, { name: "beds", capacity: 100 }));
    env.process(function* () {
      for (let day = 0;; day++) {
        yield env.timeout(24 * day + 9 - env.now);
        if (isOpen(day)) yield* beds.use(6, { amount: 100 });
      }
    });
  },
});

test("a ward that is full every day shows as full, with its typical day", async () => {
  const results = await run(ward({ timeUnit: "hours", duration: 2400 }));
  const { points, week, cycle, capacity } = courseOf(results, "beds.inUse");
  assert.deepEqual([points.length, cycle, capacity], [99, 24, 100]);
  for (const { mean, low, high } of points) {
    near(mean, 25);
    assert.deepEqual([low, high], [0, 100]);
  }
  week.forEach(({ mean }, hour) => near(mean, hour % 24 >= 9 && hour % 24 < 15 ? 100 : 0));
  const html = htmlReport(results);
  assert.match(figureIn(html, "In use: beds, in a typical day"), />full</);
  assert.match(textOf(html), /moving average over about 2 days\. The peak was 100\./);
  assert.doesNotMatch(textOf(html), /Queue for beds A moving|Waits/);
});

test("with no unit of time to go by, a fast cycle still leaves no slow one", async () => {
  const { points, week } = courseOf(await run(ward({ duration: 2400 })), "beds.inUse");
  // Harmonic k keeps sinc²(100k/112) of its size: 0.63 + 0.39 + 0.15 + … Plain means swing by 9.
  for (const { mean, high } of points) [near(mean, 25, 1.25), near(high, 100)];
  assert.equal(week, undefined);
});

test("a closed weekend makes it a typical week, and a long run is cut into whole weeks", async () => {
  const results = await run(ward({ timeUnit: "hours", duration: 24 * 700 }, (day) => day % 7 < 5));
  const { points, week, cycle } = courseOf(results, "beds.inUse");
  assert.deepEqual([cycle, week[12].mean, week[5 * 24 + 12].high], [168, 100, 0]);
  for (const { mean } of points) near(mean, 25 * 5 / 7);
});

test("neither chance nor a trend is taken for a cycle", async () => {
  const results = await run({
    timeUnit: "hours",
    duration: 24 * 21,
    setup({ env, stats, random }) {
      const levels = Array.from({ length: 12 }, (_, at) => stats.level(`walk ${at}`));
      env.process(function* () {
        while (true) {
          yield env.timeout(random.prng());
          levels.forEach((level, at) => level.add(random.prng() - (at % 2) / 2));
        }
      });
    },
  });
  assert.deepEqual(
    results.scenarios[0].details._courses.map(({ cycle }) => cycle),
    Array(12).fill(undefined),
  );
});

test("a brief peak shows, even in the run's last moments or in one with no set end", async () => {
  for (const duration of [1000.5, Infinity]) {
    const { points } = courseOf(
      await run({
        timeUnit: "hours",
        duration,
        setup({ env, stats, replication }) {
          const level = stats.level("level", 1);
          env.process(function* () {
            yield env.timeout(replication === 1 ? 1000 : 100);
            level.set(10 * replication);
            yield env.timeout(0.001);
            level.set(1);
          });
        },
      }),
      "level",
    );
    assert.deepEqual([points.at(-1).high, Math.max(...points.map(({ high }) => high))], [10, 20]);
    for (const { mean } of points) near(mean, 1, 0.01);
  }
});

test("tallies and stores have their charts, and what is left out is counted", async () => {
  const results = await run({
    duration: 100,
    setup({ env, stats }) {
      for (const value of [-3, -1, 2, 2]) stats.tally("margin").record(value);
      for (let at = 0; at < 14; at++) stats.level(`level ${at}`, at);
      const shelf = stats.watch(new Store(env, { name: "shelf" }));
      env.process(function* () {
        for (let stay = 1;; stay++) {
          yield shelf.put(stay);
          yield env.timeout(stay);
          yield shelf.get();
        }
      });
    },
  });
  const bins = results.scenarios[0].details._spreads[0].bins.filter(({ count }) => count > 0);
  assert.deepEqual(bins.map(({ count }) => count), [2, 2, 4]);
  bins.forEach(({ from }, at) => near(from, [-3, -1, 2][at], 0.07));
  const html = htmlReport(results);
  const isDrawn = (caption) => figureIn(html, caption) !== undefined;
  assert.ok(["margin", "Time in shelf", "Contents of shelf", "level 11"].every(isDrawn));
  assert.ok(!["level 0", "level 12", "Queue for shelf"].some(isDrawn));
  assert.match(html, /Not drawn: 2 more levels or tallies/);
});
