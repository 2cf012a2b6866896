// Merged cells. A workbook holds the value only in the first, though it shows across them all.
import { TableError } from "../table/columns.ts";
import { DAMAGED } from "./zip.ts";

/** Rows and columns count from 1, and both ends are included. */
export type Merge = [top: number, left: number, bottom: number, right: number];

/** A number, or text such as "8-16", as CSV has it. */
const GOES_ACROSS = /^(\d[^:]*|"\d[-–\d:., apm]*")$/i;

/**
 * Copies each value down its merge, and numbers and stretches across it too; words across are a
 * title. Rows and columns that hold nothing else are only there for looks, and stay empty.
 */
export function spread(rows: Map<number, string[]>, merges: Merge[]): void {
  const hasColumn: boolean[] = [];
  let height = 0;
  for (const [number, cells] of rows) {
    height = number, cells.forEach((_, at) => hasColumn[at] = true);
  }
  let room = height * hasColumn.length;
  for (const [top, left, bottom, right] of merges) {
    const value = rows.get(top)?.[left - 1];
    if (value === undefined) continue;
    const last = GOES_ACROSS.test(value.slice(0, 200)) ? Math.min(right, hasColumn.length) : left;
    for (let row = top; row <= Math.min(bottom, height); row++) {
      // Merges cannot overlap.
      if ((room -= Math.max(last - left, 0) + 1) < 0) throw new TableError(DAMAGED);
      const cells = rows.get(row);
      for (let at = left - 1; cells && at < last; at++) if (hasColumn[at]) cells[at] = value;
    }
  }
}
