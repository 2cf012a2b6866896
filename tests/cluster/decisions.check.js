import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { clusterExperiment } from "@tickless/sim/cluster";
import { folderWith, TICKLESS, tickless } from "../cli/command.js";
import { FITTED_STUDIES } from "../experiment/fitted_model.js";
import { withCluster } from "./with_cluster.js";

const MODEL = "tests/deciding/surface_model.js";

withCluster("optimize gives on a cluster what it gives here", async ({ url, worker, launch }) => {
  worker(MODEL);
  worker(MODEL);
  for (const sweep of ["x=1..6", "x=1..900"]) {
    const args = [
      "optimize",
      MODEL,
      "--sweep",
      sweep,
      "--sweep=y=1..3",
      "--minimize=loss",
      "--json",
      "--duration=4",
    ];
    const { code, stdout, stderr } = await launch([...TICKLESS, ...args, "--redis", url]);
    assert.equal(code, 0, stderr);
    assert.equal(stdout, (await tickless(...args, "--workers=0")).stdout);
  }
});

withCluster(
  "a sweep and its log are those of a local run",
  async ({ url, worker, launch, folder }) => {
    worker(MODEL);
    worker(MODEL);
    const args = [
      "run",
      MODEL,
      "--sweep=x=5..7",
      "--set=rows=9000",
      "--replications=4",
      "--warm-up=0.5",
      "--json",
    ];
    const there = await launch([
      ...TICKLESS,
      ...args,
      "--log",
      `${folder}/there.csv`,
      "--redis",
      url,
    ]);
    const here = await tickless(...args, "--log", `${folder}/here.csv`);
    assert.equal(there.stdout, here.stdout);
    const [ours, theirs] = ["here", "there"].map((name) =>
      readFileSync(`${folder}/${name}.csv`, "utf8")
    );
    assert.ok(ours === theirs && ours.split("\n").length === 2 * (9000 + 4500 + 3000 + 2250) + 2);
    const { scenarios } = await clusterExperiment(MODEL, {
      redis: url,
      sweep: { x: "5..7" },
      duration: 2,
    });
    assert.deepEqual(scenarios.map(({ name, metrics }) => [name, metrics.end.mean]), [["x=5", 2], [
      "x=7",
      2,
    ]]);
  },
);

withCluster(
  "an unfinished run serves no other duration, nor a name that the model reads",
  async ({ url, worker }) => {
    const model = `${
      folderWith({
        "model.js": `export default { duration: 1, setup({ env, stats, scenario }) {
      stats.metric("both", () => env.now + scenario.length);
    } };`,
      })
    }/model.js`;
    worker(model);
    const run = async (name, duration) => {
      const controller = new AbortController();
      const { scenarios: [{ replications }] } = await clusterExperiment(model, {
        ...{ redis: url, scenarios: [{ name }], duration, replications: 9000, onNotice() {} },
        ...{ signal: controller.signal, onProgress: ({ done }) => done > 5 && controller.abort() },
      });
      return [...new Set(replications.map(({ metrics }) => metrics.both))];
    };
    assert.deepEqual([await run("a", 10), await run("a", 20), await run("abc", 10)], [[11], [21], [
      13,
    ]]);
  },
);

withCluster("drawn and varied inputs give the same bits there", async ({ url, worker, launch }) => {
  const model = "tests/experiment/fitted_model.js";
  worker(model);
  worker(model);
  for (const study of FITTED_STUDIES) {
    const { code, stdout, stderr } = await launch([...TICKLESS, ...study, "--redis", url]);
    assert.equal(code, 0, stderr);
    assert.match(stdout, /"overall"/);
    assert.equal(stdout, (await tickless(...study, "--workers=0")).stdout);
  }
});
