import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { assertReads, assertRefuses, read } from "./reading.js";

const NAMED = { name: "text", x: "number?" };

test("totals, notes and markup below the data are left out with a notice", () => {
  for (
    const footer of [
      "Total,7",
      "**Grand total:**,7",
      "Summe,7 / Average,3.5 / Max,4",
      "Source: planning team",
      "Source: planning team, March 2026, p. 4",
      "Source: census, 2021",
      "Generated on 2026-03-01,",
      "(2 rows)",
      "```",
      "``` / Let me know, if you need more.",
      " / Total,7 / * figures are provisional",
      "name,x",
    ]
  ) {
    for (const columns of [NAMED, { x: "number" }, { x: "number?" }]) {
      assertReads(`name,x / a,3 / b,4 / ${footer}`, columns, [3, 4], /left out row [45] \("/);
    }
  }
  assertReads("x,y / 8:00,3 / 9:00,4 / Total,7", "hours", [8, 9], /left out row 4 \("Total"\)/);
  assertReads("id,x / 1,3 / 2,4 / Total,99", "number", [3, 4], /left out/);
  assertReads("x / 3 / 4 / Total: 7", "number", [3, 4], /left out/);
  assertReads("x,y / 3, / 4, / 7,Total", "number", [3, 4], /left out/);
  assertReads("k,x / a,11.3 / b,2.3 / c,3.3 / Total,17.0", "number", [11.3, 2.3, 3.3], /left out/);
  assertReads("k,x / a,1 / b,2 / c,7 / Min,1 / Mean,3.3", "number", [1, 2, 7], /row 5.*row 6/);
  assertReads("k,x / a,9:00 / b,20:00 / Total,29:00", "minutes", [540, 1200], /left out/);
});

test("a Markdown table, and two tables joined", () => {
  assertReads("| name | x | / |:--|--:| / | a | 3 |", NAMED, [3]);
  assertReads("name,x / a,3 / name,x / b,4", NAMED, [3, 4], /left out row 3/);
});

test("data that only has the words of a footer is kept", () => {
  for (const columns of [NAMED, { x: "number" }]) {
    for (
      const [rows, values] of [
        ["a,3 / b,4 / Source,7", [3, 4, 7]],
        ["a,3 / b,4 / Source: web,7", [3, 4, 7]],
        ["a,3 / Total,9 / b,4", [3, 9, 4]],
        ["Total,3 / b,4 / Total,7", [3, 4, 7]],
        ["hip,3 / arm,4 / Total knee replacement,9", [3, 4, 9]],
        ["Ann,3 / Bo,9 / Cy,4 / Max,9", [3, 9, 4, 9]],
        ["Total,3", [3]],
        ["# 1,3 / # 2,4", [3, 4]],
      ]
    ) assertReads(`name,x / ${rows}`, columns, values);
  }
  assertReads("name,x / a,3 / the same as today,", NAMED, [3, undefined]);
  assertReads("name,x / Low,2 / High,9 / Average,4", NAMED, [2, 9, 4]);
  assertReads("name,x,y / a,3,1 / Source: web,,2", NAMED, [3, undefined]);
  assertReads("x / Note: a / Note: b", "text", ["Note: a", "Note: b"]);
  assertReads("k,x / Ann,3 / Max,9 / Total,12", "number", [3, 9], /left out row 4 \("Total"\),/);
});

test("a row that may be either is kept with a notice, or refused", () => {
  assertReads("name,x / a,3 / b,4 / Total,5", NAMED, [3, 4, 5], /row 4 .* is read as data/);
  assertReads("x / walk-in / Source: web", "text", ["walk-in", "Source: web"], /read as data/);
  assertReads("name,x / a,3 / Total,3", NAMED, [3, 3], /is read as data/);
  assertReads("name,x / Low,2 / Mid,3 / High,4 / Average,3", NAMED, [2, 3, 4, 3], /read as data/);
  assertReads("name,x / a,3 /  / All figures are rough,", NAMED, [3, undefined], /if it is a note/);
  assertReads("k,x / a,1 / b,2 / c,4 / ,7", "number", [1, 2, 4, 7], /row 5 is the sum/);
  assertReads("name,x / a,1 / b,2 / Total,3 / c,4", NAMED, [1, 2, 3, 4], /row 4 .* is the sum/);
  for (
    const rows of [
      "a,1 / b,2 / Total staff,3",
      "Total,3 / a,1 / b,2",
      "a,1 / b,2 / All wards,3",
      "a,1 / b,2 / A total,3 / c,4 / d,5 / B total,9",
    ]
  ) assertRefuses(`k,x / ${rows}`, "number", /is the sum of other rows, so remove it, or rename/);
  assertRefuses("k,x / a,3 / b,4 / Total,9", "number", /row 4 \("Total"\) may be a total/);
  assertReads("name,x / a,1 / Note: b, / Max,9", NAMED, [1, undefined, 9], /row 3 .* read as data/);
  assertRefuses("name,x / a,1 / Total,two", NAMED, /"two"; expected a number/);
  assertRefuses("x / 1 / ask the ward clerk", "number", /if the row is a note, remove it/);
});

test("fuzz: no row goes without a notice, and none that has data below it", () => {
  const labels = ["a", "b", "7", "Total", "Sum", "Average", "Max", "Source", "Note: x", "A total"];
  const line = fc.tuple(fc.constantFrom(...labels), fc.nat(4));
  const kinds = fc.constantFrom(NAMED, { x: "number" });
  fc.assert(
    fc.property(fc.array(line, { minLength: 1, maxLength: 7 }), kinds, (lines, columns) => {
      let result;
      try {
        result = read(["name,x", ...lines].join("\n"), columns);
      } catch (error) {
        return assert.match(error.message, /is the sum of other rows|may be a total/);
      }
      const { rows, notices } = result;
      assert.deepEqual(rows.map(({ x }) => x), lines.slice(0, rows.length).map(([, x]) => x));
      assert.ok(rows.length > lines.findLastIndex(([label]) => /^(a|b|7|Source)$/.test(label)));
      const named = notices.some((notice) => notice.includes(`left out row ${rows.length + 2} `));
      assert.equal(named, rows.length < lines.length);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
