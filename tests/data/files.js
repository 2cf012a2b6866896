import { Buffer } from "node:buffer";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";

/** What `read` gives for a file of this text or these bytes, and its notices. " / " ends a line. */
export async function fromFile(content, read) {
  const folder = mkdtempSync(join(tmpdir(), "tickless-"));
  const [warn, notices] = [console.warn, []];
  console.warn = (notice) => notices.push(notice);
  try {
    const data = typeof content === "string" ? content.replaceAll(" / ", "\n") : content;
    writeFileSync(join(folder, "table"), data);
    return { result: await read(join(folder, "table")), notices };
  } finally {
    console.warn = warn;
    rmSync(folder, { recursive: true });
  }
}

/** Cells as Excel holds them: a count of days, in a format for dates or for elapsed time. */
export const dateCell = (days) => ({ xml: `s="1"><v>${days}</v>` });
export const timeCell = (days) => ({ xml: `s="2"><v>${days}</v>` });

const STYLES = '<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs>';

/** An xlsx file with these sheets, by name. A sheet is rows of cells, or the XML of its rows. */
export function workbook(sheets, options = {}) {
  const { columns = "", properties = "", merges = {}, states = {}, strings = "", styles = STYLES } =
    options;
  const cellXml = (cell) =>
    cell.xml ??
      (typeof cell === "number" ? `><v>${cell}</v>` : `t="inlineStr"><is><t>${cell}</t></is>`);
  const rowXml = (cells, row) =>
    `<row r="${row + 1}">${
      cells.map((cell, at) =>
        cell === null ? "" : `<c r="${"ABCDEFGH"[at]}${row + 1}" ${cellXml(cell)}</c>`
      ).join("")
    }</row>`;
  const mergeXml = (ranges) =>
    `<mergeCells>${ranges.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells>`;
  const each = (xml) => Object.keys(sheets).map(xml).join("");
  const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  return zip({
    "xl/workbook.xml": `<workbook xmlns:r="${relation}"><workbookPr ${properties}/><sheets>${
      each((name, at) =>
        `<sheet name="${name}" state="${states[name] ?? "visible"}" r:id="r${at}"/>`
      )
    }</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${
      each((_, at) =>
        `<Relationship Id="r${at}" Type="${relation}/worksheet" Target="worksheets/sheet${at}.xml"/>`
      )
    }</Relationships>`,
    "xl/styles.xml": `<styleSheet>${styles}</styleSheet>`,
    "xl/sharedStrings.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      Object.entries(sheets).map(([name, rows], at) => [
        `xl/worksheets/sheet${at}.xml`,
        `<worksheet>${columns}<sheetData>${
          typeof rows === "string" ? rows : rows.map(rowXml).join("")
        }</sheetData>${merges[name] ? mergeXml(merges[name]) : ""}</worksheet>`,
      ]),
    ),
  }, options);
}

function zip(files, { declaredSize, encode = String }) {
  const record = (length, fields, name = "") => {
    const bytes = Buffer.alloc(length);
    for (const [at, value] of Object.entries(fields)) bytes.writeUInt32LE(value, +at);
    return Buffer.concat([bytes, Buffer.from(name)]);
  };
  const [body, directory] = [[], []];
  for (const [name, xml] of Object.entries(files)) {
    const text = encode(xml);
    const packed = deflateRawSync(text);
    const size = name.includes("sheets/") && declaredSize || Buffer.byteLength(text);
    const offset = Buffer.concat(body).length;
    directory.push(
      record(
        46,
        { 0: 0x02014b50, 10: 8, 20: packed.length, 24: size, 28: name.length, 42: offset },
        name,
      ),
    );
    body.push(
      record(30, { 0: 0x04034b50, 8: 8, 18: packed.length, 22: size, 26: name.length }, name),
      packed,
    );
  }
  const [start, size] = [body, directory].map((parts) => Buffer.concat(parts).length);
  const end = record(22, { 0: 0x06054b50, 8: directory.length * 0x10001, 12: size, 16: start });
  return Buffer.concat([...body, ...directory, end]);
}
