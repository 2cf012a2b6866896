import assert from "node:assert/strict";
import { parseTable } from "@tickless/sim/experiment";

/** The rows of a table, and the notices that reading it gave. " / " stands for a line end. */
export function read(table, columns, options) {
  const [warn, notices] = [console.warn, []];
  console.warn = (notice) => notices.push(notice);
  try {
    const data = typeof table === "string" ? table.replaceAll(" / ", "\n") : table;
    return { rows: parseTable(data, { columns, ...options }), notices };
  } finally {
    console.warn = warn;
  }
}

/** Checks the column `x`, and that there was one notice like `notice`, or else none. */
export function assertReads(table, columns, values, notice) {
  const { rows, notices } = read(table, typeof columns === "string" ? { x: columns } : columns);
  assert.deepEqual(rows.map(({ x }) => x), values, String(table));
  assert.equal(notices.length, notice ? 1 : 0, `${table}: ${notices}`);
  if (notice) assert.match(notices[0], notice);
}

export function assertRefuses(table, columns, message) {
  const wanted = typeof columns === "string" ? { x: columns } : columns;
  assert.throws(() => read(table, wanted), message, String(table).slice(0, 200));
}
