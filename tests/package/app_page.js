import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { launch } from "../browser/browser.js";

/** The page draws its model, and its comparison gives the JSON of `tickless run`. */
export async function assertRunsInChromium(file, json) {
  const browser = await launch();
  try {
    const page = await browser.newPage({ offline: true });
    await page.goto(`file://${file}`);
    await page.waitForSelector(".place");
    await page.click("#compare-tab");
    await page.click("#run");
    const coming = page.waitForEvent("download");
    await page.getByLabel("Download JSON").click();
    assert.equal(readFileSync(await (await coming).path(), "utf8"), json);
  } finally {
    await browser.close();
  }
}
