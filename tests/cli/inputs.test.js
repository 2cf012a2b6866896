import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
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

slow("the manual's four commands print what it shows, and give the example's inputs", async () => {
  const [page, folder] = [readFileSync(`${ROOT}/docs/data.md`, "utf8"), scratch()];
  const steps = [...page.matchAll(/^deno task sim (.*?)\s+```\s+```text([^`]*)/gm)];
  const squeezed = (text) => text.trim().replace(/\s+/g, " ");
  assert.equal(steps.length, 4);
  for (const [, command, shown] of steps) {
    const [line, out] = command.split(" --out ");
    const made = out ? ["--out", `${folder}/${basename(out)}`] : [];
    const { code, stdout, stderr } = await tickless(...line.split(" "), ...made);
    assert.equal(code, 0, stderr);
    for (const row of shown.split("\n")) assert.ok(squeezed(stdout).includes(squeezed(row)), row);
    if (!line.startsWith("fit")) assert.doesNotMatch(stdout + stderr, /Warning/);
  }
  const [made, kept] = [folder, `${ROOT}/examples/data`]
    .map((each) => JSON.parse(readFileSync(`${each}/walk_in.json`, "utf8")));
  assert.deepEqual(made, kept);
  assert.doesNotMatch(readFileSync(`${folder}/walk_in.html`, "utf8"), /2027-03-01 08:10:52/);
});
