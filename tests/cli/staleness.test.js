import assert from "node:assert/strict";
import { test } from "node:test";
import { DENO_RUN, folderWith, start } from "./command.js";

const WRITE = 'fs.writeFileSync("data/x.json", "2")';
const READ = 'const x = +fs.readFileSync("data/x.json", "utf8");';
const IMPORT = 'await import("./model.js")';
/** What the module does, the value in `setup`, the edit that makes it 2, and what comes first. */
const CASES = {
  "data of a model that the program imported": [READ, "x", WRITE, IMPORT],
  "a model that the program imported": [
    "const x = 1;",
    "x",
    'fs.writeFileSync("model.js", fs.readFileSync("model.js", "utf8").replace("x = 1", "x = 2"))',
    IMPORT,
  ],
  "a folder's list": [
    'const x = [...Deno.readDirSync("data")].length;',
    "x",
    'fs.writeFileSync("data/y", "")',
  ],
  "a file that appears": [
    'const x = existsSync("data/y") ? 2 : 1;',
    "x",
    'fs.writeFileSync("data/y", "")',
  ],
  "a file that goes": [
    'const x = existsSync("data/x.json") ? 1 : 2;',
    "x",
    'fs.rmSync("data/x.json")',
  ],
  "a read that setup keeps": ["let x;", 'x ??= +fs.readFileSync("./data/x.json", "utf8")', WRITE],
  "a require in setup": ["", 'createRequire(import.meta.url)("./data/x.json")', WRITE],
};

async function outputOf(top, value, edit, first = "await run()") {
  const cwd = folderWith({
    "data/x.json": "1",
    "model.js": `import fs, { existsSync } from "node:fs";
      import { createRequire } from "node:module";
      import { defineModel } from "@tickless/sim/experiment";
      ${top}
      export default defineModel({ duration: 1, setup({ stats }) {
        const value = ${value};
        stats.metric("x", () => value);
      } });`,
    "main.js": `import fs from "node:fs";
      import { experiment } from "@tickless/sim/experiment";
      const run = () => experiment("model.js", { workers: 0, replications: 1 });
      ${first};
      await new Promise((resolve) => setTimeout(resolve, 20));
      ${edit};
      console.log((await run()).scenarios[0].metrics.x.mean);`,
  });
  const { stdout, stderr } = await start([...DENO_RUN, "-A", "main.js"], { cwd });
  return stdout + stderr;
}

for (const [name, parts] of Object.entries(CASES)) {
  test(`with no workers, a change counts: ${name}`, async () => {
    assert.equal(await outputOf(...parts), "2\n");
  });
}

test("with no workers, a model that has not changed stays in the calling thread", async () => {
  for (const first of [IMPORT, undefined]) {
    assert.equal(await outputOf(READ, "x + globalThis.here", "globalThis.here = 4", first), "5\n");
  }
});
