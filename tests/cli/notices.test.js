import assert from "node:assert/strict";
import { test } from "node:test";
import { parseTable } from "@tickless/sim/data";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { folderWith, start, TICKLESS } from "./command.js";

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
