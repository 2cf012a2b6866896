// Choosing rows by what a column holds.
import { abridge, show } from "../../checks/text.ts";
import { TableError } from "./columns.ts";

/** @internal What is typed into a cell by hand differs in its case and its spaces. */
export function folded(cell: unknown): string {
  return String(cell ?? "").normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();
}

/** @internal The rows that hold one of the `wanted` values. Each value must be in some row. */
export function rowsWhere<T>(
  rows: T[],
  name: string,
  wanted: readonly (string | number)[],
  cellOf: (row: T) => unknown,
): T[] {
  const keys = new Map<unknown, string>();
  const keyOf = (cell: unknown) => keys.get(cell) ?? keys.set(cell, folded(cell)).get(cell)!;
  const allowed = new Set(wanted.map(folded));
  const kept = rows.filter((row) => allowed.has(keyOf(cellOf(row))));
  const seen = new Set(keys.values());
  const absent = wanted.find((value) => !seen.has(folded(value)));
  if (absent === undefined) return kept;
  const held = abridge([...keys.keys()], 10, (cell) => show(String(cell ?? "").slice(0, 40)));
  throw new TableError(`no row has ${show(absent)} under ${show(name)}, only ${held.join(", ")}`);
}
