import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { slow } from "../slow.js";
import { DENO_RUN, folderWith, ROOT, start, TICKLESS } from "./command.js";

const modelWith = (base) =>
  `import { readTable } from "@tickless/sim/experiment";
  const { part } = await import("./pa" + "rt.js");
  const [{ x }] = await readTable("data/x.csv", { columns: { x: "number" } });
  export default { params: { base: ${base} }, duration: ${base}, setup({ env, params, stats }) {
    stats.metric("sum", () => params.base + 10 * env.now + part + x);
  } };`;

for (const [permissions, workers] of [["-A", 2], ["-RW", 2], ["-RW", 0]]) {
  slow(
    `an edit between two experiments counts, with ${permissions} and ${workers} workers`,
    async () => {
      const cwd = folderWith({
        "model.js": modelWith(1),
        "part.js": "export const part = 100;",
        "data/x.csv": "x\n1000\n",
        "main.js": `import { experiment } from "@tickless/sim/experiment";
        for (const [file, text] of [[], [], ...JSON.parse(Deno.args[0])]) {
          if (file) Deno.writeTextFileSync(file, text);
          const { scenarios } = await experiment("model.js", { workers: ${workers}, replications: 2 });
          console.log(scenarios[0].metrics.sum.mean);
        }`,
      });
      const edits = [
        ["data/x.csv", "x\n2000\n"],
        ["part.js", "export const part = 200;"],
        ["model.js", modelWith(2)],
      ];
      const command = [...DENO_RUN, permissions, "main.js", JSON.stringify(edits)];
      const { stdout, stderr } = await start(command, { cwd });
      assert.equal(stdout + stderr, "1111\n1111\n2111\n2211\n2222\n");
    },
  );
}

slow("a worker that replaces a dead one never runs an edited model", async () => {
  const cwd = folderWith({
    "part.js": "export default 1;",
    "model.js": `import part from "./part.js";
      let count = 0;
      export default { duration: 1, setup({ stats }) {
        stats.metric("part", () => part);
        if (++count < 3) return;
        Deno.writeTextFileSync("part.js", "export default 2;");
        for (const kept = [];;) kept.push({});
      } };`,
  });
  const { stdout } = await start([...TICKLESS, "run", "model.js", "--json", "--workers=1"], {
    cwd,
    env: { DENO_V8_FLAGS: "--max-old-space-size=96" },
  });
  const { scenarios, failures } = JSON.parse(stdout);
  assert.equal(scenarios[0].metrics.part.mean, 1);
  assert.match(failures.at(-1).message, /part.js" had changed/);
});

test("a model's file that always runs its own experiment is stopped, with the cure", async () => {
  const cwd = folderWith({
    "model.js": `import { experiment } from "@tickless/sim/experiment";
      export default { duration: 1, setup() {} };
      await experiment(new URL(import.meta.url));`,
  });
  const { code, stderr } = await start([...DENO_RUN, "-A", "model.js"], { cwd });
  assert.deepEqual([code, /import.meta.main/.test(stderr)], [1, true], stderr);
});

slow("a model of another copy of Tickless runs, and one of another version says so", async () => {
  const model = "tests/experiment/queue_model.js";
  const text = readFileSync(`${ROOT}/${model}`, "utf8")
    .replace("@tickless/sim/experiment", "./src/experiment/mod.ts").replace(
      "@tickless/sim",
      "./mod.ts",
    );
  const copy = folderWith({ "model.js": text });
  for (const path of ["src", "mod.ts"]) {
    cpSync(`${ROOT}/${path}`, `${copy}/${path}`, { recursive: true });
  }
  const run = (...args) => start([...TICKLESS, "run", "--replications=3", ...args]);
  const expected = await run(model);
  for (const workers of [0, 2]) {
    assert.deepEqual(await run(`${copy}/model.js`, `--workers=${workers}`), expected);
  }
  folderWith({ "src/experiment/version.ts": 'export const VERSION = "0.0.1";' }, copy);
  assert.match((await run(`${copy}/model.js`)).stderr, /two copies are loaded. Run the model with/);
});

test("a Node that cannot load TypeScript is told of one that can", async () => {
  const explainer = new URL("../../src/experiment/replication/load_errors.ts", import.meta.url);
  const cwd = folderWith({
    "main.js": `import { explainLoadError } from "${explainer}";
      for (const name of ["fs", "url", "process"]) process.getBuiltinModule(name);
      delete globalThis.Deno; // Only now, as those need it to load.
      const error = new TypeError('Unknown file extension ".ts"');
      error.code = "ERR_UNKNOWN_FILE_EXTENSION";
      console.log((await explainLoadError(error, new URL("model.ts", import.meta.url))).message);`,
  });
  const { stdout, stderr } = await start([...DENO_RUN, "-A", "main.js"], { cwd });
  assert.match(stdout, /model\.ts": this Node needs JavaScript.*Node 24/, stderr);
});
