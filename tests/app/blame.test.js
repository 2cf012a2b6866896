import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";
import { wholeRounds } from "../../src/app/page/study.ts";
import { blame } from "../../src/app/worker/faults.ts";
import { stepless, takesFractions } from "../../src/app/worker/fractions.ts";
import { Plan } from "../../src/experiment/shared/plan.ts";
import { drive } from "../../src/kernel/async/drive.ts";

const blamed = async (model, params) =>
  (await drive(blame(model, new Plan(model, { params, seed: 9 }).tasks(1, 1)[0]))).sort();

test("only the settings that break a rule, or keep setup from running, are blamed", async () => {
  const model = defineModel({
    params: { doctors: 3, night: 2, rooms: 4, tills: 1 },
    where: { "A room each": ({ doctors, night, rooms }) => Math.max(doctors, night) <= rooms },
    duration: 1,
    setup: ({ env, params }) => void new Resource(env, { capacity: params.tills }),
  });
  assert.deepEqual(await blamed(model, { doctors: 5, night: 3, tills: 2 }), ["doctors"]);
  assert.deepEqual(await blamed(model, { doctors: 5, night: 5 }), ["doctors", "night"]);
  assert.deepEqual(await blamed(model, { doctors: 4, rooms: 3, tills: 2 }), ["doctors", "rooms"]);
  assert.deepEqual(await blamed(model, { doctors: 4, tills: -1 }), ["tills"]);
  const typo = defineModel({ ...model, setup: ({ stats }) => stats.taly("stay") });
  assert.deepEqual(await blamed(typo, { doctors: 4 }), []);
});

test("a number takes fractions if the model does something else with them", async () => {
  const model = defineModel({
    params: { demand: 1, tills: 2, clerks: 2, price: 3, unused: 1, stock: 50, set: 1 },
    controls: { set: { step: 1 } },
    duration: 1e6,
    setup({ env, params, stats }) {
      new Resource(env, { capacity: params.tills });
      stats.metric("cost", () => params.clerks * params.price);
      for (let clerk = 0; clerk < params.clerks; clerk++) {
        env.process(function* () {
          while (true) yield env.timeout(1 / params.demand);
        });
      }
    },
  });
  const fractional = [];
  for (const name of stepless(model)) {
    if (await drive(takesFractions(model, name, () => {}))) fractional.push(name);
  }
  assert.deepEqual(fractional, ["demand", "price"]);
});

test("a stopped comparison keeps the rounds that every scenario finished", () => {
  const scenario = (name, ...numbers) => ({
    name,
    replications: numbers.map((replication) => ({ replication })),
  });
  const scenarios = [scenario("a", 1, 2, 3, 4, 6), scenario("b", 1, 3, 5)];
  assert.equal(wholeRounds({ scenarios, failures: [{ scenario: "b", replication: 2 }] }), 3);
});
