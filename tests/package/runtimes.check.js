// The built package on each runtime, and in bundles.
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { folderWith, ROOT, start, tickless } from "../cli/command.js";
import { assertOnlyChosenFailed, FAULTY, flagsFor, SMALL_HEAP } from "../cli/faults.js";
import { assertBuildsApp } from "./app_page.js";
import { outputOf, pack, projectWith } from "./install.js";

const MODEL = "tests/experiment/queue_model.js";
const ASYNC = "tests/experiment/async_model.js";
// The packages named node and bun fetch these with install scripts, which npm may refuse to run.
const { os, arch } = Deno.build;
const tarball = await pack();
const project = await projectWith(
  tarball,
  "npm@12",
  ...[22, 24].map((major) =>
    `node${major}@npm:node-${os}-${arch === "x86_64" ? "x64" : "arm64"}@${major}`
  ),
  `bun@npm:@oven/bun-${os}-${arch === "x86_64" ? "x64-baseline" : "aarch64"}@1`,
  "cockatiel@3",
  "esbuild@0.28",
  "vite@8",
  "--no-bin-links",
);
for (const model of [MODEL, ASYNC, FAULTY]) cpSync(`${ROOT}/${model}`, `${project}/${model}`);
cpSync(`${ROOT}/examples/retry_storm.ts`, `${project}/examples/retry_storm.ts`);
const local = await tickless("run", MODEL, "--json");
const { metrics } = JSON.parse(local.stdout).scenarios[0];

const ASYNC_RUNS = await Array.fromAsync(
  [[ASYNC, "--workers=0", "--json"], ["examples/retry_storm.ts", "--replay=1", "--json"]],
  async (args) => [args, (await tickless("run", ...args)).stdout || assert.fail(args.join(" "))],
);

const program = (model) =>
  `experiment(${model}).then(({ scenarios }) => console.log(JSON.stringify(scenarios[0].metrics)));`;
const IMPORT = 'import { experiment } from "@tickless/sim/experiment";\n';
folderWith({
  "by_file.js": IMPORT + program(`"${MODEL}"`),
  "by_threads.js": IMPORT + program(`"${MODEL}", { workers: 2 }`),
  "typed.ts": `import { Resource } from "@tickless/sim";
    import { visit } from "./part.js";
    enum Kind { Minor = 2 }
    interface Extra { fails: boolean }
    export default { params: { fails: false } as Extra, duration: 10, setup({ env, params, stats }) {
      if (params.fails) throw new Error("chosen");
      env.process(visit(env, stats.watch(new Resource(env, { name: "desk" })), Kind.Minor));
    } };`,
  "part.js": `export function* visit(env, desk, time) {
      using request = desk.request();
      yield request;
      yield env.timeout(time);
    }`,
  "broken.ts": "type A = 1;\nconst = 1;",
  "page.js": `export * from "@tickless/sim";
    export * from "@tickless/sim/devs";
    export * from "@tickless/sim/flow";
    export * from "@tickless/sim/report";
    import * as all from "@tickless/sim/experiment";
    globalThis.all = all;`,
  "index.html": '<script type="module" src="page.js"></script>',
}, project);

const inProject = (...command) => start(command, { cwd: project });
const RUNTIMES = {
  "this machine's Node": "node",
  "Node 22": `${project}/node_modules/node22/bin/node`,
  "Node 24": `${project}/node_modules/node24/bin/node`,
  Bun: `${project}/node_modules/bun/bin/bun`,
};

for (const [name, runtime] of Object.entries(RUNTIMES)) {
  const main = "node_modules/@tickless/sim/dist/src/cli/main.js";
  const run = (...args) =>
    inProject(runtime, ...name === "Bun" ? [] : [SMALL_HEAP], main, "run", ...args);

  test(`${name} gives Deno's figures, and a replication there costs only itself`, async () => {
    assert.deepEqual(await run(MODEL, "--json", "--workers=2", "--csv=rows.csv"), local);
    assert.deepEqual(JSON.parse(await outputOf(project, runtime, "by_threads.js")), metrics);
    assertOnlyChosenFailed(await run(FAULTY, ...flagsFor("kill")), /killed/);
    assertOnlyChosenFailed(await run(FAULTY, ...flagsFor("exit")), /Cannot exit/);
    assertOnlyChosenFailed(await run(FAULTY, ...flagsFor("spin"), "--time-limit=0.4"), /time 7\./);
    // Bun's heap cannot be capped.
    if (name !== "Bun") assertOnlyChosenFailed(await run(FAULTY, ...flagsFor("block")), /memory/);
  });

  test(`${name} runs async code in Deno's order, and hears its faults`, async () => {
    const flags = ["--replications=3", "--json"];
    for (const [args, expected] of ASYNC_RUNS) {
      assert.equal((await inProject(runtime, main, "run", ...args)).stdout, expected);
    }
    for (const [fault, message] of [["rejects", /nothing handled it/], ["real", /outside the/]]) {
      for (const workers of ["--workers=0", "--workers=1"]) {
        const { stdout } = await run(ASYNC, `--set=fault=${fault}`, workers, ...flags);
        const { failures } = JSON.parse(stdout);
        assert.deepEqual(failures.map(({ replication }) => replication), [2]);
        assert.match(failures[0].message, message);
      }
    }
  });

  test(`${name} builds the app`, async () => {
    await assertBuildsApp(project, (...args) => outputOf(project, runtime, main, ...args));
  });

  if (name === "Bun") continue;
  test(`${name} runs TypeScript and \`using\`, and errors have the user's lines`, async () => {
    const flags = ["--replications=1", "--json", "--csv=rows.csv", "--workers=1"];
    const { stdout, stderr } = await run("typed.ts", "--sweep=fails=false,true", ...flags);
    const { scenarios, failures } = JSON.parse(stdout || assert.fail(stderr));
    assert.equal(scenarios[0].metrics["desk.utilization"].mean, 0.2);
    assert.match(failures[0].message, /chosen/);
    for (const workers of ["--workers=0", "--workers=1"]) {
      const replay = await run("typed.ts", "--set=fails=true", "--replay=1", workers);
      assert.match(replay.stderr, /typed\.ts:6:/);
    }
    assert.match((await run("broken.ts")).stderr, /broken\.ts:2(:\d+)?\n$/);
    for (
      const [command, ...flags] of [
        ["trace", "--text"],
        ["check"],
        ["optimize", "--sweep=fails=false,true", "--minimize=desk.utilization"],
      ]
    ) {
      const { stdout, stderr } = await inProject(runtime, main, command, "typed.ts", ...flags);
      assert.match(stdout, /desk/, stderr);
    }
  });
}

const npm12 = (cwd, ...args) =>
  outputOf(cwd, RUNTIMES["Node 24"], `${project}/node_modules/npm/bin/npm-cli.js`, ...args);

for (
  const [source, args] of [
    ["the tarball, as the README says to", [tarball]],
    ["from a git URL", ["--allow-git=root", `git+file://${ROOT}`]],
  ]
) {
  test(`npm 12 installs ${source}`, async () => {
    const cwd = folderWith({ "package.json": "{}" });
    await npm12(cwd, "install", "--prefer-offline", ...args);
    const version = await outputOf(cwd, "npx", "tickless", "--version");
    assert.ok(
      readFileSync(`${ROOT}/README.md`, "utf8").includes(`tickless-sim-${version.trim()}.tgz`),
    );
  });
}

const esbuild = (...args) =>
  inProject(
    `${project}/node_modules/@esbuild/${os}-${arch === "x86_64" ? "x64" : "arm64"}/bin/esbuild`,
    "--bundle",
    "--log-level=warning",
    ...args,
  );
const CLEAN = { code: 0, stdout: "", stderr: "" };

test("a bundle that names a model's file runs it, or says what to pass", async () => {
  for (const [format, ending] of [["esm", "mjs"], ["cjs", "cjs"]]) {
    const flags = ["--platform=node", `--format=${format}`, `--out-extension:.js=.${ending}`];
    assert.deepEqual(await esbuild("by_file.js", "by_threads.js", "--outdir=out", ...flags), CLEAN);
    assert.deepEqual(JSON.parse(await outputOf(project, "node", `out/by_file.${ending}`)), metrics);
    assert.match((await inProject("node", `out/by_threads.${ending}`)).stderr, /workers: 0/);
  }
});

test("esbuild and Vite bundle for a browser with no complaint, and the bundle runs", async () => {
  const vite = ["node_modules/vite/bin/vite.js", "build", "--logLevel=warn"];
  assert.deepEqual(await inProject(RUNTIMES["Node 24"], ...vite), CLEAN);
  // In node_modules, esbuild keeps some warnings to itself.
  cpSync(`${project}/node_modules/@tickless/sim/dist`, `${project}/copy`, { recursive: true });
  assert.deepEqual(await esbuild("copy/src/experiment/mod.js", "--outdir=out"), CLEAN);
  assert.deepEqual(await esbuild("copy/src/data/mod.js", "--outdir=out/data"), CLEAN);
  assert.deepEqual(await esbuild("page.js", "--outdir=out"), CLEAN);

  const page = `<meta charset="utf-8"><body><script>
    const show = (text) => document.body.textContent = text;
    onerror = show;
    </script><script src="page.js"></script><script>
    all.experiment({ duration: 9, setup({ env, stats }) { stats.metric("end", () => env.now); } })
      .then(({ scenarios }) => show("End " + scenarios[0].metrics.end.mean), show);
    </script>`;
  folderWith({ "out/page.html": page }, project);
  const { stdout } = await inProject(
    "chromium",
    ...["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"],
    ...["--disable-component-update", "--disable-sync", `--user-data-dir=${project}/profile`],
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    ...["--virtual-time-budget=5000", "--dump-dom", `file://${project}/out/page.html`],
  );
  assert.match(stdout, /<body>End 9\s*<\/body>/);
});
