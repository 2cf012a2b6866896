// A workbook's sheet as CSV text, so that one reader judges both.
import { libraryUrl } from "../../checks/library.ts";
import { show } from "../../checks/text.ts";
import { builtin, hasBuiltins } from "../builtin.ts";
import { type Mark, markShownBy } from "../table/cells.ts";
import { type Notify, TableError } from "../table/columns.ts";
import { list } from "../table/headings.ts";
import { DAY, HOUR, isoText } from "../time/clock.ts";
import { DAMAGED, type Entry, store, unpack } from "./zip.ts";

type Cell = string | number | boolean | Date | null;
type ReadXlsx = (zip: ArrayBuffer) => Promise<{ sheet: string; data: Cell[][] }[]>;

export const XLSX_RANGE = "^9.3.17";
/** The library fills in every cell up to the last. */
const MAX_CELLS = 20_000_000;

/**
 * The sheet of that name or number, or else the first that `suits`. With none that does, the first
 * that has cells, so that the error is about that one.
 */
export async function sheetText(
  entries: Entry[],
  wanted: string | number | undefined,
  decimal: Mark | undefined,
  suits: (text: string) => boolean,
  notify: Notify,
): Promise<string> {
  const readXlsx = await loadReader();
  const [zip, epoch] = await repack(entries);
  const sheets = await readXlsx(zip).catch(() => Promise.reject(new TableError(DAMAGED)));
  if (wanted !== undefined) {
    const named = (fold: (name: string) => string) =>
      sheets.find(({ sheet }) => fold(sheet) === fold(String(wanted)));
    const chosen = typeof wanted === "number"
      ? sheets[wanted - 1]
      : named(String) ?? named((name) => name.trim().toLowerCase()) ?? sheets[+wanted - 1];
    if (chosen !== undefined) return toCsv(chosen.data, epoch, decimal);
    const names = list(sheets.map(({ sheet }) => show(sheet)));
    throw new TableError(`it has no sheet ${show(wanted)}, only ${names}`);
  }
  const filled = sheets.filter(({ data }) => data.length > 0)
    .map(({ sheet, data }) => ({ name: show(sheet), text: toCsv(data, epoch, decimal) }));
  const [first = filled[0], ...others] = filled.filter(({ text }) =>
    filled.length > 1 && suits(text)
  );
  if (others.length > 0) {
    const names = list(others.map(({ name }) => name));
    notify(`the sheet ${first.name} is read, and not ${names}; pass \`sheet\` to say which`);
  }
  return first?.text ?? "";
}

/** By a name that no tool can see, so that only those who read a workbook fetch or bundle it. */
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

/** Unpacks within the limit, and mends what the library would misread. Also gives the date of 0. */
async function repack(entries: Entry[]): Promise<[zip: ArrayBuffer, epoch: number]> {
  const { Buffer } = await builtin("buffer");
  const files: [string, Uint8Array][] = [];
  let [epoch, cells] = [Date.UTC(1899, 11, 30), 0];
  for (const entry of entries) {
    const { buffer, byteOffset, length } = await unpack(entry);
    const xml = Buffer.from(buffer, byteOffset, length);
    const overwrite = (was: string, is: string) => {
      for (let at = 0; (at = xml.indexOf(was, at)) >= 0;) at += xml.write(is, at);
    };
    if (entry.name.endsWith("xl/workbook.xml")) {
      overwrite('date1904="true"', 'date1904="1"   ');
      if (xml.includes('date1904="1"')) epoch = Date.UTC(1904, 0, 1);
    }
    const isSheet = /worksheets\/[^/]*\.xml$/.test(entry.name);
    if (isSheet && (cells += areaOf(xml)) > MAX_CELLS) {
      throw new TableError(
        "its sheets reach over more than the limit of 20 million cells, so clear stray cells, or " +
          "save one as CSV",
      );
    }
    // As text: a date in ISO form would be read in the machine's zone, and an error as empty.
    const needsText = isSheet && (xml.includes(' t="d"') || xml.includes(' t="e"'));
    const asText = () => xml.toString("latin1").replace(/(<[^<>]* t=)"[de]"/g, '$1"str"');
    files.push([entry.name, needsText ? Buffer.from(asText(), "latin1") : xml]);
  }
  return [store(files), epoch];
}

/** Rows times columns, up to the last cells that hold anything. */
function areaOf(xml: import("node:buffer").Buffer): number {
  let [rows, columns] = [0, 1];
  for (let at = 0; at < xml.length; at += 2 ** 20) {
    const piece = xml.toString("latin1", at, at + 2 ** 20 + 200);
    for (const [, letters, row] of piece.matchAll(/ r="([A-Z]{0,9})(\d+)"[^<>]{0,150}(?<!\/)>/g)) {
      let column = 0;
      for (let index = 0; index < letters.length; index++) {
        column = 26 * column + letters.charCodeAt(index) - 64;
      }
      [rows, columns] = [Math.max(rows, +row), Math.max(columns, column)];
    }
  }
  return rows * columns;
}

function toCsv(rows: Cell[][], epoch: number, decimal: Mark | undefined): string {
  const hasCommas = rows.some((row) =>
    row.some((cell) => typeof cell === "string" && markShownBy(cell) === ",")
  );
  const textOf = (cell: Cell) => {
    if (cell instanceof Date) return dateText(+cell, epoch);
    if (typeof cell === "string") return `"${cell.replaceAll('"', '""').replace(/\r\n?/g, "\n")}"`;
    if (typeof cell !== "number") return String(cell ?? "");
    if (decimal === ",") return `"${String(cell).replace(".", ",")}"`;
    // Beside text such as "1,5", the number 1.125 must not pass for 1125.
    return hasCommas ? String(cell).replace(/\.\d{3}$/, "$&0") : String(cell);
  };
  return `sep=,\n${rows.map((row) => row.map(textOf).join(",")).join("\n")}`;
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
