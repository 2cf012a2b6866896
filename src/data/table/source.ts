// From a file, bytes or text to the text of a table, and from what is wrong with it to a message.
import { invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { escapeControls, show } from "../../checks/text.ts";
import { builtin } from "../builtin.ts";
import { giveNotice } from "../notices.ts";
import { readSheet } from "../workbook/sheets.ts";
import { entriesOf, isZip } from "../workbook/zip.ts";
import {
  MAX_BYTES,
  type Notify,
  SidewaysTableError,
  type SourceOptions,
  TableError,
  TOO_LARGE,
} from "./columns.ts";
import { decode, type Decoded } from "./decode.ts";

export interface TableReader<T> {
  /** Throws if a sheet of a workbook cannot be the one that is meant. */
  suits(text: string): unknown;
  read(table: Decoded, notify: Notify): T;
  /** Whether a merged cell of a workbook stands for each that it covers. */
  spreadsMerged?: boolean;
  /** Takes the notices, in place of `console.warn`. */
  onNotice?: Notify;
}

export function checkFile(file: string | URL): void {
  if (typeof file === "string" || file instanceof URL) return;
  throw invalid("read table", "file", file, "a path or a URL");
}

export async function readFile<T>(
  file: string | URL,
  options: SourceOptions,
  reader: TableReader<T>,
): Promise<T> {
  checkFile(file);
  const label = show(String(file));
  const [{ createReadStream }, { Buffer }] = await Promise.all([builtin("fs"), builtin("buffer")]);
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    // One byte past the limit is enough to refuse a file, even an endless one.
    for await (const chunk of createReadStream(file, { end: MAX_BYTES, highWaterMark: 2 ** 20 })) {
      size += chunks[chunks.push(chunk) - 1].length;
    }
  } catch (cause) {
    const known = {
      ENOENT: "there is no such file",
      EISDIR: "it is a folder, expected a CSV file",
    };
    const { code, message } = cause as { code: keyof typeof known; message: string };
    throw new TicklessError(`Cannot read ${label}: ${known[code] ?? message}`);
  }
  if (size > MAX_BYTES) throw new TicklessError(`Cannot read ${label}: ${TOO_LARGE}`);
  return readData(label, Buffer.concat(chunks.splice(0)), options, reader);
}

/** A promise for a workbook, as zlib has to be loaded. */
export function readData<T>(
  label: string,
  data: string | Uint8Array,
  { sheet, encoding, decimal }: SourceOptions,
  { suits, read, onNotice, spreadsMerged }: TableReader<T>,
): T | Promise<T> {
  if (
    !(sheet === undefined || typeof sheet === "string" || (Number.isInteger(sheet) && sheet > 0))
  ) {
    throw invalid(`read ${label}`, "sheet", sheet, "a name, or a number from 1");
  }
  const notices: Parameters<Notify>[] = [];
  const notify: Notify = (...notice) => void notices.push(notice);
  let place = "";
  const finish = (table: Decoded) => {
    if (table.sheet !== undefined) place = ` (in the sheet ${show(table.sheet)})`;
    const result = read(table, notify);
    for (const [text, isRemark] of notices) {
      const notice = text.startsWith("the sheet ") ? text : text + place;
      const about = (file: string) => escapeControls(`In ${file}: ${notice}`);
      if (onNotice) onNotice(notice);
      else if (isRemark) console.warn(about(label));
      else giveNotice(about(label), about(label.replace(/^".*[\\/]/, '"')));
    }
    return result;
  };
  const fail = (error: unknown): never => {
    if (!(error instanceof TableError)) throw error;
    const Class = error instanceof SidewaysTableError ? SidewaysTableError : TicklessError;
    throw new Class(escapeControls(`Cannot read ${label}: ${error.message}${place}`));
  };
  try {
    if (isZip(data)) {
      return readSheet(entriesOf(data), { sheet, decimal, suits, spreadsMerged }, notify)
        .then(finish).catch(fail);
    }
    if (sheet !== undefined) throw new TableError("it is no workbook, so leave out `sheet`");
    return finish(decode(data, encoding));
  } catch (error) {
    return fail(error);
  }
}
