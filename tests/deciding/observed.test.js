import assert from "node:assert/strict";
import { test } from "node:test";
import { Store } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { formatCheck } from "../../src/experiment/deciding/format_check.ts";
import { checkReport } from "../../src/report/check_report.ts";
import { slow } from "../slow.js";
import { loggedStays, loggedWaits, ward } from "./logs.js";
import { checked, mm1 } from "./settling.js";

const mismatches = ({ warnings }) => warnings.filter(({ kind }) => kind === "mismatch");

slow("a log of waits fits the true queue, and not one whose service is 10% slower", async () => {
  const observed = () => ({ "desk.wait": loggedWaits(1, 0.8, 10_000) });
  const times = { warmUp: 500, duration: 4200, observed };
  const checkup = await checked(mm1(0.8, times));
  const [{ mean, p90, pathLength }] = checkup.comparisons;
  // In theory the mean is 4, with a deviation of 0.44 over 10,000, and the percentile is 5 ln 8.
  assert.ok(Math.abs(mean.model - 4) < 0.25 && Math.abs(p90.model - 10.4) < 0.8);
  assert.ok(mean.low > 2.5 && mean.low < 3.3 && mean.high > 4.8 && mean.high < 6);
  assert.deepEqual([mismatches(checkup), pathLength > 0.95], [[], true]);
  const [{ message, metrics }] = mismatches(await checked(mm1(0.8, { ...times, service: 1.1 })));
  assert.match(message, /log of "desk.wait": its mean is/);
  assert.deepEqual(metrics, ["desk.wait"]);
});

/** Each day, one is there from 09:00 to 12:30, and a second from 10:00 to 11:00. */
const daily = (observed, more) =>
  defineModel({
    timeUnit: "hours",
    warmUp: 24,
    duration: 24 * 16,
    observed,
    setup({ env, stats }) {
      const room = stats.watch(new Store(env, { name: "room" }));
      function* visit(from, to) {
        for (let day = 0;; day += 24) {
          yield env.timeout(day + from - env.now);
          stats.level("present").add(1);
          yield room.put(0);
          yield env.timeout(to - from);
          yield room.get();
          stats.level("present").add(-1);
          stats.tally("visit").record(to - from, { group: from === 9 ? "long" : "short" });
        }
      }
      env.process(visit(9, 12.5));
      env.process(visit(10, 11));
    },
    ...more,
  });
const days = (shift = 0) =>
  Array.from({ length: 30 }, (_, day) => 24 * day + shift)
    .flatMap((day) => [{ from: day + 9, to: day + 12.5 }, { from: day + 10, to: day + 11 }]);

test("stays give the exact number present by hour of the week, in log and model", async () => {
  const checkup = await checked(daily(() => ({ present: days(), "room.contents": days() })));
  for (const { mean, p90, course } of checkup.comparisons) {
    for (const of of ["observed", "model"]) {
      assert.ok(Math.abs(mean[of] - 4.5 / 24) < 1e-9);
      assert.equal(p90[of], 1);
      const tuesday = course.hours.slice(24 + 8, 24 + 13).map((hour) => +hour[of].toFixed(6) + 0);
      assert.deepEqual(tuesday, [0, 1, 2, 1, 0.5]);
    }
  }
  assert.deepEqual(mismatches(checkup), []);
  assert.match(formatCheck(checkup), /Both logs are within[^]*by hour of the week +agrees/);
  assert.match(checkReport(checkup, ""), /Contents of room by hour of the week, in the log/);
});

test("a log with the right mean at the wrong hours is a mismatch", async () => {
  const checkup = await checked(daily(() => ({ present: days(3) })));
  assert.deepEqual([checkup.comparisons[0].mean.agrees, checkup.warnings[0].metrics], [true, [
    "present",
  ]]);
  assert.match(checkup.warnings[0].message, /from 1[03]:00 to 1[14]:00 it has [02], where the/);
});

test("dates are read by the model's calendar, across a change of the clocks", async () => {
  const calendar = new Calendar({ start: "2027-01-04", timeZone: "Europe/London", unit: "hours" });
  const stays = Array.from({ length: 30 }, (_, day) => new Date(Date.UTC(2026, 2, 15 + day)))
    .map((date) => date.toISOString().slice(0, 10))
    .flatMap((day) =>
      [["09:00", "12:30"], ["10:00", "11:00"]].map(([from, to]) => ({
        from: `${day}T${from}`,
        to: `${day}T${to}`,
      }))
    );
  const checkup = await checked(daily(() => ({ present: stays }), { calendar }));
  assert.deepEqual([checkup.comparisons[0].course.hours[10].observed, mismatches(checkup)], [
    2,
    [],
  ]);
});

test("a group of a tally, and the stays in a store, can be observed", async () => {
  const observed = () => ({
    "visit.long": Float64Array.of(3.5, 3.5),
    "visit.short": [3, 3],
    "room.stay": [2, 2.5],
  });
  const { comparisons } = await checked(daily(observed));
  assert.deepEqual(comparisons.map(({ mean }) => [mean.model, mean.agrees]), [
    [3.5, true],
    [1, false],
    [2.25, true],
  ]);
});

slow(
  "a ward's log fits its model, though it begins empty and some stays are unfinished",
  async () => {
    const end = 168 * 8;
    const stays = loggedStays(1, { weeks: 8 }).map(({ from, to }) =>
      to > end ? { from } : { from, to }
    );
    const model = (stay) =>
      ward({ stay, duration: end, observed: () => ({ "beds.inUse": stays }) });
    const checkup = await checked(model(24));
    // By Little's law, 0.6 an hour for 24 hours.
    assert.ok(Math.abs(checkup.comparisons[0].mean.model - 14.4) < 0.3);
    assert.deepEqual([mismatches(checkup), mismatches(await checked(model(30))).length], [[], 1]);
  },
);

test("only a check calls observed, and without it says that it compared nothing", async () => {
  const { failures } = await experiment(daily(assert.fail), { replications: 1 });
  assert.deepEqual(failures, []);
  assert.match(formatCheck(await checked(daily())), /Not compared with reality/);
});

test("what observed gives is checked", async () => {
  assert.throws(() => daily({ visit: [1] }), /observed is an object, expected a function/);
  for (
    const [given, message] of [
      [undefined, /what observed gave is undefined/],
      [{}, /one or more logs/],
      [{ vist: [1] }, /"vist": the model has no such metric.* visit/],
      [{ ["__proto__"]: [1] }, /no such metric/],
      [{ "room.utilization": [1] }, /only beside a tally/],
      [{ visit: 3 }, /it is 3, expected an array/],
      [{ visit: [] }, /it is empty/],
      [{ visit: [1, NaN] }, /value 2 is NaN/],
      [{ visit: ["1"] }, /value 1 is "1"/],
      [{ visit: days() }, /give numbers, not stays/],
      [{ present: [1] }, /give \{ from, to \} for each stay/],
      [{ present: [{ start: 1, end: 2 }] }, /stay 1 has only "start, end"/],
      [{ present: [{ from: 2, to: 1 }] }, /ends before it begins/],
      [{ present: [{ from: "2027-01-04" }] }, /dates need a calendar/],
      [{ present: [{ from: 1, to: 2 }] }, /covers no period/],
      [{ present: [{ from: 1, end: 2 }, { from: 2, end: 3 }] }, /none of its stays has ended/],
    ]
  ) await assert.rejects(checked(daily(() => given), { replications: 2 }), message);
});

test("a log that is longer than a run with no warm-up is compared from time 0", async () => {
  const { comparisons: [{ mean }] } = await checked(defineModel({
    timeUnit: "hours",
    duration: 168,
    setup({ env, stats }) {
      const present = stats.level("present", 0);
      env.process(function* () {
        for (;; yield env.timeout(1)) present.set(1 - present.value);
      });
    },
    observed: () => ({
      present: Array.from({ length: 300 }, (_, i) => ({ from: 2 * i, to: 2 * i + 1 })),
    }),
  }));
  assert.deepEqual([mean.observed, mean.model].map((x) => x.toFixed(6)), ["0.500000", "0.500000"]);
});
