import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const PROGRAM = fileURLToPath(new URL("zoned_program.js", import.meta.url));

test("the machine's zone and locale change nothing", () => {
  const args = "Deno" in globalThis ? ["run", "-A", PROGRAM] : [PROGRAM];
  for (
    const [TZ, LC_ALL] of [["UTC", "C"], ["America/New_York", "de_DE"], [
      "Australia/Lord_Howe",
      "ar_EG",
    ]]
  ) {
    const { stdout, stderr } = spawnSync(process.execPath, args, {
      env: { ...process.env, TZ, LC_ALL },
      encoding: "utf8",
    });
    assert.deepEqual(stdout.trim().split("\n"), [
      "2027-03-14T02:30:00 2027-03-14T02:30:00 2027-03-14T02:30:00",
      "175 2027-03-29T08:00:00+01:00[Europe/London]",
      "Sun 02:00 3",
      "Mon 2027-03-29 08:00:00 175 job ends",
    ], stderr);
  }
});
