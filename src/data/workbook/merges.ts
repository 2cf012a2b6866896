// Merged cells. A workbook holds the value only in the first, though it shows across them all.
import { TableError } from "../table/columns.ts";
import { DAMAGED } from "./zip.ts";

/** Rows and columns count from 0, and both ends are included. */
export type Merge = [top: number, left: number, bottom: number, right: number];

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function columnOf(letters: string): number {
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = 26 * column + letters.charCodeAt(at) - 64;
  return column;
}

/** The merges of a sheet. `xmlOf` gives the part of the workbook whose path ends in that way. */
export function mergesOf(sheet: string, xmlOf: (path: string) => string): Merge[] {
  const tags = (path: string, tag: string) =>
    xmlOf(path).match(new RegExp(`<(\\w+:)?${tag} [^<>]*>`, "g")) ?? [];
  const attribute = (tag: string | undefined, name: string) =>
    new RegExp(`[\\s:]${name}="([^"]*)"`).exec(tag ?? "")?.[1]
      .replace(/&(\w+);/g, (entity, word) => ENTITIES[word] ?? entity);
  const entry = tags("/workbook.xml", "sheet").find((tag) => attribute(tag, "name") === sheet);
  const relation = tags("/workbook.xml.rels", "Relationship")
    .find((tag) => attribute(tag, "Id") === attribute(entry, "id"));
  const file = attribute(relation, "Target")?.split("/").at(-1);
  return tags(`worksheets/${file}`, "mergeCell").flatMap((tag): Merge[] => {
    const [, left, top, right, bottom] = /"([A-Z]+)(\d+):([A-Z]+)(\d+)"/.exec(tag) ?? [];
    return left ? [[+top - 1, columnOf(left) - 1, +bottom - 1, columnOf(right) - 1]] : [];
  });
}

/**
 * Copies each value down its merge, and numbers and times across it too; words across are a title.
 * Rows and columns that hold nothing else are only there for looks, and stay empty.
 */
export function spread(rows: unknown[][], merges: Merge[]): void {
  const hasRow = rows.map((cells) => cells.some((cell) => cell !== null));
  const hasColumn: boolean[] = [];
  for (const cells of rows) cells.forEach((cell, at) => hasColumn[at] ||= cell !== null);
  let room = rows.length * hasColumn.length;
  for (const [top, left, bottom, right] of merges) {
    const value = rows[top]?.[left] ?? null;
    if (value === null) continue;
    const goesAcross = !(value instanceof Date) && /^\d[-–\d:., apm]*$/i.test(String(value));
    const last = goesAcross ? Math.min(right, hasColumn.length - 1) : left;
    for (let row = top; row <= Math.min(bottom, rows.length - 1); row++) {
      // Merges cannot overlap.
      if ((room -= Math.max(last - left, 0) + 1) < 0) throw new TableError(DAMAGED);
      for (let at = left; at <= last; at++) if (hasRow[row] && hasColumn[at]) rows[row][at] = value;
    }
  }
}
