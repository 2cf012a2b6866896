// These must compile.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fit } from "@tickless/sim/data";
import type { InputSize, Overall, Sensitivity, VariedEnd, Vary } from "@tickless/sim/experiment";
import { defineModel, experiment } from "@tickless/sim/experiment";
import type { Model, ModelDefinition, Params, PictureOptions } from "@tickless/sim/experiment";
import type { MetricDescription, MetricOptions, MetricTally } from "@tickless/sim/experiment";
import type { ProfileOptions, ProfileRow, RecordOptions } from "@tickless/sim/experiment";

test("a parameter whose default is false can be true", async () => {
  const model = defineModel({
    params: { fast: false, servers: 1 },
    duration: 1,
    setup: ({ params, stats }) => stats.metric("fast", () => params.fast === true ? 1 : 0),
  });
  const { scenarios } = await experiment(model, { scenarios: [{}, { params: { fast: true } }] });
  assert.deepEqual(scenarios.map(({ metrics }) => metrics.fast.mean), [0, 1]);
  // @ts-expect-error: it is a boolean
  await assert.rejects(experiment(model, { params: { fast: 1 } }));
  // @ts-expect-error: an array is no parameter
  assert.throws(() => defineModel({ params: { list: [] }, duration: 1, setup() {} }));

  const wrap = <P extends Params>(given: ModelDefinition<P>): Model<P> => defineModel(given);
  assert.equal(wrap(model).params.servers, 1);
});

test("rules and logs are typed", () => {
  const model = defineModel({
    params: { rooms: 2 },
    duration: 1,
    steadyState: false,
    where: { "Some rooms": ({ rooms }) => rooms > 0 },
    observed: () =>
      Promise.resolve({ wait: [1], beds: [{ from: "2027-01-04" }, { from: 1, to: 2 }] }),
    setup() {},
  });
  assert.equal(model.where?.({ rooms: 0 }), false);
  // @ts-expect-error: a log has numbers or stays
  defineModel({ duration: 1, setup() {}, observed: () => ({ wait: ["1"] }) });
});

test("figures have their types", async () => {
  const stay: MetricOptions = { unit: "time", better: "lower", target: { atMost: 5 } };
  const daily: ProfileOptions = { by: { every: 1, period: 2 } };
  const model = defineModel({
    duration: 2,
    drain: true,
    metrics: { stay },
    setup({ stats }) {
      const tally: MetricTally = stats.tally("stay", { ...daily, pooled: true });
      const where: RecordOptions = { group: "minor", at: 1 };
      tally.record(3, where);
      [4].forEach(tally.record, tally);
      ["a"].map(stats.counter);
      ["b"].map(stats.level);
      // @ts-expect-error: there is no such profile
      assert.throws(() => stats.level("c", 0, { by: "month" }));
    },
  });
  const results = await experiment(model);
  const described: MetricDescription = results.model.metrics!.stay;
  const rows: ProfileRow[] = results.scenarios[0].profiles!.stay;
  assert.deepEqual([described.kind, rows.map(({ mean }) => mean)], ["mean", [4, 3]]);
  assert.equal(results.scenarios[0].metrics.stay.pooled?.mean, 3.5);
});

test("inputs keep their types, and so does what is found with them", async () => {
  const stay = fit([1.5, 2.25, 4, 3.5, 9.75])[0];
  const model = defineModel({
    inputs: { stay: { minor: stay }, gaps: { values: [1, 2] } },
    duration: 1,
    setup({ inputs, random, stats }) {
      const size: number = inputs.stay.minor.size;
      stats.tally("stay").record(size + random.sampler(inputs.stay.minor)());
      stats.tally("gap").record(random.sampler(inputs.gaps)());
      // @ts-expect-error: there is no such input
      assert.equal(inputs.stay.major, undefined);
    },
  });
  const vary: Vary = { stay: "10%", gaps: [0.5, 2] };
  const results = await experiment(model, { inputUncertainty: true, vary });
  const overall: Overall = results.scenarios[0].metrics.stay.overall!;
  const [{ up }]: Sensitivity[] = results.sensitivity!;
  const [end, sizes]: [VariedEnd, InputSize[]] = [up, results.inputUncertainty!.inputs];
  assert.deepEqual([overall.low < overall.high, end.value > 1, sizes.length], [true, true, 2]);
});

test("a picture takes points as they are usually written", () => {
  const places = { lathe: [0, 0], press: [1, 0] };
  const picture: PictureOptions = { at: places, hide: ["battery"] as const, speed: 2 };
  assert.equal(defineModel({ duration: 1, picture, setup() {} }).picture?.speed, 2);
  // @ts-expect-error: a point is two numbers
  assert.throws(() => defineModel({ duration: 1, picture: { at: { lathe: "left" } }, setup() {} }));
});
