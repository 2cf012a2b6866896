import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Resource } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { chromeTrace, htmlReport, timeChart } from "@tickless/sim/report";

const calendar = new Calendar({ start: "2027-03-22", timeZone: "Europe/London", unit: "hours" });

function axisOf(from, to, options) {
  const { svg } = timeChart(
    [{ label: "", points: [from, to].map((time) => ({ time, mean: 1 })) }],
    options,
  );
  return [...svg.matchAll(/<text x="[\d.]+" y="\d+" text-anchor="middle">([^<]*)/g)].map((
    [, text],
  ) => text).join("|");
}

test("without a calendar, ticks are round hours or days where the unit is known", () => {
  assert.equal(axisOf(0, 7200, { timeUnit: "minutes" }), "0|1|2|3|4|5|Time (days)");
  assert.equal(axisOf(0, 1440, { timeUnit: "minutes" }), "0|6|12|18|24|Time (hours)");
  assert.equal(axisOf(0, 600, { timeUnit: "s" }), "0|2|4|6|8|10|Time (minutes)");
  assert.equal(axisOf(0, 8760, { timeUnit: "hours" }), "0|100|200|300|Time (days)");
  assert.equal(axisOf(0, 4, { timeUnit: "time units" }), "0|1|2|3|4|Time");
  assert.equal(axisOf(0, 4000, { timeUnit: "cycles" }), "0|1,000|2,000|3,000|4,000|Time (cycles)");
});

test("with a calendar, they are local times and dates", () => {
  const ticks = (from, to) => axisOf(from, to, { calendar });
  assert.equal(
    ticks(144, 150),
    "Sun 28|02:00|03:00|04:00|05:00|06:00|07:00|From Sun 28 Mar 2027, Europe/London",
  );
  assert.equal(
    ticks(120, 167),
    "Sat 27|12:00|Sun 28|12:00|Mon 29|From Sat 27 Mar 2027, Europe/London",
  );
  assert.match(ticks(0, 504), /^22 Mar\|29 Mar\|5 Apr\|12 Apr\|From/);
  assert.match(ticks(0, 8760), /^Apr 2027\|Jul 2027\|Oct 2027\|Jan 2028\|From/);
});

test("a model's calendar sets its unit, and reaches the report through stored results", async () => {
  const setup = ({ env, stats }) => void env.process(stats.watch(new Resource(env)).use(30));
  const model = defineModel({ calendar, duration: 96, setup });
  const results = JSON.parse(
    JSON.stringify(await experiment(model, { replications: 2, details: true })),
  );
  assert.equal(results.model.timeUnit, "hours");
  assert.equal(new Calendar(results.model.calendar).timeOf("2027-03-29T08:00"), 175);
  assert.match(htmlReport(results), />Wed 24</);
  assert.throws(
    () => defineModel({ calendar, timeUnit: "days", duration: 1, setup }),
    /counts hours/,
  );
  assert.throws(() => defineModel({ calendar: "2027", duration: 1, setup }), /expected a Calendar/);
});

test("a trace gives each hold its dates", () => {
  let json = "";
  const trace = chromeTrace((text) => json += text, { calendar });
  const env = new Environment({ observer: trace.observer });
  env.process(new Resource(env).use(175));
  env.run();
  trace.close();
  const { from, to } = JSON.parse(json).traceEvents.find(({ ph }) => ph === "X").args;
  assert.deepEqual([from, to], ["2027-03-22T00:00:00+00:00", "2027-03-29T08:00:00+01:00"]);
});
