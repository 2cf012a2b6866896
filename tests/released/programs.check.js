// Each release's examples and manual, on today's source.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { assertTyped, manualOf, programsOf, runBlocks } from "../project/manual.js";
import { RELEASES } from "./commit.js";
import { assertPrintsAsBefore } from "./compare.js";
import { read, sideBySide } from "./release.js";

for (const commit of RELEASES) {
  const { old, inBoth } = await sideBySide(commit);

  test(`the examples of ${commit} print what they did`, async () => {
    const names = readdirSync(`${old}/examples`).filter((name) => /(?<!flags)\.ts$/.test(name));
    assert.ok(names.length > 10);
    for (const name of names) {
      const flags = read(`${old}/examples/${name}`).includes("readFlags(") ? ["--json"] : [];
      const printed = await inBoth(`examples/${name}`, ...flags);
      assertPrintsAsBefore(...printed.map((text) => text.replace(/"customersPerSecond":\d+/, "")));
    }
  });

  test(`the manual of ${commit} is well typed, and prints what it says`, async () => {
    const programs = programsOf(manualOf(old));
    assert.ok(programs.length > 5);
    await assertTyped(programs);
    for (const { blocks } of programs) await runBlocks(blocks, assertPrintsAsBefore);
  });
}
