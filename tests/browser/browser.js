// Real Chromium. SCREENSHOTS=folder keeps a picture of each page.
import assert from "node:assert/strict";
import { after, before } from "node:test";
import { chromium } from "playwright-core";

let browser;

export function launch() {
  const found = new Deno.Command("sh", { args: ["-c", "command -v chromium"] }).outputSync();
  return chromium.launch({
    executablePath: Deno.env.get("CHROMIUM") ?? new TextDecoder().decode(found.stdout).trim(),
    args: ["--disable-quic", "--disable-gpu"],
  });
}

export function withBrowser() {
  before(async () => browser = await launch());
  after(() => browser.close());
}

export async function open(width, height = 800, options = {}) {
  const page = await browser.newPage({ viewport: { width, height }, ...options });
  const [problems, requests] = [[], []];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => requests.push(request.url()));
  return { page, problems, requests };
}

export async function checkFits(page, name) {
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
