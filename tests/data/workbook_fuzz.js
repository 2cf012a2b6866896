// A program, so that its memory can be capped. It throws if a workbook gives no clear answer.
import assert from "node:assert/strict";
import { Random } from "@tickless/sim";
import { parseTable, readRota } from "@tickless/sim/data";
import { fromFile, timeCell, workbook } from "./files.js";

const { prng } = new Random(1);
const pick = (items) => items[Math.floor(prng() * items.length)];
const NUMBERS = "0 -1 1.5 3 9999 1048576 2000000000 1e9 1e400 NaN 0x10 &#57;99999999".split(" ");
const EDITS = [
  [/\d+/g, () => pick(NUMBERS)],
  [/(?<=["':])[A-Z](?=\d)/g, () => pick(["", "B", "xfd", "XFD", "ZZZZZZZZZZ", "$A$"])],
  [/="([^"]*)"/g, (_, value) => pick([`='${value}'`, `\n= "${value}"`])],
  [/ \w+="[^"]*"/g, () => pick(["", ' t="s"', ' t="d"', ' hidden="1"', ' __proto__="1"'])],
  [/<[^<>]*>/g, (tag) => pick(["", tag + tag, `<!--${tag}-->`, `<![CDATA[${tag}`, "<!DOCTYPE a>"])],
  [/<(c|row) .*?<\/\1>|<(mergeCell|sheet) [^>]*>/g, (element) => element.repeat(200)],
];

function damage(xml) {
  while (prng() < 0.4) {
    const [pattern, edit] = pick(EDITS);
    const match = pick([...xml.matchAll(pattern)]);
    if (match === undefined) continue;
    xml = xml.slice(0, match.index) + edit(...match) + xml.slice(match.index + match[0].length);
  }
  return xml;
}

const Rota = [
  ["Day", "Start", "End", "Staff"],
  [{ xml: 't="s"><v>0</v>' }, timeCell(0.25), timeCell(0.5), 3],
  [null, timeCell(0.5), timeCell(0.75), 2],
];
const parts = { strings: "<si><t>Mon</t></si>", merges: { Rota: ["A2:A3"] } };
const columns = { start: "hours", staff: "number" };
console.warn = () => {};
let accepted = 0;
for (let round = 0; round < 1000; round++) {
  const bytes = workbook({ Rota }, { ...parts, encode: damage });
  try {
    await (round % 2 ? parseTable(bytes, { columns }) : fromFile(bytes, readRota));
    accepted++;
  } catch (error) {
    assert.match(error.message, /^Cannot read (table|"[^"]*"): \P{Cc}+$/u, error.stack);
  }
}
assert.ok(accepted > 200 && accepted < 900, `${accepted} were accepted`);

// Small files that would be large tables.
const strings = `<si><t>${"東".repeat(300_000)}</t></si>`;
const shared = '<c t="s"><v>0</v></c>';
for (const Log of [`<row>${shared}</row>`.repeat(5000), `<row>${shared.repeat(5000)}</row>`]) {
  await assert.rejects(parseTable(workbook({ Log }, { strings }), { columns }), /limit of 256 MiB/);
}
const Log = `<row><c t="inlineStr"><is>${"<t>&amp;&amp;</t>".repeat(600_000)}</is></c></row>`;
await assert.rejects(parseTable(workbook({ Log }), { columns }), /limit of 1 MiB/);
