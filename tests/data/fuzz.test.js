// Damaged input gives a sound value or one of our own errors, and never a crash.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "@tickless/sim";
import { Calendar, readRota } from "@tickless/sim/data";
import { slow } from "../slow.js";
import { fromFile } from "./files.js";
import { read } from "./reading.js";

const PIECES = [
  ...'0123456789:-/., \nTZ+()[]=e"',
  "PM",
  "Jan",
  "Mon",
  "24",
  "99999",
  "__proto__",
  "٣",
  "\u202e",
];

async function fuzz(texts, rounds, check) {
  const { prng } = new Random(texts[0]);
  const below = (count) => Math.floor(prng() * count);
  let accepted = 0;
  for (let round = 0; round < rounds; round++) {
    let text = texts[below(texts.length)];
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(text.length + 1);
      text = text.slice(0, at) + (below(3) ? PIECES[below(PIECES.length)] : "") +
        text.slice(at + below(3));
    }
    try {
      await check(text);
      accepted++;
    } catch (error) {
      assert.match(
        error.message,
        /^Cannot (read "|read table: |make )/,
        `${JSON.stringify(text)}: ${error.stack}`,
      );
      assert.doesNotMatch(error.message, /Cannot read prop|Invalid|is not a f|not iterable/, text);
    }
  }
  assert.ok(accepted > rounds / 50 && accepted < rounds, `${accepted} were accepted`);
}

const calendar = new Calendar({ start: "2024-01-01", timeZone: "Europe/London", unit: "hours" });

slow("dates and durations", async () => {
  const cellsOf = (text, type) => read(`x|y\n${text}`, { x: type }).rows.map(({ x }) => x);
  await fuzz(
    [
      "2024-01-13T07:44:00.5+01:00",
      "1/13/24 7:44 AM",
      "Sat, 13 Jan 2024 07:44",
      "20240113074400",
      "Sat Jan 13 07:44:00 2024",
    ],
    3000,
    (text) => {
      for (const iso of cellsOf(text, "datetime")) assert.ok(Number.isFinite(calendar.timeOf(iso)));
    },
  );
  await fuzz(["1h 30m", "PT1H30.5M", "2 days 03:04:05", "1:30:00"], 2000, (text) => {
    for (const seconds of cellsOf(text, "duration")) assert.ok(seconds >= 0);
  });
});

slow("rotas", async () => {
  const rotas = [
    "period,rate\n6AM-7AM,2.4\n11PM-12AM,1.1",
    "Day,Start,End,Nurses\nMon-Fri,8:00,16:00,3\nSun,closed",
    "Name,Mon,Tue\nAnn,8-12 & 13-17,off\nBob,9-17,22-06",
    "Hour ending,Calls\n1,3\n24,4",
    "Hour,Mon,Tue\n8,1,2\n9,3,4",
    "Day,8:00,9:00,10:00\nMon,1,2,3",
  ];
  await fuzz(rotas, 1200, async (text) => {
    const { result } = await fromFile(text, readRota);
    assert.doesNotThrow(() => calendar.rates(result));
  });
});

test("specs", async () => {
  const specs = ["gamma(shape=4, scale=18.4)", "5.25", "choice(items=[1, 2], weights=[3, 1])"];
  await fuzz(specs, 5000, (text) => assert.equal(typeof new Random(1).sampler(text)(), "number"));
});
