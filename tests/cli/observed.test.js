import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { slow } from "../slow.js";
import { folderWith, tickless } from "./command.js";

const folder = folderWith({
  "waits.csv": "wait,name\n30,Secret One\n31,Secret Two\n",
  "more.json": '[{ "wait": 32, "name": "Secret Three" }]',
  "ledger.js": 'export const rows = [{ wait: 33, name: "Secret Four" }]; globalThis.kept = rows;',
  "model.ts": `import { hostname } from "node:os";
import { defineModel, readTable } from "@tickless/sim/experiment";
import more from "./more.json" with { type: "json" };
import { rows } from "./ledger.js";
const sample = { observed: 7 };
async function load() {
  console.error("called", typeof hostname, Deno.pid > 0);
  const file = new URL("./waits.csv", import.meta.url);
  return [...await readTable(file, { columns: { wait: "number" } }), ...more, ...rows];
}
export default defineModel({
  duration: 1,
  async observed() {
    return { wait: (await load()).map(({ wait }) => wait) };
  },
  setup: ({ stats, random }) => stats.tally("wait").record(sample.observed + random.prng()),
});`,
});
const model = `${folder}/model.ts`;

test("check calls observed once, whatever its threads, and run never does", async () => {
  const [here, threads, run] = await Promise.all([
    tickless("check", model, "--json", "--workers", "0"),
    tickless("check", model, "--json", "--workers", "2", "--strict"),
    tickless("run", model, "--workers", "1"),
  ]);
  assert.deepEqual([here.code, threads.code, run.code, run.stderr], [0, 1, 0, ""]);
  assert.equal(threads.stderr.match(/called/g).length, 1);
  assert.equal(threads.stdout, here.stdout);
  const { observed: [{ count, mean }], warnings } = JSON.parse(here.stdout);
  assert.deepEqual([count, mean.observed, warnings[0].kind], [4, 31.5, "mismatch"]);
});

slow("a page has nothing of what observed reads, and is not refused for it", async () => {
  const { code, stdout, stderr } = await tickless("app", model, "--out", `${folder}/page.html`);
  assert.equal(code, 0, stderr);
  const page = readFileSync(`${folder}/page.html`, "utf8");
  assert.doesNotMatch(page + stdout + stderr, /Secret|waits\.csv|more\.json/);
  assert.doesNotMatch(stderr, /Warning/);
  assert.match(page, /observed:7/);
});
