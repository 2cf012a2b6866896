import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import fc from "fast-check";
import { parseTable, readTable } from "@tickless/sim/experiment";

const columns = { name: "text", arrivalRate: "number", from: "hours" };
const CLEAN = "name,arrivalRate,from\nCafé – 1,1.5,8:30\nB,1250.125,17\n";
const ROWS = [
  { name: "Café – 1", arrivalRate: 1.5, from: 8.5 },
  { name: "B", arrivalRate: 1250.125, from: 17 },
];
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAVED = {
  "as it is": CLEAN,
  "with a byte-order mark": Buffer.from(`\ufeff${CLEAN}`),
  "in UTF-16": utf16(`\ufeff${CLEAN}`),
  "in UTF-16, big-endian": utf16(`\ufeff${CLEAN}`).swap16(),
  "in UTF-16 with no mark": utf16(CLEAN),
  "in Windows-1252": Buffer.from(CLEAN.replace("–", "\x96"), "latin1"),
  "with semicolons and decimal commas":
    "name;arrivalRate;from\r\nCafé – 1;1,5;08:30:00\r\nB;1.250,125;17\r\n",
  "with a comment": `${CLEAN}# checked, 2026\n`,
  "with a declared separator": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
  "with tabs and old line ends": CLEAN.replaceAll(",", "\t").replaceAll("\n", "\r"),
  "under a title, with empty rows": `Name\nRates; 2026,,\n\n${CLEAN.replaceAll("\n", ",,\n,,\n")}`,
  "with loose headers and cells":
    ' FROM , Arrival Rate,note, Name\n8:30 AM, 1.5,, "Café – 1"\n5:00 pm,"1,250.125",x,B',
};
for (const [how, data] of Object.entries(SAVED)) {
  test(`a table reads the same ${how}`, () =>
    assert.deepEqual(parseTable(data, { columns }), ROWS));
}

test("a table of one column may have decimal commas", () => {
  const read = (text, decimal) =>
    parseTable(text, { columns: { x: "number" }, decimal }).map(({ x }) => x);
  assert.deepEqual(read("x\n1,5\n1,250\n−2\n1 000"), [1.5, 1.25, -2, 1000]);
  assert.deepEqual(read("x\n1.250\n1e3\nInfinity"), [1.25, 1000, Infinity]);
  assert.deepEqual([read("x\n1,250", ","), read("x\n1,250", "."), read("x;y\n1,250;0")], [[1.25], [
    1250,
  ], [1.25]]);
});

test("another encoding can be named", () => {
  const data = Buffer.from("x\n\xc4\xe0", "latin1");
  assert.deepEqual(parseTable(data, { columns: { x: "text" }, encoding: "windows-1251" }), [{
    x: "Да",
  }]);
});

test("optional columns and cells, booleans and minutes", () => {
  const columns = { on: "boolean", at: "minutes?", absent: "text?" };
  assert.deepEqual(parseTable("on,at\nYes,1:30:30\n0", { columns }), [
    { on: true, at: 90.5, absent: undefined },
    { on: false, at: undefined, absent: undefined },
  ]);
  assert.deepEqual(parseTable("a,A\n1,2", { columns: { A: "number", a: "number" } }), [{
    A: 2,
    a: 1,
  }]);
});

test("what is wrong or ambiguous is named by row, column and cause", () => {
  const options = { columns: { a: "number", b: "boolean?" }, strict: true };
  for (
    const [data, message] of [
      ["a;b\n\n1.250;1", /row 3, column "a" is "1.250"; it could be 1250 or 1.25/],
      ["a\n1,250", /row 2, column "a" is "1,250"; it could be 1250 or 1.25/],
      ["a;b\n1,5\n2.5", /row 3, column "a" is "2.5"; the decimal mark elsewhere is ","/],
      ["a,b\n0x10", /row 2, column "a" is "0x10"; expected a number/],
      ["a,b\n,1", /row 2, column "a" is empty/],
      ["a,b\n1,maybe", /row 2, column "b" is "maybe"; expected true or false/],
      ["a,b\n1,5,1", /row 2 has more cells than the header's 2/],
      ['a,b\n1,1\n"2,1', /row 3 has an unmatched quote/],
      ["a,b,A\n1", /the column "a" twice/],
      ["b,c\n1", /no column "a", only b, c/],
      ["a,c\n1", /the column "c" is unknown, expected any of a, b/],
      ["1,2", /it has no header/],
      [" \n", /it is empty/],
      [Uint8Array.of(0x50, 0x4b, 3, 4), /it is a workbook/],
      [new Uint8Array(9), /it is not text/],
      [new Uint8Array(2 ** 28 + 1), /limit of 256 MiB/],
      [Buffer.from("a\n\xc2\xe0\xe7\xe8", "latin1"), /line 2 is neither UTF-8 nor Windows-1252/],
      [Buffer.from("a\n\xc3\xa9 \xe9", "latin1"), /line 2 is neither/],
      [Buffer.from("a,b\n1,yes\0"), /it is not text/],
      [5, /data is 5/],
    ]
  ) assert.throws(() => parseTable(data, options), message);
  assert.throws(() => parseTable("a", { columns: { a: "float" } }), /a ColumnType/);
});

test("readTable names the file that it cannot read", async () => {
  await assert.rejects(
    readTable("no such.csv", { columns }),
    /"no such.csv": there is no such file/,
  );
  await assert.rejects(readTable(new URL(import.meta.url), { columns }), /table.test.js": /);
});

test("fuzz: any damage gives rows of the right types, or a clear error", () => {
  const pieces = fc.constantFrom(
    ...',;\t\n\r" .:-e1\0\x1b\xff\ufeff',
    "name",
    "from",
    "1,234",
    "sep=;\n",
  );
  const edits = fc.array(fc.tuple(fc.nat(60), fc.nat(4), pieces), { maxLength: 6 });
  fc.assert(
    fc.property(edits, fc.constantFrom("utf8", "latin1", "utf16le"), (edits, encoding) => {
      const text = edits.reduce(
        (s, [at, cut, piece]) => s.slice(0, at) + piece + s.slice(at + cut),
        CLEAN,
      );
      let rows;
      try {
        rows = parseTable(Buffer.from(text, encoding), { columns });
      } catch (error) {
        return assert.match(error.message, /^Cannot read table: \P{Cc}+$/u);
      }
      for (const row of rows) assert.ok(row.name && Number.isFinite(row.arrivalRate + row.from));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test("fuzz: numbers survive any separator and decimal mark", () => {
  const numbers = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0));
  const dialects = fc.constantFrom([",", "."], [";", ","], [";", "."], ["\t", ","]);
  fc.assert(
    fc.property(numbers, dialects, (values, [separator, mark]) => {
      const lines = [0.5, ...values].map((x) => `${String(x).replace(".", mark)}${separator}z`);
      const rows = parseTable([`x${separator}y`, ...lines].join("\n"), {
        columns: { x: "number" },
      });
      assert.deepEqual(rows.map(({ x }) => x), [0.5, ...values]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
