// A run gets figures only from workers that loaded and read what it does.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { clusterExperiment, clusterWorker } from "@tickless/sim/cluster";
import { folderWith, ROOT, TICKLESS, tickless, until } from "../cli/command.js";
import { pack, projectWith } from "../package/install.js";
import { MODEL, withCluster } from "./with_cluster.js";

const isWorking = (worker) => until(() => worker.output.stderr.includes("Working"));
const versionOf = ({ output }) => /version (\w+)/.exec(output.stderr)[1];

/** No text names any of these by a relative path. */
const FILES = {
  "package.json": '{ "type": "module", "imports": { "#alias": "./lib/alias.js" } }',
  "deno.json": JSON.stringify({
    nodeModulesDir: "none",
    imports: {
      ...JSON.parse(readFileSync(`${ROOT}/deno.json`, "utf8")).imports,
      "@tickless/sim/experiment": `${ROOT}/src/experiment/mod.ts`,
      "#alias": "./lib/alias.js",
    },
  }),
  "data/table.csv": "x\n1\n",
  "data/sync.txt": "1",
  "data/async.txt": "1",
  "data/late.txt": "1",
  "lib/alias.js": "export default 1;",
  "lib/computed.js": "export default 1;",
  "lib/settings.json": "1",
  "model.js": `import { readFileSync } from "node:fs";
    import { readFile } from "node:fs/promises";
    import { join } from "node:path";
    import { readTable } from "@tickless/sim/experiment";
    import alias from "#alias";
    // Notes go to "./notes.txt".
    const beside = (name) => import.meta.url.replace(/model.js$/, name);
    const parts = [
      (await readTable(join("data", "table.csv"), { columns: { x: "number" } }))[0].x,
      +readFileSync("data/sync.txt", "utf8"),
      +await readFile("data/async.txt", "utf8"),
      alias,
      (await import(beside("lib/computed.js"))).default,
      (await import(beside("lib/settings.json"), { with: { type: "json" } })).default,
    ];
    let late;
    export default { duration: 1, setup({ stats }) {
      late ??= readFileSync("data/late.txt", "utf8");
      stats.metric("parts", () => +(parts.join("") + late));
    } };`,
};

function inFolders({ launch, url }) {
  const main = ["run", "-qA", "--no-lock", "--config=deno.json", `${ROOT}/src/cli/main.ts`];
  const command = (cwd, ...args) =>
    launch([Deno.execPath(), ...main, ...args, "--redis", url], { cwd });
  return {
    worker: (cwd) => command(cwd, "worker", "model.js", "--workers=1"),
    run: (cwd) => command(cwd, "run", "model.js", "--json", "--replications=1"),
  };
}

const projectOf = (changes, folder) => folderWith({ ...FILES, ...changes }, folder);

function partsOf({ code, stdout, stderr }) {
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout).scenarios[0].metrics.parts.mean;
}

withCluster(
  "a version covers all that a model loads and reads, and nothing else",
  async (cluster) => {
    const { worker, run } = inFolders(cluster);
    const versionWith = async (changes) => {
      const started = worker(projectOf(changes));
      await isWorking(started).finally(() => started.kill("SIGTERM"));
      await started;
      return versionOf(started);
    };
    const original = await versionWith({});
    assert.equal(
      await versionWith({ "notes.txt": "new", "data/table.csv": "x\r\n1\r\n" }),
      original,
    );
    for (const [name, text] of Object.entries(FILES)) {
      if (!/^(data|lib)\/(?!late)/.test(name)) continue;
      assert.notEqual(await versionWith({ [name]: text.replace("1", "2") }), original, name);
    }

    const [here, stale] = [projectOf({}), worker(projectOf({}))];
    assert.equal(partsOf(await run(here)), 1111111);
    const edit = { "data/table.csv": "x\n2\n" };
    const running = run(folderWith(edit, here));
    await until(() => running.output.stderr.includes("1 run another model or version"));
    worker(projectOf(edit));
    assert.equal(partsOf(await running), 2111111);
    assert.equal(stale.output.code, undefined);
  },
);

withCluster("Node gives a model the version that Deno does", async (cluster) => {
  const project = projectOf({}, await projectWith(await pack(), "bullmq@6", "ioredis@6"));
  const args = ["worker", "model.js", "--workers=1", "--redis", cluster.url];
  const onNode = cluster.launch(["node", "node_modules/.bin/tickless", ...args], { cwd: project });
  await isWorking(onNode);
  assert.equal(partsOf(await inFolders(cluster).run(projectOf({}))), 1111111);
});

withCluster("a file that only replications read is compared too", async (cluster) => {
  const { worker, run } = inFolders(cluster);
  const [here, there] = [projectOf({}), projectOf({})];
  worker(there);
  assert.equal(partsOf(await run(here)), 1111111);
  const edit = { "data/late.txt": "2" };
  const { code, stderr } = await run(folderWith(edit, here));
  assert.deepEqual([code, /copy of .*late.txt" differs/.test(stderr)], [1, true], stderr);
  folderWith(edit, there);
  assert.equal(partsOf(await run(here)), 1111112);
});

withCluster("warnings and rare metrics come through Redis", async ({ worker, launch, url }) => {
  const model = "tests/cli/warned_model.js";
  worker(model);
  const remote = await launch([...TICKLESS, "run", model, "--json", "--redis", url]);
  assert.deepEqual(remote, await tickless("run", model, "--json"));
  assert.match(remote.stderr, /unstable/);
});

withCluster("options that the cluster ignores are warned of", async ({ url: redis }) => {
  const [file, controller, warned] = [`${ROOT}/${MODEL}`, new AbortController(), []];
  const { warn } = console;
  console.warn = (message) => warned.push(message);
  const options = { redis, onNotice() {}, workers: 1 };
  const working = clusterWorker(file, { ...options, signal: controller.signal, threads: 2 });
  console.warn = warn;
  const { warnings } = await clusterExperiment(file, options).finally(() => controller.abort());
  await working;
  assert.match(warned.join(), /^Tickless: the option "threads" is ignored at .*identity.check.js/);
  assert.deepEqual(warnings.map(({ kind }) => kind), ["option"]);
  assert.match(warnings[0].message, /"workers" is ignored/);
});

withCluster("a password may hold a bare %", async ({ redis, url, launch }) => {
  const run = (password) => {
    const address = url.replace(/:[^:]*@/, `:${password}@`);
    return launch([...TICKLESS, "worker", MODEL, "--workers=1", "--redis", address]);
  };
  await redis("acl", "setuser", "default", ">100%s3cret%41", ">s3cret%41");
  await isWorking(run("100%s3cret%41"));
  await isWorking(run("s3cret%2541"));
  assert.match((await run("s3cret%41")).stderr, /WRONGPASS.*as %25\n$/);
});
