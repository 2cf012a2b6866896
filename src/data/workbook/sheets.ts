// A workbook's sheet as CSV text, so that one reader judges both.
import { libraryUrl } from "../../checks/library.ts";
import { show } from "../../checks/text.ts";
import { hasBuiltins } from "../builtin.ts";
import { type Mark, markShownBy } from "../table/cells.ts";
import { type Notify, TableError } from "../table/columns.ts";
import { list } from "../table/headings.ts";
import { DAY, HOUR, isoText } from "../time/clock.ts";
import { mergesOf, spread } from "./merges.ts";
import { splitWorkbook } from "./parts.ts";
import { DAMAGED, type ZipEntry } from "./zip.ts";

type SheetCell = string | number | boolean | Date | null;
type ReadXlsx = (zip: ArrayBuffer) => Promise<{ sheet: string; data: SheetCell[][] }[]>;

export const XLSX_RANGE = "^9.3.17";

/**
 * The sheet of that name or number, or else the first that `suits`. With none that does, the first
 * that has cells, so that the error is about that one.
 */
export async function sheetText(
  entries: ZipEntry[],
  wanted: string | number | undefined,
  decimal: Mark | undefined,
  suits: (text: string) => boolean,
  notify: Notify,
  spreadsMerged = false,
): Promise<string> {
  const sheets = await readSheets(entries, decimal, spreadsMerged);
  if (wanted !== undefined) {
    const named = (fold: (name: string) => string) =>
      sheets.find(({ sheet }) => fold(sheet) === fold(String(wanted)));
    const chosen = typeof wanted === "number"
      ? sheets[wanted - 1]
      : named(String) ?? named((name) => name.trim().toLowerCase()) ?? sheets[+wanted - 1];
    if (chosen !== undefined) return chosen.text;
    const names = list(sheets.map(({ sheet }) => show(sheet)));
    throw new TableError(`it has no sheet ${show(wanted)}, only ${names}`);
  }
  const filled = sheets.filter(({ text }) => text !== "");
  const [first = filled[0], ...others] = filled.filter(({ text }) =>
    filled.length > 1 && suits(text)
  );
  if (others.length > 0) {
    const names = list(others.map(({ sheet }) => show(sheet)));
    notify(`the sheet ${show(first.sheet)} is read, and not ${names}; pass \`sheet\` to say which`);
  }
  return first?.text ?? "";
}

async function readSheets(entries: ZipEntry[], decimal: Mark | undefined, spreadsMerged: boolean) {
  const readXlsx = await loadReader();
  const { epoch, workbooks, xmlOf } = await splitWorkbook(entries);
  const sheets: { sheet: string; text: string }[] = [];
  for (const workbook of workbooks) {
    const parts = await readXlsx(workbook).catch(() => Promise.reject(new TableError(DAMAGED)));
    parts.forEach(({ sheet, data }, at) => {
      if (spreadsMerged && !sheets[at] && data) spread(data, mergesOf(sheet, xmlOf));
      const whole = sheets[at] ??= { sheet, text: "" };
      if (data?.length > 0) whole.text = (whole.text || "sep=,\n") + toCsv(data, epoch, decimal);
    });
  }
  return sheets;
}

/** The name is computed, so that only those who read a workbook fetch or bundle it. */
async function loadReader(): Promise<ReadXlsx> {
  if (!hasBuiltins()) throw new TableError("a browser reads no workbook, so save its sheet as CSV");
  const isFromSource = "Deno" in globalThis && !/\/node_modules\//.test(libraryUrl() ?? "");
  const specifier = `${
    isFromSource ? `npm:read-excel-file@${XLSX_RANGE}` : "read-excel-file"
  }/universal`;
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)).default;
  } catch (error) {
    const cure = `${isFromSource ? "deno add npm:" : "npm install "}read-excel-file@9`;
    const why = (error as Error).message.split("\n")[0];
    throw new TableError(`a workbook needs the package read-excel-file (${why}), so run ${cure}`);
  }
}

function toCsv(rows: SheetCell[][], epoch: number, decimal: Mark | undefined): string {
  const hasCommas = rows.some((row) =>
    row.some((cell) => typeof cell === "string" && markShownBy(cell) === ",")
  );
  const textOf = (cell: SheetCell) => {
    if (cell instanceof Date) return dateText(+cell, epoch);
    if (typeof cell === "string") return `"${cell.replaceAll('"', '""').replace(/\r\n?/g, "\n")}"`;
    if (typeof cell !== "number") return String(cell ?? "");
    if (decimal === ",") return `"${String(cell).replace(".", ",")}"`;
    // Beside text such as "1,5", the number 1.125 must not pass for 1125.
    return hasCommas ? String(cell).replace(/\.\d{3}$/, "$&0") : String(cell);
  };
  return rows.map((row) => `${row.map(textOf).join()}\n`).join("");
}

/** A time of day or a duration is a date in the first year. */
function dateText(wall: number, epoch: number): string {
  if (isNaN(wall)) return "#NUM!";
  // A fraction of a day falls a little short of its second.
  const second = Math.round(wall / 1000) * 1000;
  const exact = Math.abs(wall - second) <= 1 ? second : wall;
  const elapsed = Math.abs(exact - epoch);
  if (elapsed >= 366 * DAY) return isoText(exact);
  return `${exact < epoch ? "-" : ""}${Math.floor(elapsed / HOUR)}${isoText(elapsed).slice(13)}`;
}
