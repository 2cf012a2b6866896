// The report and the demo in real Chromium. SCREENSHOTS=folder keeps a picture of each page.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { Resource } from "@tickless/sim";
import { bundle, serveDemo } from "../../demo/serve.ts";
import { scratch, tickless } from "../cli/command.js";
import { emergencyResults } from "./in_page.js";

let browser;
before(async () => {
  const found = new Deno.Command("sh", { args: ["-c", "command -v chromium"] }).outputSync();
  browser = await chromium.launch({
    executablePath: Deno.env.get("CHROMIUM") ?? new TextDecoder().decode(found.stdout).trim(),
    args: ["--disable-quic", "--disable-gpu"],
  });
});
after(() => browser.close());

async function open(width, height = 800) {
  const page = await browser.newPage({ viewport: { width, height } });
  const [problems, requests] = [[], []];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => requests.push(request.url()));
  return { page, problems, requests };
}

async function checkFits(page, name) {
  const folder = Deno.env.get("SCREENSHOTS");
  if (folder) await page.screenshot({ path: `${folder}/${name}.png`, fullPage: true });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  const clipped = await page.$$eval("svg text", (texts) =>
    texts.filter((text) => {
      const [own, box] = [text, text.ownerSVGElement].map((each) => each.getBoundingClientRect());
      return own.width > 0 && (own.left < box.left - 1 || own.right > box.right + 1);
    }).map((text) => text.textContent));
  assert.deepEqual(clipped, []);
}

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
  await page.addScriptTag({
    type: "module",
    content: await bundle(new URL("in_page.js", import.meta.url)),
  });
  await page.waitForFunction(() => globalThis.emergencyResults);
  const inBrowser = await page.evaluate(() => globalThis.emergencyResults());
  assert.ok(JSON.parse(inBrowser).scenarios[0].metrics.stay.mean > 0);
  assert.equal(inBrowser, await emergencyResults());
});

test("the demo runs, pauses, and takes a new number of doctors", async () => {
  await using server = await serveDemo(0);
  const { page, problems } = await open(1200, 640);
  await page.goto(`http://127.0.0.1:${server.addr.port}/`);
  const until = (id, test) =>
    page.waitForFunction(`(${test})(document.getElementById("${id}").textContent)`);
  const line = () => page.locator("#chart path[stroke-dasharray]").first().getAttribute("d");
  const firstLine = await line();

  await page.fill("#speed", "6");
  await page.fill("#doctors", "0");
  await until("waiting", (text) => text >= 14);
  await page.click("#pause");
  await page.waitForTimeout(500);
  const [clock, treated] = [await page.textContent("#clock"), await page.textContent("#treated")];
  assert.ok(await page.locator("#patients path").count() >= 14);
  assert.ok((await line()).length > firstLine.length);
  await page.fill("#doctors", "4");
  await page.waitForTimeout(500);
  assert.equal(await page.textContent("#clock"), clock);
  await checkFits(page, "demo");
  await page.setViewportSize({ width: 375, height: 700 });
  await checkFits(page, "demo-phone");

  await page.click("#pause");
  await until("treated", `(text) => text > ${treated} + 5`);
  assert.deepEqual(problems, []);
  await page.close();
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
