import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readRota } from "@tickless/sim/data";
import { draw } from "../data/fit_samples.js";
import { workbook } from "../data/files.js";
import { folderWith, start, TICKLESS, tickless } from "./command.js";

const stays = draw("gamma(shape=4, scale=5)", 2000);
const cwd = folderWith({
  "stays.csv": `<b>stay\n${stays.join("\n")}\n`,
  "stays.xlsx": workbook({ Old: [["stay"], [1], [2]], New: [["stay"], ["1h"], ["3h"]] }),
  "serial.csv": "in,out\n45292.3,45292.4\n45292.1,45292.5\n",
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

test("a wrong command or an ambiguous file names its cure", async () => {
  for (
    const [args, message] of [
      ["log.csv", /--column NAME/],
      ["log.csv --column=arrived", /no column "arrived", only in, out/],
      ["vague.csv --column=in", /--date-order dmy or mdy/],
      ["log.csv --column=in --time-zone=Mars", /--time-zone is "Mars"/],
      ["log.csv --column=in --until=out --out=rota.csv", /only for a rota/],
      ["log.csv --column=in --out=log.csv", /log\.csv/],
    ]
  ) {
    const { code, stderr } = await fit(...args.split(" "));
    assert.equal(code, 2, stderr);
    assert.match(stderr, message);
  }
});

test("a model with a calendar gives the same on workers, and its log has dates", async () => {
  const run = (workers) =>
    tickless("run", "examples/walk_in.ts", "--replications=2", "--json", `--workers=${workers}`);
  const [here, there] = await Promise.all([run(0), run(1)]);
  assert.equal(there.stdout, here.stdout);
  assert.equal(JSON.parse(here.stdout).model.calendar.timeZone, "Europe/London");
  const { stdout } = await tickless("trace", "examples/walk_in.ts", "--text", "--to=1");
  assert.match(stdout, /^Mon 2027-03-01 00:00:00 +0 {2}arrivals starts/);
});
