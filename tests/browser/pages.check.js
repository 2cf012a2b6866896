// The reports, and the library itself, in real Chromium.
import assert from "node:assert/strict";
import { test } from "node:test";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { Resource } from "@tickless/sim";
import { scratch, start, tickless } from "../cli/command.js";
import { checkFits, open, withBrowser } from "./browser.js";
import { emergencyResults } from "./in_page.js";

withBrowser();

test("the report fits a desktop, a phone and paper, and fetches nothing", async () => {
  const file = `${scratch()}/report.html`;
  const scenarios = "examples/data/staffing.csv";
  assert.equal(
    (await tickless("run", "examples/emergency.ts", "--scenarios", scenarios, "--report", file))
      .code,
    0,
  );
  for (
    const [name, width, media] of [["report", 1200], ["report-phone", 375], [
      "report-print",
      720,
      "print",
    ]]
  ) {
    const { page, problems, requests } = await open(width);
    await page.emulateMedia({ media });
    await page.goto(`file://${file}`);
    await checkFits(page, name);
    const headings = await page.locator("h2").allTextContents();
    assert.deepEqual(headings, ["Results", "Over time", "Waits", "Units", "How it was run"]);
    assert.ok(await page.locator(".significant").count() > 5);
    assert.deepEqual([problems, requests], [[], [`file://${file}`]]);
  }
});

test("names stay text in the report", async () => {
  const name = `</title></text></svg><img src=x onerror="document.title='broken'"> & 'q'`;
  const model = defineModel({
    name,
    timeUnit: name,
    params: { [name]: name },
    duration: 5,
    setup: ({ env, stats }) =>
      void env.process(stats.watch(new Resource(env, { name })).use(1), { name }),
  });
  const results = await experiment(model, { details: true, scenarios: [{ name }, {}] });
  const { page, problems } = await open(800);
  await page.setContent(htmlReport({ ...results, command: name }));
  assert.deepEqual([await page.title(), await page.textContent("h3"), problems], [name, name, []]);
  assert.equal(await page.locator("img").count(), 0);
});

test("one seed gives the same result in the browser as in Deno", async () => {
  const { page } = await open(800);
  const flags = ["--quiet", "--platform=browser", "--external=node:*"];
  const { stdout } = await start([Deno.execPath(), "bundle", ...flags, "tests/browser/in_page.js"]);
  await page.addScriptTag({ type: "module", content: stdout });
  await page.waitForFunction(() => globalThis.emergencyResults);
  const inBrowser = await page.evaluate(() => globalThis.emergencyResults());
  assert.ok(JSON.parse(inBrowser).scenarios[0].metrics.stay.mean > 0);
  assert.equal(inBrowser, await emergencyResults());
});

test("the pages of a sweep, a check and a decision fit a desktop and a phone", async () => {
  const [model, folder] = ["tests/deciding/surface_model.js", scratch()];
  const long =
    "--sweep=plan=<img src=x> a plan with a long name,another plan with a longer name still";
  const commands = {
    line: ["run", model, "--sweep=x=1..5"],
    plans: ["run", model, long],
    map: ["run", model, "--sweep=x=1..25", "--sweep=y=11..30", "--replications=2"],
    words: ["run", model, "--sweep=x=1..3", long],
    check: ["check", "examples/emergency.ts", "--replications=4"],
    decision: [
      "optimize",
      model,
      "--sweep=x=1..5",
      long,
      "--minimize=loss",
      "--require=served>=3.5",
    ],
  };
  for (const [name, command] of Object.entries(commands)) {
    assert.equal((await tickless(...command, "--report", `${folder}/${name}.html`)).code, 0);
    for (const width of [1200, 375]) {
      const { page, problems } = await open(width);
      await page.goto(`file://${folder}/${name}.html`);
      await checkFits(page, `${name}-${width}`);
      assert.ok(await page.locator("svg").count() > 0);
      assert.deepEqual([problems, await page.locator("img").count()], [[], 0]);
      await page.close();
    }
  }
});
