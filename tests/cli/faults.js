import assert from "node:assert/strict";
import { experiment } from "@tickless/sim/experiment";
import faulty from "../experiment/faulty_model.js";

export const FAULTY = "tests/experiment/faulty_model.js";
export const SMALL_HEAP = "--max-old-space-size=96";
export const REPLICATIONS = 8;
export const flagsFor = (
  fault,
) => ["--json", `--replications=${REPLICATIONS}`, `--set=fault=${fault}`];

/** The run in which the same replications merely throw. */
export const thrown = await experiment(faulty, { replications: REPLICATIONS });
export const chosen = thrown.failures.map(({ replication }) => replication);

export function assertOnlyChosenFailed({ code, stdout, stderr }, message) {
  assert.equal(code, 1, stderr);
  const { failures, scenarios } = JSON.parse(stdout);
  assert.deepEqual(failures.map(({ replication }) => replication), chosen);
  for (const failure of failures) assert.match(failure.message, message);
  assert.deepEqual(scenarios[0].replications, thrown.scenarios[0].replications);
}
