// Just enough of the zip format to unpack a workbook within a limit.
import { builtin, hasBuiltins } from "../builtin.ts";
import { TableError } from "../table/columns.ts";

export interface ZipEntry {
  name: string;
  isPacked: boolean;
  bytes: Uint8Array;
  /** As the archive declares it. */
  size: number;
}

const MAX_UNPACKED = 256 * 2 ** 20;
const TOO_LARGE = "it unpacks to more than the limit of 256 MiB, so save its sheet as CSV";
export const DAMAGED = "it is a workbook, but damaged or not xlsx, so save it again as xlsx or CSV";

const [LOCAL, CENTRAL, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function isZip(data: unknown): data is Uint8Array {
  return data instanceof Uint8Array && data.length >= 4 &&
    viewOf(data).getUint32(0, true) === LOCAL;
}

/** The XML files of a workbook, still packed. */
export function entriesOf(zip: Uint8Array): ZipEntry[] {
  let entries: ZipEntry[];
  try {
    entries = readDirectory(zip).filter(({ name }) => /^\/?xl[/\\].*\.(xml|rels)$/i.test(name));
  } catch {
    throw new TableError(DAMAGED);
  }
  if (entries.reduce((sum, { size }) => sum + size, 0) > MAX_UNPACKED) {
    throw new TableError(TOO_LARGE);
  }
  if (!entries.some(({ name }) => /xl.workbook\.xml$/i.test(name))) throw new TableError(DAMAGED);
  return entries;
}

function readDirectory(zip: Uint8Array): ZipEntry[] {
  const view = viewOf(zip);
  const short = (at: number) => view.getUint16(at, true);
  const long = (at: number) => view.getUint32(at, true);
  const longest = (at: number) => Number(view.getBigUint64(at, true));
  let end = zip.length - 22;
  while (long(end) !== END) end--;
  let at = long(end + 16) === 0xffffffff ? longest(longest(end - 12) + 48) : long(end + 16);
  const entries: ZipEntry[] = [];
  for (; long(at) === CENTRAL; at += 46 + short(at + 28) + short(at + 30) + short(at + 32)) {
    // Zip64 keeps a figure that is all ones in the extra field 1.
    let extra = at + 46 + short(at + 28);
    const name = new TextDecoder().decode(zip.subarray(at + 46, extra));
    const last = extra + short(at + 30);
    while (extra < last && short(extra) !== 1) extra += 4 + short(extra + 2);
    const [size, packed, local] = [24, 20, 42].map((field) =>
      long(at + field) === 0xffffffff ? longest((extra += 8) - 4) : long(at + field)
    );
    const start = local + 30 + short(local + 26) + short(local + 28);
    const bytes = zip.subarray(start, start + packed);
    const isPacked = short(at + 10) !== 0;
    entries.push({ name, isPacked, bytes, size: isPacked ? size : bytes.length });
  }
  return entries;
}

/** Gives the way to unpack parts of one workbook, each to a character for each byte of UTF-8. */
export async function unpacker(): Promise<(entry: ZipEntry) => string> {
  if (!hasBuiltins()) throw new TableError("a browser reads no workbook, so save its sheet as CSV");
  const [{ inflateRawSync }, { Buffer }] = await Promise.all([builtin("zlib"), builtin("buffer")]);
  let room = MAX_UNPACKED;
  return ({ isPacked, bytes, size }) => {
    // Many sheets can name one part.
    if ((room -= size) < 0) throw new TableError(TOO_LARGE);
    try {
      // An archive may lie about its sizes, so unpacking stops at the one declared.
      const limits = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) };
      let xml: Uint8Array = isPacked ? inflateRawSync(bytes, limits) : bytes;
      if (xml[0] >= 0xfe) {
        xml = Buffer.from(new TextDecoder(xml[0] === 0xff ? "utf-16le" : "utf-16be").decode(xml));
      }
      return Buffer.from(xml.buffer, xml.byteOffset, xml.length).toString("latin1");
    } catch (error) {
      const isLarger = error instanceof RangeError;
      throw new TableError(
        isLarger ? `${DAMAGED}: it unpacks past its stated size limit` : DAMAGED,
      );
    }
  };
}
