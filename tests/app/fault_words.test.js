import assert from "node:assert/strict";
import { test } from "node:test";
import { plainFault } from "../../src/report/fault_words.ts";

test("a fault is told without its class, and keeps the digits that matter", () => {
  assert.equal(plainFault("Error: no ink (at time 12.300000000000001)"), "no ink (at time 12.3)");
  assert.equal(plainFault("RangeError: amount is 2.0000000001"), "amount is 2.0000000001");
  assert.equal(
    plainFault("TypeError: x is null (at time 3.0000000000000004)"),
    "There is a mistake in the model's code: x is null (at time 3)",
  );
});
