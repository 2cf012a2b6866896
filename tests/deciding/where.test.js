import assert from "node:assert/strict";
import { test } from "node:test";
import { defineModel, experiment, formatResults, optimize } from "@tickless/sim/experiment";
import { refusalOf } from "../../src/experiment/model/where.ts";

const ward = defineModel({
  params: { doctors: 1, rooms: 2 },
  duration: 1,
  where: {
    "Each doctor needs a room": ({ doctors, rooms }) => doctors <= rooms,
    "Five in all": ({ doctors, rooms }) => doctors + rooms <= 5,
  },
  setup: ({ params, stats, random }) =>
    stats.metric("y", () => params.doctors * (1 + random.prng())),
});
const sweep = { doctors: "1..3", rooms: "1..4" };
// (2, 1), (3, 1) and (3, 2) lack a room. (2, 4), (3, 3) and (3, 4) are too many.
const skipped = [{ rule: "Each doctor needs a room", count: 3 }, { rule: "Five in all", count: 3 }];
const sentence = /Skipped 6 combinations: 3 by the rule "Each doctor needs a room", 3 by the rule/;

test("a sweep and optimize say which rule skipped how many", async () => {
  const results = await experiment(defineModel({ ...ward }), { sweep, replications: 2 });
  assert.deepEqual([results.scenarios.length, results.skipped, results.warnings], [6, skipped, []]);
  assert.match(formatResults(results), sentence);
  const decision = await optimize(ward, { sweep, maximize: "y" });
  assert.deepEqual(decision.skipped, skipped);
  assert.match(decision.guarantee, sentence);
  const searched = await optimize(ward, {
    sweep: { doctors: "-30..3", rooms: "-30..4" },
    maximize: "y",
    budget: 1000,
  });
  assert.match(searched.guarantee, /Skipped \d+ proposed moves.* by the rule "Each doctor/);
  await assert.rejects(
    experiment(ward, { sweep: { doctors: [3, 4] } }),
    /allows none .* 2 by the rule "Each doctor needs a room"/,
  );
});

test("the rules' counts come back from a thread", async () => {
  const file = new URL("../../examples/emergency.ts", import.meta.url);
  const options = { sweep: { doctors: [2, 3, 4] }, params: { rooms: 2, nightDoctors: 1 } };
  const results = await experiment(file, { ...options, duration: 1, replications: 1, workers: 1 });
  assert.deepEqual(results.skipped, [{ rule: "Each doctor needs a room", count: 2 }]);
});

test("a scenario that breaks a rule is run with a warning, and an app refuses it", async () => {
  const { scenarios, warnings } = await experiment(ward, {
    scenarios: [{}, { params: { doctors: 3 } }],
  });
  assert.equal(scenarios[1].metrics.y.n, 20);
  assert.deepEqual(warnings.map(({ kind, scenario }) => [kind, scenario]), [[
    "option",
    "doctors=3",
  ]]);
  assert.match(warnings[0].message, /break the rule "Each doctor needs a room"/);
  assert.match(refusalOf(ward, { doctors: 3, rooms: 3 }), /: Five in all$/);
  assert.equal(refusalOf(ward, ward.params), undefined);
  assert.deepEqual([ward.where(ward.params), ward.where({ doctors: 3, rooms: 3 })], [true, false]);
});

test("a bad rule is named", async () => {
  assert.throws(() => defineModel({ ...ward, where: { a: true } }), /the rule "a" is true/);
  assert.throws(() => defineModel({ ...ward, where: [() => true] }), /rules by name/);
  const vague = defineModel({ ...ward, where: { a() {} } });
  await assert.rejects(experiment(vague, { sweep }), /the rule "a" gave undefined/);
  assert.deepEqual((await experiment(vague)).warnings, []);
});
