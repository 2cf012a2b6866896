import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource } from "@tickless/sim";
import { defineModel, optimize } from "@tickless/sim/experiment";
import { slow } from "../slow.js";
import { callCentre, flowLine, inventory } from "./problems.js";
import surface from "./surface_model.js";

const FILE = new URL("surface_model.js", import.meta.url);
const modelOf = (params, metrics, more = {}) =>
  defineModel({
    params,
    duration: 1,
    setup(context) {
      for (const [name, value] of Object.entries(metrics(context))) {
        context.stats.metric(name, () => value);
      }
    },
    ...more,
  });

for (
  const [name, { model, options, regret, allowed }] of Object.entries({
    callCentre,
    inventory,
    flowLine,
  })
) {
  slow(`it finds the known answer of ${name}, on a tenth of 200 for each design`, async () => {
    for (const seed of [101, 102]) {
      const { best, replications, warnings, guarantee } = await optimize(model, {
        ...options,
        seed,
      });
      assert.ok(regret(best.params) <= allowed && replications < 2901 * 20, guarantee);
      assert.deepEqual(warnings, []);
      assert.match(
        guarantee,
        name === "callCentre" ? /all 11 combinations/ : /a search visited \d+/,
      );
    }
  });
}

test("the oracles give the published values", () => {
  assert.ok(Math.abs(inventory.regret({ s: 20, S: 53 })) < 1e-4);
  assert.ok(Math.abs(flowLine.regret({ rate1: 7, rate2: 7, places2: 8 })) < 1e-3);
});

slow("one better by just the tolerance is chosen about as often as promised", async () => {
  const model = modelOf({ x: 0 }, ({ params: { x }, random }) => ({
    y: random.stream(`${x}`).normal({ mean: x === 2 ? 0.5 : 0, sd: 1 })(),
  }));
  let right = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const options = { sweep: { x: "0..4" }, maximize: "y", tolerance: { y: 0.5 }, seed };
    right += (await optimize(model, options)).best.params.x === 2;
  }
  // At 95%, fewer than 52 has a chance of 0.003.
  assert.ok(right >= 52, String(right));
});

const QUESTION = {
  sweep: { x: "1..6", y: "1..6" },
  minimize: "loss",
  require: { served: { atLeast: 7.5 } },
};

slow(
  "the best meets its requirement, is the same on threads, and is estimated afresh",
  async () => {
    const options = { ...QUESTION, tolerance: { loss: 0.5 } };
    const decision = await optimize(surface, options);
    assert.deepEqual(await optimize(FILE, { ...options, workers: 3 }), decision);
    const { best, candidates, replications } = decision;
    assert.deepEqual(Object.keys(decision), [
      "version",
      "best",
      "candidates",
      "guarantee",
      "replications",
      "warnings",
    ]);
    assert.ok(["5 3", "4 4"].includes(`${best.params.x} ${best.params.y}`));
    assert.notEqual(best.metrics.loss.mean, candidates[0].metrics.loss.mean);
    assert.equal(candidates.length, 30);
    assert.equal(candidates.reduce((sum, each) => sum + each.replications, 0), replications);
    const hopeless = candidates.find(({ name }) => name === "x=1, y=1");
    assert.deepEqual([hopeless.status, hopeless.replications], ["infeasible", 20]);
  },
);

slow("a search is the same on threads, and never lists its grid", async () => {
  const options = {
    sweep: { x: "-99999..99999", y: "-999..999" },
    minimize: "loss",
    tolerance: { loss: 0.5 },
  };
  const decision = await optimize(surface, options);
  assert.deepEqual([decision.best.params.x, decision.best.params.y], [3, 2]);
  const small = { ...options, sweep: { x: "1..40", y: "1..40" }, budget: 2000 };
  assert.deepEqual(await optimize(FILE, { ...small, workers: 2 }), await optimize(surface, small));
});

slow("a search follows a fixed sum, and the edge of a requirement", async () => {
  const model = modelOf({ a: 1, b: 1, c: 1 }, ({ params: { a, b, c }, random }) => ({
    cost: 2 * a + b,
    gain: a * b + c / 1000 + random.normal({ mean: 0, sd: 0.1 })(),
  }), { where: ({ a, b, c }) => a + b + c === 100 });
  const sweep = { a: "1..98", b: "1..98", c: "1..98" };
  const { best } = await optimize(model, {
    sweep,
    minimize: "cost",
    require: { gain: { atLeast: 199.5 } },
  });
  assert.deepEqual(best.params, { a: 10, b: 20, c: 70 });
});

test("exact ties end at once, and nothing feasible gives null", async () => {
  const tied = await optimize(surface, { sweep: { plan: "a,b,c" }, minimize: "loss" });
  assert.deepEqual([tied.best.params.plan, tied.replications], ["a", 100]);
  const none = await optimize(surface, { ...QUESTION, require: { served: { atLeast: 50 } } });
  assert.equal(none.best, null);
  assert.match(none.guarantee, /none of the 30 combinations meets served ≥ 50/);
});

slow("a rare event that has yet to come does not pass for none", async () => {
  const model = modelOf({ spares: 1 }, ({ params: { spares }, random }) => ({
    outage: +(random.prng() < [0.5, 0.03, 0][spares]),
  }));
  for (let seed = 1; seed <= 5; seed++) {
    const { best } = await optimize(model, {
      ...{ sweep: { spares: "0..2" }, minimize: "spares", seed },
      ...{ require: { outage: { atMost: 0.01 } }, tolerance: { outage: 0.005 } },
    });
    assert.equal(best.params.spares, 2);
  }
});

test("one that fails cannot win, and one that is unstable does not win unremarked", async () => {
  const failing = await optimize(surface, {
    sweep: { x: "2..5" },
    minimize: "loss",
    params: { failsAt: 3 },
    tolerance: { loss: 1 },
  });
  assert.notEqual(failing.best.params.x, 3);
  assert.deepEqual(failing.warnings.map(({ kind, scenario }) => [kind, scenario]), [[
    "failed",
    "x=3",
  ]]);

  const model = defineModel({
    params: { desks: 1 },
    duration: 300,
    setup({ env, params, random, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk", capacity: params.desks }));
      const gap = random.exponential({ rate: 1.5 });
      env.process(function* () {
        while (true) {
          yield env.timeout(gap());
          env.process(desk.use(1));
        }
      });
    },
  });
  const question = { sweep: { desks: [1, 3] }, minimize: "desks" };
  const { best, warnings, guarantee } = await optimize(model, question);
  assert.deepEqual([best.params.desks, warnings[0].kind], [1, "unstable"]);
  assert.match(guarantee, /desks=1 are in doubt \(unstable/);
  const sound = await optimize(model, { ...question, require: { "desk.wait": { atMost: 1 } } });
  assert.deepEqual([sound.best.params.desks, sound.warnings], [3, []]);
  assert.ok(sound.candidates[1].warnings.includes("unstable"));
});

test("a budget or a signal keeps the best so far, and withdraws the guarantee", async () => {
  const close = { sweep: { x: [2, 4, 9] }, minimize: "loss", tolerance: { loss: 0.001 } };
  for (const limit of [{ budget: 50 }, { budget: 500 }, { maxReplications: 30 }]) {
    const { best, replications, guarantee, warnings } = await optimize(surface, {
      ...close,
      ...limit,
    });
    assert.ok(best.params.x < 9 && replications <= (limit.budget ?? 130));
    assert.match(guarantee, /^No guarantee/);
    assert.equal(warnings[0].kind, "undecided");
  }
  for (
    const [sweep, after] of [[close.sweep, 200], [{ x: "1..2000" }, 300], [{ x: "1..2000" }, 2400]]
  ) {
    const controller = new AbortController();
    const onProgress = ({ done }) => done === after && controller.abort();
    const { best, guarantee, interrupted } = await optimize(surface, {
      ...close,
      sweep,
      onProgress,
      signal: controller.signal,
    });
    assert.ok(best.metrics.loss.n > 0 && interrupted);
    assert.match(guarantee, /No guarantee: it was interrupted/);
  }
  const never = await optimize(surface, {
    ...close,
    sweep: { x: "1..2000" },
    signal: AbortSignal.abort(),
  });
  assert.deepEqual([never.best, never.replications], [null, 0]);
});

test("a bad question is refused, with the cure", async () => {
  for (
    const [change, message] of [
      [{ maximize: "loss" }, /one goal/],
      [{ minimize: "los" }, /"los".*metrics are: loss, served, end/],
      [{ minimize: "failsAt" }, /neither a swept number nor a metric/],
      [{ sweep: undefined }, /sweep is undefined/],
      [{ require: { served: 3 } }, /atLeast, atMost/],
      [{ require: { served: { atLeast: 3, atMost: 2 } } }, /no less than atLeast/],
      [{ tolerance: { end: 1 } }, /the goal or a requirement/],
      [{ tolerance: { loss: 0 } }, /above 0/],
      [{ confidence: 95 }, /as in 0.95/],
      [{ precision: {} }, /"precision", expected one of/],
    ]
  ) await assert.rejects(optimize(surface, { ...QUESTION, ...change }), message);
});

slow("an event that no first replication saw is waited for", async () => {
  // Twenty replications miss it in 44% of seeds.
  const model = modelOf({ spares: 0 }, ({ params: { spares }, random }) => ({
    outage: +(random.prng() < 0.04 && spares === 0),
  }));
  const question = {
    ...{ sweep: { spares: "0..1" }, minimize: "spares" },
    ...{ require: { outage: { atMost: 0.01 } }, tolerance: { outage: 0.005 } },
  };
  for (let seed = 1; seed <= 8; seed++) {
    assert.equal((await optimize(model, { ...question, seed })).best.params.spares, 1);
  }
  const never = await optimize(model, { ...question, sweep: { spares: "1..2" } });
  assert.match(never.guarantee, /the first 200 replications never varied: outage/);
});

test("a winner whose metric varies only later, or often has no value, is in doubt", async () => {
  const doubtsOf = async (cost) => {
    const model = modelOf({ x: 0 }, ({ params: { x }, replication, random }) => ({
      cost: x === 0 ? cost(replication) : 10,
      noise: random.prng(),
    }));
    const { warnings } = await optimize(model, { sweep: { x: [0, 1] }, minimize: "cost" });
    return warnings.map(({ message }) => message).join();
  };
  assert.match(await doubtsOf((n) => n === 30 ? 1000 : 5), /taken as exact, but varied/);
  assert.match(await doubtsOf((n) => n % 4 === 0 ? null : 5), /no value in 5 of the 20/);
  assert.equal(await doubtsOf(() => 5), "");
});

test("the hopeless are dropped early, however widely they vary", async () => {
  const model = modelOf({ x: 0 }, ({ params: { x }, random }) => ({
    wait: random.stream(`${x}`).normal([{ mean: 1000, sd: 300 }, { mean: 1, sd: 0.01 }][x])(),
  }));
  for (
    const question of [{ minimize: "x", require: { wait: { atMost: 2 } } }, { minimize: "wait" }]
  ) {
    const { best, candidates } = await optimize(model, { sweep: { x: [0, 1] }, ...question });
    assert.deepEqual([best.params.x, candidates[1].replications], [1, 20]);
  }
});

test("one that fails late takes none out with it", async () => {
  // 0 beats 1 at once, and fails while it is compared with 2, which is the worst.
  const model = modelOf({ x: 0 }, ({ params: { x }, replication }) => {
    if (x === 0 && replication > 20) throw new Error("late");
    return { cost: [10, 11, replication % 2 ? 2 : 22][x] };
  });
  const question = { sweep: { x: "0..2" }, minimize: "cost", tolerance: { cost: 0.5 } };
  assert.equal((await optimize(model, question)).best.params.x, 1);
  assert.ok((await optimize(model, { ...question, budget: 200 })).replications <= 200);
  const { guarantee } = await optimize(model, { ...question, sweep: { x: "0..1" } });
  assert.match(guarantee, /of all 2 combinations\. Taken as exact[^.]*\. The .* doubt \(failed/);
});

test("Infinity can be the best value, and rounding decides nothing", async () => {
  const model = modelOf({ x: 0 }, ({ params: { x }, random }) => ({
    room: Math.min(x, 9) + random.prng(),
    tenths: 0.1 * Math.min(x, 9),
    cost: x === 3 ? 0.1 + 0.2 : 0.3,
  }));
  const sweep = { x: [1, 3, Infinity] };
  for (
    const question of [{ maximize: "x" }, { minimize: "x", require: { room: { atLeast: 8 } } }]
  ) {
    assert.equal((await optimize(model, { sweep, ...question })).best.params.x, Infinity);
  }
  const edge = await optimize(model, {
    sweep,
    maximize: "x",
    require: { tenths: { atMost: 0.3 } },
  });
  assert.deepEqual([edge.best.params.x, edge.warnings], [3, []]);
  const tie = { sweep: { x: [1, 3] }, minimize: "cost", require: { room: { atLeast: 0.5 } } };
  assert.equal((await optimize(model, tie)).best.params.x, 3);
});

test("an early signal says how many combinations had yet to be run", async () => {
  const controller = new AbortController();
  const { guarantee } = await optimize(surface, {
    ...{ sweep: { x: "1..5" }, minimize: "loss", signal: controller.signal },
    onProgress: ({ done }) => done === 10 && controller.abort(),
  });
  assert.match(guarantee, /3 combinations had yet to be run/);
});
