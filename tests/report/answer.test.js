// What a report says first, and whether the rest bears it out.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { answerIn, figureIn, rowsIn, textOf } from "./page_text.js";

/** Each doctor sees 20 points more, rooms do nothing, and runs lie 1 point off by turns. */
const ward = (metrics = {}) =>
  defineModel({
    description: "How many doctors?",
    params: { doctors: 3, rooms: 5, floor: 1, bonus: 0 },
    controls: { doctors: { label: "Doctors" }, rooms: { label: "Rooms" } },
    metrics: {
      cost: { label: "Cost", unit: "£", better: "lower" },
      seen: { label: "Seen", unit: "share", target: { atLeast: 0.7 } },
      ...metrics,
    },
    headline: ["cost", "seen"],
    where: { "A room each": ({ doctors, rooms }) => doctors <= rooms },
    duration: 1,
    setup({ params: { doctors, rooms, floor, bonus }, stats, replication }) {
      const isLucky = (replication + doctors) % 4 < 2;
      stats.metric("cost", () => 1000 * doctors + 100 * rooms + floor);
      stats.metric("seen", () => 0.2 * doctors + bonus + (isLucky ? 0.01 : -0.01));
    },
  });
const report = async (model, options) =>
  htmlReport(await experiment(model, { replications: 4, ...options }));
const named = (all) => Object.entries(all).map(([name, params]) => ({ name, params }));

test("a sweep opens with the best that meets the target, and compares like with like", async () => {
  const html = await report(ward(), { sweep: { doctors: "2..5", rooms: "2..6", floor: [1, 2] } });
  assert.match(
    textOf(html),
    /^Model How many doctors\? Doctors = 4 · Rooms = 4 · floor = 1 is the/i,
  );
  // Four doctors have 3 numbers of rooms, and five have 2, on each of 2 floors.
  assert.match(
    answerIn(html),
    /Of the 10 options that meet the target, it has the lowest Cost: £4,401/,
  );
  assert.match(answerIn(html), /The next best, Doctors = 4 · Rooms = 4 · floor = 2, is £1 higher/);
  assert.match(rowsIn(html)[0], /^#1 Doctors = 4 · Rooms = 4 · floor = 1 ★ best £4,401 80.0%/);
  assert.ok(html.indexOf("The trade-off") < html.indexOf("All 28 options"));
  assert.match(figureIn(html, "Seen, against Cost"), />target</);

  const rooms = figureIn(html, "Seen, by Rooms");
  assert.match(textOf(rooms), /With Doctors = 4 · floor = 1/);
  const heights = [...rooms.matchAll(/cy="([\d.]+)"[^>]*><title>/g)].map(([, y]) => y);
  assert.deepEqual([heights.length, new Set(heights).size], [3, 1]);
});

test("a comparison says who meets the target, by how much, and what is too close to tell", async () => {
  // t(3) = 3.18 and a standard error of 0.58 points make the margin 1.8.
  const scenarios = named({ today: {}, near: { bonus: 0.11 }, more: { doctors: 4 } });
  const answer = answerIn(await report(ward(), { scenarios }));
  assert.match(answer, /^more is the only option that is sure to meet the target\./);
  assert.match(answer, /Seen is 80% \(very likely 78% to 82%\), against a target of at least 70%/);
  assert.match(answer, /Too close to tell: near\. Off target: today\./);
  assert.match(answer, /near would do better, at £3,501, but may miss/);
  assert.match(
    answer,
    /Cost: £1,000 higher \( worse \) Seen: 20 percentage points higher \( better/,
  );
  assert.match(
    answerIn(await report(ward(), { scenarios: named({ two: { doctors: 2 }, three: {} }) })),
    /^None of the 2 options meets the target\. three comes closest/,
  );
  assert.match(answerIn(await report(ward())), /^The target is missed\. Seen is 60%/);
  assert.match(answerIn(await report(ward(), { replications: 1 })), /rests on a single run/);
});

test("a lead that chance explains is not claimed, whichever scenario is first", async () => {
  const model = defineModel({
    params: { level: 0, swing: 0 },
    metrics: { loss: { better: "lower" } },
    duration: 1,
    setup: ({ params, stats, replication }) =>
      stats.metric("loss", () => params.level + params.swing * (-1) ** replication),
  });
  const [far, a, b] = named({ far: { level: 9 }, a: { level: 1, swing: 1 }, b: { level: 2 } });
  for (const scenarios of [[far, a, b], [a, b], [b, a]]) {
    // The gap of 1 has a margin of 1.8.
    const answer = answerIn(await report(model, { scenarios }));
    assert.match(
      answer,
      /^a looks the best.* next best, b, is 1.0 higher, but that could be chance/,
    );
  }
  assert.match(
    answerIn(await report(model, { scenarios: [far, a] })),
    /^a is the best.*more than chance/,
  );
});

test("the uncertainty of the data can put a target in doubt", async () => {
  const results = await experiment(ward(), { params: { doctors: 4 }, replications: 4 });
  assert.match(answerIn(htmlReport(results)), /^The target is met/);
  results.scenarios[0].metrics.seen.overall = { low: 0.65, high: 0.9, inputShare: 0.9 };
  const html = htmlReport(results);
  assert.match(answerIn(html), /^It is too close to tell.*65% to 90%, given the limited data/);
  assert.match(rowsIn(html)[1], /80.0% ± 1.8% given the limited data: 65% to 90% \? too close/);
});

const desk = defineModel({
  params: { service: 0.7, failEvery: 0 },
  headline: ["desk.wait"],
  duration: 2000,
  setup({ env, params, random, stats, replication }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }));
    const gap = random.exponential({ mean: 1 });
    env.process(function* arrivals() {
      for (;; env.process(desk.use(params.service))) {
        yield env.timeout(gap());
        if (replication % params.failEvery === 0) null.call();
      }
    });
  },
});

test("a scenario that is overloaded or crashes is marked wherever it shows, and never wins", async () => {
  const scenarios = named({
    sound: {},
    heavy: { service: 1.5 },
    heavier: { service: 3 },
    broken: { failEvery: 1 },
    flaky: { service: 0.1, failEvery: 2 },
  });
  const html = await report(desk, { scenarios, replications: 6, details: true });
  const text = textOf(html);
  assert.match(answerIn(html), /^sound is the only option with sound figures/);
  assert.match(
    answerIn(html),
    /heavy and heavier cannot keep up: the queue of desk keeps growing\. Left out.*: broken and flaky\./,
  );
  assert.match(text, /! flaky: 3 of 6 runs failed\. Its figures are from the other 3/);
  assert.match(text, /! In heavy and heavier: a queue or a level keeps growing/);
  const marks = /never settles.*never settles.*all 6 runs failed.*3 of 6 runs failed/;
  assert.match(rowsIn(html)[0], marks);
  assert.doesNotMatch(rowsIn(html)[0], /better/);
  assert.match(textOf(figureIn(html, "Wait for desk")), marks);
  assert.match(
    textOf(figureIn(html, "Queue for desk")),
    /never settles.*: heavy; heavier.*failed: flaky/,
  );
  assert.doesNotMatch(text, /TypeError|\.\d{7}/);
});

test("a run that was stopped says how many it had", async () => {
  const stopper = new AbortController();
  const onProgress = ({ done }) => done === 6 && stopper.abort();
  const results = await experiment(desk, {
    replications: 5000,
    signal: stopper.signal,
    onProgress,
  });
  const text = textOf(htmlReport({ ...results, command: "tickless run" }));
  assert.match(text, /These figures are from 6 of 5,000 simulated runs/);
  assert.doesNotMatch(text, /repeats the run/);
});

test("results with no descriptions make a report that names no best", async () => {
  const scenarios = named({ slow: {}, quick: { service: 0.2 } });
  const results = await experiment(desk, { scenarios, replications: 4, details: true });
  const isOld = (key) => key[0] !== "_" && key !== "pooled";
  const stored = JSON.parse(
    JSON.stringify(results, (key, value) => isOld(key) ? value : undefined),
  );
  delete stored.model.metrics;
  const html = htmlReport(stored);
  assert.match(
    answerIn(html),
    /^Against slow, quick has: desk.wait: [\d.]+ lower .*no option is named/,
  );
  assert.match(textOf(figureIn(html, "In use")), /can hide a peak/);
  assert.doesNotMatch(html, /NaN|undefined|★/);
});

test("a caution about inputs gives the first notices, and points to the rest", async () => {
  const results = await experiment(ward(), { replications: 2 });
  const { name: scenario } = results.scenarios[0];
  const warnings = [..."abcde"].map((file) => (
    { kind: "input", scenario, message: `In ${file}.csv: left out row 4.` }
  ));
  const text = textOf(htmlReport({ ...results, warnings }));
  assert.match(text, /Take care: [^.]*\. In a.csv.* In c.csv: left out row 4. See "The .* 2 more/);
  assert.doesNotMatch(text, /was fitted/);
});
