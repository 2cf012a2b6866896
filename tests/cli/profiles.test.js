import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { folderWith, start, TICKLESS } from "./command.js";

const cwd = folderWith({
  "model.js": `import { defineModel } from "@tickless/sim/experiment";
    export default defineModel({
      timeUnit: "days",
      duration: 2,
      metrics: { "=stay": { unit: "time" } },
      setup({ random, stats }) {
        stats.tally("=stay", { by: { every: 1 } }).record(3, { at: 1 });
        const x = stats.tally("x", { quantiles: [0.9], pooled: true });
        for (let left = 500 * random.prng(); left > 0; left--) x.record(random.prng());
      },
    });`,
});
const run = (...flags) => start([...TICKLESS, "run", "model.js", "--json", ...flags], { cwd });

test("profiles have a CSV of their own, and pooled figures the same bits on threads", async () => {
  const [here, onThreads] = [
    await run("--workers=0"),
    await run("--workers=2", "--profiles=p.csv"),
  ];
  assert.equal(onThreads.code, 0, onThreads.stderr);
  assert.deepEqual(JSON.parse(onThreads.stdout).scenarios, JSON.parse(here.stdout).scenarios);
  assert.deepEqual(readFileSync(join(cwd, "p.csv"), "utf8").split("\r\n"), [
    "\ufeffscenario,profile,from,to,label,mean,halfWidth,low,high,unit,version",
    `base,"'=stay",0,1,0–1,,,,,days,1`,
    `base,"'=stay",1,2,1–2,3,0,3,3,days,1`,
    "",
  ]);
});
