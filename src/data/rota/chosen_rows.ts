// The option `where` of `readRota`.
import { checkObject, invalid } from "../../checks/arguments.ts";
import { show } from "../../checks/text.ts";
import { normalize, TableError } from "../table/columns.ts";
import { list } from "../table/headings.ts";
import { rowsWhere } from "../table/where.ts";
import { readDays } from "./days.ts";
import type { RotaGrid } from "./grid.ts";

type Conditions = [heading: string, values: (string | number)[]][];

export function checkWhere(where: object = {}): Conditions {
  checkObject("read rota", "where", where, '{ Role: "Nurse" }');
  return Object.entries(where).map(([heading, given]) => {
    const values = [given].flat();
    const isValue = (value: unknown) => typeof value === "string" || typeof value === "number";
    if (values.length > 0 && values.every(isValue)) return [heading, values];
    throw invalid("read rota", `where ${show(heading)}`, given, "text, a number or a list of them");
  });
}

/** The column that chose them is taken out, or a ward's number might be taken for the values. */
export function gridWhere(grid: RotaGrid, conditions: Conditions): RotaGrid {
  return conditions.reduce((grid, [heading, values]) => {
    const at = grid.header.findIndex((each) => normalize(each) === normalize(heading));
    if (at < 0) {
      throw new TableError(`the header has no column ${show(heading)}, only ${list(grid.header)}`);
    }
    const rows = rowsWhere(grid.rows, heading, values, ({ cells }) => cells[at]);
    if (values.every((value) => readDays(String(value)))) return { ...grid, rows };
    const without = (cells: string[]) => cells.toSpliced(at, 1);
    const header = without(grid.header);
    return {
      ...grid,
      header,
      rows: rows.map((row) => ({ ...row, cells: without(row.cells) })),
      columnsOf: (used) => grid.columnsOf([at, ...used.map((each) => each < at ? each : each + 1)]),
    };
  }, grid);
}
