import assert from "node:assert/strict";
import { test } from "node:test";
import { parseTable, readTable } from "@tickless/sim/data";
import { slow } from "../slow.js";
import { dateCell, fromFile, timeCell, workbook } from "./files.js";
import { assertReads, assertRefuses, read } from "./reading.js";

const quoted = (...cells) => `id,x / ${cells.map((cell) => `1,"${cell}"`).join(" / ")}`;

test("timestamps are read to ISO text, however logs write them", () => {
  for (
    const cell of [
      ...["2024-01-13 07:44:00", "2024-01-13T07:44", "2024/1/13 7:44", "20240113T074400"],
      ...[
        "13/1/2024 7:44",
        "1/13/2024 7:44 AM",
        "13.01.2024 07:44",
        "13-01-2024 07.44",
        "1/13/24 7:44",
      ],
      ...[
        "13 Jan 2024 07:44",
        "13-Jan-24 07:44",
        "Jan 13, 2024, 7:44\u202fAM",
        "13JAN2024:07:44:00",
      ],
      ...[
        "Saturday, January 13th, 2024 at 7:44 a.m.",
        "13. 1. 2024 7:44",
        "2024-01-13  07:44:00.000",
      ],
    ]
  ) assertReads(quoted(cell), "datetime", ["2024-01-13T07:44:00"]);
  for (
    const [cell, iso] of [
      ["2024-01-01T07:44Z", "2024-01-01T07:44:00Z"],
      ["2024-01-01 07:44:00 UTC", "2024-01-01T07:44:00Z"],
      ["2024-01-01 07:44:00.25-0330", "2024-01-01T07:44:00.250-03:30"],
      ["2024-01-01 07:44:00+01", "2024-01-01T07:44:00+01:00"],
      ["12/31/2024 12:05 AM", "2024-12-31T00:05:00"],
      ["12/31/2024 12:05 PM", "2024-12-31T12:05:00"],
      ["31/12/2024 24:00", "2025-01-01T00:00:00"],
      ["29 Feb 2024", "2024-02-29T00:00:00"],
    ]
  ) assertReads(quoted(cell), "datetime", [iso]);
  assertReads("2024-01-01 07:44 / 2024-01-02 07:44", "datetime", [
    "2024-01-01T07:44:00",
    "2024-01-02T07:44:00",
  ]);
  assertReads(quoted("NULL", ""), "datetime?", [undefined, undefined]);
});

test("any row or column may tell day from month, and otherwise an option must", () => {
  assertReads(quoted("1/2/2024", "13/2/2024"), "datetime", [
    "2024-02-01T00:00:00",
    "2024-02-13T00:00:00",
  ]);
  assertReads("x,y / 1/2/2024,1/14/2024", { x: "datetime", y: "datetime" }, [
    "2024-01-02T00:00:00",
  ]);
  assertReads(quoted("3/3/2024"), "datetime", ["2024-03-03T00:00:00"]);
  assertRefuses(
    quoted("1/1/2024", "1/2/2024 7:44"),
    "datetime",
    /row 3.*1 Feb 2024 or 2 Jan 2024.*dateOrder: "dmy" or "mdy"/,
  );
  assertRefuses(
    quoted("13/1/2024", "1/14/2024"),
    "datetime",
    /row 2.*day first.*row 3.*month first/,
  );
  assertRefuses(quoted("24/01/13", "24/01/14"), "datetime", /dateOrder: "dmy" or "ymd"/);
  for (
    const [dateOrder, date] of [["dmy", "2003-02-01"], ["mdy", "2003-01-02"], ["ymd", "2001-02-03"]]
  ) {
    assert.equal(
      read(quoted("01/02/03"), { x: "datetime" }, { dateOrder }).rows[0].x,
      `${date}T00:00:00`,
    );
  }
  assert.throws(
    () => read(quoted("13/1/2024"), { x: "datetime" }, { dateOrder: "mdy" }),
    /no such date in the order/,
  );
  for (
    const [cell, message] of [
      ["2023-02-29 10:00", /no such date/],
      ["2024-01-01 25:00", /expected a date and time/],
      ["2024-01-01 10:00 BST", /several zones/],
      ["45292.32", /format the column as dates/],
      ["07:44", /add its date/],
    ]
  ) assertRefuses(quoted(cell), "datetime", message);
});

test("durations are read to seconds, and one without a unit is refused", () => {
  const cells = [
    "1:30:00",
    "1h 30m",
    "1h30",
    "90 min",
    "1.5 hours",
    "PT1H30M",
    "0 days 01:30:00",
    "5400s",
    "1 hour and 30 minutes",
  ];
  assertReads(quoted(...cells), "duration", cells.map(() => 5400));
  assertReads(quoted("2.03:04:05", "51:04:05", "P2DT3H4M5S"), "duration", [183845, 183845, 183845]);
  assertReads("x (min) / 1.5 / 2", "duration", [90, 120]);
  assertReads("x (mm:ss) / 3:45", "duration", [225]);
  assertReads("x / 3:45", "duration", [13500], /read as hours.*mm:ss/);
  assertRefuses("x / 90", "duration", /unit is unclear/);
  assertRefuses("x / -0:10:00", "duration", /negative/);
  for (const cell of ["P1M", "3 months", "8 PM"]) {
    assertRefuses(quoted(cell), "duration", /expected a duration/);
  }
});

const COLUMNS = { at: "datetime", stay: "duration", n: "number" };
const HEADER = Object.keys(COLUMNS);

test("a workbook's dates, times and numbers are read, in either system of dates", async () => {
  const expected = [{ at: "2024-01-01T07:44:00", stay: 26.5 * 3600, n: 1.125 }];
  const rowWith = (date) => [date, timeCell(26.5 / 24), 1.125, "1,5"];
  for (
    const [date, properties] of [
      [dateCell(45292 + 464 / 1440), ""],
      [dateCell(43830 + 464 / 1440), 'date1904="true"'],
      [{ xml: 't="d"><v>2024-01-01T07:44:00</v>' }, ""],
    ]
  ) {
    const bytes = workbook({ Log: [["Ward 4"], [], [...HEADER, "note"], rowWith(date)] }, {
      properties,
    });
    assert.deepEqual(await parseTable(bytes, { columns: COLUMNS }), expected);
    assert.deepEqual(
      (await fromFile(bytes, (file) => readTable(file, { columns: COLUMNS }))).result,
      expected,
    );
  }
  const faulty = workbook({ Log: [[], ["n"], [{ xml: 't="e"><v>#DIV/0!</v>' }]] });
  await assert.rejects(
    parseTable(faulty, { columns: { n: "number?" } }),
    /row 3, column "n" is "#DIV\/0!"/,
  );
});

slow("a long sheet is read whole and in order, with its rows' numbers", async () => {
  const numbers = Array.from({ length: 60_000 }, (_, at) => at);
  const bytes = workbook({
    Short: [["m"], [1]],
    Long: [["n", "m"], ...numbers.map((n) => [n, n < 59_999 ? 1 : "é"])],
  });
  const columns = { n: "number", m: "text" };
  const rows = await parseTable(bytes, { columns });
  assert.deepEqual([rows.map(({ n }) => n), rows.at(-1).m], [numbers, "é"]);
  await assert.rejects(parseTable(bytes, { columns: { m: "number" }, sheet: 2 }), /row 60001,/);
});

test("the sheet is the one named, or else the first with the columns", async () => {
  const bytes = workbook({ Notes: [["Read me"]], May: [["n"], [5]], June: [["n"], [6]] });
  const reading = (sheet) =>
    fromFile(bytes, (file) => readTable(file, { columns: { n: "number" }, sheet }));
  for (const sheet of ["June", "june", 3]) {
    assert.deepEqual(await reading(sheet), { result: [{ n: 6 }], notices: [] });
  }
  const { result, notices } = await reading();
  assert.deepEqual(result, [{ n: 5 }]);
  assert.match(notices[0], /"May" is read, and not "June"/);
  await assert.rejects(reading("July"), /no sheet "July", only "Notes", "May", "June"/);
  assert.throws(() => parseTable("n\n1", { columns: { n: "number" }, sheet: 1 }), /no workbook/);
});

test("a workbook that is too large, lies about its size, or is cut short is refused", async () => {
  const sheets = { Log: " ".repeat(1e6) };
  for (
    const [bytes, message] of [
      [workbook(sheets, { declaredSize: 2 ** 30 }), /limit of 256 MiB/],
      [workbook(sheets, { declaredSize: 100 }), /past its stated size/],
      [
        workbook({ Log: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }),
        /20 million cells/,
      ],
      [workbook(sheets).subarray(0, 500), /damaged/],
    ]
  ) await assert.rejects(async () => await parseTable(bytes, { columns: COLUMNS }), message);
});

test("timestamps of databases and programs are read, and an hour never passes for a year", () => {
  for (
    const cell of [
      ...["20240113194400", "202401131944", "20240113 1944", "20240113 19:44:00"],
      ...["13-JAN-24 07.44.00.000000 PM", "Sat Jan 13 19:44:00 2024"],
      ...["19:44 13/01/2024", "7:44 PM, 1/13/2024", "[13/Jan/2024:19:44:00", "[2024-01-13 19:44]"],
    ]
  ) assertReads(quoted(cell), "datetime", ["2024-01-13T19:44:00"]);
  assertReads(
    quoted(
      "Sat Jan 13 2024 07:44:00 GMT+0100 (Central European Standard Time)",
      "Wed Jan  3 07:44:00 UTC 2024",
    ),
    "datetime",
    ["2024-01-13T07:44:00+01:00", "2024-01-03T07:44:00Z"],
  );
  for (const cell of ["Jan 13 07:14:00", "13 Jan 07:14:00", "1705131840000"]) {
    assertRefuses(quoted(cell), "datetime", /expected a date and time/);
  }
});
