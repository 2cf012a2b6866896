// Just enough of the zip format to unpack a workbook within a limit. read-excel-file has none.
import { builtin } from "../builtin.ts";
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
    entries = readDirectory(zip).filter(({ name }) => /^\/?xl\/.*\.(xml|rels)$/.test(name));
  } catch {
    throw new TableError(DAMAGED);
  }
  if (entries.reduce((sum, { size }) => sum + size, 0) > MAX_UNPACKED) {
    throw new TableError(TOO_LARGE);
  }
  if (!entries.some(({ name }) => name.endsWith("xl/workbook.xml"))) throw new TableError(DAMAGED);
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

/** An archive may lie about its sizes, so unpacking stops at the one declared. */
export async function unpack({ isPacked, bytes, size }: ZipEntry): Promise<Uint8Array> {
  if (!isPacked) return new Uint8Array(bytes);
  const { inflateRawSync } = await builtin("zlib");
  try {
    return inflateRawSync(bytes, { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) });
  } catch (error) {
    const isLarger = error instanceof RangeError;
    throw new TableError(isLarger ? `${DAMAGED}: it unpacks past its stated size limit` : DAMAGED);
  }
}

/** An archive of these files, not packed, and with no checksums. */
export function store(files: [name: string, bytes: Uint8Array][]): ArrayBuffer {
  const named = files.map(([name, bytes]) => [new TextEncoder().encode(name), bytes]);
  const sizeOf = (each: (name: Uint8Array, bytes: Uint8Array) => number) =>
    named.reduce((sum, [name, bytes]) => sum + each(name, bytes), 0);
  const directory = sizeOf((name, bytes) => 30 + name.length + bytes.length);
  const zip = new Uint8Array(directory + sizeOf((name) => 46 + name.length) + 22);
  const put = (at: number, fields: Record<number, number>) => {
    for (const field in fields) viewOf(zip).setUint32(at + +field, fields[field], true);
  };
  let [local, central] = [0, directory];
  for (const [name, bytes] of named) {
    put(local, { 0: LOCAL, 18: bytes.length, 22: bytes.length, 26: name.length });
    put(central, { 0: CENTRAL, 20: bytes.length, 24: bytes.length, 28: name.length, 42: local });
    zip.set(name, local + 30);
    zip.set(bytes, local + 30 + name.length);
    zip.set(name, central + 46);
    local += 30 + name.length + bytes.length;
    central += 46 + name.length;
  }
  put(central, { 0: END, 8: named.length * 0x10001, 12: central - directory, 16: directory });
  return zip.buffer;
}
