import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import fc from "fast-check";
import { slow } from "../slow.js";
import { assertReads, assertRefuses, read } from "./reading.js";

test("a column that is not read can show the decimal mark", () => {
  assertReads("x\ty / 1.250\t0,5", "number", [1250]);
  assertReads("x|y / 1,250|0.5", "number", [1250]);
  assertReads("x;y / 1.250;12,5%", "number", [1250]);
  assertReads("x;y / 1.250;0.5", "number", [1.25], /taken to be "\.", as in the column "y"/);
  assertRefuses("x\ty\tz / 1.250\t0,5\t0.5", "number", /it could be 1250 or 1.25/);
  assert.deepEqual(read("x\ty / 1.250\t0,5", { x: "number" }, { decimal: "." }).rows, [{
    x: 1.25,
  }]);
});

test("it does not overrule the separator", () => {
  assertReads('beds,x / "1,2",1.250 / "3,4",2.375', "number", [1.25, 2.375], /unlike in .*"beds"/);
  assertReads("room;x / 2.1;1,250", "number", [1.25], /taken to be ",", unlike in/);
});

test("an option of the wrong kind gets a warning", () => {
  const warnings = (options) => read("x / 1", { x: "number" }, options).notices.join();
  assert.match(warnings({ strict: "false" }), /"strict" is "false", which is read as true/);
  assert.match(warnings({ decimal: "point" }), /"decimal" is "point", which is read as ","/);
  assert.equal(warnings({ strict: false, decimal: "." }), "");
});

test("text, labels and the column's own mark outweigh it", () => {
  assertReads("x\ty / 1.250\t1,2 / 2.500\t1,2,3", "number", [1.25, 2.5]);
  assertReads("x;version / 1,250;2.1", "number", [1.25]);
  assertReads("x\ty / 1.250\t0,5 / 2.5\t1", "number", [1.25, 2.5]);
});

test("missing values, infinities and percentages", () => {
  for (const type of ["number?", "hours?", "boolean?"]) {
    assertReads("x / NA / n/a / #N/A / - / – / NULL / NaN", type, Array(7).fill(undefined));
  }
  assertReads("x / NA / -", "text?", ["NA", "-"]);
  assertRefuses("x / NA", "number", /is "NA"; expected a value/);
  assertRefuses("x / #DIV/0!", "number?", /expected a number/);
  assertReads("x / inf / +Inf / -inf / ∞", "number", [Infinity, Infinity, -Infinity, Infinity]);
  assertReads("x / 12% / 7 % / 1,1% / 0,5", "number", [0.12, 0.07, 0.011, 0.5]);
  assertRefuses("x / 12% / 15", "number", /is "15"; it may be a percentage, so write 15%/);
  assertRefuses("x (%) / 12", "number", /it may be a percentage/);
  assertReads("x (%) / 12%", "number", [0.12]);
});

test("a heading may carry a unit, but an exact one comes first", () => {
  for (const heading of ["X (min)", "x [days]", "x_min", "X in minutes", "**X**", "x:", "# x"]) {
    assertReads(`id,${heading} / a,5`, "number", [5]);
  }
  assertReads("x (old),x / 1,2", "number", [2]);
  assertReads("X (min), 2026 / x / 2", "number", [2]);
  assertRefuses("x (min),x (h) / 60,1", "number", /could be any of x \(min\), x \(h\)/);
  assertRefuses("x_min,x_max / 1,2", "number", /no column "x", only x_min, x_max/);
});

test("one column needs no header", () => {
  assertReads("3 / 4.5 /  / 6", "number", [3, 4.5, 6]);
  assertReads("3,5 / 4", "number", [3.5, 4]);
  assertReads("8:30 / 9 AM", "hours", [8.5, 9]);
  assertRefuses("3 / four", "number", /row 2, column "x" is "four"/);
  assertRefuses("1,5 / 2,5", "number", /it has no header/);
  assertRefuses("1;5 / 2;5", "number", /it has no header/);
  assertRefuses("3 / 4", { x: "number", y: "number" }, /it has no header/);
});

test("a column may be asked for by its number, unless that is a heading", () => {
  const third = (table) => read(table, { 3: "number" }).rows.map((row) => row[3]);
  assert.deepEqual(third("a,7,12 / b,3,9 / c,1,3"), [12, 9, 3]);
  assert.deepEqual(third("2027-03-14;3;1,5 / 2027-03-15;4;2"), [1.5, 2]);
  assert.deepEqual(third("Ward 4 / id,ward,stay / a,3,12 / b,3,9"), [12, 9]);
  assert.deepEqual(third("ward,1,2,3 / a,10,20,30"), [30]);
  assert.match(read("1,2,3 / 4,5,6", { 3: "number" }).notices[0], /row 1 is read as the header/);
  assertRefuses("a,1 / b,2", { 3: "number" }, /it has no header/);
});

test("a wrong header is told what is wrong with it", () => {
  const both = { x: "number", y: "number" };
  assertRefuses("Ward 4 / id;los / 1;2,5", "number", /the header has no column "x", only id, los/);
  assertRefuses("los / 1 / 2", "number", /no column "x", only los/);
  assertRefuses("a,b / 1,2", "number?", /none of the columns x, only a, b/);
  assertRefuses("x,y / min,(each) / 1,2", both, /row 2.*units go in the header/);
  assertRefuses("x y / 1 2", both, /is one cell, so separate the columns/);
  assertRefuses("x,1,2 / y,3,4", both, /laid out in columns, with x, y down the side/);
});

const bytes = (text) => Buffer.from(text, "latin1");

test("short text in another code page is refused where it would be used", () => {
  // Łódź, Wrocław, Gdańsk, Poznań, Plzeň, Dvořák, Čech, Győr, Iași and Petrović in Windows-1250,
  // and Да in Windows-1251.
  for (
    const name of "£ód\x9f Wroc³aw Gdañsk Poznañ Plzeò Dvoøák Èech Gyõr Iaºi Petroviæ Äà".split(" ")
  ) {
    const data = bytes(`x,n\n${name},1`);
    assertRefuses(data, "text", /row 2, column "x".*neither UTF-8 nor Windows-1252.*encoding/);
    assert.deepEqual(read(data, { n: "number" }).rows, [{ n: 1 }]);
  }
  const data = bytes("ilo\x9cæ,n\n1,2");
  assertRefuses(data, { ilość: "number?", n: "number" }, /heading "ilość" is neither/);
  assert.deepEqual(read(data, { ilość: "number" }, { encoding: "windows-1250" }).rows, [{
    ilość: 1,
  }]);
});

test("Western text is not taken for another code page", () => {
  const words = "Café Müller España Tromsø Næstved Genève città così São Simões Jõgeva 5m³ £5k " +
    "1º Nº3 ¿Qué? où à crêpe Þór Straße Åre Forlì Ñuñoa Niccolò português Sønderjylland";
  assertReads(bytes(`x\n${words.replaceAll(" ", "\n")}`), "text", words.split(" "));
});

slow("rows and cells have limits, which bound the memory", () => {
  assertRefuses(`x\n${"1\n".repeat(6_000_001)}`, "number", /limit of 6 million rows/);
  assertRefuses(`x,y\n1${",".repeat(1e6)}`, "number", /line 2 .* limit of a million cells/);
});

test("line ends are the same throughout a long file", () => {
  for (const end of ["\r\n", "\r", "\r\r\n"]) {
    const table = `x${end}${`12${end}1${end}`.repeat(30_000)}?!`;
    assertRefuses(table, "number", /row 60002,/);
  }
});

slow("fuzz: any cells give rows of the right types, or a clear error", () => {
  const cell = fc.constantFrom(
    ..."1|2|3|0830|08.30|8:30|59:10|1:02:10|8 AM|1.250|0,5|12%|NA|-|inf|Total|Mean|```|---|\x1b"
      .split("|"),
    ...["", "Source: a", "some long words", "x", "to"],
  );
  const heading = fc.constantFrom("x", "x (min)", "x (mm:ss)", "x (%)", "x (\x1b)", "3");
  const types = fc.constantFrom("number", "hours", "minutes", "boolean", "text");
  const lines = fc.array(fc.array(cell, { maxLength: 3 }), { maxLength: 5 });
  fc.assert(
    fc.property(heading, types, lines, (heading, type, lines) => {
      const table = [[heading, "y", "z"], ...lines].map((cells) => cells.join("\t")).join("\n");
      let result;
      try {
        result = read(table, { x: type });
      } catch (error) {
        return assert.match(error.message, /^Cannot read table: \P{Cc}+$/u);
      }
      const expected = { text: "string", boolean: "boolean" }[type] ?? "number";
      for (const { x } of result.rows) assert.deepEqual([typeof x, x === x], [expected, true]);
      for (const notice of result.notices) assert.match(notice, /^In table: \P{Cc}+$/u);
    }),
    { seed: 1, numRuns: 4000 },
  );
});
