// Options that cannot keep up, that fail, or that miss a target nobody required.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { htmlReport, timeChart } from "@tickless/sim/report";
import { answerIn, figureIn, rowsIn, textOf } from "./page_text.js";

const desk = defineModel({
  params: { service: 0.7, failEvery: 0 },
  metrics: {
    cost: { label: "Cost", unit: "£", better: "lower" },
    stay: { label: "Stay", target: { atMost: 1.2 } },
    desk: { label: "Front desk" },
  },
  headline: ["cost", "stay", "wait.within1"],
  duration: 2000,
  setup({ env, params, random, stats, replication }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }));
    const [gap, stay] = [random.exponential({ mean: 1 }), stats.tally("stay", { within: [2] })];
    const wait = stats.tally("wait", { within: [1], by: { every: 500 } });
    stats.metric("cost", () => 70 / params.service);
    function* visit() {
      const at = env.now;
      yield* desk.use(params.service);
      stay.record(env.now - at);
      wait.record(env.now - at - params.service);
    }
    env.process(function* () {
      for (;; env.process(visit)) {
        yield env.timeout(gap());
        if (replication % params.failEvery === 0) throw new Error("No ink");
      }
    });
  },
});
// By Pollaczek and Khinchine, the stays are 1.52 and 0.75. The heavy one's grow to about 1,000.
const options = {
  today: {},
  quick: { service: 0.5 },
  heavy: { service: 2 },
  flaky: { failEvery: 2 },
};
const results = await experiment(desk, {
  scenarios: Object.entries(options).map(([name, params]) => ({ name, params })),
  replications: 6,
  details: true,
});
const html = htmlReport(results);
const figures = html.match(/<figure>[^]*?<\/figure>/g);
const ticksIn = (svg, anchor) =>
  [...svg.matchAll(RegExp(`text-anchor="${anchor}">([\\d.,]+k?)<`, "g"))]
    .map(([, tick]) => +tick.replace(",", "").replace("k", "e3"));

test("an option that cannot keep up is said to, and is off target", () => {
  assert.match(answerIn(html), /^quick is the only option that meets the target\. Cost is £140\./);
  assert.match(answerIn(html), /Off target: today and heavy\./);
  assert.match(answerIn(html), /heavy cannot keep up: the queue of Front desk keeps growing\./);
});

test("it goes off each chart that it would flatten, and no other", () => {
  const captioned = (start) => figures.filter((each) => textOf(each).startsWith(start));
  const [bars, spread] = captioned("Stay");
  const profile = captioned("wait The average")[0];
  for (
    const [chart, anchor] of [[bars, "middle"], [spread, "middle"], [profile, "end"], [
      figureIn(html, "Queue for"),
      "end",
    ]]
  ) {
    assert.match(textOf(chart), /off the chart: (heavy|\d{3})/i);
    const most = Math.max(...ticksIn(chart, anchor));
    assert.ok(most > 0 && most < 30, `${textOf(chart)} reaches ${most}`);
  }
  assert.doesNotMatch(figureIn(html, "Cost") + figureIn(html, "In use"), /off the chart/i);
});

test("a tally and its shares have the same doubts", () => {
  for (const kind of ["unstable", "unfinished"]) {
    const { metrics } = results.warnings.find((each) => each.kind === kind);
    for (const name of ["wait", "stay.within2"]) assert.ok(metrics.includes(name), name);
    assert.ok(!metrics.includes("cost"));
  }
});

test("a change says when it is of fewer runs, and an error is told in brief", () => {
  const row = rowsIn(html).find((each) => each.startsWith("Stay"));
  assert.deepEqual(row.match(/change in the \d+ runs/g), ["change in the 3 runs"]);
  assert.match(html, /flatter them\. No ink<\/p>/);
  assert.match(html, /No ink \(in process/);
});

test("many options over time have their peaks listed, and no bands", () => {
  const chart = figureIn(html, "Queue for");
  assert.doesNotMatch(chart, /opacity=/);
  assert.match(textOf(chart), /in the order of the key: \d+; \d+; [\d,]{3,}; \d+\./);
});

test("a sweep's titles are whole, and darker is better in each map", async () => {
  const label = "Repairs started within 15 minutes";
  const model = defineModel({
    params: { a: 1, b: 1 },
    metrics: { cost: { better: "lower" }, soon: { label, unit: "share", better: "higher" } },
    duration: 1,
    setup({ params: { a, b }, stats }) {
      stats.metric("cost", () => a + b);
      stats.metric("soon", () => (a + b) / 10);
    },
  });
  const page = htmlReport(
    await experiment(model, { sweep: { a: "1..3", b: "1..2" }, replications: 2 }),
  );
  assert.match(textOf(figureIn(page, `${label}, against`)), RegExp(`${label} \\(%\\)`));
  const darkest = [...page.matchAll(/fill="rgb\(8, 55, 99\)"><title>(a=\d, b=\d)/g)];
  assert.deepEqual(darkest.map(([, name]) => name), ["a=1, b=1", "a=3, b=2"]);
});

test("an axis keeps its unit, and large ticks leave room for it", () => {
  const points = [{ time: 0, mean: 0 }, { time: 1, mean: 10_000 }];
  const { svg } = timeChart([{ label: "", points }], {
    yLabel: "Time in the workshop, all told (minutes)",
  });
  assert.match(svg, />10k<[^]*… \(minutes\)</);
});
