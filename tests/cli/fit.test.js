import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readRota } from "@tickless/sim/data";
import { draw } from "../data/fit_samples.js";
import { workbook } from "../data/files.js";
import { slow } from "../slow.js";
import { folderWith, start, TICKLESS, tickless } from "./command.js";

const stays = draw("gamma(shape=4, scale=5)", 2000);
const cwd = folderWith({
  "stays.csv": `<b>stay\n${stays.join("\n")}\n`,
  "stays.xlsx": workbook({ Old: [["stay"], [1], [2]], New: [["stay"], ["1h"], ["3h"]] }),
  "worded.csv": 'stay\n"2 hrs, 10 mins"\n"3 hrs, 20 mins"\n',
  "access.csv":
    "a,x,[14/Mar/2027:06:58:55,[14/Mar/2027:07:00:55\nb,y,[14/Mar/2027:07:10:00,[14/Mar/2027:07:14:00\n",
  "late.csv": "day,in,out\n13/1/2024,23:00,25:00\n14/1/2024,9:00,10:00\n",
  "serial.csv": "in,out\n45292.3,45292.4\n45292.1,45292.5\n",
  "units.csv": "stay (h),call (mm:ss),calls per hour\n1,1.30,1\n2,2.30,2\n",
  "apart.csv":
    "day,in,out\n13/1/2024,23:40,0:10\n14/1/2024,9:00 AM,09:10\n14/1/2024,10:05,10:03\n14/1/2024,11:00,soon\n",
  "clock.csv": `in\n${Array.from({ length: 30 }, (_, at) => `08:${10 + at}:00`).join("\n")}`,
  "open.csv": [
    "in,out,day",
    "20240113080000,2024-01-13 08:10,2024-01-15",
    "20240113090000,2024-01-13 09:30,2024-01-16",
    "20240113100000,9999-12-31 23:59,2024-01-16",
    "19000101000000,2024-01-13 11:00,2024-01-16",
  ].join("\n"),
  "utc.csv": "in\n2024-01-13T08:10Z\n2024-01-13T09:10Z\n",
  "vague.csv": "in\n01/02/2024 08:00\n",
  "log.csv": [
    "in,out",
    "2027-03-28 00:30,2027-03-28 02:30",
    "2027-10-31 01:50,2027-10-31 01:10",
    "2027-10-31 09:00,2027-10-31 08:00",
    "2027-10-31 09:00,",
    "2027-10-31 09:00,soon",
    "2027-10-31 09:00,2027-10-31 09:40",
    ",2027-10-31 09:40",
  ].join("\n"),
});
const fit = (...args) => start([...TICKLESS, "fit", ...args], { cwd });
const meanOf = ({ stdout }) =>
  JSON.parse(stdout).fits.find(({ kind }) => kind === "exponential").parameters.mean;

test("numbers give a table, a line to paste, and a report", async () => {
  const { code, stdout } = await fit("stays.csv", "--column", "<b>stay", "--report", "fits.html");
  assert.equal(code, 0);
  assert.match(
    stdout,
    /\nDistribution .*\ngamma\(shape=[^]*\.gamma\(\{ shape: [34]\.\d+, scale: [45]\.\d+ \}\)\n$/,
  );
  const page = readFileSync(`${cwd}/fits.html`, "utf8");
  assert.match(page, /Histogram[^]*Q-Q plot/);
  assert.doesNotMatch(page, /<b>|NaN|Infinity/);
  assert.equal(
    meanOf(await fit("stays.xlsx", "--column=stay", "--sheet=New", "--unit=hours", "--json")),
    2,
  );
});

test("times between are real times, and each row that is not used is named", async () => {
  const result = await fit(
    "log.csv",
    "--column=in",
    "--until=out",
    "--time-zone=Europe/London",
    "--json",
  );
  assert.equal(meanOf(result), (60 + 20 + 40) / 3);
  for (
    const reason of [
      /\(row 4\): the end is before/,
      /\(row 5\): "out" is empty/,
      /\(row 6\).*"soon"/,
      /\(row 8\): "in" is empty/,
    ]
  ) {
    assert.match(result.stderr, reason);
  }
});

test("numbers that may be dates get a warning", async () => {
  assert.match((await fit("serial.csv", "--column=in", "--until=out")).stdout, /may be dates/);
});

test("timestamps give a rota that readRota reads back", async () => {
  for (const [by, length] of [["weekday", 168], ["hour", 24]]) {
    const out = `${cwd}/${by}.csv`;
    const flags = [
      "--column=arrived",
      `--by=${by}`,
      "--json",
      "--out",
      out,
      "--report",
      `${out}.html`,
    ];
    const { version, rota } = JSON.parse(
      (await tickless("fit", "examples/data/visits.csv", ...flags)).stdout,
    );
    assert.deepEqual([version, rota.length], [1, length]);
    assert.deepEqual(await readRota(out), rota);
    assert.equal(
      readFileSync(`${out}.html`, "utf8").includes("By weekday and hour"),
      by === "weekday",
    );
  }
});

slow("a wrong command or an ambiguous file names its cure", async () => {
  for (
    const [args, message] of [
      ["log.csv", /--column NAME/],
      ["log.csv --column=arrived", /no column "arrived", only in, out/],
      ["vague.csv --column=in", /--date-order dmy or mdy/],
      ["log.csv --column=in --time-zone=Mars", /--time-zone is "Mars"/],
      ["log.csv --column=in --until=out --out=rota.csv", /only for a rota/],
      ["open.csv --column=day --until=out", /most rows "out" is before "day"/],
      ["apart.csv --column=day", /--date/],
      ["apart.csv --column=in --until=out", /--date/],
      ["apart.csv --column=in --date=date", /no column "date"/],
      ["log.csv --column=in --out=log.csv", /log\.csv/],
    ]
  ) {
    const { code, stderr } = await fit(...args.split(" "));
    assert.equal(code, 2, stderr);
    assert.match(stderr, message);
  }
});

slow("a model with a calendar gives the same on workers, and its log has dates", async () => {
  const run = (workers) =>
    tickless("run", "examples/walk_in.ts", "--replications=2", "--json", `--workers=${workers}`);
  const [here, there] = await Promise.all([run(0), run(1)]);
  assert.equal(there.stdout, here.stdout);
  assert.equal(JSON.parse(here.stdout).model.calendar.timeZone, "Europe/London");
  const { stdout } = await tickless("trace", "examples/walk_in.ts", "--text", "--to=1");
  assert.match(stdout, /^Mon 2027-03-01 00:00:00 +0 {2}arrivals starts/);
});

slow("a unit in the heading is named in the line to paste, and can be converted", async () => {
  assert.match((await fit("units.csv", "--column=stay")).stdout, /max: 2 \}\) \/\/ In hours\n$/);
  assert.equal(meanOf(await fit("units.csv", "--column=stay", "--unit=minutes", "--json")), 90);
  assert.equal(meanOf(await fit("units.csv", "--column=call", "--json")), 2);
  const { stderr } = await fit("units.csv", "--column=calls per hour", "--unit=minutes");
  assert.match(stderr, /needs the unit/);
});

test("a date may have its own column, and a stay may then pass midnight", async () => {
  const result = await fit("apart.csv", "--date=day", "--column=in", "--until=out", "--json");
  assert.equal(meanOf(result), (30 + 10) / 2);
  assert.match(result.stderr, /\(row 4\): the end is before[^]*\(row 5\).*"soon"/);
  assert.match((await fit("clock.csv", "--column=in")).stdout, /like times of day.*--date/);
});

test("dates that stand for none are left out, and times that mislead get a warning", async () => {
  const result = await fit("open.csv", "--column=in", "--until=out", "--json");
  assert.equal(meanOf(result), (10 + 30) / 2);
  assert.match(result.stderr, /\(row 4\): "out" .* not yet over[^]*\(row 5\): "in"/);
  assert.match((await fit("open.csv", "--column=in", "--until=day")).stdout, /"day" has no times/);
  assert.match((await fit("utc.csv", "--column=in")).stdout, /in UTC.*--time-zone/);
});

test("durations in words, a server's log with no header, and ends past midnight are read", async () => {
  assert.equal(meanOf(await fit("worded.csv", "--column=stay", "--json")), 165);
  assert.equal(meanOf(await fit("access.csv", "--column=3", "--until=4", "--json")), 3);
  assert.equal(
    meanOf(await fit("late.csv", "--date=day", "--column=in", "--until=out", "--json")),
    90,
  );
});
