// Which sheet of a workbook is meant.
import { show } from "../../checks/text.ts";
import { type Notify, TableError } from "../table/columns.ts";
import type { Decoded } from "../table/decode.ts";
import { list } from "../table/headings.ts";
import { readWorkbook, type Sheet } from "./book.ts";
import { type SheetContents, type SheetOptions, SheetReader } from "./cells.ts";
import { describeHidden } from "./column_doubts.ts";
import { unpacker, type ZipEntry } from "./zip.ts";

export interface SheetChoice extends SheetOptions {
  /** Its name, or its number from 1. */
  sheet?: string | number;
  /** Throws if a sheet cannot be the one that is meant. */
  suits(text: string): unknown;
}

type ReadSheet = Sheet & SheetContents & { problem?: string };

export async function readSheet(
  entries: ZipEntry[],
  choice: SheetChoice,
  notify: Notify,
): Promise<Decoded> {
  const xmlOf = await unpacker();
  const book = readWorkbook(entries, xmlOf);
  const reader = new SheetReader(book, choice);
  const read = (sheet: Sheet) => ({
    ...sheet,
    ...reader.read(sheet.part ? xmlOf(sheet.part) : ""),
  });
  const chosen = choice.sheet === undefined
    ? firstSuited(book.sheets, read, choice.suits, notify)
    : read(named(book.sheets, choice.sheet));
  if (chosen === undefined) return { text: "" };
  const { text, name, hiddenRows, columns } = chosen;
  for (const notice of describeHidden("row", hiddenRows)) notify(notice);
  return { text, sheet: name, doubtsAbout: columns.about.bind(columns) };
}

function named(sheets: Sheet[], wanted: string | number): Sheet {
  const find = (fold: (name: string) => string) =>
    sheets.find(({ name }) => fold(name) === fold(String(wanted)));
  const sheet = typeof wanted === "number"
    ? sheets[wanted - 1]
    : find(String) ?? find((name) => name.trim().toLowerCase()) ?? sheets[+wanted - 1];
  if (sheet !== undefined) return sheet;
  throw new TableError(`it has no sheet ${show(wanted)}, only ${namesOf(sheets)}`);
}

/** With none that suits, the first that has cells, so that the error is about that one. */
function firstSuited(
  sheets: Sheet[],
  read: (sheet: Sheet) => ReadSheet,
  suits: SheetChoice["suits"],
  notify: Notify,
): ReadSheet | undefined {
  const filled: ReadSheet[] = [];
  const suited = () => filled.filter(({ problem }) => problem === undefined);
  for (const hidden of [false, true]) {
    if (suited().length > 0) break;
    for (const sheet of sheets.filter(({ isHidden }) => isHidden === hidden).map(read)) {
      if (sheet.text === "") continue;
      filled.push(sheet);
      try {
        if (sheets.length > 1) suits(sheet.text);
      } catch (error) {
        sheet.problem = (error as Error).message;
      }
    }
  }
  const [first, ...others] = suited();
  if (first === undefined) return filled[0];
  const passed = filled.slice(0, filled.indexOf(first)).find(({ text }) => hasFigures(text));
  const reasons = [
    first.isHidden && "though it is hidden",
    passed && `as ${show(passed.name)} cannot be (${passed.problem})`,
    others.length > 0 && `and not ${namesOf(others)}`,
  ].filter(Boolean);
  if (reasons.length > 0) {
    notify(
      `the sheet ${show(first.name)} is read, ${reasons.join(", ")}; pass \`sheet\` to say which`,
    );
  }
  return first;
}

/** A cover or a sheet of notes may have a date, and sentences that begin with a number. */
function hasFigures(text: string): boolean {
  const figure = /[\n,]"?\d(?![^,\n]{0,40}\p{L}{4})/gu;
  return figure.test(text) && figure.test(text);
}

function namesOf(sheets: Sheet[]): string {
  return list(sheets.map(({ name }) => show(name)));
}
