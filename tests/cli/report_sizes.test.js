// A report stays small enough to send by mail, and says what it leaves out.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Resource } from "@tickless/sim";
import { experiment } from "@tickless/sim/experiment";
import { htmlReport } from "@tickless/sim/report";
import { folderWith, start, TICKLESS } from "./command.js";
import { slow } from "../slow.js";

slow("a report of 1,000 watches is under 3 MB, and pictures the headline", async () => {
  const model = {
    duration: 20,
    headline: ["desk 999.wait"],
    setup({ env, random, stats }) {
      for (let at = 0; at < 1000; at++) {
        const desk = stats.watch(new Resource(env, { name: `desk ${at}` }));
        env.process(function* () {
          for (;; env.process(desk.use(1))) yield env.timeout(4 * random.prng());
        });
      }
    },
  };
  const page = htmlReport(await experiment(model, { replications: 2, details: true }));
  assert.ok(page.length < 3e6, `${page.length}`);
  assert.match(page, /of the 1000 watches.*<h3>desk 999</s);
});

slow("a report of a search over 40 parameters is under 3 MB", async () => {
  const names = Array.from({ length: 40 }, (_, at) => `station${at}`);
  const cwd = folderWith({
    "model.js": `export default {
      params: { ${names.map((name) => `${name}: 1`)} },
      duration: 1,
      setup({ params, random, stats }) {
        const cost = Object.values(params).reduce((sum, value) => sum + (value - 4) ** 2, 0);
        stats.tally("cost").record(cost + random.prng());
      },
    };`,
  });
  const { stderr } = await start([
    ...[...TICKLESS, "optimize", "model.js", "--minimize=cost", "--budget=20000", "--workers=0"],
    ...[...names.map((name) => `--sweep=${name}=1..9`), "--report=best.html"],
  ], { cwd });
  const page = readFileSync(`${cwd}/best.html`, "utf8");
  assert.ok(page.length < 3e6, `${page.length} ${stderr}`);
  assert.match(page, /Only the leading \d+ of \d+ are drawn. The charts show 12 of the 40/);
});
