import assert from "node:assert/strict";
import { test } from "node:test";
import { parseTable } from "@tickless/sim/data";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { slow } from "../slow.js";
import { folderWith, start, TICKLESS } from "./command.js";

const FITTED = new URL("../experiment/fitted_models.js", import.meta.url).href;
const STAYS = "ward,stay\na,2\nb,3\nTotal,5\n";
const cwd = folderWith({
  "stays.csv": STAYS,
  "model.js": `
    import { readTable } from "@tickless/sim/data";
    import { defineModel } from "@tickless/sim/experiment";
    const rows = await readTable(new URL("stays.csv", import.meta.url), { columns: { stay: "number" } });
    export default defineModel({
      params: { n: 1 },
      duration: 1,
      setup: ({ stats, random }) => stats.tally("stay").record(rows[0].stay * random.prng()),
    });`,
});
const NOTICE = /In "stays.csv": left out row 4/;

test("a notice about a model's file is one warning, on any number of workers", async () => {
  await Promise.all(["0", "2"].map(async (workers) => {
    const flags = ["--workers", workers, "--sweep", "n=1,2", "--json", "--strict"];
    const { code, stdout, stderr } = await start([...TICKLESS, "run", "model.js", ...flags], {
      cwd,
    });
    const { warnings } = JSON.parse(stdout);
    assert.deepEqual([code, warnings.map(({ kind }) => kind)], [1, ["input"]]);
    assert.match(warnings[0].message, NOTICE);
    assert.equal(stderr.match(/left out/g).length, 1);
  }));
  assert.match((await start([...TICKLESS, "trace", "model.js", "--text"], { cwd })).stderr, NOTICE);
});

test("it reaches the model that was defined next, or that read it in setup, and no other", async (t) => {
  const warn = console.warn;
  console.warn = () => {};
  t.after(() => console.warn = warn);
  const read = () => parseTable(STAYS, { columns: { stay: "number" } });
  const model = (setup) => defineModel({ duration: 1, setup });
  const earlier = model(() => {});
  read();
  const models = [model(() => {}), model(() => void read()), model(() => {}), earlier];
  const counts = [];
  for (const each of models) counts.push((await experiment(each)).warnings.length);
  assert.deepEqual(counts, [1, 1, 0, 0]);
});

slow("what a fit warned of is a warning of its model, unless the model has met it", async () => {
  const modelWith = (fields, body = "") => `
    import { defineModel } from "@tickless/sim/experiment";
    import { bestFit, drawn, rotaOf } from ${JSON.stringify(FITTED)};
    const [rota, stay] = [rotaOf(28, 1, 0.4), bestFit([...drawn("uniform(min=1, max=2)", 99),
      ...drawn("uniform(min=8, max=9)", 99)])];
    export default defineModel({ duration: 1, ${fields} setup({ random, stats }) {
      ${body}; stats.tally("a").record(random.prng());
    } });`;
  const files = {
    "bare.js": modelWith(""),
    "busy.js": modelWith("", "random.busyDays({ cv: rota.dayCv })"),
    "declared.js": modelWith("inputs: { rota, stay: { ...stay } },"),
  };
  const cwd = folderWith(files);
  const [bare, busy, declared] = await Promise.all(
    Object.keys(files).map(async (file) => {
      const { stdout, stderr } = await start([...TICKLESS, "check", file], { cwd });
      assert.doesNotMatch(stdout + stderr, /No fault|^In fit/m);
      return stdout.match(/(?<=^Warning \(input\): )In [^:,]+/gm);
    }),
  );
  assert.deepEqual([bare, busy], [["In fitRates", "In fit"], ["In fit"]]);
  assert.deepEqual(declared, ['In the input "rota"', 'In the input "stay"']);
});
