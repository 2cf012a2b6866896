import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { BucketScheduler, HeapScheduler, SortedListScheduler } from "@tickless/sim";
import { traceOf } from "./replay.js";

const file = process.env.SIMPY_CASES ?? new URL("cases.jsonl", import.meta.url);
const models = readFileSync(file, "utf8").trim().split("\n").map((line) => JSON.parse(line));

const setups = {
  "the bucket scheduler": () => ({ scheduler: new BucketScheduler() }),
  "the heap": () => ({ scheduler: new HeapScheduler() }),
  "the sorted list": () => ({ scheduler: new SortedListScheduler() }),
  "debug mode and an observer": () => ({ debug: { warn() {} }, observer() {} }),
};
for (const [name, options] of Object.entries(setups)) {
  test(`${models.length} traces equal SimPy's with ${name}`, () => {
    assert.ok(models.length >= 300);
    for (const model of models) {
      assert.deepEqual(traceOf(model, options()), model.trace, `seed ${model.seed}`);
    }
  });
}
