import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Random } from "@tickless/sim";
import { Calendar, fit, fitRates } from "@tickless/sim/data";
import { warningsOf } from "../helpers.js";
import { draw, SAMPLES } from "./fit_samples.js";

const SCIPY = JSON.parse(readFileSync(new URL("scipy_fits.json", import.meta.url), "utf8"));

function heard(action) {
  let result;
  const warnings = warningsOf(() => result = action()).join("\n");
  return [result, warnings];
}

function assertNear(actual, expected, tolerance, what) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what}: ${actual}, expected ${expected}`);
}

test("the parameters, AIC, KS and AD are those of SciPy, with the best AIC first", () => {
  for (const [name, values] of Object.entries(SAMPLES)) {
    const [fits] = heard(() => fit(values));
    assert.deepEqual(
      new Set(fits.map(({ kind }) => kind)),
      new Set([...Object.keys(SCIPY[name]), "triangular"]),
    );
    assert.ok(
      fits.every(({ aic, ad }, at) => ad < Infinity && (at === 0 || aic >= fits[at - 1].aic)),
    );
    for (const { kind, parameters, aic, ks, ad } of fits.filter(({ kind }) => SCIPY[name][kind])) {
      const [what, expected] = [`${kind} for ${name}`, SCIPY[name][kind]];
      Object.values(parameters).forEach((value, at) =>
        assertNear(value, expected[at], 1e-5 * Math.abs(value) + 1e-12, what)
      );
      assertNear(aic, expected.at(-3), 1e-6 * Math.abs(aic), `AIC of ${what}`);
      assertNear(ks, expected.at(-2), 1e-5, `KS of ${what}`);
      // At an end of its range SciPy's is infinite, and in a far tail it has no floor.
      if (expected.at(-1) !== null && ad < 1000 && kind !== "triangular") {
        assertNear(ad, expected.at(-1), 1e-3 * ad, `AD of ${what}`);
      }
    }
  }
});

test("a large sample finds its own family, and its spec and parameters make that sampler", () => {
  for (
    const [name, values] of Object.entries(SAMPLES).filter(([name]) => /^20000 of [^e]/.test(name))
  ) {
    const [[{ kind, parameters, spec }], warnings] = heard(() => fit(values));
    assert.ok(name.includes(kind) && !/nothing fits/.test(warnings), name);
    const [one, other] = [new Random(1).sampler(spec)(), new Random(1)[kind](parameters)()];
    assertNear(one, other, 1e-4 * Math.abs(one), spec);
    if (kind === "triangular") {
      Object.values(parameters).forEach((value, at) =>
        assertNear(value, [2, 3, 9][at], 0.06, spec)
      );
    }
  }
});

test("a family that cannot hold the data is left out, and two peaks fit nothing", () => {
  const warningsFor = (values) => heard(() => fit(values))[1];
  assert.match(
    warningsFor(SAMPLES.zeros),
    /^In fit: left out gamma, lognormal, weibull: \d+ of the 500 values are 0[^\n]*$/,
  );
  assert.match(
    warningsFor([-1, 2, 3]),
    /left out exponential, gamma, lognormal, weibull: 1 of the 3 values is negative/,
  );
  assert.equal(warningsFor(SAMPLES.ties), "");
  for (const size of [40, 5000]) {
    const peaks = [...draw("normal(mean=10, sd=2)", size), ...draw("normal(mean=30, sd=3)", size)];
    for (const values of [peaks, peaks.map(Math.round)]) {
      assert.match(warningsFor(values), /nothing fits.*empirical/);
    }
  }
  assert.match(warningsFor(draw("choice(items=[5, 10])", 200)), /nothing fits/);
  assert.match(warningsFor(draw("normal(mean=10, sd=3, min=0)", 3000)), /draws below 0/);
  for (
    const [values, message] of [
      [[], /2 or more/],
      [[3, 3], /every value is 3/],
      [[1, NaN], /values\[1\] is NaN/],
      [[1, "2"], /"2"/],
      ["12", /an array/],
    ]
  ) {
    assert.throws(() => fit(values), message);
  }
  for (const scale of [1e-200, 1e200]) {
    const [{ kind, parameters }] = fit(SAMPLES.ties.map((x) => x * scale));
    assert.equal(kind, "gamma");
    assertNear(parameters.shape, SCIPY.ties.gamma[0], 1e-5, "shape");
  }
});

const LONDON = new Calendar({ start: "2027-03-01", timeZone: "Europe/London", unit: "hours" });
const WEEK = [
  { days: "Mon-Sat", from: "08:00", to: "18:00", value: 30 },
  { days: "Mon", from: "08:00", to: "12:00", value: 30 },
];

function arrivals(rota, { start = 0, end, closed, seed = 1 }) {
  const next = new Random(seed).arrivalTimes({ rates: LONDON.rates(rota, { closed }), start });
  const dates = [];
  for (let time; (time = next()) < end;) dates.push(new Date(Date.UTC(2027, 2, 1) + time * 3.6e6));
  return dates;
}

test("rates are counts over the days that each weekday occurs, less a day that was closed", () => {
  const closed = ["2027-03-26"];
  const dates = arrivals(WEEK, { end: 72 * 24 - 1, closed });
  const [rota, warnings] = heard(() =>
    fitRates(dates, { by: "weekday", timeZone: "Europe/London" })
  );
  assert.match(warnings, /^In fitRates: nobody came on 2027-03-26[^\n]*$/);
  assert.equal(rota.length, 168);
  let total = 0;
  for (const { days, from, value } of rota) {
    const expected = days === "Sun" || from < "08" || from > "18"
      ? 0
      : days === "Mon" && from < "12"
      ? 60
      : 30;
    const occurs = { Mon: 11, Tue: 11, Fri: 9 }[days] ?? 10;
    assertNear(value, expected, 4 * Math.sqrt(expected / occurs), `${days} ${from}`);
    total += value * occurs;
  }
  assertNear(total, dates.length, 1e-6, "arrivals");
  assertNear(rota.dispersion, 1, 0.25, "dispersion");
  assert.equal(rota.overdispersed, false);
  assert.deepEqual(
    heard(() => fitRates(dates.toReversed(), { timeZone: "Europe/London", closed })),
    [rota, ""],
  );
  const [daily, doubts] = heard(() => fitRates(dates, { by: "hour", timeZone: "Europe/London" }));
  assert.deepEqual([daily.length, daily.overdispersed], [24, true]);
  assert.match(doubts, /Poisson.*fit by "weekday"/);
});

test("a log that starts in mid-day, has a stray date or spans a change of the clocks keeps its rate", () => {
  const always = [{ from: "00:00", to: "00:00", value: 400 }];
  const assertFlat = (dates, message) => {
    const [rota, warnings] = heard(() =>
      fitRates(dates, { by: "hour", timeZone: "Europe/London" })
    );
    for (const { from, value } of rota) assertNear(value, 400, 60, from);
    assert.match(warnings, message);
  };
  assertFlat(
    arrivals(always, { start: 15.5, end: 82 }),
    /begin at 2027-03-01T15:3.*\n.*end at 2027-03-04T09:5/,
  );
  assertFlat(
    [...arrivals(always, { end: 96 }), "1900-01-01T23:59"],
    /between 1900-01-01 and 2027-03-01/,
  );
  for (const day of ["2027-03-27", "2027-10-30"]) {
    const start = LONDON.timeOf(day);
    assertFlat(arrivals(always, { start, end: start + (day < "2027-04" ? 71 : 73) }), /^$/);
  }
});

test("arrivals in groups are overdispersed, and bad timestamps are refused", () => {
  const groups = arrivals(WEEK, { end: 28 * 24 - 1 }).flatMap((date) => [date, date, date]);
  const [rota, warnings] = heard(() => fitRates(groups, { timeZone: "Europe/London" }));
  assertNear(rota.dispersion, 3, 1, "dispersion");
  assert.ok(rota.overdispersed && /vary \d\.\d times/.test(warnings));
  assert.throws(() => fitRates([]), /1 or more/);
  assert.throws(() => fitRates(["13/1/2024 7:44"]), /timestamps\[0\].*ISO/);
  assert.throws(() => fitRates(["2024-01-13", "2024-01-14"]), /no times of day/);
  assert.throws(() => fitRates(groups, { by: "day" }), /"hour" or "weekday"/);
});

test("a log of less than a week, or with no afternoon on its clock, gets a warning", () => {
  const warningsFor = (dates, options) => heard(() => fitRates(dates, options))[1];
  const week = [22, 23, 24, 25, 26].map((day) => `2027-03-${day}T09:30`);
  assert.match(warningsFor(week), /no Sat, Sun, but the rates are for every day/);
  assert.equal(warningsFor(week, { by: "hour" }), "");
  const at = (...hours) => hours.map((hour) => `2027-03-22T${hour}:30`);
  assert.match(warningsFor(at("11", "12", "01"), { by: "hour" }), /AM and PM/);
  assert.equal(warningsFor(at("12", "13", "01"), { by: "hour" }), "");
});
