import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";

/** The public API is a promise. UPDATE_API=1 records an addition to it. */
export function assertAsRecorded(file, text) {
  if (process.env.UPDATE_API) writeFileSync(file, text);
  assert.equal(text, readFileSync(file, "utf8").replaceAll("\r\n", "\n"));
}
