// A workbook as several small ones. The library takes 13 times the size of its XML in memory, so it
// gets a large sheet a slice of rows at a time.
import type { Buffer } from "node:buffer";
import { builtin } from "../builtin.ts";
import { TableError } from "../table/columns.ts";
import { columnOf } from "./merges.ts";
import { store, unpack, type ZipEntry } from "./zip.ts";

/** The library fills in every cell up to the last. */
const MAX_CELLS = 20_000_000;
const SLICE = 2 * 2 ** 20;

export interface SplitWorkbook {
  /** The date of the number 0. */
  epoch: number;
  /** Each has all the sheets, with the next rows of those that have more. */
  workbooks: Iterable<ArrayBuffer>;
  /** The part whose path ends in this way. */
  xmlOf(path: string): string;
}

export async function splitWorkbook(entries: ZipEntry[]): Promise<SplitWorkbook> {
  const { Buffer } = await builtin("buffer");
  const [common, sheets]: [string, Buffer][][] = [[], []];
  let [epoch, cells] = [Date.UTC(1899, 11, 30), 0];
  for (const entry of entries) {
    const isSheet = /worksheets\/[^/]*\.xml$/.test(entry.name);
    if (!isSheet && /calcChain|drawings|pivot|charts\//.test(entry.name)) continue;
    const { buffer, byteOffset, length } = await unpack(entry);
    const xml = Buffer.from(buffer, byteOffset, length);
    if (entry.name.endsWith("xl/workbook.xml")) {
      // The library knows only one of the two spellings.
      const at = xml.indexOf('date1904="true"');
      if (at >= 0) xml.write('date1904="1"   ', at);
      if (xml.includes('date1904="1"')) epoch = Date.UTC(1904, 0, 1);
    }
    if (isSheet && (cells += areaOf(xml)) > MAX_CELLS) {
      throw new TableError(
        "its sheets reach over more than the limit of 20 million cells, so clear stray cells, or " +
          "save one as CSV",
      );
    }
    (isSheet ? sheets : common).push([entry.name, xml]);
  }
  // The shared strings are read again with each slice, which must not outweigh it.
  const size = common.reduce((sum, [, xml]) => sum + xml.length, SLICE);
  function* workbooks() {
    const slicers = sheets.map(([, xml]) => slicesOf(xml, size));
    while (true) {
      const slices = slicers.map((slicer) => slicer.next().value);
      if (slices.every((slice) => slice === undefined)) return;
      yield store([
        ...common,
        ...slices.map((slice = "<worksheet><sheetData/></worksheet>", at): [string, Buffer] => [
          sheets[at][0],
          Buffer.from(slice, "latin1"),
        ]),
      ]);
    }
  }
  const xmlOf = (path: string) =>
    [...common, ...sheets].find(([name]) => name.endsWith(path))?.[1].toString() ?? "";
  return { epoch, workbooks: workbooks(), xmlOf };
}

/** Rows times columns, up to the last cells that hold anything. */
function areaOf(xml: Buffer): number {
  let [rows, columns] = [0, 1];
  for (let at = 0; at < xml.length; at += SLICE) {
    const piece = xml.toString("latin1", at, at + SLICE + 200);
    for (const [, letters, row] of piece.matchAll(/ r="([A-Z]{0,9})(\d+)"[^<>]{0,150}(?<!\/)>/g)) {
      [rows, columns] = [Math.max(rows, +row), Math.max(columns, columnOf(letters))];
    }
  }
  return rows * columns;
}

/** Whole sheets of XML, each with the next rows, numbered from 1. A character stands for a byte. */
function* slicesOf(xml: Buffer, size: number): Generator<string, undefined> {
  const opening = /<(\w+:)?sheetData>/.exec(xml.toString("latin1", 0, SLICE));
  const prefix = opening?.[1] ?? "";
  const [rowEnd, dataEnd] = [`</${prefix}row>`, xml.lastIndexOf(`</${prefix}sheetData>`)];
  if (opening === null || dataEnd < 0) return void (yield xml.toString("latin1"));
  const head = opening.input.slice(0, opening.index + opening[0].length);
  const bare = head.replace(/<(\w+:)?dimension [^<>]*\/>/, "");
  let [from, above] = [head.length, 0];
  do {
    const cut = xml.indexOf(rowEnd, from + size);
    const to = cut < 0 || cut > dataEnd ? dataEnd : cut + rowEnd.length;
    let last = above;
    const rows = xml.toString("latin1", from, to)
      .replace(
        /(<[\w:]+ (?:[^<>]{0,200} )??r="[A-Z]*)(\d+)/g,
        (_, start, row) => start + ((last = +row) - above),
      )
      // As text: a date in ISO form would be read in the machine's zone, and an error as empty.
      .replace(/ t="[de]"(?=[^<>]{0,200}>)/g, ' t="str"')
      // So would a formula that was never worked out, as a program writes one.
      .replace(
        /(<c r="\w+"(?: s="\d+")?)(?: t="n")? ?><f>([^<]*)<\/f>(?:<v ?\/>|<v><\/v>)?(?=<\/c>)/g,
        '$1 t="str"><v>=$2</v>',
      );
    yield `${bare}${rows}</${prefix}sheetData></${prefix}worksheet>`;
    [from, above] = [to, last];
  } while (from < dataEnd);
}
