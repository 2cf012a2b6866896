// What a reader is told beside a figure that could be misread.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource, State } from "@tickless/sim";
import { arrivals, draws, run } from "./figure_models.js";

const doubts = ({ warnings }) => warnings.map(({ kind, metrics }) => `${kind} ${metrics}`);

test("a pooled quantile that too few replications reach is doubted", async () => {
  const model = { ...draws({ pooled: true, quantiles: [0.99] }), headline: ["x.p99"] };
  assert.deepEqual(doubts(await run(model, { replications: 5 })), ["pooled x.p99"]);
  assert.deepEqual(doubts(await run(model, { replications: 200 })), []);
});

test("a model's own tally of waits leaves out those who gave up, too", async () => {
  const results = await run({
    duration: 100,
    headline: ["held"],
    setup({ env, random, stats }) {
      const [desk, held] = [stats.watch(new Resource(env, { name: "desk" })), stats.tally("held")];
      arrivals(env, random.exponential({ mean: 0.5 }), function* () {
        const [came, request] = [env.now, desk.request()];
        if ((yield* env.firstOf({ request, bored: env.timeout(1) })).key === "bored") return;
        held.record(env.now - came);
        yield env.timeout(1);
        request.release();
      });
    },
  }, { replications: 3 });
  assert.deepEqual(doubts(results), ["gave-up desk.wait,held"]);
});

test("a resource with no limit leads with what is in use", async () => {
  const { headline } = await run({
    duration: 10,
    setup({ env, stats }) {
      env.process(stats.watch(new Resource(env, { name: "beds", capacity: Infinity })).use(10));
    },
  }, { replications: 1 });
  assert.deepEqual(headline, ["beds.inUse"]);
});

test("a state's value that never came up is said to be that", async () => {
  const { warnings } = await run({
    duration: 10,
    headline: ["mill.broken"],
    setup: ({ env, stats }) => void stats.watch(new State(env, "working", { name: "mill" })),
  }, { replications: 1 });
  assert.match(warnings[0].message, /"mill.broken" to lead with .*only if it comes up/);
});
