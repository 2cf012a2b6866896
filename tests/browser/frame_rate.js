// How smoothly the app plays, and how large its page is: deno run -A frame_rate.js [MODEL …]
import { scratch, tickless } from "../cli/command.js";
import { launch } from "./browser.js";

const SECONDS = 10;
/** The second has 20 stations and 1,000 processes. */
const MODELS = ["examples/emergency.ts", "tests/app/line_model.js"];

const browser = await launch();
for (const model of Deno.args.length > 0 ? Deno.args : MODELS) {
  const file = `${scratch()}/page.html`;
  await tickless("app", model, "--out", file);
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
  await page.goto(`file://${file}`);
  await page.waitForSelector(".place");
  await page.waitForTimeout(1000);
  const gaps = await page.evaluate(async (seconds) => {
    const next = () => new Promise(requestAnimationFrame);
    const times = [await next()];
    while (times.at(-1) - times[0] < 1000 * seconds) times.push(await next());
    return times.slice(1).map((time, index) => time - times[index]);
  }, SECONDS);
  console.log({
    model,
    kilobytes: Math.round(Deno.statSync(file).size / 1000),
    stations: await page.locator(".place").count(),
    framesASecond: gaps.length / SECONDS,
    longestGap: Math.round(Math.max(...gaps)),
  });
  await page.close();
}
await browser.close();
