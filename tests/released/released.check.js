// The promises of a release: its programs run, its seeds give its figures, and its files open.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import Papa from "papaparse";
import { formatResults } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { ROOT } from "../cli/command.js";
import { AMENDED, LEFT_OUT } from "./exceptions.js";
import { denoIn, released, releasedAroundToday } from "./release.js";

const [then, today] = [await released(), await releasedAroundToday()];
const read = (path) => readFileSync(path, "utf8");

/** What a command prints with the release's library, and with today's. */
function inBoth(...args) {
  return Promise.all([then, today].map(async (folder) => {
    const { code, stdout, stderr } = await denoIn(folder, "run", "--quiet", "-A", ...args);
    assert.equal(code, 0, stderr);
    return stdout;
  }));
}

/** Formats only grow: every field that was there has the same value, to the bit. */
function assertKept(was, is, path = "") {
  if (typeof was !== "object" || was === null) return assert.equal(is, was, path);
  if (Array.isArray(was)) assert.equal(is.length, was.length, path);
  for (const key in was) if (key !== "tickless") assertKept(was[key], is[key], `${path}/${key}`);
}

for (const task of ["test", "test:cluster", "test:browser"]) {
  test(`the release's "deno task ${task}" passes on today's source`, async () => {
    const folder = await releasedAroundToday();
    for (const { file } of LEFT_OUT) rmSync(`${folder}/${file}`);
    for (const { file, was, is } of AMENDED) {
      const text = read(`${folder}/${file}`);
      assert.ok(text.includes(was), `${file} has no ${was}`);
      writeFileSync(`${folder}/${file}`, text.replace(was, () => is));
    }
    const { code, stdout, stderr } = await denoIn(folder, "task", task);
    assert.equal(code, 0, stdout.slice(stdout.indexOf(" ERRORS ")) + stderr.slice(-2000));
  });
}

test("every export, member and flag of the release is still there", () => {
  const [was, is] = [then, ROOT].map((root) => JSON.parse(read(`${root}/tests/project/api.json`)));
  for (const [name, words] of Object.entries(was)) {
    const lost = words.split(/,? /).filter((word) => !is[name]?.split(/,? /).includes(word));
    assert.deepEqual(lost, [], name);
  }
});

/** A scenario's table now leads with the model's own metrics. Each row must still be as it was. */
function withRowsSorted(text) {
  return text.replace(
    /(?<=^ {2}metric .*\n)( {2}.*\n)+/gm,
    (rows) => rows.split(/(?<=\n)/).sort().join(""),
  );
}

test("the release's examples print what they did", async () => {
  const names = readdirSync(`${then}/examples`).filter((name) => /(?<!flags)\.ts$/.test(name));
  assert.ok(names.length > 10);
  for (const name of names) {
    const flags = read(`${then}/examples/${name}`).includes("readFlags(") ? ["--json"] : [];
    const [was, is] = (await inBoth(`examples/${name}`, ...flags))
      .map((text) => text.replace(/"customersPerSecond":\d+/, ""));
    assert.equal(
      withRowsSorted(is.replace(/^Of \d+ comparisons?, chance .*\n/gm, "")),
      withRowsSorted(was),
      name,
    );
  }
});

const MIXED = `${ROOT}/tests/released/mixed_model.js`;
for (const folder of [then, today]) writeFileSync(`${folder}/mixed.js`, read(MIXED));
const RUNS = [
  ["examples/emergency.ts", "--scenarios", "examples/data/staffing.csv", "--seed", "7"],
  ["examples/replay.ts", "--set", "plan=peak"],
  ["tests/experiment/queue_model.js", "--precision", "desk.wait=10%"],
  ["mixed.js"],
];

for (const run of RUNS) {
  test(`a seed gives the release's JSON, CSV and trace for ${run[0]}`, async () => {
    const json = await inBoth("src/cli/main.ts", "run", ...run, "--json", "--csv", "rows.csv");
    assertKept(...json.map((text) => JSON.parse(text)));
    const rows = (folder) => Papa.parse(read(`${folder}/rows.csv`), { header: true }).data;
    assertKept(rows(then), rows(today));
    await inBoth("src/cli/main.ts", "trace", run[0], "--out", "trace.json", "--to", "400");
    assertKept(...[then, today].map((folder) => JSON.parse(read(`${folder}/trace.json`))));
  });
}

test("results that the release stored still print, and make the same report", async () => {
  const program = `
    import { experiment, formatResults } from "@tickless/sim/experiment";
    import { htmlReport } from "@tickless/sim/report";
    import model from "./tests/experiment/queue_model.js";
    const scenarios = [{ params: { room: 9 } }, { params: { room: 5, failChance: 0.3 } }];
    const results = await experiment(model, { scenarios, details: true, replications: 6 });
    console.log(JSON.stringify({ results, table: formatResults(results), page: htmlReport(results) }));`;
  for (const folder of [then, today]) writeFileSync(`${folder}/store.js`, program);
  const [{ results, table, page }, fresh] = (await inBoth("store.js")).map((text) =>
    JSON.parse(text)
  );
  assert.ok(results.failures.length > 0 && !("warnings" in results));
  assert.equal(formatResults(results), table);
  const marks = (html) => html.match(/<tr>.*<\/tr>|<path [^>]*>/g);
  assert.deepEqual(marks(htmlReport(results)), marks(page));
  assertKept(results.scenarios, fresh.results.scenarios);

  const [printed] = await inBoth("src/cli/main.ts", "run", ...RUNS[0], "--json");
  assert.match(formatResults(JSON.parse(printed)), /a third at night[^]*\n +stay +\d/);
  assert.match(htmlReport(JSON.parse(printed)), /<th scope="row">stay<\/th><td><span>\d/);
});
