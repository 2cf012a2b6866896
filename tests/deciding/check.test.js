import assert from "node:assert/strict";
import { test } from "node:test";
import { defineModel } from "@tickless/sim/experiment";
import { slow } from "../slow.js";
import emergency from "../../examples/emergency.ts";
import { hSquared } from "../../src/experiment/deciding/boundary.ts";
import { formatCheck } from "../../src/experiment/deciding/format_check.ts";
import { bestCut, mser } from "../../src/experiment/deciding/mser.ts";
import { biasAfter, checked, queue } from "./settling.js";

const kindsOf = ({ warnings }) =>
  warnings.map(({ kind }) => kind).filter((kind) => kind !== "constant");
const decay = (i) => 10 * 0.95 ** i + Math.sin(i);
const following = (y, more) =>
  defineModel({
    duration: 500,
    setup({ env, stats, random }) {
      const tally = stats.tally("y");
      env.process(function* () {
        for (let i = 0;; i++) {
          tally.record(y(i, random));
          yield env.timeout(1);
        }
      });
    },
    ...more,
  });

test("MSER and the constant of the selection have their known values", () => {
  const batches = Array.from(
    { length: 100 },
    (_, j) => [0, 1, 2, 3, 4].reduce((sum, i) => sum + decay(5 * j + i) / 5, 0),
  );
  assert.deepEqual([bestCut(batches, 94), mser(batches, 94)[16].toExponential(6)], [
    16,
    "3.715381e-4",
  ]);
  assert.equal(hSquared(0.05 / 9, 20).toFixed(5), "11.51148");
});

test("a series that decays is cut where MSER-5 says, and one that climbs is not", async () => {
  const short = await checked(following(decay), { replications: 2 });
  assert.deepEqual([short.warmUp, kindsOf(short)], [80, ["warm-up"]]);
  const long = await checked(following(decay, { warmUp: 100, duration: 400 }), { replications: 2 });
  assert.deepEqual([long.warmUp, kindsOf(long)], [80, []]);
  assert.equal((await checked(following((i) => i), { replications: 2 })).warmUp, null);
});

slow(
  "a crowded queue gets a warm-up that leaves under 2% of bias, and an unstable one none",
  async () => {
    const crowded = { load: 0.9, waiting: 200, duration: 50_000 };
    const { warmUp, warnings } = await checked(queue(crowded), { seed: 101 });
    assert.ok(biasAfter(crowded)(0) > 0.4 && biasAfter(crowded)(warmUp) < 0.02 && warmUp < 12_500);
    assert.match(warnings[0].message, /too short: it leaves "queue" about \d\d% too high/);
    assert.deepEqual(kindsOf(await checked(queue({ ...crowded, warmUp }), { seed: 101 })), []);
    assert.equal((await checked(queue({ load: 1.1, duration: 5000 }))).warmUp, null);
  },
);

slow("a cycle is averaged out, and what lies under it is still seen", async () => {
  const wave = (i, random) => 20 + 10 * Math.sin(2 * Math.PI * i / 24) + random.prng();
  const calm = await checked(following(wave, { duration: 490 }));
  assert.deepEqual([calm.cycle, calm.warmUp <= 48, kindsOf(calm)], [24, true, []]);
  const cold = await checked(following((i, random) => wave(i, random) - (i < 70 ? 8 : 0)));
  assert.ok(cold.warmUp >= 72 && cold.warmUp <= 120 && kindsOf(cold)[0] === "warm-up");
  for (const duration of [500, 168]) {
    const rising = following((i, random) => wave(i, random) + i / 20, { duration });
    assert.equal((await checked(rising)).warmUp, null);
  }
  const department = await checked(emergency);
  assert.deepEqual([department.cycle, department.warmUp <= 1440, department.warnings], [
    1440,
    true,
    [],
  ]);
});

test("a model that closes its doors needs no warm-up, and one that stops itself is judged", async () => {
  const { setup } = following((i, random) => random.prng() + (i < 100 ? 5 : 0));
  const stopping = defineModel({
    duration: Infinity,
    setup(context) {
      setup(context);
      context.env.process(function* () {
        yield context.env.timeout(900 + 200 * context.random.prng());
        context.env.stop();
      });
    },
  });
  const { warmUp } = await checked(stopping);
  assert.ok(warmUp >= 100 && warmUp <= 200, String(warmUp));
  const closing = defineModel({
    duration: Infinity,
    setup: ({ stats, random }) => stats.tally("y").record(random.prng()),
  });
  const { warmUp: none, warnings, needs: [{ count }] } = await checked(closing, {
    replications: 400,
  });
  assert.deepEqual([none, warnings], [0, []]);
  // For a uniform value, (1.96 × 0.2887 / 0.025)² = 512.
  assert.ok(Math.abs(count / 512 - 1) < 0.25, String(count));
});

test("a check names a misspelt precision, and the metrics that it could not follow", async () => {
  const { setup } = following((_, random) => random.prng());
  const model = defineModel({
    duration: 500,
    setup(context) {
      setup(context);
      context.stats.metric("own", () => context.random.prng());
      context.stats.metric("cost", () => 3);
    },
  });
  const checkup = await checked(model, { precision: { onw: 0.1 } });
  assert.deepEqual(kindsOf(checkup), ["option"]);
  assert.match(formatCheck(checkup), /has no course: "own"\.\n[^]*no metric "onw"/);
});

test("a crowd at one instant is no spin, and a later mistake keeps its line", async () => {
  const model = defineModel({
    duration: 10,
    setup({ env }) {
      env.process(function* () {
        for (let i = 0; i < 40_000; i++) yield env.timeout(0);
        yield env.timeout(5);
        env.timeout(1);
      });
    },
  });
  const { warnings, hasFailed } = await checked(model, { replications: 2 });
  assert.match(warnings[0].message, /nobody waited for at .*check\.test\.js/);
  assert.equal(hasFailed, false);
});
