import { MAX_BYTES, TableError, TOO_LARGE } from "./columns.ts";

/** The text of a table, however it was saved, with plain line ends. */
export function decode(data: string | Uint8Array): string {
  if (data.length > MAX_BYTES) throw new TableError(TOO_LARGE);
  const text = typeof data === "string" ? data : decodeBytes(data);
  if (text.includes("\0")) throw new TableError("it is not text, so save it as CSV");
  // deno-lint-ignore no-control-regex
  return text.replace(/^\ufeff+|\x1a\s*$/g, "").replace(/\r+\n|\r/g, "\n");
}

function decodeBytes(bytes: Uint8Array): string {
  const startsWith = (...start: number[]) => start.every((byte, index) => bytes[index] === byte);
  if (startsWith(0x50, 0x4b, 3, 4) || startsWith(0xd0, 0xcf, 0x11, 0xe0)) {
    throw new TableError("it is a workbook, so save its sheet as CSV");
  }
  // Without a byte-order mark, UTF-16 shows in the zero bytes of its ASCII characters.
  const zero = bytes.subarray(0, 256).indexOf(0);
  if (startsWith(0xff, 0xfe) || (zero % 2 === 1 && !startsWith(0xfe, 0xff))) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if (startsWith(0xfe, 0xff) || zero >= 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Without `stream`, Node 20 reads this as Latin-1, and loses € and curly quotes.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}
