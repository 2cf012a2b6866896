import { MAX_BYTES, TableError, TOO_LARGE } from "./columns.ts";

/** The text of a table, however it was saved, with plain line ends. */
export function decode(data: string | Uint8Array, encoding?: string): string {
  if (data.length > MAX_BYTES) throw new TableError(TOO_LARGE);
  const text = typeof data === "string" ? data : decodeBytes(data, encoding);
  if (text.includes("\0")) throw new TableError("it is not text, so save it as CSV");
  // deno-lint-ignore no-control-regex
  return text.replace(/^\ufeff+|\x1a\s*$/g, "").replace(/\r+\n|\r/g, "\n");
}

function decodeBytes(bytes: Uint8Array, encoding: string | undefined): string {
  const startsWith = (...start: number[]) => start.every((byte, index) => bytes[index] === byte);
  if (startsWith(0x50, 0x4b, 3, 4) || startsWith(0xd0, 0xcf, 0x11, 0xe0)) {
    throw new TableError("it is a workbook, so save its sheet as CSV");
  }
  // Without `stream`, Node 20 reads Windows-1252 as Latin-1, and loses € and curly quotes.
  const read = (label: string) => new TextDecoder(label).decode(bytes, { stream: true });
  if (startsWith(0xff, 0xfe)) return read("utf-16le");
  if (startsWith(0xfe, 0xff)) return read("utf-16be");
  if (encoding !== undefined) return read(encoding);
  // Without a byte-order mark, UTF-16 shows in the zero bytes of its ASCII characters.
  const start = bytes.subarray(0, 256);
  const zeros = (parity: number) =>
    start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(0) + zeros(1) > start.length / 5) {
    return read(zeros(1) > zeros(0) ? "utf-16le" : "utf-16be");
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return checkWestern(read("windows-1252"));
  }
}

/** Bytes that Windows-1252 lacks, long runs of accents, and pieces of UTF-8. */
const NOT_WESTERN = /[\x80-\x9f]|[^\p{ASCII}\s]{4}|Ã[\xa0-\xbf]|â€/u;

/** Any bytes can be read as Windows-1252, so other code pages would turn to nonsense unnoticed. */
function checkWestern(text: string): string {
  const odd = NOT_WESTERN.exec(text);
  if (odd === null) return text;
  throw new TableError(
    `line ${
      text.slice(0, odd.index).split(/\r\n?|\n/).length
    } is neither UTF-8 nor Windows-1252, ` +
      'so save the file as "CSV UTF-8", or name its encoding',
  );
}
