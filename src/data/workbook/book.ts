// What the sheets of a workbook share: their names, its strings, and which styles show dates.
import { TableError } from "../table/columns.ts";
import { type Attributes, checkLength, isTrue, scan } from "./xml.ts";
import { DAMAGED, type ZipEntry } from "./zip.ts";

export interface Sheet {
  name: string;
  isHidden: boolean;
  /** A chart has none. */
  part?: ZipEntry;
}

export interface Workbook {
  sheets: Sheet[];
  strings: string[];
  /** By the number of a style. */
  showsDate: boolean[];
  /** The date of the number 0. */
  epoch: number;
}

/** Each is far more than a spreadsheet can make within the limit on size. */
const [MOST_STRINGS, MOST_STYLES, MOST_SHEETS] = [6_000_000, 1_000_000, 20_000];

export function readWorkbook(entries: ZipEntry[], xmlOf: (part: ZipEntry) => string): Workbook {
  const parts = new Map(entries.map((entry) => [pathOf(`/${entry.name}`), entry]));
  const xmlAt = (path: string) => parts.has(path) ? xmlOf(parts.get(path)!) : "";
  const eachTag = (
    path: string,
    wanted: RegExp,
    visit: (tag: Attributes, name: string) => void,
  ) => {
    let count = 0;
    scan(xmlAt(path), {
      open(name, tag) {
        if (wanted.test(name)) checkCount(++count, MOST_SHEETS), visit(tag, name);
      },
    });
  };

  const [byId, byType] = [new Map<unknown, string>(), new Map<unknown, string>()];
  eachTag("/xl/_rels/workbook.xml.rels", /^Relationship$/, (tag) => {
    const [path, type] = [pathOf(tag.get("Target") ?? ""), tag.get("Type")?.split("/").at(-1)];
    byId.set(tag.get("Id"), type === "worksheet" ? path : "");
    byType.set(type, path);
  });
  const sheets: Sheet[] = [];
  let epoch = Date.UTC(1899, 11, 30);
  eachTag("/xl/workbook.xml", /^(sheet|workbookPr)$/, (tag, name) => {
    if (isTrue(tag.get("date1904"))) epoch = Date.UTC(1904, 0, 1);
    if (name !== "sheet") return;
    const path = byId.get(tag.get("id"));
    if (path !== "" && !parts.has(path!)) throw new TableError(DAMAGED);
    const isHidden = /hidden/i.test(tag.get("state") ?? "");
    sheets.push({ name: tag.get("name") ?? "", isHidden, part: parts.get(path!) });
  });
  return {
    sheets,
    epoch,
    strings: readStrings(xmlAt(byType.get("sharedStrings") ?? "/xl/sharedstrings.xml")),
    showsDate: readStyles(xmlAt(byType.get("styles") ?? "/xl/styles.xml")),
  };
}

/** Case does not count in the name of a part. */
function pathOf(target: string): string {
  const path = target.toLowerCase().replaceAll("\\", "/").replace(/^\/+/, "/");
  return path.startsWith("/") ? path : `/xl/${path.replace(/^(\.\/|\.\.\/xl\/)/, "")}`;
}

function checkCount(count: number, most: number): void {
  if (count > most) throw new TableError(DAMAGED);
}

/** Joins the runs of a cell's text, without the readings that Japanese sets above them. */
export class RichText {
  #text = "";
  #isReading = false;

  /** Whether the element holds a run. */
  open(name: string): boolean {
    if (name === "rPh") this.#isReading = true;
    return name === "t" && !this.#isReading;
  }

  close(name: string, text: string): void {
    if (name === "rPh") this.#isReading = false;
    else if (name === "t") this.#text = checkLength(this.#text + text);
  }

  take(): string {
    const text = this.#text;
    this.#text = "";
    return text;
  }
}

function readStrings(xml: string): string[] {
  const strings: string[] = [];
  const runs = new RichText();
  scan(xml, {
    open: (name) => runs.open(name),
    close(name, text) {
      if (name === "si") checkCount(strings.push(runs.take()), MOST_STRINGS);
      else runs.close(name, text);
    },
  });
  return strings;
}

function readStyles(xml: string): boolean[] {
  const ownFormats = new Map<number, boolean>();
  const formats: number[] = [];
  let list = "";
  scan(xml, {
    open(name, tag) {
      const id = Number(tag.get("numFmtId"));
      if (name === "numFmts" || name === "cellXfs") list = name;
      else if (name === "xf" && list === "cellXfs") formats.push(id);
      else if (name === "numFmt" && list === "numFmts" && tag.has("formatCode")) {
        ownFormats.set(id, isDateFormat(tag.get("formatCode")!));
      }
      checkCount(formats.length + ownFormats.size, MOST_STYLES);
    },
    close: (name) => void (name === list && (list = "")),
  });
  // A file's own format can have any id, even that of a built-in one, as Apple Numbers saves.
  return formats.map((id) =>
    ownFormats.get(id) ??
      [[14, 22], [27, 36], [45, 47], [50, 58], [71, 81]].some(([a, b]) => id >= a && id <= b)
  );
}

/** Whether a number format has a part of a date or a time, and no place for a number's digits. */
function isDateFormat(code: string): boolean {
  const bare = code.slice(0, 256).toLowerCase()
    .replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard|boolean/g, "")
    .replace(/(?<=[dhms]\]?)[.,]0+/g, "");
  return bare.split(";").some((part) => /[ymdhse]|aaa/.test(part) && !/[0#?@]/.test(part));
}
