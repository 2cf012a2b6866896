import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Resource } from "@tickless/sim";
import { assertReads, assertRefuses, read } from "./reading.js";

test("times that may come from a stopwatch are refused, and the cures work", () => {
  for (const cells of ["3:45 / 59:10 / 1:02:10", "3:45 / 12:10 / 1:02:10", "3:45 / 59:10"]) {
    assertRefuses(`x / ${cells}`, "minutes", /minutes and seconds or hours and .*"x \(mm:ss\)"/);
  }
  assertRefuses("x / 3:45 / 59:10 / 1:02:10", "hours", /row 3, column "x" is "59:10"/);
  assertRefuses("x (min) / 3:45", "minutes", /minutes and seconds or hours/);
  assertReads("x (mm:ss) / 3:45 / 59:30 / 1:02:15 / 0:01.5", "minutes", [3.75, 59.5, 62.25, 0.025]);
  assertReads("x (hh:mm) / 3:45 / 59:10", "minutes", [225, 3550]);
  assertReads("x / 0:03:45 / 0:59:30 / 1:02:15", "minutes", [3.75, 59.5, 62.25]);
});

test("times of day, and hours past midnight, are no stopwatch", () => {
  assertReads("x / 8:30 / 20:15:30 / 9:00", "minutes", [510, 1215.5, 540]);
  assertReads("x / 0:10 / 1:02:30 / 1:30", "minutes", [10, 62.5, 90]);
  assertReads("x / 23:50 / 24:10 / 25:31", "minutes", [1430, 1450, 1531]);
  assertReads("x / 8:00 / 32:00 / 56:30", "minutes", [480, 1920, 3390]);
  const twoDays = "x / 8:01 / 9:02 / 16:03 / 32:04 / 33:05";
  assertReads(`${twoDays} / 60:06`, "minutes", [481, 542, 963, 1924, 1985, 3606]);
  assertReads(`${twoDays} / 40:06`, "minutes", [481, 542, 963, 1924, 1985, 2406], /could be/);
  assertReads("x / 37:06 / 4:12", "hours", [37.1, 4.2]);
});

test("a time without its colon is not taken for a number", () => {
  for (
    const [cells, type] of [
      ["0830", "minutes"],
      ["0000 / 0830 / 1700", "hours"],
      ["08.30", "hours"],
      ["08.00 / 12.20", "minutes"],
      ["8:30 / 9.15", "hours"],
      ["9,15 / 8 AM", "hours"],
      ["8.30 / 9.15 / 17.00", "hours"],
    ]
  ) assertRefuses(`x / ${cells}`, type, /could be the time \d+:\d\d or a number of/);
  assertReads("x / 830 / 1700", "hours", [830, 1700], /could be the time 8:30/);
  assertReads("x / 9.15", "hours", [9.15], /could be the time 9:15/);
  assertReads("x (hh:mm) / 0830 / 915 / 08.30 / 9,15 / 17", "hours", [8.5, 9.25, 8.5, 9.25, 17]);
  assertReads("x (decimal) / 08.30 / 9.15 / 0830", "hours", [8.3, 9.15, 830]);
});

test("numbers of hours and minutes stay numbers", () => {
  assertReads("x / 8.25 / 8.50 / 17", "hours", [8.25, 8.5, 17]);
  assertReads("x / 08.30 / 08.75", "hours", [8.3, 8.75]);
  assertReads("x / 8:30 / 9.25 / 9.75 / 17", "hours", [8.5, 9.25, 9.75, 17]);
  assertReads("x / 0005 / 0130 / 0175", "minutes", [5, 130, 175]);
  assertReads("x / 8.30 / 830 / 1200", "minutes", [8.3, 830, 1200]);
  assertReads("x / 0830 / 08.30", "number", [830, 8.3]);
});

test("times as people write them", () => {
  const cells = "8 AM / 8pm / 12 AM / 12 p.m. / 8.30 pm / 8h30 / 8h / 8.30 Uhr / noon / ８:３０";
  assertReads(`x / ${cells}`, "hours", [8, 20, 0, 12, 20.5, 8.5, 8, 8.5, 12, 8.5]);
});

test("a unit in the heading is converted", () => {
  assertReads("X (min) / 90", "hours", [1.5]);
  assertReads("x_seconds / 90", "minutes", [1.5]);
  assertReads("x [h] / 1.5 / 2:30", "minutes", [90, 150]);
  assertRefuses("x (shifts) / 2", "hours", /its unit is unclear/);
});

test("a unit is found beside a remark, with or without quotes", () => {
  for (
    const heading of ["x (hours, rounded)", '"x (hours, rounded)"', "x [approx, in h]", "x (h"]
  ) {
    assertReads(`${heading} / 1 / 2`, "minutes", [60, 120]);
  }
  assertReads("x (days, approx);id / 1,5;7", "hours", [36]);
  assertReads("x (secs, rounded),id / 90,7", "minutes", [1.5]);
  assertReads("cost (net, rounded),x,y / 1,2,3", "number", [2]);
  assertReads("x (min.) / 90", "minutes", [90]);
  assertReads("x (mins.) / 90", "hours", [1.5]);
  for (const unit of ["hours, thousands", "min, max", "days, hours", "shifts, rounded"]) {
    assertRefuses(`x (${unit}) / 2`, "minutes", /its unit is unclear/);
  }
});

test("a format holds for cells whose zeros a spreadsheet dropped", () => {
  assertReads("x (hh:mm) / 8 / 12.3 / 16.45", "hours", [8, 12.5, 16.75]);
  assertReads("x (hh:mm) / 1,3 / 1,5 / 2", "minutes", [90, 110, 120]);
  assertReads("x (mm:ss) / 3.45 / 4.3 / 5 / 6,15", "minutes", [3.75, 4.5, 5, 6.25]);
  assertReads("x (hhmm) / 0 / 6 / 30 / 830", "hours", [0, 0.1, 0.5, 8.5]);
  assertReads("x (mmss) / 45 / 430", "minutes", [0.75, 4.5]);
  for (
    const [table, cause] of [
      ["x (hh:mm) / 0 / 30 / 830", /"30"; it could be hours or minutes.*"x \(hhmm\)"/],
      ["x (hh:mm) / 1:30 / 45", /could be hours or minutes/],
      ["x (mm:ss) / 345 / 430", /could be minutes or seconds/],
      ["x (hh:mm) / 8 / 8.5", /could be 8:50 or 8:30/],
      ["x (hh:mm) / 8.3 / 8.75", /"8.75"; expected a time as hh:mm/],
      ["x (hhmm) / 830 / 875", /"875"; expected a time as hhmm/],
      ["x (hh:mm:ss) / 83000", /expected a time as hh:mm:ss/],
    ]
  ) assertRefuses(table, "hours", cause);
});

test("a bad time is told what a time looks like", () => {
  for (
    const [cell, cause] of [
      ["8:75", /minutes and seconds end at 59/],
      ["13:00 PM", /AM and PM end at 12/],
      ["2026-03-01 08:00", /leave out the date/],
      ["08:00-16:00", /a column of its own/],
      ["soon", /row 2, column "x" is "soon"; expected a time such as 8:30/],
      ["12%", /expected a time/],
    ]
  ) assertRefuses(`x / ${cell}`, "hours", cause);
});

const PLAN = { from: "hours", to: "hours?", capacity: "number" };
const OPEN_ENDED = { from: "hours", capacity: "number" };

test("a plan's ends are read under any of their names", () => {
  for (const header of ["from,to", "From,Until", "Start,End", "Start time,End time"]) {
    const table = `${header},capacity / 08:00,12:00,3 / 13:00,,2 / 20:00,24:00,1 / 22:00,12 AM,4`;
    assert.deepEqual(read(table, PLAN), {
      rows: [
        { from: 8, to: 12, capacity: 3 },
        { from: 13, to: undefined, capacity: 2 },
        { from: 20, to: 24, capacity: 1 },
        { from: 22, to: 0, capacity: 4 },
      ],
      notices: [],
    });
  }
});

test("a unit on one end of a line holds for both", () => {
  for (
    const line of [
      "From (min),To / 480,960",
      "Start,End (min) / 480,960",
      "From (hhmm),To / 800,1600",
    ]
  ) {
    assert.deepEqual(read(line, { from: "hours", to: "hours?" }).rows, [{ from: 8, to: 16 }]);
  }
  assert.deepEqual(read("From (min),To (h),capacity / 480,16,1", PLAN).rows[0].to, 16);
});

test("a resource that follows a plan from a file is closed in its gaps", () => {
  const { rows } = read("from,to,capacity / 08:00,12:00,3 / 13:00,17:00,2", PLAN);
  const env = new Environment();
  const staff = new Resource(env);
  staff.follow(rows, { period: 24 });
  const capacities = [9, 12.5, 14, 20, 33].map((time) => (env.run(time), staff.capacity));
  assert.deepEqual(capacities, [3, 0, 2, 0, 3]);
});

test("ends that are not read get a notice, if the plan differs without them", () => {
  for (const end of ["to", "End", "until"]) {
    for (const lines of ["08:00,12:00,3 / 13:00,8:00,2", "08:00,13:00,3 / 13:00,17:00,2"]) {
      const { rows, notices } = read(`from,${end},capacity / ${lines}`, OPEN_ENDED);
      assert.deepEqual(rows, [{ from: 8, capacity: 3 }, { from: 13, capacity: 2 }]);
      assert.match(notices.join(), new RegExp(`"${end}" is not read.*add to: "hours\\?"`));
    }
  }
  for (const lines of ["0:00,8:00,1 / 8:00,24:00,2", "6,22,2 / 22,6,1", "8,,1 / 9,-,2"]) {
    assert.deepEqual(read(`from,to,capacity / ${lines}`, OPEN_ENDED).notices, []);
  }
});
