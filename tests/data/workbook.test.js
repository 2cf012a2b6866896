import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { readRota, readTable } from "@tickless/sim/data";
import { slow } from "../slow.js";
import { dateCell, fromFile, timeCell, workbook } from "./files.js";

async function read(content, type, options) {
  const { result, notices } = await fromFile(
    content,
    (file) => readTable(file, { columns: { x: type }, ...options }),
  );
  return [result.map(({ x }) => x), notices.join("\n").replace(/^In "[^"]*": /gm, "")];
}

const HEADER = '<row><c t="inlineStr"><is><t>x</t></is></c></row>';

test("a number is a time if its format shows one, whatever the format's id", async () => {
  const withFormat = (id, code) =>
    workbook({ Log: [["x"], [{ xml: 's="1"><v>0.375</v>' }]] }, {
      styles: `<numFmts><numFmt numFmtId="${id}" formatCode='${code}'/></numFmts>` +
        '<cellStyleXfs><xf numFmtId="22"/><xf numFmtId="22"/></cellStyleXfs>' +
        `<cellXfs><xf numFmtId="0"/><xf numFmtId="${id}"/></cellXfs>` +
        `<dxfs><dxf><numFmt numFmtId="${id}" formatCode="0.0"/></dxf></dxfs>`,
    });
  const times = ["hh:mm", "hhmm", "HHMMSS", "[h]:mm", "[$-409]h:mm\\ AM/PM;@", 'h"h"mm', "mm:ss.0"];
  const numbers = ["General", "0.00", '0.0 "hours"', "0\\ \\h", "[Red]0.0", "0.0E+00", "#_h", "@"];
  for (const id of [59, 20, 164]) {
    for (const code of times) {
      assert.deepEqual(await read(withFormat(id, code), "hours"), [[9], ""]);
    }
    for (const code of numbers) {
      assert.deepEqual(await read(withFormat(id, code), "number"), [[0.375], ""], code);
    }
  }
});

test("a count of days that has lost its format gets a notice, or is refused", async () => {
  for (const table of ["x / 0.333333 / 0.6875", "x / 46460.25 / 46461.5"]) {
    for (const type of ["hours", "minutes"]) {
      assert.match((await read(table, type))[1], /^row 2.*may count days.*"x \(days\)"/);
    }
  }
  assert.deepEqual(await read("x (days) / 0.375", "hours"), [[9], ""]);
  for (const table of ["x / 0.25 / 0.5", "x / 0.333333 / 2", "x / 0.123456", "x (h) / 0.6875"]) {
    assert.equal((await read(table, "hours"))[1], "", table);
  }
  const plan = (file) => readTable(file, { columns: { from: "hours" } });
  assert.match((await fromFile("from / 0 / 0.25 / 0.75", plan)).notices[0], /may count days/);
  await assert.rejects(read("x / 46460.25", "datetime"), /format the column as dates/);
  const rota = workbook({ Rota: [["Start", "End", "Staff"], [1 / 3, 2 / 3, 3]] });
  await assert.rejects(fromFile(rota, readRota), /fraction of a day/);
});

test("visible sheets come first, and hidden rows are counted", async () => {
  const [Old, New] = [[["x"], [1]], [["x"], [2]]];
  for (const state of ["hidden", "veryHidden"]) {
    const states = { Old: state };
    assert.deepEqual(await read(workbook({ Old, New }, { states }), "number"), [[2], ""]);
    assert.deepEqual(await read(workbook({ Old, New }, { states }), "number", { sheet: 1 }), [
      [1],
      "",
    ]);
    const [values, notice] = await read(
      workbook({ Old, Cover: [["Ward 4"]] }, { states }),
      "number",
    );
    assert.deepEqual(values, [1]);
    assert.match(notice, /"Old" is read, though it is hidden/);
  }
  const rows = ['hidden="1"', 'hidden="0"', "hidden='true'"].map((state, at) =>
    `<row ${state}><c><v>${at}</v></c></row>`
  );
  const [values, notice] = await read(
    workbook({ Log: `${HEADER}${rows.join("")}<row hidden="1"/>` }),
    "number",
  );
  assert.deepEqual(values, [0, 1, 2]);
  assert.match(notice, /^2 hidden rows are read as data \(rows 2, 4\).*\(in the sheet "Log"\)$/);
});

test("a sheet of figures that is passed over is named, and so is one that is refused", async () => {
  const Spare = [["Shift", "Staff"], ["8-16", 0]];
  const Rota = [["Shift", "Doctors", "Nurses"], ["8-16", 1, 3]];
  const { notices } = await fromFile(workbook({ Rota, Spare }), readRota);
  assert.match(notices.join(), /"Spare" is read, as "Rota" cannot be \(its values could be any/);
  await assert.rejects(
    read(workbook({ Cover: [["Ward 4"]], Log: [["x"], ["ten"]] }), "number"),
    /row 2.*\(in the sheet "Log"\)/,
  );
});

test("what stands beside a table is no part of it", async () => {
  const jobs = [10, 20, 30, 40, 50].map((minutes, at) => [at + 1, minutes]);
  for (const at of [0, 4, 5]) {
    for (const aside of [[null, "Average", 30], [null, "Total", 150], [null, "checked"]]) {
      const rows = [["job", "x"], ...jobs, [null, null]];
      rows[at + 1] = [...rows[at + 1], ...aside];
      for (const table of [workbook({ Log: rows }), rows.join(" / ")]) {
        assert.deepEqual(await read(table, "number"), [[10, 20, 30, 40, 50], ""]);
      }
    }
  }
  const narrow = workbook({ Log: [["x"], [1, "Mean", 1.5], [2, "checked"]] });
  assert.deepEqual(await read(narrow, "number"), [[1, 2], ""]);
  const rota = workbook({
    Rota: [["Start", "End", "Staff"], [timeCell(17 / 24), timeCell(25 / 24), 3, null, "Mean", 3]],
  });
  assert.deepEqual(await fromFile(rota, readRota), {
    result: [{ from: "17:00", to: "01:00", value: 3 }],
    notices: [],
  });
  await assert.rejects(fromFile("Shift,Staff / 00:30-25:00,3", readRota), /lasts over a day/);
});

test("any legal spelling of the XML reads the same", async () => {
  const strings = "<si><t>x</t></si><si><r><t>Caf&#233; </t></r><r><t>&amp; 東</t></r>" +
    "<rPh><t>ひがし</t></rPh></si><si><t>a_x000D_\nb_x005F_x0041_</t></si>";
  const rows = `<!-- <row> --><x:row r='1'><x:c t = 's'\n r='A1' ><x:v>0</x:v></x:c></x:row >
    <row><c t="s" note="a > b"><v>1</v></c><c/></row><?skip <c> ?>
    <row r="7"><c t="str"><f>A1</f><v><![CDATA[<"1">]]>&lt;</v></c></row>
    <row><c t="s"><v>2</v></c></row><row><c t="b"><v>1</v></c></row>`;
  for (const encode of [String, (xml) => Buffer.from(`\ufeff${xml}`, "utf16le")]) {
    assert.deepEqual(await read(workbook({ Log: rows }, { strings, encode }), "text"), [
      ["Café & 東", '<"1"><', "a\nb_x0041_", "true"],
      "",
    ]);
  }
  const cut = workbook({ Log: [["x"], [1], [2]] }, {
    encode: (xml) => xml.replace(/<row r="3".*/, ""),
  });
  await assert.rejects(read(cut, "number"), /damaged/);
});

test("a far row or cell is refused at once, however it is written", async () => {
  for (
    const rows of [
      '<row r="2000000000"/>',
      "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>",
      `<row><c s="0" pad="${" ".repeat(500)}" r = "&#88;FD1048576"><v>1</v></c></row>`,
      '<row><c r="XFD2"><v>1</v></c></row><row r="1e6"><c><v>1</v></c></row>',
      `<row>${"<c/>".repeat(20_000)}<c><v>1</v></c></row>`,
    ]
  ) await assert.rejects(read(workbook({ Log: HEADER + rows }), "number"), /20 million cells/);
  const formatted =
    `${HEADER}<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576" s="1"/></row>`;
  assert.deepEqual(await read(workbook({ Log: formatted }), "number"), [[1], ""]);
});

slow("fuzz: a damaged or swollen workbook is read or refused within 128 MB", () => {
  const program = fileURLToPath(new URL("./workbook_fuzz.js", import.meta.url));
  const cap = "--max-old-space-size=128";
  const flags = "Deno" in globalThis ? ["run", "-A", `--v8-flags=${cap}`] : [cap];
  const { status, stderr } = spawnSync(process.execPath, [...flags, program], { encoding: "utf8" });
  assert.equal(status, 0, stderr);
});

test("a hidden column gets a notice if it is read", async () => {
  const hiding = (at, Rota) =>
    workbook({ Rota }, { columns: `<cols><col min="${at}" max="${at}" hidden="1"/></cols>` });
  const rows = [["Ward", "Pay", "Shift", "x"], ["A", 9, "8-16", 3]];
  assert.match((await read(hiding(4, rows), "number"))[1], /^1 hidden column .*\(column D\)/);
  assert.deepEqual(await read(hiding(2, rows), "number"), [[3], ""]);
  const counts = [];
  for (const at of [1, 2, 3, 4]) {
    const chosen = (file) => readRota(file, { where: { Ward: "A" } });
    counts.push((await fromFile(hiding(at, rows), chosen)).notices.length);
  }
  assert.deepEqual(counts, [1, 0, 1, 1]);
});

test("a column of which only some dates were converted gets a notice", async () => {
  const noticeOf = async (...Log) => (await read(workbook({ Log }), "datetime"))[1];
  const [cell, text] = [[dateCell(46_000)], ["13/01/2027 09:00"]];
  assert.match(await noticeOf(["x"], cell, text), /^column A mixes .*"13.01.2027 09:00" in row 3/);
  assert.equal(await noticeOf(text, ["x"], cell, cell), "");
  assert.equal(await noticeOf(cell, ["x"], text, text), "");
});

test("a sheet of notes is passed over in silence, though it has a date", async () => {
  const Notes = [["Kept by Sue"], ["Updated", dateCell(46_000)], ["1. Fill in each week"]];
  assert.deepEqual(await read(workbook({ Notes, Log: [["x"], [2]] }), "number"), [[2], ""]);
});
