import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Random } from "@tickless/sim";
import { slow } from "../slow.js";
import { always, arrivalsOf, CALENDAR, DAY, stampAt } from "../data/logs.js";
import { folderWith, start, TICKLESS } from "./command.js";

const DAYS = 182;
const KINDS = { minor: [3, 20], "<b>major": [1.5, 600], ["__proto__"]: [0.5, 45] };
const busy = new Random(1).busyDays({ cv: 0.15 });
const rows = Object.entries(KINDS).flatMap(([kind, [rate, mean]]) => {
  const stay = new Random(kind).gamma({ shape: 2, scale: mean / 2 });
  return arrivalsOf(always(rate), DAYS, kind, busy).map((time, at) => {
    const end = time + stay();
    return [stampAt(time), end < DAYS * DAY ? stampAt(end) : "", kind, "AB"[at % 2]].join();
  });
});
const cwd = folderWith({
  "ward.csv": ["in,out,kind,site", ...rows, `${stampAt(9)},${stampAt(20)},rare,A`].join("\n"),
  "open.csv": "in,out\n" + [[0, 2], [1, 5], [3], [4, 10], [5]].map(([from, to]) =>
    `${stampAt(from)},${to ? stampAt(to) : ""}`
  ).join("\n") + `\n${stampAt(-900)},`,
  "events.csv": "Case ID,activity,time\n" + [0, 1, 2, 3, 4, 5].flatMap((id) =>
    [["left", 70 + id], ["came", 0], ["seen", 65]]
      .map(([what, after]) =>
        `${id},${what},${stampAt(480 + id + after)}`
      )
  ).join("\n"),
});
const fit = (line) => start([...TICKLESS, "fit", ...line.split(" ")], { cwd });
const read = (name) => readFileSync(`${cwd}/${name}`, "utf8");
const near = (actual, expected, share) =>
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual}, expected ${expected}`);
const hourly = ({ lines }) => lines.reduce((sum, { value }) => sum + value, 0) / 168;
const meanOf = ({ stdout }) =>
  JSON.parse(stdout).fits.find(({ kind }) => kind === "exponential").parameters.mean;

slow(
  "each group gets a fit and a rota, with common busy days, and a small one is named",
  async () => {
    const { code, stdout } = await fit(
      "ward.csv --column=in --until=out --group=kind --out=inputs.json --report=fits.html",
    );
    assert.equal(code, 0);
    assert.match(stdout, /left out the group "rare" \(1\) as too small/);
    const inputs = JSON.parse(read("inputs.json"));
    assert.equal(inputs.version, 1);
    near(inputs.dayCv, 0.15, 0.2);
    assert.deepEqual(Object.keys(inputs.duration).sort(), Object.keys(KINDS).sort());
    for (const [kind, [rate, mean]] of Object.entries(KINDS)) {
      const { kind: family, parameters: { shape, scale }, unit } = inputs.duration[kind];
      assert.deepEqual([family, unit], ["gamma", "minutes"]);
      near(shape * scale, mean, 0.05);
      near(hourly(inputs.arrivals[kind]), rate, 0.07);
      assert.equal(inputs.arrivals[kind].dayCv, inputs.dayCv);
      const rates = CALENDAR.rates(inputs.arrivals[kind]);
      assert.ok(new Random(1).arrivalTimes({ rates })() < DAY);
    }
    assert.doesNotMatch(read("inputs.json"), /2027/);
    assert.doesNotMatch(read("fits.html"), /<b>|NaN|Infinity|undefined/);
  },
);

test("--where chooses rows, and --closed days", async () => {
  const flags = "--where=kind=MINOR --where=site=A --closed=2027-01-05,2027-02-01..2027-02-07";
  const { stdout } = await fit(`ward.csv --column=in ${flags} --out=minor.json`);
  assert.match(stdout, new RegExp(`arrivals in ${DAYS - 8} days`));
  near(hourly(JSON.parse(read("minor.json")).arrivals), 1.5, 0.07);
});

test("rows with no end are unfinished at the log's last time, unless they are far too old", async () => {
  const result = await fit("open.csv --column=in --until=out --json");
  assert.equal(meanOf(result), (2 + 4 + 6 + 7 + 5) / 3);
  assert.match(
    result.stderr,
    /rows 4, 6\) have no end.* at 2027-01-04T00:10[^]*\(row 7\).*too long ago/,
  );
});

slow("a case arrives with its first event, and stays until its last", async () => {
  const run = (...flags) =>
    start([...TICKLESS, "fit", "events.csv", "--column=time", "--json", ...flags], { cwd });
  const busyHours = ({ stdout }) =>
    JSON.parse(stdout).rota.filter(({ value }) => value > 0).map((
      { from, value },
    ) => [from, value]);
  assert.match((await run()).stderr, /pass --case "Case ID"/);
  assert.deepEqual(busyHours(await run("--case=Case ID")), [["08:00", 6]]);
  assert.deepEqual(busyHours(await run("--where=activity=came")), [["08:00", 6]]);
  assert.equal(meanOf(await run("--case=Case ID", "--until=time")), 72.5);
});

slow("a wrong choice of rows names its cure", async () => {
  const cases = [
    ["events.csv --column=time --where=activity=gone", /no row has "gone".*only "left", "came"/],
    ["events.csv --column=time --where=activity", /expected NAME=VALUE/],
    ["events.csv --column=time --group=kind", /no column "kind"/],
    ["events.csv --column=time --group=time", /is being fitted/],
    ["events.csv --column=time --group=caseid", /every group is too small/],
    ["events.csv --column=time --group=activity --out=a.csv", /--out inputs\.json/],
    ["events.csv --column=time --closed=26/03/2027", /expected dates such as/],
  ];
  for (const [line, message] of cases) {
    const { code, stderr } = await fit(line);
    assert.notEqual(code, 0);
    assert.match(stderr, message);
  }
});
