import assert from "node:assert/strict";
import { test } from "node:test";
import { assertKept, assertPrintsAsBefore } from "./compare.js";

test("stored results may gain fields and warnings, and may lose or change nothing", () => {
  const warning = { kind: "unstable", scenario: "base", message: "It grows" };
  const was = { tickless: "1", rows: [{ mean: 0.3 }], warnings: [warning] };
  const warnings = [{ kind: "idle" }, { ...warning, message: "It keeps growing" }];
  assertKept(was, { tickless: "2", rows: [{ mean: 0.3, unit: "share" }], warnings });
  for (
    const change of [
      { rows: [{ mean: 0.1 + 0.2 }] },
      { rows: [{}] },
      { rows: [{ mean: 0.3 }, { mean: 0.3 }] },
      { rows: undefined },
      { warnings: [{ ...warning, scenario: "other" }] },
      { tickless: undefined },
    ]
  ) assert.throws(() => assertKept(was, { ...was, ...change }), assert.AssertionError);
});

test("a table may change its look, and not its figures", () => {
  const was =
    "20 replications\n  metric mean ± 95% n\n  busy 0.726 ± 0.025 20\n  cost 7970 ± 12 20\n";
  const is = "20 replications\n  cost £7,970 ± 12 20 !\n  new 1 ± 1 20\n  busy 72.6% ± 2.5 20\n";
  assertPrintsAsBefore(was, is);
  for (
    const [from, to] of [["72.6", "72.7"], ["7,970", "7,971"], ["busy", "idle"], ["2.5", "2.6"]]
  ) {
    assert.throws(() => assertPrintsAsBefore(was, is.replace(from, to)), assert.AssertionError, to);
  }
  assert.throws(() => assertPrintsAsBefore(was + was, is), assert.AssertionError);
  assert.throws(() => assertPrintsAsBefore("1 served\n", "1  served\n"), assert.AssertionError);
});
