import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { assertReads, assertRefuses, read } from "./reading.js";

const NAMED = { name: "text", x: "number?" };
// The sum is 125, the mean 25, and the standard deviation the root of 682 / 4.
const FIVE = "name,x / Ann,10 / Bob,21 / Cy,36 / Di,17 / Ed,41";
const STAYS = [10, 21, 36, 17, 41];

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

test("statistics that are true of the rows above are left out with a notice", () => {
  for (
    const footer of [
      "Mean,25 / SD,13.06 / N,5",
      "N,5 / Std. dev.,13.1",
      "Min,10 / Max,41",
      "Min stay,10 / Median stay,21 / Max stay,41",
      "Average stay,25",
      "Overall mean,25",
      "Gesamtergebnis,125",
      "Total général,125",
    ]
  ) assertReads(`${FIVE} / ${footer}`, "number", STAYS, /left out row 7/);
  assertReads(`${FIVE} / Max Weber,20 / Min,10 / Max,41`, "number", [...STAYS, 20], /out row 8/);
});

test("a summary that is not proven is kept with a notice", () => {
  for (
    const [footer, values] of [
      ["Maximum,41", [41]],
      ["Max stay,41", [41]],
      ["Mean,25 / P95,40", [25, 40]],
      ["Kopā,125", [125]],
      [",25", [25]],
    ]
  ) assertReads(`${FIVE} / ${footer}`, "number", [...STAYS, ...values], /row 7 .*remove it/);
  assertReads(`${FIVE} / Min,10 / Max,41`, NAMED, [...STAYS, 10, 41], /row 7 .* read as data/);
  const lone = `x / ${STAYS.join(" / ")} / `;
  assertReads(`${lone} / 125`, "number", [...STAYS, 125], /row 8 is the sum/);
  assertReads(`${lone} / 25 / 13.06`, "number", [...STAYS, 25, 13.06], /row 8 is the mean/);
  assertReads(`${lone} / 124`, "number", [...STAYS, 124]);
});

test("a comment is skipped whatever it begins with", () => {
  assertReads("id,x / 1,10 / # 2,999 / 3,30", "number", [10, 30]);
  assertReads("x,rate / 0,2 / # 8,50 / 12,3", "hours", [0, 12]);
  assertReads("x,staff / 1,1 / # 2,2 / 3,3", "text", ["1", "3"]);
  assertReads("shift,x / # 1,3 / Night,4", "number", [4], /row 2 is skipped/);
  assertReads("shift,x / # 1,3 / # 2,4", "number", [], /row 2 is skipped/);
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
        ["Ann,3 / Bo,9 / Cy,4 / Max Weber,9", [3, 9, 4, 9]],
        ["Ann,3 / Bo,9 / Cy,4 / Min,5 / Max,9", [3, 9, 4, 5, 9]],
        ["E,3 / S,9 / W,4 / N,3", [3, 9, 4, 3]],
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
  assertRefuses(`${FIVE} / Total,120`, "number", /row 7 \("Total"\) may be a total/);
  assertRefuses(`${FIVE} / Total bed use,125`, "number", /is the sum of other rows/);
  assertReads("k,x / Partial,10 / None,30 / Total,90", "number", [10, 30, 90], /read as data/);
  const hips = "k,x / Hip,10 / Knee,20 / Total hip replacement,30";
  assertReads(hips, "number", [10, 20, 30], /read as data/);
  assertReads(`${hips} / Arm,5`, "number", [10, 20, 30, 5], /row 4 .* is the sum/);
  assertReads("name,x / a,1 / Note: b, / Max,9", NAMED, [1, undefined, 9], /row 3 .* read as data/);
  assertRefuses("name,x / a,1 / Total,two", NAMED, /"two"; expected a number/);
  assertRefuses("x / 1 / ask the ward clerk", "number", /if the row is a note, remove it/);
});

test("a name that is also a word for a total is kept, and `footer` settles any such row", () => {
  for (const name of ["Suma", "Summa", "Somme"]) {
    assertReads(`name,x / Ann,2 / Bob,3 / ${name},5`, NAMED, [2, 3, 5], /row 4 .* data.*`footer`/);
  }
  assertReads("name,x / Ann,2 / Bob,3 / Suma,5", "number", [2, 3], /left out row 4/);
  const table = "name,x / Ann,2 / Bob,3 / Total,5 /  / # checked / Kopā,10 / ";
  for (
    const [footer, values] of [[0, [2, 3, 5, 10]], [false, [2, 3, 5, 10]], [true, [2, 3, 5]], [3, [
      2,
    ]], [9, []]]
  ) {
    const { rows, notices } = read(table, NAMED, { footer });
    assert.deepEqual([rows.map(({ x }) => x), notices], [values, []]);
  }
  assert.deepEqual(read("x / 1.5 / about 12%, or so", { x: "number" }, { footer: 1 }).rows, [{
    x: 1.5,
  }]);
  for (const footer of [-1, 0.5, "1"]) {
    assert.throws(() => read(table, NAMED, { footer }), /footer is/);
  }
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

test("the rows after a repeated header are said to be read too", () => {
  assertReads("name,x / a,3 / name,x / b,4", NAMED, [3, 4], /header in row 3 are read too/);
  assertReads("name,x / a,3 / name,x", NAMED, [3], /`footer`$/);
});
