// The app in real Chromium, opened from disk with no network.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { test } from "node:test";
import { folderWith, ROOT, scratch, start, TICKLESS, tickless, until } from "../cli/command.js";
import { checkFits, open, withBrowser } from "./browser.js";

withBrowser();

const [EMERGENCY, FAULTY] = ["examples/emergency.ts", "tests/app/faulty_model.js"];
const read = (path) => readFileSync(path, "utf8");
const pages = new Map();

async function pageOf(model) {
  if (pages.has(model)) return pages.get(model);
  const file = `${scratch()}/page.html`;
  const { code, stderr } = await tickless("app", model, "--out", file);
  assert.equal(code, 0, stderr);
  return pages.set(model, `file://${file}`).get(model);
}

async function app(model, hash = "", { width = 1360, ...options } = {}) {
  const url = await pageOf(model);
  const { page, problems, requests } = await open(width, 860, { offline: true, ...options });
  await page.goto(url + hash);
  await page.waitForSelector("#app");
  const shows = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
  return {
    page,
    shows,
    async finish() {
      while (!/Finished/.test(await page.textContent("#phase"))) {
        await page.click("#skip", { timeout: 500 }).catch(() => {});
        await page.waitForTimeout(100);
        assert.equal(await page.textContent("#watch-message"), "");
      }
    },
    async download(label) {
      const coming = page.waitForEvent("download");
      await page.getByLabel(`Download ${label}`).click();
      return read(await (await coming).path());
    },
    async [Symbol.asyncDispose]() {
      await page.close();
      assert.deepEqual(problems, []);
      assert.deepEqual(requests.filter((each) => !/^(blob|data):/.test(each) && each !== url), []);
    },
  };
}

const EXAMPLES = readdirSync(`${ROOT}/examples`)
  .filter((name) =>
    name.endsWith(".ts") && /^export default/m.test(read(`${ROOT}/examples/${name}`))
  )
  .map((name) => `examples/${name}`);
const OTHERS = ["factory", "service", "park", "oddments", "aisles"].map((name) =>
  `tests/app/${name}_model.js`
);

for (const model of [...EXAMPLES, ...OTHERS]) {
  test(`${model} plays, fits a desktop and a phone, and gives the command's results`, async () => {
    await using view = await app(model, "#seed=3&replications=3");
    const { page, shows } = view;
    await shows("#phase", /Warming up|Running/);
    if (/warm/.test(await page.textContent("#skip"))) await page.click("#skip");
    await page.fill("#speed", String(+await page.inputValue("#speed") + 3));
    await shows("#phase", "Running");
    await page.waitForTimeout(1500);
    assert.ok(await page.locator(".place").count() > 0);
    assert.ok(await page.locator("#charts svg").count() > 0);
    const name = `app-${basename(model).split(".")[0]}`;
    await checkFits(page, name);
    await page.setViewportSize({ width: 375, height: 700 });
    await page.waitForTimeout(900);
    await checkFits(page, `${name}-phone`);

    await page.click("#compare-tab");
    await page.click("#run");
    const { stdout } = await tickless("run", model, "--seed=3", "--replications=3", "--json");
    assert.equal(await view.download("JSON"), stdout);
    assert.equal(await page.textContent("#doubt"), "");
  });
}

/** The rectangles of these elements on the screen. */
const boxesOf = (page, selector) =>
  page.$$eval(selector, (all) => all.map((each) => each.getBoundingClientRect().toJSON()));

test("37 stations with routes between all make a picture of one screen or two", async () => {
  await using view = await app("tests/app/aisles_model.js", "", { width: 1280 });
  const { page, shows } = view;
  await page.waitForSelector(".place");
  const [cards, [floor]] = [await boxesOf(page, ".frame"), await boxesOf(page, "#floor")];
  assert.deepEqual([cards.length, await page.locator(".flow").count()], [37, 4]);
  assert.ok(floor.height < 1200);
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  assert.ok(cards.every((card) => cards.filter((other) => meet(card, other)).length === 1));
  // Its dock has half as much work again as it can do.
  await shows("#figures div:has-text('Wait for dock') .doubt", "never settles");
});

test("each name is on its card in full, and can be read on a phone", async () => {
  await using view = await app("tests/app/oddments_model.js", "", { width: 390 });
  const { page } = view;
  await page.waitForSelector(".place");
  const cards = await page.$$eval(".place", (all) =>
    all.map((card) => {
      const { right, width } = card.querySelector(".frame").getBoundingClientRect();
      const lines = [...card.querySelectorAll(".name")];
      return {
        isWhole: lines.map((line) => line.textContent).join("") === card.firstChild.textContent,
        fits: lines.every((line) => line.getBoundingClientRect().right <= right),
        isLegible: 12.5 * width / 176 >= 9.9,
      };
    }));
  assert.deepEqual(cards, Array(24).fill({ isWhole: true, fits: true, isLegible: true }));
});

test("vehicles drive, and the figures have their labels and units", async () => {
  await using view = await app("examples/warehouse.ts");
  const { page, shows } = view;
  const loaded = '.travellers .loaded[d*="M"]';
  const path = await page.getAttribute(loaded, "d");
  await page.waitForSelector(`${loaded}:not([d="${path}"])`);
  assert.equal(await page.locator(".spot").count(), 5);
  await view.finish();
  await shows("#figures div", /Delivered in ten minutes\s*[\d.]+%target: at least 90%/);
  await shows("#figures div", /From call to delivery\s*[\d.]+ minutes/);
});

test("the emergency department's page is under 1 MB", async () => {
  assert.ok(readFileSync(new URL(await pageOf(EMERGENCY))).length < 1e6);
});

test("pinned scenarios give the files of the command, and a link reopens them", async () => {
  assert.ok(EXAMPLES.length >= 5);
  await using view = await app(EMERGENCY);
  const { page, shows } = view;
  await page.getByLabel("Doctors at night").fill("3");
  await page.getByLabel("Seed").fill("7");
  await page.click("#pin");
  await shows("#pinned", "nightDoctors=3");
  await page.click("#compare-tab");
  await page.getByLabel("Name of scenario 2").fill('a "third", <b>late</b>');
  await page.getByLabel("Replications", { exact: true }).fill("6");
  await page.click("#run");
  await page.waitForSelector("#results .significant");
  await checkFits(page, "app-compare");

  const cwd = folderWith({
    "scenarios.csv": await view.download("Scenarios"),
    [EMERGENCY]: read(`${ROOT}/${EMERGENCY}`),
  });
  const flags = "--scenarios scenarios.csv --seed 7 --replications 6 --json --csv c --report r";
  const { stdout } = await start([...TICKLESS, "run", EMERGENCY, ...flags.split(" ")], { cwd });
  assert.equal(await view.download("JSON"), stdout);
  assert.equal(await view.download("CSV"), read(`${cwd}/c`));
  assert.equal(await view.download("Report"), read(`${cwd}/r`));

  await using again = await app(EMERGENCY, new URL(page.url()).hash, { width: 375 });
  assert.equal(await again.page.getByLabel("Doctors at night").inputValue(), "3");
  await again.page.click("#run");
  assert.equal(await again.download("JSON"), stdout);
  await checkFits(again.page, "app-compare-phone");
  await again.page.getByLabel("Seed").fill("8");
  await again.shows("#stale", "before your last change");
});

test("a bad value has a message beside its control, and nothing runs until it is mended", async () => {
  await using view = await app(EMERGENCY, "#rooms=many&colour=red");
  const { page, shows } = view;
  const beside = (name) => `.field:has([name=${name}]) .problem`;
  await shows(beside("rooms"), '"many" is not a number');
  await shows("#address-problem", "colour=red");
  assert.ok(await page.isDisabled("#pin") && await page.isHidden("#floor"));
  await page.fill("[name=rooms]", "2");
  await shows(beside("rooms"), "does not allow");
  await page.fill("[name=rooms]", "7");
  await page.waitForSelector('.place[aria-label*="of 7 busy"]');
  assert.equal(await page.textContent(beside("rooms")), "");
});

test("with reduced motion it starts paused, and the keyboard does everything", async () => {
  await using view = await app(EMERGENCY, "", { reducedMotion: "reduce" });
  const { page, shows } = view;
  async function press(selector, key = "Enter") {
    for (let tabs = 0; await page.locator(`${selector}:focus`).count() === 0; tabs++) {
      assert.ok(tabs < 60, `Tab never reaches ${selector}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press(key);
  }
  await shows("#phase", "Paused · 0 of");
  await press("[name=doctors]", "ArrowUp");
  await press("#pin");
  await shows("#pinned", "doctors=4");
  await press("#speed", "ArrowRight");
  await press("#play");
  await shows("#phase", /Warming up · [1-9]\d\d/);
  assert.equal(await page.locator('.travellers path[d*="M"]').count(), 0);
  await press("#play", "Space");
  await shows("#phase", "Paused");
  await page.waitForTimeout(200);
  const clock = await page.textContent("#clock");
  await page.waitForTimeout(400);
  assert.equal(await page.textContent("#clock"), clock);
  await press("#restart");
  await shows("#phase", "Paused · 0 of");
  await press("#watch-tab", "ArrowRight");
  await press("#run");
  await shows("#results", "doctors=4");
});

test("a model that throws or never ends gives a message, and the page lives on", async () => {
  await using view = await app(FAULTY, "#limit=1&replications=2");
  const { page, shows } = view;
  for (const [fault, message] of [["throw", "out of <b>ink</b>"], ["loop", "never ends"]]) {
    await page.fill("[name=fault]", fault);
    await shows("#watch-message", message);
  }
  await page.fill("[name=fault]", "none");
  await page.waitForSelector("#watch-message", { state: "hidden" });
  await view.finish();

  async function compare(fault, limit = 1) {
    const pin = JSON.stringify([fault, ["fault", fault]]);
    const hash = `#${new URLSearchParams({ view: "compare", limit, replications: 2, pin })}`;
    await page.evaluate((hash) => location.hash = hash, hash);
    await page.waitForSelector(`#scenarios [value=${fault}]`);
    await page.click("#run");
  }
  for (const [fault, message] of [["throw", "out of <b>ink</b>"], ["reject", "lost letter"]]) {
    await compare(fault);
    await shows("#results", message);
  }
  for (const fault of ["loop", "spin", "endless"]) {
    await compare(fault);
    await shows("#compare-message", `of "${fault}" had not ended after 1 s`);
  }
  await compare("loop", 600);
  await page.click("#stop");
  await shows("#compare-message", "stopped before any replication had finished");
});

test("text from a model, a file and the address stays text", async () => {
  const text = `</script></title></text><!--<img src=x onerror="document.title='broken'"> & $& 'q'`;
  const folder = folderWith({
    "names.csv": `name\n"${text.replaceAll('"', '""')}"\n`,
    "model.js": `import { Resource } from "@tickless/sim";
      import { readTable } from "@tickless/sim/data";
      const [{ name }] = await readTable(new URL("names.csv", import.meta.url), { columns: { name: "text" } });
      const text = ${JSON.stringify(text)};
      export default {
        name, description: text, timeUnit: text, duration: 5,
        params: { [text]: text, free: "" }, controls: { [text]: { label: text, options: [text] } },
        setup: ({ env, stats }) =>
          void env.process(stats.watch(new Resource(env, { name })).use(1), { name }),
      };`,
  });
  const pin = JSON.stringify([text, ["free", text]]);
  const hash = `#${new URLSearchParams({ free: text, [`x${text}`]: 1, pin })}`;
  await using view = await app(`${folder}/model.js`, hash);
  const { page } = view;
  await view.finish();
  await page.click("#compare-tab");
  await page.click("#run");
  await page.waitForSelector("#results h2");
  const texts = ["h1", "#description", "#controls label", ".place title", "#key li", ".changes b"];
  for (const selector of texts) assert.equal(await page.textContent(selector), text, selector);
  assert.deepEqual([await page.title(), await page.locator("img").count()], [text, 0]);
});

test("a served page loads again when its model changes", async () => {
  const modelNamed = (name) => `export default { name: "${name}", duration: 1, setup() {} };`;
  const cwd = folderWith({ "model.js": modelNamed("First") });
  const server = start([...TICKLESS, "app", "model.js", "--port=0"], { cwd });
  const { page, problems } = await open(800);
  try {
    await until(() => server.output.stdout.includes("Ctrl-C"), 90);
    await page.goto(`${/http\S+/.exec(server.output.stdout)[0]}#seed=5`);
    await page.waitForSelector("text=nothing to draw");
    folderWith({ "model.js": modelNamed("Second") }, cwd);
    await page.waitForSelector("h1:text('Second')");
    assert.deepEqual([await page.getByLabel("Seed").inputValue(), problems], ["5", []]);
  } finally {
    await page.close();
    server.kill("SIGINT");
    await server;
  }
});

test("a page says so if its model depends on the computer, or on its own earlier runs", async () => {
  const modelWith = (top, value) =>
    `import { defineModel } from "@tickless/sim/experiment";
    ${top}
    export default defineModel({ duration: 1, setup: ({ stats }) => void stats.counter("n").add(${value}) });`;
  const folder = folderWith({
    "zone.js": modelWith("", "-new Date(2027, 0, 1).getTimezoneOffset()"),
    "state.js": modelWith("let runs = 0;", "++runs"),
  });
  await using abroad = await app(`${folder}/zone.js`, "", { timezoneId: "Pacific/Kiritimati" });
  await abroad.shows("#doubt", /other figures than where the page was made.* "n" was 840, against/);
  await using erratic = await app(`${folder}/state.js`);
  await erratic.shows("#doubt", "Do not rely on these figures");
});

test("at any speed a held unit has its dot in every frame, and the speed's label fits", async () => {
  await using it = await app(EMERGENCY, "", { width: 390 });
  const { page } = it;
  await page.waitForSelector(".place");
  for (const key of ["ArrowRight", "End"]) {
    await page.press("#speed", key);
    const counts = await page.evaluate(async () => {
      const counts = [];
      for (let frame = 0; frame < 60; frame++) {
        await new Promise(requestAnimationFrame);
        for (const card of document.querySelectorAll(".place.resource")) {
          const busy = /(\d+)( of \d+)? busy/.exec(card.querySelector(".status").textContent);
          const paths = [...card.querySelectorAll(".dots")].map((each) => each.getAttribute("d"));
          // The units take the first 31 pixels, and the queue is below them.
          const seated = [...paths.join("").matchAll(/M[\d.]+ ([\d.]+)/g)].filter(([, y]) =>
            y < 31
          );
          if (busy) counts.push([+busy[1], seated.length]);
        }
      }
      return counts;
    });
    assert.ok(counts.some(([busy]) => busy > 0));
    assert.deepEqual(counts.filter(([busy, seated]) => busy !== seated), []);
  }
  const [label, bar] = await Promise.all(
    ["#speed-text", "#transport"].map((id) => page.locator(id).boundingBox()),
  );
  assert.ok(label.x + label.width <= bar.x + bar.width - 14);
});
