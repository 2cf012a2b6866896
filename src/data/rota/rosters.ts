// Rotas that hold their times in their cells, such as `Ann,08:00-16:00,off` under `Name,Mon,Tue`.
import { show } from "../../checks/text.ts";
import { TableError } from "../table/columns.ts";
import { signOf } from "../table/footer_signs.ts";
import { readDays } from "./days.ts";
import type { GridRow, RotaGrid } from "./grid.ts";
import { isClosed, isRange } from "./periods.ts";

/** A roster as a row for each shift that is worked. Nothing if it is no roster. */
export function readRoster(all: GridRow[]): Omit<RotaGrid, "delimiter"> | undefined {
  const top = all.slice(0, 30).findIndex(({ cells }) => cells.filter(readDays).length > 1);
  if (top < 0) return undefined;
  const header = all[top].cells;
  const days = [...header.keys()].filter((at) => readDays(header[at]));
  const hasShifts = ({ cells }: GridRow) => days.some((at) => shiftsIn(cells[at] ?? "").length > 0);
  const below = all.slice(top + 1);
  if (!below.some(hasShifts)) return undefined;

  const isSum = (cells: string[]) => /^total/.test(signOf(cells, [])?.kind ?? "");
  const others = [...header.keys()].filter((at) =>
    header[at] && !readDays(header[at]) && !isSum([header[at]])
  ).slice(0, 10);
  const leftOut = below.filter((row) => !hasShifts(row) && isSum(row.cells));
  const rows = below.filter((row) => hasShifts(row) || !isSum(row.cells)).flatMap((
    { cells, place },
  ) => {
    if (cells.length > header.length) {
      throw new TableError(`${place} has more cells than the header's ${header.length}`);
    }
    return days.filter((at) => cells[at] && !isClosed(cells[at])).flatMap((at) => {
      const shifts = shiftsIn(cells[at]);
      if (shifts.length === 0) {
        throw new TableError(
          `${place}, under ${show(header[at])}, is ${show(cells[at].slice(0, 60))}; expected a ` +
            'stretch such as 08:00-16:00, or "off"',
        );
      }
      const labels = others.map((other) => cells[other] ?? "");
      return shifts.map((shift) => ({ cells: [header[at], shift, ...labels], place }));
    });
  });
  const labels = others.map((at) => header[at]);
  return { header: ["Day", "Shift", ...labels], rows, leftOut, columnsOf: () => days };
}

/** A row for each part of a split shift, such as `08:00-12:00, 13:00-17:00`. */
export function splitShifts(row: GridRow): GridRow[] {
  const at = row.cells.findIndex((cell) => shiftsIn(cell).length > 1);
  if (at < 0) return [row];
  return shiftsIn(row.cells[at]).map((shift) => ({ ...row, cells: row.cells.with(at, shift) }));
}

function shiftsIn(cell: string): string[] {
  const parts = cell.length > 100 ? [] : cell.split(/[,;/&+\n]| and /).map((part) => part.trim());
  if (parts.length > 1 && parts.every((part) => /^\d/.test(part) && isRange(part))) return parts;
  return isRange(cell) ? [cell] : [];
}
