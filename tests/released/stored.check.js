// A seed gives each release's figures, in each format that it had, and what it stored still opens.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "@tickless/sim";
import { readRota, readTable } from "@tickless/sim/data";
import { formatResults } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import Papa from "papaparse";
import { launch } from "../browser/browser.js";
import { ROOT, start } from "../cli/command.js";
import { RELEASES } from "./commit.js";
import { assertCsvKept, assertJsonKept, assertKept, assertSameFigures, rowsOf } from "./compare.js";
import { MAIN, read, RUN, sideBySide } from "./release.js";

const [EMERGENCY, QUEUE] = ["examples/emergency.ts", "tests/experiment/queue_model.js"];
const VISITS = "examples/data/visits.csv";
const RUNS = [
  [EMERGENCY, "--scenarios", "examples/data/staffing.csv", "--seed", "7"],
  ["examples/replay.ts", "--set", "plan=peak"],
  [QUEUE, "--precision", "desk.wait=10%"],
  ["mixed.js"],
];
const LATER_RUNS = [
  ["examples/call_centre.ts", "--replications=4"],
  ["examples/walk_in.ts", "--replications=4"],
  ["tests/app/service_model.js", "--replications=4"],
  ["tests/app/factory_model.js", "--replications=4"],
  ["tests/deciding/surface_model.js", "--sweep=x=1..3", "--sweep=y=3,4"],
];

/** Today's reader finds every row of a CSV file that a release wrote. */
async function assertOpens(file, column) {
  const { data } = Papa.parse(read(file).trim(), { header: true });
  const rows = await readTable(file, { columns: { [column]: "number" } });
  assert.deepEqual(rows.map((row) => row[column]), data.map((row) => Number(row[column])));
}

/** Today's table and report of stored results show the figures that the release's did. */
function assertShown({ results, table, page }) {
  const [text, html] = [formatResults(results), htmlReport(results)];
  assertSameFigures(table, text);
  assertSameFigures(rowsOf(page), rowsOf(html));
  assert.equal(html.includes("<svg"), page.includes("<svg"));
  assert.doesNotMatch(text + html, /NaN|undefined/);
}

const SHOW = `
  import { formatResults } from "@tickless/sim/experiment";
  import { htmlReport } from "@tickless/sim/report";
  const results = JSON.parse(Deno.readTextFileSync("results.json"));
  console.log(JSON.stringify({ results, table: formatResults(results), page: htmlReport(results) }));`;

for (const commit of RELEASES) {
  const { old, today, inBoth, readBoth, writeBoth } = await sideBySide(commit);
  const isFirst = commit === RELEASES.at(-1);
  writeBoth("mixed.js", read(`${ROOT}/tests/released/mixed_model.js`));
  writeBoth("show.js", SHOW);

  const assertResults = async (json) => {
    assertJsonKept(json);
    writeBoth("results.json", json[0]);
    assertShown(JSON.parse((await start([...RUN, "show.js"], { cwd: old })).stdout));
  };

  for (const run of isFirst ? RUNS : [...RUNS, ...LATER_RUNS]) {
    test(`${run[0]} gives the JSON, CSV and trace of ${commit}, and those open`, async () => {
      await assertResults(await inBoth(MAIN, "run", ...run, "--json", "--csv=rows.csv"));
      assertCsvKept(readBoth("rows.csv"));
      await assertOpens(`${old}/rows.csv`, "replication");
      await inBoth(MAIN, "trace", run[0], "--out=trace.json", "--to=400");
      assertJsonKept(readBoth("trace.json"));
    });
  }

  test(`results with details and failures are those of ${commit}, and open`, async () => {
    writeBoth(
      "store.js",
      `import { experiment } from "@tickless/sim/experiment";
      import model from "./${QUEUE}";
      const scenarios = [{ params: { room: 9 } }, { params: { room: 5, failChance: 0.3 } }];
      const results = await experiment(model, { scenarios, details: true, replications: 6 });
      console.log(JSON.stringify(results));`,
    );
    const json = await inBoth("store.js");
    assert.ok(JSON.parse(json[0]).failures.length > 0);
    await assertResults(json);
  });

  // The first release had none of the formats below.
  if (isFirst) continue;

  test(`the CSV of a log and of a trace are those of ${commit}, and open`, async () => {
    await inBoth(MAIN, "run", EMERGENCY, "--replications=2", "--log=log.csv");
    assertCsvKept(readBoth("log.csv"));
    await assertOpens(`${old}/log.csv`, "waited");
    for (const model of ["mixed.js", "examples/walk_in.ts", "tests/app/service_model.js"]) {
      await inBoth(MAIN, "trace", model, "--csv=trace.csv", "--to=700");
      assertCsvKept(readBoth("trace.csv"));
      await assertOpens(`${old}/trace.csv`, "time");
    }
  });

  test(`check and optimize give the JSON of ${commit}`, async () => {
    const checked = await inBoth(MAIN, "check", QUEUE, "--warm-up=0", "--json");
    assertJsonKept(checked);
    const question = [
      "--sweep=x=1..5",
      "--sweep=y=1..4",
      "--minimize=loss",
      "--require=served>=5.5",
    ];
    const decided = await inBoth(
      MAIN,
      "optimize",
      "tests/deciding/surface_model.js",
      ...question,
      "--json",
    );
    assert.ok(JSON.parse(decided[0]).best);
    assertJsonKept(decided);
  });

  test(`fit gives the JSON of ${commit}, whose distributions draw the same numbers`, async () => {
    const json = await inBoth(MAIN, "fit", VISITS, "--column=seen", "--until=left", "--json");
    assertJsonKept(json);
    const { fits } = JSON.parse(json[0]);
    assert.ok(fits.length > 3);
    const { Random: Released } = await import(`${old}/mod.ts`);
    for (const { kind, parameters, spec } of fits) {
      const draws = (random) => [random.sampler(spec)(), random[kind](parameters)()];
      assert.deepEqual(draws(new Random(1)), draws(new Released(1)), spec);
    }
  });

  test(`fit gives the rota of ${commit}, which opens`, async () => {
    const json = await inBoth(MAIN, "fit", VISITS, "--column=arrived", "--json", "--out=rota.csv");
    assertJsonKept(json);
    assertCsvKept(readBoth("rota.csv"));
    assertKept(JSON.parse(json[0]).rota, await readRota(`${old}/rota.csv`));
  });

  test(`a link and a file of scenarios from the app of ${commit} give its figures`, async () => {
    await inBoth(MAIN, "app", EMERGENCY, "--out=app.html");
    const browser = await launch();
    try {
      const [before, after] = [await browser.newPage(), await browser.newPage()];
      const download = async (page, label) => {
        const coming = page.waitForEvent("download");
        await page.getByLabel(`Download ${label}`).click();
        return read(await (await coming).path());
      };
      await before.goto(`file://${old}/app.html`);
      await before.getByLabel("Doctors at night").fill("3");
      await before.getByLabel("Seed").fill("7");
      await before.click("#pin");
      await before.click("#compare-tab");
      await before.getByLabel("Name of scenario 2").fill('a "third" & más');
      await before.getByLabel("Replications", { exact: true }).fill("3");
      await before.click("#run");
      const json = await download(before, "JSON");
      assert.equal(JSON.parse(json).scenarios[1].params.nightDoctors, 3);

      await after.goto(`file://${today}/app.html${new URL(before.url()).hash}`);
      assert.equal(await after.getByLabel("Doctors at night").inputValue(), "3");
      await after.click("#run");
      assertJsonKept([json, await download(after, "JSON")]);

      writeBoth("scenarios.csv", await download(before, "Scenarios"));
      const flags = ["--scenarios", "scenarios.csv", "--seed=7", "--replications=3", "--json"];
      assertJsonKept([json, (await inBoth(MAIN, "run", EMERGENCY, ...flags))[1]]);
    } finally {
      await browser.close();
    }
  });
}
