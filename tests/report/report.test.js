import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, requestAll, Resource, Store } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import {
  chromeTrace,
  histogramChart,
  htmlReport,
  intervalChart,
  textLog,
} from "@tickless/sim/report";
import { timeChart, timelineChart } from "@tickless/sim/report";

/**
 * Two cranes. "big" holds both from 0, is evicted at 2, and resumes at 5. "joint" holds one from 7.
 */
function yard(observer) {
  const env = new Environment({ observer });
  const crane = new Resource(env, { name: "crane", capacity: 2, preemptive: true });
  env.process(crane.use(4, { amount: 2 }), { name: "big" });
  env.process(function* urgent() {
    yield env.timeout(2);
    yield* crane.use(3, { priority: -1 });
  });
  env.process(function* joint() {
    yield env.timeout(3);
    yield requestAll([new Resource(env, { name: "dock" }), crane]);
    yield new Store(env, { name: "bin\x1b" }).get();
  });
  env.run(10);
}

function traceOf(window) {
  let json = "";
  const trace = chromeTrace((text) => json += text, window);
  yard(trace.observer);
  trace.close();
  const events = JSON.parse(json).traceEvents;
  const track = ({ tid }) =>
    events.find((e) => e.name === "thread_name" && e.tid === tid).args.name;
  return {
    events,
    holds: events.filter(({ ph }) => ph === "X")
      .map((e) =>
        `${e.name} on ${track(e)} ${e.ts / 1e6}+${e.dur / 1e6}${e.args.evicted ? "!" : ""}`
      ),
    queue: events.filter(({ name }) => name === "crane queue").map((e) =>
      `${e.ts / 1e6}:${e.args.value}`
    ),
  };
}

test("a trace has a track for each unit, and a counter for each queue", () => {
  const { events, holds, queue } = traceOf();
  assert.deepEqual(holds, [
    "big on crane 0 0+2!",
    "big on crane 1 0+2!",
    "urgent on crane 0 2+3",
    "big on crane 0 5+2",
    "big on crane 1 5+2",
    "joint on crane 0 7+3",
    "joint on dock 0 7+3",
  ]);
  assert.deepEqual(queue, ["0:0", "2:1", "3:2", "5:1", "7:0"]);
  // The fields that the Trace Event Format demands of each phase.
  const required = { M: ["pid", "tid"], C: ["pid", "ts"], X: ["pid", "tid", "ts", "dur"] };
  for (const event of events) {
    assert.ok(
      event.name && event.args && required[event.ph].every((key) => Number.isInteger(event[key])),
    );
  }
});

test("a window clips the holds, and opens with the counters as they stood", () => {
  const { holds, queue } = traceOf({ from: 4, to: 6 });
  assert.deepEqual(holds, ["urgent on crane 0 4+1", "big on crane 0 5+1", "big on crane 1 5+1"]);
  assert.deepEqual(queue, ["4:2", "5:1"]);
  assert.deepEqual(traceOf({ from: 9 }).queue, ["9:0"]);
  assert.throws(() => chromeTrace(() => {}, { from: 2, to: 1 }), /to is 1/);
});

test("the text log tells what happened, with no control character", () => {
  const lines = [];
  yard(textLog((line) => lines.push(line.trim()), { from: 2 }));
  for (
    const line of [
      '2  big is evicted from 2 units of "crane"',
      '2  urgent is granted a unit of "crane"',
      "2  big is interrupted by urgent",
      '3  joint queues for a unit of "dock"',
      "5  urgent ends",
      '7  joint waits for an item from "bin\\u001b"',
    ]
  ) assert.ok(lines.includes(line), `${line} is not in\n${lines.join("\n")}`);
  assert.ok(!lines.some((line) => line.startsWith("0")));
});

/** Every 8, two jobs of 2 arrive together at one desk. */
const pairs = (duration) =>
  defineModel({
    name: "<b>&",
    params: { length: 2 },
    warmUp: duration / 7,
    duration,
    setup({ env, params, stats }) {
      const desk = stats.watch(new Resource(env, { name: "<desk>" }));
      env.process(function* () {
        while (true) {
          for (const name of ["first", "second"]) env.process(desk.use(params.length), { name });
          yield env.timeout(8);
        }
      });
    },
  });

test("details hold the series, waits and timeline worked by hand", async () => {
  const { scenarios } = await experiment(pairs(784), { details: true, replications: 2 });
  const [{ queueLength, inUse, waits, timeline }] = scenarios[0].details.resources;
  assert.deepEqual(queueLength[3], { time: 28, mean: 0.25, low: 0.25, high: 0.25 });
  assert.deepEqual([inUse.length, inUse.at(-1).mean], [112, 0.5]);
  assert.deepEqual(waits.filter(({ count }) => count).map(({ from, count }) => [from, count]), [[
    0,
    196,
  ], [2, 196]]);
  assert.deepEqual(timeline.holds[1], {
    unit: 0,
    from: 114,
    to: 116,
    holder: "second",
    evicted: false,
  });
  assert.equal(timeline.to, timeline.holds.at(-1).to);
});

test("a report marks significant differences, escapes names, and does not grow with the run", async () => {
  const options = { details: true, replications: 2, scenarios: [{}, { params: { length: 3 } }] };
  const [short, long] = await Promise.all(
    [784, 78_400].map(async (duration) => htmlReport(await experiment(pairs(duration), options))),
  );
  assert.ok(long.length < 1.1 * short.length);
  assert.match(short, /class="significant"><span>▲ \+0.25</);
  assert.match(short, /warm-up<\/text>/);
  assert.doesNotMatch(short, /<desk>|<b>&|<script|NaN|undefined/);
});

test("a sweep puts its scenarios in rows, and says what is left out", async () => {
  const scenarios = [1, 2, 3, 4, 5, 6, -1].map((length) => ({ params: { length } }));
  const html = htmlReport(
    await experiment(pairs(70), { details: true, replications: 1, scenarios }),
  );
  assert.match(html, /first 6 of 7 scenarios/);
  assert.match(html, /length=-1, replication 1: RangeError/);
  assert.match(html, /<th scope="row">length=-1<\/th><td><span>no data/);
});

test("charts are labelled SVG for Jupyter, even with no data or a single value", () => {
  const labels = { xLabel: "x<\0", yLabel: "y" };
  for (
    const chart of [
      intervalChart([{ label: "a", mean: null, halfWidth: null }, {
        label: "b",
        mean: 0,
        halfWidth: 0,
      }], labels),
      timeChart([{ label: "a", points: [] }], labels),
      histogramChart([{ from: 3, to: 3, count: 1e7 }], labels),
      timelineChart([{ unit: 11, from: 0, to: 1e-5, holder: "a", evicted: true }], labels),
    ]
  ) {
    assert.deepEqual(chart[Symbol.for("Jupyter.display")](), { "image/svg+xml": `${chart}` });
    assert.match(chart.svg, /^<svg xmlns=[^]*>x&#60;\ufffd<[^]*<\/svg>$/);
    assert.match(chart.svg, />y</);
    assert.doesNotMatch(chart.svg, /NaN|Infinity|undefined/);
  }
});

test("long labels on an axis are thinned until they do not overlap", () => {
  const { svg } = histogramChart([{ from: 12345.000001, to: 12345.000008, count: 1 }]);
  const labels = [...svg.matchAll(/<text x="([\d.]+)" y="\d+" text-anchor="middle">(12,3[^<]+)/g)];
  assert.ok(labels.length >= 2);
  for (const [index, [, x, text]] of labels.slice(1).entries()) {
    assert.ok(x - labels[index][1] >= 7 * text.length, `${text} at ${x}`);
  }
});
