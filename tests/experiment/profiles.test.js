import assert from "node:assert/strict";
import { test } from "node:test";
import { Facility, requestAny, Resource, State, Store } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";
import { arrivals, at, once, run } from "./figure_models.js";

const round = (x) => x === null ? null : Number(x.toFixed(9));
const means = (rows) => rows.map(({ mean }) => round(mean));
const seen = (rows) =>
  Object.fromEntries(
    rows.filter(({ mean }) => mean).map(({ label, mean }) => [label, round(mean)]),
  );

test("a profile is an exact integral, and a wait counts where it began", async () => {
  const { profiles, results } = await once({
    timeUnit: "minutes",
    duration: 1440,
    setup({ env, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk" }), { by: "hour" });
      at(env, 8 * 60 + 45, () => [30, 60].forEach((time) => env.process(desk.use(time))));
    },
  });
  assert.deepEqual(Object.keys(profiles), ["desk.queueLength", "desk.wait", "desk.inUse"]);
  assert.deepEqual(seen(profiles["desk.inUse"]), { "08:00": 0.25, "09:00": 1, "10:00": 0.25 });
  assert.deepEqual(seen(profiles["desk.queueLength"]), { "08:00": 0.25, "09:00": 0.25 });
  assert.deepEqual(profiles["desk.wait"].slice(8, 10), [
    { from: 480, to: 540, label: "08:00", mean: 15, halfWidth: null, low: 15, high: 15 },
    { from: 540, to: 600, label: "09:00", mean: null, halfWidth: null, low: null, high: null },
  ]);
  assert.equal(profiles["desk.inUse"][23].mean, 0);
  assert.equal(results.model.metrics["desk.wait"].by, "hour");
});

test("infinite servers under a varying rate follow theory", async () => {
  // With rate λ for 12 hours and then none, and stays of mean 2, the mean m has m' = λ - m / 2.
  const { scenarios: [{ profiles }] } = await run({
    timeUnit: "hours",
    warmUp: 24,
    duration: 24 * 30,
    setup({ env, random, stats }) {
      const beds = stats.watch(new Resource(env, { name: "beds", capacity: Infinity }), {
        by: "hour",
      });
      const [came, stay] = [
        stats.counter("came", { by: "hour" }),
        random.stream("stay").exponential({ mean: 2 }),
      ];
      arrivals(env, random.stream("gaps").exponential({ rate: 5 }), () => {
        if (env.now % 24 < 12) return came.add(), beds.use(stay());
      });
    },
  });
  const peak = 10 / (1 + Math.exp(-6));
  const decay = (hour) => 2 * (Math.exp(-hour / 2) - Math.exp(-(hour + 1) / 2));
  const misses = profiles["beds.inUse"].filter(({ mean, halfWidth }, hour) =>
    Math.abs(mean - (hour < 12 ? 10 - peak * decay(hour) : peak * decay(hour - 12))) > halfWidth
  );
  assert.ok(misses.length <= 4, `${misses.map(({ label }) => label)}`);
  // Poisson(5) has 4% below 2, and 96.8% at 9 or less.
  const { mean, halfWidth, low, high } = profiles.came[6];
  assert.ok(Math.abs(mean - 5) < 1.5 * halfWidth);
  assert.ok([1, 2].includes(low) && [8, 9].includes(high), `${low} ${high}`);
  assert.deepEqual(Object.values(profiles.came[18]).slice(3), [0, 0, 0, 0]);
});

test("profiles keep local time across both changes of the clocks", async () => {
  for (const [start, sunday] of [["2027-03-24T05:00", 23], ["2027-10-27T05:00", 25]]) {
    const calendar = new Calendar({ start, timeZone: "Europe/London", unit: "minutes" });
    const { profiles } = await once({
      calendar,
      duration: 10 * 1440,
      setup({ env, stats }) {
        const open = stats.level("open", 0, { by: "hour" });
        const ticks = Object.entries({ a: "hour", b: "weekday", c: { every: 1440 } })
          .map(([name, by]) => stats.counter(name, { by }));
        env.process(function* () {
          for (;; yield env.timeout(60)) {
            open.set(Number(calendar.dateOf(env.now).hour === 8));
            for (const counter of ticks) counter.add();
          }
        });
      },
    });
    assert.deepEqual(seen(profiles.open), { "08:00": 1 });
    assert.deepEqual(new Set(means(profiles.a)), new Set([1]));
    assert.deepEqual([profiles.b[6].label, profiles.b[6].mean, profiles.b[0].mean], [
      "Sun",
      sunday,
      24,
    ]);
    const { from, to, label, mean } = profiles.c[3];
    assert.deepEqual([from, to - from, label.slice(0, 3), mean], [
      4320,
      60 * sunday,
      "Sat",
      sunday,
    ]);
    assert.match(profiles.c[5].label, /^Mon 2027-\d\d-\d\d 05:00$/);
  }
});

test("the warm-up is left out, and a stretch that it cuts counts for what is left", async () => {
  const { profiles } = await once({
    warmUp: 15,
    duration: 20,
    setup({ env, stats }) {
      const level = stats.level("level", 100, { by: { every: 10 } });
      const [cycle, series] = [{ every: 10, period: 20 }, { every: 10 }]
        .map((by, index) => stats.counter(`count ${index}`, { by }));
      at(env, 15, () => level.set(2));
      at(env, 25, () => level.set(4));
      arrivals(env, () => 1, () => void (cycle.add(), series.add()));
    },
  });
  const rows = profiles.level.map(({ from, to, mean }) => [from, to, mean]);
  assert.deepEqual(rows, [[15, 20, 2], [20, 30, 3], [30, 35, 4]]);
  assert.deepEqual([means(profiles["count 0"]), means(profiles["count 1"])], [[10, 10], [
    5,
    10,
    5,
  ]]);
});

test("the band holds 90% of single stretches, and the mean is of all observations", async () => {
  const { scenarios: [{ profiles }] } = await run({
    timeUnit: "days",
    duration: 700,
    setup({ env, stats, replication }) {
      const [x, y] = ["x", "y"].map((name) => stats.tally(name, { by: "weekday" }));
      for (let week = 0; week < 100; week++) {
        at(env, 7 * week + 3, () => x.record(week + 1, { at: 7 * week + 0.5, group: "all" }));
      }
      for (let i = 0; i < replication; i++) y.record(replication);
    },
  }, { replications: 2 });
  const { label, mean, low, high } = profiles.x[0];
  assert.deepEqual([label, mean, low, high, profiles.x[3].mean], ["Mon", 50.5, 5, 95, null]);
  assert.deepEqual(profiles["x.all"], profiles.x);
  assert.equal(round(profiles.y[0].mean), round(5 / 3));
});

test("a series of runs that end by themselves keeps what each was left at", async () => {
  const { scenarios: [{ profiles }] } = await run({
    duration: Infinity,
    setup({ env, stats, replication }) {
      const level = stats.level("level", 4, { by: { every: 10 } });
      at(env, replication === 1 ? 5 : 25, () => {
        level.set(0);
        if (replication === 2) stats.counter("rare", { by: { every: 10 } }).add(6);
      });
    },
  }, { replications: 2 });
  assert.deepEqual([means(profiles.level), means(profiles.rare)], [[3, 2, 1], [0, 0, 3]]);
});

test("stores, states, ramps and queues for many resources have profiles too", async () => {
  const by = { every: 10 };
  const { profiles } = await once({
    duration: 30,
    setup({ env, stats }) {
      const bin = stats.watch(new Store(env, { name: "bin" }), { by });
      at(env, 5, () => bin.put("part"));
      at(env, 12, () => bin.get());
      const lathe = stats.watch(new State(env, "working", { name: "lathe" }), { by });
      at(env, 18, () => lathe.set("broken"));
      class Ramp extends Facility {
        readState() {
          return { inUse: env.now, capacity: 99, rate: 1 };
        }
      }
      stats.watch(new Ramp(env, "ramp", { name: "ramp" }), { by });
      const tills = Array.from(
        { length: 100 },
        (_, n) => new Resource(env, { name: `till ${n}`, capacity: 0 }),
      );
      stats.watch(tills[0], { by });
      for (const time of [1, 2, 3, 15]) at(env, time, () => requestAny(tills));
    },
  });
  assert.deepEqual(means(profiles["bin.contents"]), [0.5, 0.2, 0]);
  assert.deepEqual(means(profiles["bin.stay"]), [7, null, null]);
  assert.deepEqual(means(profiles["lathe.broken"]), [0, 0.2, 1]);
  assert.deepEqual(means(profiles["ramp.inUse"]), [5, 15, 25]);
  assert.deepEqual(means(profiles["till 0.queueLength"]), [2.4, 3.5, 4]);
});

test("a bad profile is refused, with the cure", async () => {
  for (
    const [by, message] of [
      ["hour", /nothing says how long an hour is.*timeUnit/],
      ["month", /by is "month", expected "hour", "weekday", "hourOfWeek" or/],
      [{ every: 0 }, /every is 0/],
      [{ every: 7, period: 10 }, /period is 10, expected a whole multiple of every/],
      [{ every: 1e-9 }, /over 10000 stretches/],
      [{ each: 5 }, /"each"/],
    ]
  ) {
    await assert.rejects(
      once({ duration: 10, setup: ({ stats }) => stats.tally("x", { by }) }),
      message,
    );
  }
});

test("a forecast from stays that are partly over follows theory", async () => {
  const daysSoFar = [0, 1, 1, 2, 3, 5, 7, 9];
  const { scenarios: [{ profiles }] } = await run({
    duration: 4,
    steadyState: false,
    setup({ env, random, stats }) {
      const beds = stats.watch(new Resource(env, { name: "beds", capacity: 20 }), {
        by: { every: 1 },
      });
      for (const soFar of daysSoFar) {
        env.process(beds.use(random.sampler(`gamma(shape=2, scale=2, min=${soFar})`)() - soFar));
      }
    },
  }, { replications: 1000 });
  // The chance of lasting beyond t, and its integral from t on.
  const [lasts, beyond] = [
    (t) => (1 + t / 2) * Math.exp(-t / 2),
    (t) => (4 + t) * Math.exp(-t / 2),
  ];
  for (const { from, to, mean, halfWidth } of profiles["beds.inUse"]) {
    const exact = daysSoFar.reduce(
      (sum, t) => sum + (beyond(t + from) - beyond(t + to)) / lasts(t),
      0,
    );
    assert.ok(Math.abs(mean - exact) < 1.5 * halfWidth, `${mean}, not ${exact}`);
  }
});

test("a count in part of a stretch is never scaled up", async () => {
  const counted = (times, by, more) => ({
    timeUnit: "minutes",
    ...more,
    setup({ env, stats, replication }) {
      const left = stats.counter("left", { by });
      for (const time of times(replication)) at(env, time, () => left.add());
    },
  });
  // One leaves a minute after closing, on one day of two.
  const late = counted((day) => day === 1 ? [30, 61] : [30], "hour", { duration: 60, drain: true });
  const { scenarios: [{ profiles }] } = await run(late, { replications: 2 });
  assert.deepEqual(means(profiles.left).slice(0, 3), [1, 0.5, null]);

  // Eight a day, from Monday at 08:00 to Friday at 17:00.
  const hourly = () =>
    Array.from({ length: 40 }, (_, i) => 1440 * Math.floor(i / 8) + 60 * (9 + i % 8));
  const week = await once(counted(hourly, "weekday", { warmUp: 480, duration: 4 * 1440 + 540 }));
  assert.deepEqual(means(week.profiles.left), [8, 8, 8, 8, 8, null, null]);

  // The second Monday ends at noon, and gives way to the first.
  const twice = () => [...hourly(), ...hourly().map((time) => time + 7 * 1440)];
  const longer = await once(counted(twice, "weekday", { duration: 7 * 1440 + 720 }));
  assert.deepEqual(means(longer.profiles.left), [8, 8, 8, 8, 8, 0, 0]);
});
