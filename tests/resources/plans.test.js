// Lines with an end, in shift plans and rate tables.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Random, Resource } from "@tickless/sim";
import { warningsOf } from "../helpers.js";

const lines = (key, ...rows) => rows.map(([from, to, value]) => ({ from, to, [key]: value }));

function capacities(rows, options, times) {
  const env = new Environment();
  const staff = new Resource(env, { capacity: 9 });
  staff.follow(lines("capacity", ...rows), options);
  return times.map((time) => (env.run(time + 0.01), staff.capacity));
}

test("a shift ends at its to, and nobody is on until the next", () => {
  const [split, daily] = [[[8, 12, 3], [13, 17, 2]], { period: 24 }];
  assert.deepEqual(capacities(split, daily, [0, 8, 12.5, 13, 20, 32]), [0, 3, 0, 2, 0, 3]);
  assert.deepEqual(capacities(split, {}, [0, 8, 12.5, 13, 20, 32]), [9, 3, 0, 2, 0, 0]);
  assert.deepEqual(capacities([[22, 6, 1], [8, 22, 2]], daily, [0, 6, 8, 22, 29]), [1, 0, 2, 1, 1]);
  assert.deepEqual(capacities([[22, 30, 1]], daily, [5, 6, 22]), [1, 0, 1]);
  for (const midnight of [0, 24]) {
    assert.deepEqual(capacities([[16, midnight, 1]], daily, [0, 23, 24]), [0, 1, 0]);
  }
  assert.deepEqual(capacities([[8, 8, 1]], daily, [0, 8, 31]), [1, 1, 1]);
  assert.deepEqual(capacities([[0, 4, 1], [6, undefined, 2]], {}, [4, 99]), [0, 2]);
});

test("shifts that overlap, or end before they begin, are refused", () => {
  const refusal = (rows, options) => () => capacities(rows, options, []);
  assert.throws(refusal([[8, 16, 1], [12, 20, 1]]), /shift 1 .*to is 16, .*the next line, 12/);
  assert.throws(refusal([[8, 16, 1], [22, 9, 1]], { period: 24 }), /shift 2 .*to is 9/);
  assert.throws(refusal([[8, 6, 1]]), /to is 6, expected a time after its from, 8/);
  assert.throws(refusal([[8, "16:00", 1]]), /to is "16:00"/);
});

function arrivals(rows, days) {
  const next = new Random(1).arrivalTimes({ rates: lines("rate", ...rows), period: 24 });
  const times = [];
  for (let time = next(); time < 24 * days; time = next()) times.push(time);
  return times;
}

test("nobody arrives between a rate's to and the next rate", () => {
  for (const [from, to] of [[9, 17], [22, 6], [16, 24]]) {
    const times = arrivals([[from, to, 10]], 500);
    assert.ok(Math.abs(times.length - 80 * 500) < 4 * Math.sqrt(80 * 500));
    assert.ok(times.every((time) => (time + 24 - from) % 24 <= 8));
  }
});

test("a to that the next rate begins at changes no draw, and a wrong one warns", () => {
  const plain = arrivals([[6, undefined, 3], [18, undefined, 1]], 5);
  assert.deepEqual(arrivals([[6, 18, 3], [18, 6, 1]], 5), plain);
  for (const to of [19, "18:00"]) {
    const [warning, ...more] = warningsOf(() =>
      assert.deepEqual(arrivals([[6, to, 3], [18, 6, 1]], 5), plain)
    );
    assert.deepEqual([/rate from 6 has a "to" of/.test(warning), more], [true, []]);
  }
});

test("a field that looks like a line's end warns, and a note does not", () => {
  const warned = (field) =>
    warningsOf(() => {
      const line = { from: 8, [field]: 16 };
      new Resource(new Environment()).follow([{ ...line, capacity: 1 }], { period: 24 });
      new Random(1).arrivalTimes({ rates: [{ ...line, rate: 1 }], period: 24 });
    }).filter((warning) => warning.includes(`the field "${field}"`)).length;
  for (const field of ["To", "too", "t0", "ot", "until", "endTime", "end_time", "duration"]) {
    assert.equal(warned(field), 2, field);
  }
  for (const field of ["note", "total", "team", "weekend"]) assert.equal(warned(field), 0, field);
});
