// A newcomer's first commands, each with an empty cache: from a registry, and in a clone.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { folderWith, ROOT, scratch, start, tickless, until } from "../cli/command.js";
import { freePort, redisServer } from "../cluster/redis_server.js";
import { assertBuildsApp } from "./app_page.js";
import { publishedGraph, serveRegistry } from "./registry.js";

const MODEL = "tests/experiment/queue_model.js";
const local = await tickless("run", MODEL, "--json");

function newcomer(cwd, env) {
  const cache = scratch();
  const launch = (...args) =>
    start([Deno.execPath(), ...args], { cwd, env: { ...env, DENO_DIR: cache } });
  return {
    launch,
    async deno(...args) {
      const { code, stdout, stderr } = await launch(...args);
      assert.equal(code, 0, stderr);
      assert.doesNotMatch(stderr, /Warning/);
      return stdout;
    },
    fetched: () =>
      existsSync(`${cache}/npm`)
        ? readdirSync(`${cache}/npm`).flatMap((host) => readdirSync(`${cache}/npm/${host}`))
        : [],
  };
}

function assertOnlyUsed(packages) {
  assert.ok(packages.includes("jstat"));
  assert.deepEqual(
    packages.filter((name) => !/^(d3-.*|internmap|jstat|papaparse)$/.test(name)),
    [],
  );
}

test("what a worker starts from is in the published graph, and not only as types", async () => {
  const graph = await publishedGraph();
  for (const name of ["worker", "child"]) assert.ok(graph.has(`src/experiment/workers/${name}.ts`));
});

test("from a registry: an import, threads, the command, the app and the cluster", async () => {
  await using registry = await serveRegistry();
  const cwd = folderWith({
    "deno.json": "{}",
    [MODEL]: readFileSync(`${ROOT}/${MODEL}`, "utf8"),
    "first.ts": `import { Environment } from "@tickless/sim";
      const env = new Environment();
      env.timeout(3);
      env.run();
      console.log(env.now);`,
    "threads.ts": `import { experiment } from "@tickless/sim/experiment";
      const { scenarios } = await experiment("${MODEL}", { workers: 2 });
      console.log(JSON.stringify(scenarios[0].metrics));`,
  });
  const env = { JSR_URL: registry.url };
  const { deno, launch, fetched } = newcomer(cwd, env);
  await deno("add", "jsr:@tickless/sim");
  assert.equal(await deno("run", "first.ts"), "3\n");
  for (const permission of ["-R", "-A"]) {
    const metrics = JSON.parse(await deno("run", permission, "threads.ts"));
    assert.deepEqual(metrics, JSON.parse(local.stdout).scenarios[0].metrics);
  }
  const cli = ["run", "-A", "@tickless/sim/cli"];
  assert.equal(await deno(...cli, "run", MODEL, "--json", "--report", "page.html"), local.stdout);
  assertOnlyUsed(fetched());

  await assertBuildsApp(cwd, (...args) => deno(...cli, ...args));

  const port = freePort();
  const server = await redisServer(scratch(), port);
  const redis = `--redis=redis://127.0.0.1:${port}`;
  const running = launch(...cli, "run", MODEL, "--json", "--csv=rows.csv", redis);
  await until(() => running.output.code !== undefined || /Waiting/.test(running.output.stderr), 90);
  const worker = launch(...cli, "worker", MODEL, "--workers=1", redis);
  const { stdout, stderr } = await running;
  worker.kill("SIGKILL");
  await Promise.all([worker, server.kill()]);
  assert.equal(stdout, local.stdout, stderr);
});

for (const command of [["task", "sim"], ["run", "-A", "src/cli/main.ts"]]) {
  test(`in a clone, deno ${command.join(" ")} fetches only what it uses`, async () => {
    const clone = scratch();
    for (const path of ["deno.json", "deno.lock", "package.json", "mod.ts", "src", MODEL]) {
      cpSync(`${ROOT}/${path}`, `${clone}/${path}`, { recursive: true });
    }
    const { deno, fetched } = newcomer(clone);
    assert.equal(await deno(...command, "run", MODEL, "--json"), local.stdout);
    assertOnlyUsed(fetched());
  });
}
