// The controls and Compare, used as a manager would.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import { folderWith, scratch, start, TICKLESS, tickless, until } from "../cli/command.js";
import { checkFits, open, withBrowser } from "./browser.js";

withBrowser();

const pages = new Map();

async function app(model, hash = "", { width = 1280, ...options } = {}) {
  if (!pages.has(model)) {
    const file = `${scratch()}/page.html`;
    pages.set(model, { file, ...await tickless("app", model, "--out", file) });
  }
  const { file, stderr } = pages.get(model);
  const { page, problems } = await open(width, 800, options);
  await page.goto(`file://${file}${hash}`);
  await page.waitForSelector("#app");
  return {
    ...{ page, stderr },
    shows: (selector, text) => page.locator(selector, { hasText: text }).first().waitFor(),
    pins: () => page.$$eval("#scenarios input", (inputs) => inputs.map(({ value }) => value)),
    plus: (name) => page.click(`.field:has([name=${name}]) button:last-child`),
    async [Symbol.asyncDispose]() {
      await page.close();
      assert.deepEqual(problems, []);
    },
  };
}

const shop = (first) =>
  folderWith({
    "shop.ts": `import { Resource } from "@tickless/sim";
      import { defineModel } from "@tickless/sim/experiment";
      type Unused = number;
      export default defineModel({
        params: { tills: 2, demand: 1 },
        duration: 50,
        setup({ env, params, random, stats }) {
          ${first}
          const till = stats.watch(new Resource(env, { name: "till", capacity: params.tills }));
          const gap = random.exponential({ mean: 1 / params.demand });
          env.process(function* () {
            for (;; env.process(till.use(1))) yield env.timeout(gap());
          });
        },
      });`,
  }) + "/shop.ts";
const busy = (ms) => `for (const end = Date.now() + ${ms}; Date.now() < end;);`;
const EMERGENCY = "examples/emergency.ts";

test("a pin holds what was on screen at the click, however slow the model is", async () => {
  await using view = await app(shop(busy(700)));
  for (let times = 0; times < 3; times++) {
    await view.plus("tills");
    await view.page.click("#pin");
  }
  await view.plus("demand");
  await view.page.waitForSelector('.place[aria-label*="of 5 busy"]');
  assert.deepEqual(await view.pins(), ["base", "tills=3", "tills=4", "tills=5"]);
  assert.equal(await view.page.inputValue("[name=demand]"), "1.1");
});

test("a comparison that is stopped says how many runs it had, and its command repeats it", async () => {
  const model = shop(busy(100));
  await using view = await app(model, "#view=compare&replications=5000");
  const { page, shows } = view;
  await page.click("#run");
  await shows("#progress-text", /^([6-9]|\d\d) of/);
  await page.click("#stop");
  await shows("#stopped", /Stopped after \d+ of 5,000 runs/);
  const [count] = /\d+/.exec(await page.textContent("#stopped"));
  assert.match(await page.textContent("#run-title"), new RegExp(`^${count} simulated runs`));
  const coming = page.waitForEvent("download");
  await page.getByLabel("Download JSON").click();
  const [, ...command] = (await page.textContent("#results pre")).split(" ");
  assert.equal(command.at(-1), count);
  const { stdout } = await start([...TICKLESS, ...command, "--json"], { cwd: dirname(model) });
  assert.equal(readFileSync(await (await coming).path(), "utf8"), stdout);
});

test("a broken rule is named by the controls that break it, and cannot be pinned", async () => {
  await using view = await app(EMERGENCY, "#nurses=2");
  const { page, shows } = view;
  const blamed = async () => {
    await shows(".field .problem", "Each doctor needs a room");
    return page.$$eval("[aria-invalid=true]", (inputs) => inputs.map(({ name }) => name));
  };
  await page.fill("[name=doctors]", "5");
  assert.deepEqual(await blamed(), ["doctors"]);
  await page.fill("[name=seed]", "2");
  assert.deepEqual(await blamed(), ["doctors"]);
  // Both at once, before the model has had its say.
  await page.evaluate(() => {
    document.querySelector(".field:has([name=doctors]) button:last-child").click();
    document.querySelector("#pin").click();
  });
  await shows("#pinned", /is not pinned.*Each doctor needs a room/);
  assert.deepEqual(await view.pins(), ["base"]);
});

test("a typo in setup has its file and line, and no setting is blamed", async () => {
  await using view = await app(shop(`stats.taly("stay");`), "#tills=3");
  const { page, shows, stderr } = view;
  assert.match(stderr, /taly is not a function, in shop\.ts, line 8/);
  await view.plus("tills");
  await shows("#watch-message", /mistake in the model's code.*taly.*in shop\.ts, line 8/);
  await page.waitForTimeout(1500);
  assert.equal(await page.locator("[aria-invalid=true]").count(), 0);
  assert.doesNotMatch(await page.innerText("body"), /TypeError/);
});

test("five pins can be read on a phone, in the dark, against any baseline", async () => {
  const pins = [3, 4, 5, 6, 2].map((doctors) => [
    "pin",
    JSON.stringify([`${doctors} doctors`, ["doctors", `${doctors}`], ["rooms", "6"]]),
  ]);
  const hash = `#${new URLSearchParams([["view", "compare"], ["replications", 4], ...pins])}`;
  await using view = await app(EMERGENCY, hash, { width: 390, colorScheme: "dark" });
  const { page, shows } = view;
  await page.getByLabel("Make scenario 5 the baseline").click();
  await page.click("#run");
  await shows("#results .answer", /^4 doctors.*Against 2 doctors/s);
  await page.waitForFunction(() =>
    document.querySelector(".answer").getBoundingClientRect().top < innerHeight / 2
  );
  await checkFits(page, "compare-dark-phone");
  const seen = await page.evaluate(() => ({
    smallest: Math.min(
      ...[...document.querySelectorAll("#results > .cards svg text")].map((text) =>
        parseFloat(getComputedStyle(text).fontSize) *
        Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)
      ),
    ),
    headings: [...document.querySelector("#results tbody tr").querySelectorAll("td")]
      .map((cell) => /\d doctors/.exec(getComputedStyle(cell, "::before").content)?.[0]),
    colours: ["body", "aside", "#results", "#scenarios input"].map((selector) =>
      getComputedStyle(document.querySelector(selector)).backgroundColor
    ),
  }));
  assert.ok(seen.smallest >= 10, `${seen.smallest} px`);
  assert.deepEqual(seen.headings, [2, 3, 4, 5, 6].map((count) => `${count} doctors`));
  assert.ok(seen.colours.join().match(/\d+/g).every((part) => part < 60), `${seen.colours}`);
  await page.setViewportSize({ width: 1280, height: 800 });
  await page.emulateMedia({ colorScheme: "light" });
  await checkFits(page, "compare-wide");
  await page.emulateMedia({ media: "print" });
  await checkFits(page, "compare-print");
});

test("doubts show under Watch and under Compare, and stay in print", async () => {
  const pin = JSON.stringify(["flaky", ["failEvery", "2"]]);
  const hash = `#${new URLSearchParams([["nurses", 1], ["replications", 4], ["pin", '["base"]'], [
    "pin",
    pin,
  ]])}`;
  await using view = await app("tests/report/clinic_model.js", hash);
  const { page, shows } = view;
  await shows("#figures .doubt", "never settles");
  await page.click("#pin");
  await page.click("#compare-tab");
  await page.click("#run");
  await shows("#results", "How it was run");
  await page.emulateMedia({ media: "print" });
  const text = await page.innerText("body");
  assert.match(text, /flaky: 2 of 4 runs failed[^]*In Nurses on duty = 1: a queue/);
  assert.doesNotMatch(text, /TypeError|\.\d{7}/);
});

test("an open page follows a server that is restarted", async () => {
  const modelNamed = (name) => `export default { name: "${name}", duration: 1, setup() {} };`;
  const cwd = folderWith({ "model.js": modelNamed("First") });
  async function serve(port, use) {
    const server = start([...TICKLESS, "app", "model.js", `--port=${port}`], { cwd });
    try {
      await until(() => server.output.stdout.includes("Ctrl-C"), 90);
      return await use(new URL(/http\S+/.exec(server.output.stdout)[0]));
    } finally {
      server.kill("SIGINT");
      await server;
    }
  }
  const { page } = await open(800);
  const port = await serve(0, (url) => page.goto(url.href).then(() => url.port));
  await page.waitForEvent("requestfailed");
  folderWith({ "model.js": modelNamed("Second") }, cwd);
  await serve(port, () => page.waitForSelector("h1:text('Second')"));
  await page.close();
});
