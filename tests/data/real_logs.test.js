// What real logs have: unfinished stays, zeros, outliers, opening times, holidays and busy days.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Random } from "@tickless/sim";
import { Calendar, fit, fitRates, readRota } from "@tickless/sim/data";
import { warningsOf } from "../helpers.js";
import { CENSORED } from "./censored_samples.js";
import { fromFile } from "./files.js";
import { draw } from "./fit_samples.js";
import { always, arrivalsOf, CALENDAR, DAY, stampAt } from "./logs.js";

const SCIPY = JSON.parse(readFileSync(new URL("scipy_censored.json", import.meta.url), "utf8"));

function heard(action) {
  let result;
  const warnings = warningsOf(() => result = action()).join("\n");
  return [result, warnings];
}
const ratesOf = (times, options) => heard(() => fitRates(times.map(stampAt), options));
const near = (actual, expected, tolerance, what = "") =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} ${actual}, expected ${expected}`);

test("fits with unfinished stays are those of SciPy, and find their own family", () => {
  for (const [name, { ended, unfinished }] of Object.entries(CENSORED)) {
    const [fits, warnings] = heard(() => fit(ended, { unfinished }));
    assert.deepEqual(fits.map(({ kind }) => kind).sort(), Object.keys(SCIPY[name]).sort());
    for (const { kind, parameters, aic, ks, size } of fits) {
      [...Object.values(parameters), aic, ks].forEach((value, at) =>
        near(value, SCIPY[name][kind][at], 2e-5 * Math.abs(value), `${kind} for ${name}`)
      );
      assert.equal(size, ended.length);
    }
    if (ended.length < 100) continue;
    assert.equal(fits[0].kind, name);
    assert.doesNotMatch(warnings, /misplaces/);
  }
  const [fits] = heard(() => fit([2, 4, 6], { unfinished: [5, 7, 0] }));
  assert.equal(fits.find(({ kind }) => kind === "exponential").parameters.mean, 8);
  const peaks = [...draw("normal(mean=10, sd=2)", 300), ...draw("normal(mean=30, sd=3)", 300)];
  assert.match(heard(() => fit(peaks, { unfinished: [3, 20] }))[1], /nothing fits/);
  assert.throws(() => fit([1, 2], { unfinished: [-1] }), /unfinished\[0\] is -1/);
  assert.throws(() => fit([1, 2], { unfinshed: [1] }), /"unfinshed"/);
});

test("a rounded 0 does not keep a lognormal out, but real zeros fit nothing", () => {
  const minutes = draw("lognormal(mu=2.5, sigma=0.7)", 999).map(Math.round);
  const [[best], warnings] = heard(() => fit([0, ...minutes]));
  assert.deepEqual([best.kind, warnings], ["lognormal", ""]);
  near(best.parameters.mu, 2.5, 0.07);
  near(best.parameters.sigma, 0.7, 0.05);
  assert.match(heard(() => fit([...Array(400).fill(0), ...minutes]))[1], /nothing fits/);
});

test("counts are fitted as Poisson, and other whole numbers are not", () => {
  for (const mean of [0.3, 4, 25]) {
    const counts = draw(`poisson(mean=${mean})`, 2000);
    const [[{ kind, parameters }], warnings] = heard(() => fit(counts));
    assert.deepEqual([kind, warnings], ["poisson", ""]);
    near(parameters.mean, counts.reduce((a, b) => a + b) / 2000, 1e-9);
  }
  const [fits] = heard(() => fit(draw("geometric(p=0.2)", 500)));
  assert.ok(fits.every(({ kind }) => kind !== "poisson"));
});

test("a few very long times that the fit misses get a warning, and a true tail does not", () => {
  const times = [...draw("lognormal(mean=8.4, sd=4)", 196), 85, 88, 92, 95];
  const [[best], warnings] = heard(() => fit(times));
  assert.match(
    warnings,
    /sd of [\d.]+, but the values have 12.*4 of them are 85 or more.*empirical/,
  );
  assert.equal(`In fit: ${best.warnings}`, warnings);
  for (let seed = 0; seed < 10; seed++) {
    assert.doesNotMatch(heard(() => fit(draw("lognormal(mu=1, sigma=1)", 60, seed)))[1], /sd of/);
  }
});

test("an hour that is open only in part keeps its line, with its ends trimmed", () => {
  const open = [{ from: "08:30", to: "16:30", value: 10 }];
  for (const [weeks, step] of [[26, 1e-9], [1, 1e-9], [26, 15]]) {
    const times = arrivalsOf(open, 7 * weeks).map((time) => step * Math.floor(time / step));
    const [rota] = ratesOf(times);
    assert.equal(rota.length, 168);
    const lines = rota.filter(({ days, value }) => days === "Wed" && value > 0);
    assert.deepEqual([lines.length, lines[0].from, lines.at(-1).to], [9, "08:30", "16:30"]);
    for (const { value } of lines) near(value, 10, 3);
    const total = rota.reduce((sum, { value }, at) => sum + value * rota.logged[at], 0);
    near(total, times.length, 1e-6);
  }
  const whole = arrivalsOf([{ from: "08:00", to: "16:00", value: 10 }], 182);
  for (const step of [1e-9, 15, 60]) {
    const [rota] = ratesOf(whole.map((time) => step * Math.floor(time / step)));
    assert.ok(rota.every(({ from, to }) => from.endsWith(":00") && to.endsWith(":00")));
  }
});

test("a short log is smoothed, but keeps its peaks and its closed hours", () => {
  const flat = arrivalsOf(always(6), 7);
  for (const { value } of ratesOf(flat)[0]) near(value, flat.length / 168, 1e-9);

  const week = [
    { days: "Mon-Fri", from: "08:00", to: "18:00", value: 10 },
    { days: "Mon-Fri", from: "10:00", to: "12:00", value: 15 },
    { days: "Tue", from: "15:00", to: "16:00", value: 40 },
    { days: "Sat", from: "08:00", to: "12:00", value: 15 },
  ];
  const [rota] = ratesOf(arrivalsOf(week, 14));
  const at = (day, hour) => rota[24 * day + hour].value;
  assert.deepEqual([at(0, 7), at(5, 13), at(6, 10)], [0, 0, 0]);
  near(at(1, 15), 50, 15);
  near(at(2, 10), 25, 6);
  near(at(2, 14), 10, 4);

  const long = arrivalsOf(always(6), 70);
  const mondays = long.filter((time) => time % (7 * DAY) < 60).length;
  assert.equal(ratesOf(long)[0][0].value, mondays / 10);
});

test("appointments get a warning, and Poisson arrivals none", () => {
  const late = new Random(1).uniform({ min: 0, max: 4 });
  for (const days of [7, 56]) {
    const times = Array.from(
      { length: days * 32 },
      (_, at) => Math.floor(at / 32) * DAY + 480 + at % 32 * 15 + late(),
    );
    const [rota, warnings] = ratesOf(times);
    assert.match(warnings, /appointment.*replay the log/);
    assert.equal(rota.warnings.length, 1);
    const [poisson, none] = ratesOf(arrivalsOf([{ from: "08:00", to: "16:00", value: 4 }], days));
    assert.deepEqual([none, poisson.dayCv], ["", 0]);
  }
});

test("holidays with a few arrivals are named, and left out", () => {
  const holidays = { 0: 8 / 316, 84: 26 / 316, 140: 9 / 316 };
  const busy = new Random(1).busyDays({ cv: 0.05 });
  const times = arrivalsOf(
    [{ from: "08:00", to: "18:00", value: 31.6 }],
    280,
    1,
    (day) => holidays[day] ?? busy(day),
  );
  const [rota, warnings] = ratesOf(times);
  near(rota.slice(0, 24).reduce((sum, { value }) => sum + value, 0), 316, 10);
  assert.match(
    warnings,
    /fewer came on 2027-01-04 \(\d+\), 2027-03-29 \(\d+\), 2027-05-24 \(\d+\) than/,
  );
});

test("busy days are measured, and told from groups and from a trend", () => {
  const busy = new Random(1).busyDays({ cv: 0.1 });
  const [rota, warnings] = ratesOf(arrivalsOf(always(8), 364, 1, busy));
  near(rota.dayCv, 0.1, 0.015);
  assert.match(warnings, /^[^\n]*busyDays\(\{ cv: 0\.(1|09)[^\n]*$/);
  assert.deepEqual(rota.warnings, []);
  const [groups] = ratesOf(arrivalsOf(always(2), 140).flatMap((time) => [time, time, time]));
  assert.deepEqual([groups.dayCv, groups.warnings.length], [0, 1]);
  assert.match(ratesOf(arrivalsOf(always(8), 140, 1, (day) => 1 + day / 200))[1], /in runs/);
});

test("a scale multiplies the rates of the local day on which a line begins", () => {
  const count = (times, from, to) => times.filter((time) => time >= from && time < to).length;
  near(arrivalsOf(always(100), 2, 1, 1.5).length, 7200, 300);
  assert.deepEqual(arrivalsOf(always(100), 2, 1, 0), []);
  const nights = [{ from: "22:00", to: "06:00", value: 100 }];
  const times = arrivalsOf(nights, 4, 1, (day) => [1, 0, 3][day] ?? 0);
  assert.equal(count(times, 0, 1320) + count(times, 1800, 2 * DAY + 1320), 0);
  near(count(times, 1320, 1800), 800, 100);
  near(count(times, 2 * DAY, 4 * DAY), 2400, 170);

  const tokyo = new Calendar({ start: "2027-03-22T07:00", timeZone: "Asia/Tokyo", unit: "hours" });
  const asked = [];
  const rates = tokyo.rates(always(1), { scale: (day) => (asked.push(day), day === 1 ? 1e6 : 0) });
  near(new Random(1).arrivalTimes({ rates })(), 17, 0.001);
  assert.equal(asked[0], 0);
  assert.throws(() => CALENDAR.rates(nights, { scale: -1 }), /scale is -1/);
  assert.throws(
    () => arrivalsOf(always(1), 3, 1, (day) => [1][day]),
    /scale of day 1 is undefined/,
  );
  assert.throws(() => CALENDAR.shifts(nights, { scale: 2 }), /"scale"/);
});

test("readRota keeps the rows that `where` chooses", async () => {
  const staff = "Ward,Role,Start,End,Staff\n1,Nurse,8:00,16:00,3\n1,Doctor,8:00,16:00,1\n" +
    "2,nurse ,16:00,22:00,2\n";
  const read = async (where) => (await fromFile(staff, (path) => readRota(path, { where }))).result;
  assert.deepEqual(await read({ ward: 1, Role: "Nurse" }), [{
    from: "08:00",
    to: "16:00",
    value: 3,
  }]);
  assert.deepEqual((await read({ Ward: [1, 2], Role: "nurse" })).map(({ value }) => value), [3, 2]);
  await assert.rejects(read({ Role: "Porter" }), /no row has "Porter" under "Role", only "Nurse"/);
  await assert.rejects(read({ Job: "Nurse" }), /no column "Job"/);
  await assert.rejects(read({ Role: true }), /where "Role" is true/);
});

test("closed dates that all lie outside the log are warned of", () => {
  const stamps = Array.from({ length: 48 }, (_, hour) => new Date(Date.UTC(2027, 2, 1, hour, 30)));
  const told = [];
  const warn = console.warn;
  console.warn = (text) => told.push(text);
  try {
    fitRates(stamps, { by: "hour", timeZone: "UTC", closed: ["2026-03-01"] });
  } finally {
    console.warn = warn;
  }
  assert.match(told.join(), /none of the closed dates is within the log.*2027-03-01 to 2027-03-02/);
});
