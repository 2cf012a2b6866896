// Cells of a scenarios file that are, or look like, changes: +10% or -1.

import { show } from "../checks/text.ts";
import { isMissing } from "../data/table/cells.ts";
import { type Column, describeCell, TableError } from "../data/table/columns.ts";
import type { TableLayout } from "../data/table/layout.ts";
import type { BareWarning } from "../experiment/shared/warning.ts";

/** As in `demand (change)` or `demand (% change)`. */
export function holdsChanges({ unit }: Column): boolean {
  return /^(% ?change|change(,? ?(in )?%)?)$/.test(unit);
}

/** `from` with the change in a cell. `undefined` if the cell asks for none. */
export function changed(from: number, cell: string, column: Column): number | undefined {
  if (isMissing(cell)) return undefined;
  const [, sign, digits, percent] = /^'?([-+−–]?) ?(\d+(?:[.,]\d+)?|\.\d+)\s?(%?)$/.exec(cell) ??
    [];
  if (digits === undefined || /^[1-9]\d{0,2},\d{3}$/.test(digits)) {
    throw new TableError(
      `column ${show(column.heading)} has ${show(cell.slice(0, 60))}, expected a change such as ` +
        "+10%, -1 or +0.5, with no mark between thousands",
    );
  }
  const size = (sign === "" || sign === "+" ? 1 : -1) * Number(digits.replace(",", "."));
  const value = percent || column.unit.includes("%") ? from * (100 + size) / 100 : from + size;
  // 0.1 and 0.2 must make 0.3.
  return Number(value.toPrecision(15));
}

/** A minus alone is no sign of a change, as a value can be negative. */
export function noteSignedCells({ columns, eachRow }: TableLayout): BareWarning[] {
  const found = new Map<Column, string>();
  const numeric = columns.filter(({ type, index }) => type === "number" && index >= 0);
  eachRow((cells, row) => {
    for (const column of numeric) {
      const cell = cells[column.index] ?? "";
      if (found.has(column) || !/^\+\s?[\d.,]|^[-−–].*%$/.test(cell)) continue;
      found.set(column, describeCell(row, column, cell));
    }
  });
  return [...found].map(([{ name }, cell]) => ({
    kind: "option",
    message: `In the scenarios, ${cell}, which is read as the value itself, not as a change. For ` +
      `changes from the default, head the column ${show(`${name} (change)`)}.`,
  }));
}
