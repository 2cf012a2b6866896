// Random models: a few processes, each with a script. Amounts in a container are in tenths.
import fc from "fast-check";

const upTo = (max, min = 0) => fc.integer({ min, max });
const oneOf = (...shapes) => fc.oneof(...shapes.map((shape) => fc.record(shape)));
const op = fc.constantFrom;
const rarely = fc.constantFrom(false, false, false, false, false, false, false, true);
const [where, priority, keep] = [upTo(2), upTo(2), rarely];

const waited = op(0, 0, 0, 7);

const claim = oneOf(
  { op: op("request"), where, priority, keep, amount: op(1, 1, 2, 3), preempt: fc.boolean() },
  { op: op("requestAll"), where, priority, keep, shape: op("pair", "pair", "choice", "overlap") },
  { op: op("requestAny"), where, priority, keep, shape: op("two", "wide"), waited },
  { op: op("outage"), where, amount: op(undefined, 1, 1, 2), evict: op(undefined, true, false) },
  { op: op("put"), priority, keep, waited },
  { op: op("get"), priority, keep, divisor: upTo(3) },
  { op: op("batch"), priority, keep, size: upTo(3, 1), maxWait: op(0, 2, Infinity) },
  { op: op("fill", "draw"), priority, keep, amount: upTo(4, 1) },
  { op: op("until", "gate"), priority, keep },
);
const leaf = fc.oneof(
  { arbitrary: claim, weight: 6 },
  { arbitrary: fc.record({ op: op("timeout"), delay: op(0, 0.5, 1, 2, 4, Infinity) }), weight: 1 },
  { arbitrary: fc.record({ op: op("worked"), where, delay: op(0, 1, 2.5) }), weight: 1 },
);

function tree(depth) {
  if (depth === 0) return leaf;
  return fc.record({
    op: op("firstOf", "firstOf", "allOf", "anyOf"),
    branches: fc.array(fc.oneof(leaf, tree(depth - 1)), { minLength: 1, maxLength: 3 }),
    patience: op(undefined, 0, 1, 2, 3),
  });
}

const hold = op(0, 0.5, 1, 2);
const step = oneOf(
  { op: op("await"), tree: claim, hold, again: rarely },
  { op: op("await"), tree: tree(1), hold, again: rarely },
  { op: op("await"), tree: tree(3), hold, again: fc.boolean() },
  { op: op("use"), where, priority, amount: upTo(2, 1), hold: op(0, 0.5, 1, 3), waited },
  { op: op("compute"), priority, hold: op(0, 0.5, 1, 3) },
  { op: op("shelves", "tenths", "tryFill", "tryDraw"), n: upTo(5) },
  { op: op("wait", "interrupt", "interrupt", "tryPut", "tryGet", "tryRequest"), n: upTo(5) },
  { op: op("capacity", "reprioritize", "signal"), where, n: upTo(3) },
);

export const models = fc.record({
  preemptive: fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }),
  shifts: fc.boolean(),
  overtime: fc.boolean(),
  order: op("fifo", "lifo", "sorted"),
  /** When, in half units, someone outside interrupts which process. */
  alarms: fc.array(fc.tuple(upTo(24), upTo(7)), { maxLength: 12 }),
  scripts: fc.array(fc.array(step, { minLength: 2, maxLength: 8 }), { minLength: 3, maxLength: 8 }),
});
