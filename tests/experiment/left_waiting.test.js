import assert from "node:assert/strict";
import { test } from "node:test";
import { requestAny, Resource } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";

const warningsOf = async (definition) => (await experiment(defineModel(definition))).warnings;
const kindsOf = async (definition) => (await warningsOf(definition)).map(({ kind }) => kind);

test("a job that is paused at closing time has had its wait", async () => {
  for (const period of [24, undefined]) {
    const kinds = await kindsOf({
      duration: period ? 72 : 24,
      setup({ env, random, stats }) {
        const lathe = stats.watch(new Resource(env, { name: "lathe", preemptive: true }));
        lathe.follow([{ from: 0, to: 8, capacity: 1 }], { period });
        env.process(function* () {
          while (true) yield* lathe.use(1 + random.prng());
        });
        stats.metric("noise", random.prng);
      },
    });
    assert.deepEqual(kinds, []);
  }
});

const teams = (load, prepare) => ({
  warmUp: 0,
  duration: 1000,
  setup({ env, random, stats }) {
    const staff = stats.watch(new Resource(env, { name: "staff" }));
    const temps = stats.watch(new Resource(env, { name: "temps", capacity: 0 }));
    prepare?.(temps);
    const [gap, work] = [load, 1].map((rate, at) => random.stream(`${at}`).exponential({ rate }));
    env.process(function* () {
      while (true) {
        yield env.timeout(gap());
        env.process(function* () {
          const request = requestAny([staff, temps]);
          yield request;
          yield env.timeout(work());
          request.release();
        });
      }
    });
  },
});

test("those who wait for either of two teams are not owed by one that has nobody", async () => {
  assert.deepEqual(await kindsOf(teams(0.8)), []);
  const early = (temps) => temps.follow([{ from: 0, to: 5, capacity: 1 }]);
  assert.deepEqual(await kindsOf(teams(0.8, early)), []);
  const unfinished = (await warningsOf(teams(1.5))).filter(({ kind }) => kind === "unfinished");
  assert.deepEqual(unfinished.map(({ message }) => message.split(" ")[0]), ['"staff.wait"']);
});

test("a fixed horizon may grow, but its waits must still count all", async () => {
  const kinds = await kindsOf({ ...teams(1.5), steadyState: false });
  assert.deepEqual(kinds, ["unfinished"]);
  assert.throws(() => defineModel({ ...teams(1), steadyState: "no" }), /true or false/);
});
