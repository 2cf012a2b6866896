import { show } from "../../checks/text.ts";
import { MAX_BYTES, normalize, TableError, TOO_LARGE } from "./columns.ts";

export interface Decoded {
  text: string;
  /** It was read as Windows-1252 for want of a better sign. */
  isGuess?: boolean;
  /** Its name, in a workbook of several. */
  sheet?: string;
  /** What a sheet's text does not show of these columns, from 0, below this row. */
  doubtsAbout?(columns: number[], headerRow?: number): string[];
}

const ENCODING_CURE = 'save the file as "CSV UTF-8", or name its encoding, such as "windows-1250"';

/** The text of a table, however it was saved, with plain line ends. */
export function decode(data: string | Uint8Array, encoding?: string): Decoded {
  if (data.length > MAX_BYTES) throw new TableError(TOO_LARGE);
  const { text, isGuess }: Decoded = typeof data === "string"
    ? { text: data }
    : decodeBytes(data, encoding);
  if (text.includes("\0")) throw new TableError("it is not text, so save it as CSV");
  const end = text.trimEnd().endsWith("\x1a") ? text.lastIndexOf("\x1a") : undefined;
  return { text: plainLineEnds(text.slice(0, end).replace(/^\ufeff+/, "")), isGuess };
}

/** A piece at a time, since one `replace` holds a record of every match until it ends. */
function plainLineEnds(text: string): string {
  if (!text.includes("\r")) return text;
  return text.replace(
    /[^]{1,65536}\r*\n?/g,
    (piece) =>
      piece.replace(/\r+\n?/g, (ends) => ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)),
  );
}

function decodeBytes(bytes: Uint8Array, encoding: string | undefined): Decoded {
  const startsWith = (...start: number[]) => start.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xd0, 0xcf, 0x11, 0xe0)) {
    throw new TableError(
      "it is a workbook in the old xls format, or has a password, so save it as xlsx or CSV",
    );
  }
  // Without `stream`, Node 20 reads Windows-1252 as Latin-1, and loses € and curly quotes.
  const read = (label: string) => ({
    text: new TextDecoder(label).decode(bytes, { stream: true }),
  });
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
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
  } catch {
    return { text: checkWestern(read("windows-1252").text), isGuess: true };
  }
}

/** Bytes that Windows-1252 lacks, long runs of accents, and pieces of UTF-8. */
const NOT_WESTERN = /[\x80-\x9f]|[^\p{ASCII}\s]{4}|Ã[\xa0-\xbf]|â€/u;

/** Any bytes can be read as Windows-1252, so other code pages would turn to nonsense unnoticed. */
function checkWestern(text: string): string {
  const odd = NOT_WESTERN.exec(text);
  if (odd === null) return text;
  const line = text.slice(0, odd.index).split(/\r\n?|\n/).length;
  throw new TableError(`line ${line} is neither UTF-8 nor Windows-1252, so ${ENCODING_CURE}`);
}

/** What letters of other code pages turn into, in places where no Western language has them. */
const MISREAD = new RegExp(
  [
    // ł, ą, ż, ź, ľ and ş become signs, which stand apart from words, except in m³ or £pa.
    /\p{L}[³¹¿¾¼º£¥¯]\p{L}|[£¥¯¼ª³¾](?:\p{L}{3}|[à-ÿ])|(?<![mM]|ft|in|yd)(?<=\p{L}{2})[³¹¿¾]|\p{Ll}Ÿ/u,
    // ń, ś, ć and ę
    /[ñÑ](?:[bcdfgkls]|(?<=\p{L}.)(?!\p{L}))|[œŒ](?:[æwmr]|ci|l[aei¹]|(?!\p{L}))|iæ(?!\p{L})|ê[dbk]/u,
    // č, ř, ě and ň, and any of them in one word with an acute or a caron
    /[èÈ][aeouy]|[èì]k|Pøe|[mM]ìs|[nN]ìm|[vV]ì[tcd]|zeò/u,
    /[èÈìùò]\p{L}{0,20}[áíýšž]|[áíýšžŠŽ]\p{L}{0,20}[èìùò]|[øØ][áíì]|[áíì]ø/u,
    // ő, ű and ţ
    /[yz]õ|õ(?!\p{L})|[áéö]\p{L}{0,20}õ(?!e)|õ\p{L}{0,20}[áé]|[mM]ûs[z]|[na]þ[aiã](?!\p{L})/u,
    // A short word of Cyrillic or Greek
    /(?<!\p{L})(?![þÞçÇöÖ])[À-ÖØ-öø-ÿ][à-öø-ÿ]{1,2}(?!\p{L})/u,
  ].map(({ source }) => source).join("|"),
  "u",
);

/** For text that a model will use. A few garbled names do no harm in a column that is not read. */
export function checkSpelling(text: string): string {
  if (!/[^\p{ASCII}]/u.test(text) || !MISREAD.test(text)) return text;
  throw new TableError(`that is neither UTF-8 nor Windows-1252, so ${ENCODING_CURE}`);
}

/** Refuses a file that has one of `names` but for its accents, which the guess has garbled. */
export function checkGarbledNames(text: string, names: string[]): void {
  const start = normalize(text.slice(0, 2 ** 16));
  const outline = (name: string) => name.replace(/[^\p{ASCII}]/gu, "\0");
  const garbled = names.find((name) =>
    !start.includes(normalize(name)) && /[a-z]/i.test(name) &&
    outline(start).includes(outline(normalize(name)))
  );
  if (garbled === undefined) return;
  throw new TableError(
    `the heading ${show(garbled)} is neither UTF-8 nor Windows-1252, so ${ENCODING_CURE}`,
  );
}
