import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { FITTED_STUDIES } from "../experiment/fitted_model.js";
import { slow } from "../slow.js";
import { ROOT, scratch, tickless } from "./command.js";

slow("drawn and varied inputs give the same bits on any threads", async () => {
  for (const study of FITTED_STUDIES) {
    const [here, there] = await Promise.all(
      [0, 3].map((workers) => tickless(...study, `--workers=${workers}`)),
    );
    assert.deepEqual([here.code, there.stdout], [0, here.stdout], here.stderr);
    assert.match(here.stdout, /"overall"/);
    assert.match(JSON.parse(here.stdout).repeat ?? "--input-uncertainty", /--input-uncertainty/);
  }
});

slow("a wrong use of inputs is a mistake in the command", async () => {
  const cases = [
    ["--input-uncertainty", /the model has none\. Declare.*defineModel\(\{ inputs/],
    ["--vary=exits=10%", /"exits": it is false, which is no number/],
    ["--vary=servers", /NAME=10% or NAME=LOW,HIGH/],
    ["--vary=servers=10", /such as "10%"/],
  ];
  await Promise.all(cases.map(async ([flag, message]) => {
    const { code, stderr } = await tickless("run", "tests/experiment/queue_model.js", flag);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }));
});

slow(
  "the walk-in centre's first command gives its inputs, and they reproduce its log",
  async () => {
    const example = readFileSync(`${ROOT}/examples/walk_in.ts`, "utf8");
    const [, command, stored] = example.replace(/\\\s+\/\//, "").match(/sim (fit .*) --out (\S+)/);
    const out = `${scratch()}/inputs.json`;
    await tickless(...command.split(/ +/), "--out", out);
    const [made, kept] = [out, `${ROOT}/${stored}`].map((file) => JSON.parse(readFileSync(file)));
    assert.deepEqual(made, kept);
    const { stdout } = await tickless("check", "examples/walk_in.ts");
    assert.match(stdout, /Both logs are within the model's range[^]*No fault was found/);
  },
);
