import assert from "node:assert/strict";

/** Numbers, or lists of them, that are equal but for rounding or a given margin. */
export function assertNear(actual, expected, margin = 1e-9) {
  const [as, es] = [[actual].flat(2), [expected].flat(2)];
  const isNear = as.length === es.length &&
    es.every((each, index) => as[index] === each || Math.abs(as[index] - each) <= margin);
  assert.ok(isNear, `${JSON.stringify(actual)} is not ${JSON.stringify(expected)}`);
}
