import assert from "node:assert/strict";
import { test } from "node:test";
import { defineModel, formatResults, optimize } from "@tickless/sim/experiment";
import { slow } from "../slow.js";
import { batch, draws, run } from "./figure_models.js";

const covers = ({ mean, halfWidth }, truth, slack = 1.5) =>
  assert.ok(Math.abs(mean - truth) <= slack * halfWidth, `${mean} ± ${halfWidth}, not ${truth}`);
const close = (a, b) => assert.ok(Math.abs(a - b) < 1e-9, `${a}, not ${b}`);
const kinds = ({ warnings }) => warnings.map(({ kind, metrics }) => `${kind} ${metrics}`);

test("a customer's wait is the pooled one, and a warning says so", async () => {
  const results = await run(batch(), { replications: 1000 });
  const wait = results.scenarios[0].metrics["desk.wait"];
  // Of a batch that is not empty: 5 × (E[N | N > 0] - 1).
  covers(wait, 5 * (5 / (1 - Math.exp(-5)) - 1));
  covers(wait.pooled, 25);
  assert.deepEqual(kinds(results), ["pooled desk.wait"]);
  assert.match(results.warnings[0].message, /stats.watch the option pooled: true/);
  assert.match(formatResults(results), /desk.wait .*! pooled/);
});

test("the pooled mean and its jackknife, by hand", async () => {
  const { scenarios: [{ metrics }] } = await run({
    duration: 1,
    setup({ stats, replication }) {
      const x = stats.tally("x", { within: [2], quantiles: [0.5, 1] });
      for (const value of [[1], [2, 4], [], [3, 5, 9]][replication - 1]) x.record(value);
    },
  }, { replications: 4 });
  // Leaving out each that saw anything gives 23/5, 18/4 and 7/3.
  const left = [23 / 5, 18 / 4, 7 / 3];
  const centre = (left[0] + left[1] + left[2]) / 3;
  const error = Math.sqrt(2 / 3 * left.reduce((sum, x) => sum + (x - centre) ** 2, 0));
  close(metrics.x.pooled.mean, 4);
  const moment = (power) => left.reduce((sum, x) => sum + (x - centre) ** power, 0) / 3;
  close(
    metrics.x.pooled.halfWidth,
    4.302653 * error * (1 + 1.08 * moment(3) ** 2 / moment(2) ** 3 / 3),
  );
  close(metrics["x.within2"].pooled.mean, 2 / 6);
  assert.equal(metrics["x.p50"].pooled.mean, 3);
  assert.equal(metrics["x.p100"].pooled, undefined);
});

test("a pooled quantile is that of all observations, however few each replication has", async () => {
  for (const [count, replications] of [[20, 2000], [5000, 20]]) {
    const results = await run(draws({ quantiles: [0.95] }, count), { replications });
    const { pooled } = results.scenarios[0].metrics["x.p95"];
    covers(pooled, 10 * Math.log(20));
    // Its standard error is mean × √(p / (1 - p) / n).
    const ratio = pooled.halfWidth / (2 * 10 * Math.sqrt(19 / count / replications));
    assert.ok(ratio > 0.7 && ratio < 1.4, `${ratio}`);
    assert.deepEqual(kinds(results), count === 20 ? ["pooled x.p95"] : []);
  }
});

test("pooled: true makes it the estimate, and false keeps the other unremarked", async () => {
  const scenarios = [{}, { params: { service: 12 } }];
  const results = await run(batch({ pooled: true }), {
    scenarios,
    precision: { "desk.wait": 0.05 },
  });
  const [first, second] = results.scenarios.map(({ metrics }) => metrics["desk.wait"]);
  assert.deepEqual({ mean: first.mean, halfWidth: first.halfWidth }, first.pooled);
  assert.ok(first.halfWidth <= 0.05 * first.mean && results.precision[0].met);
  covers(first, 25);
  // On common numbers, each wait is a fifth longer.
  close(second.difference.mean, first.mean / 5);
  assert.ok(Math.abs(second.difference.halfWidth / (first.halfWidth / 5) - 1) < 0.01);
  assert.equal(results.model.metrics["desk.wait"].pooled, true);
  assert.ok(!results.warnings.some(({ kind }) => kind === "pooled"));
  assert.deepEqual((await run(batch({ pooled: false }), { replications: 300 })).warnings, []);
});

test("optimize goes by the pooled figure where it is asked to", async () => {
  // A customer waits 2.5 × service, and the mean over replications is 2.03 × service.
  const longest = async (pooled) =>
    (await optimize(defineModel(batch({ pooled })), {
      sweep: { service: [7, 10, 14] },
      maximize: "service",
      require: { "desk.wait": { atMost: 22.5 } },
      replications: 200,
    })).best.params.service;
  assert.deepEqual([await longest(true), await longest(false)], [7, 10]);
});

slow("pooled intervals cover, for a mean, a quantile and a difference", async () => {
  const [seeds, covered] = [200, [0, 0, 0]];
  const scenarios = [{}, { params: { size: 6 } }];
  for (let seed = 1; seed <= seeds; seed++) {
    const [a, b] = (await run(batch({ pooled: true }), { seed, replications: 50, scenarios }))
      .scenarios.map(({ metrics }) => metrics["desk.wait"]);
    const { metrics } = (await run(draws({ quantiles: [0.95] }), { seed })).scenarios[0];
    [[a, 25], [b.difference, 5], [metrics["x.p95"].pooled, 10 * Math.log(20)]]
      .forEach(([{ mean, halfWidth }, truth], at) =>
        covered[at] += Math.abs(mean - truth) <= halfWidth
      );
  }
  // Three standard errors below 95%.
  for (const count of covered) assert.ok(count >= 0.9 * seeds, `${covered}`);
});
