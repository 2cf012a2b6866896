import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { launch } from "../browser/browser.js";
import { folderWith, ROOT, tickless } from "../cli/command.js";

const MODEL = "tests/app/factory_model.js";

/** `run` is the command as `project` has it. Its page must draw, and give the figures of Deno. */
export async function assertBuildsApp(project, run) {
  folderWith({ [MODEL]: readFileSync(`${ROOT}/${MODEL}`) }, project);
  await run("app", MODEL, "--out", "app.html");
  const browser = await launch();
  try {
    const page = await browser.newPage({ offline: true });
    await page.goto(`file://${project}/app.html#replications=3`);
    await page.waitForSelector(".place");
    await page.click("#compare-tab");
    await page.click("#run");
    const coming = page.waitForEvent("download");
    await page.getByLabel("Download JSON").click();
    const { stdout } = await tickless("run", MODEL, "--replications=3", "--json");
    assert.equal(readFileSync(await (await coming).path(), "utf8"), stdout);
  } finally {
    await browser.close();
  }
}
