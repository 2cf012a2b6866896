// What a release left in Redis, when its run and its worker were killed half-way.
import assert from "node:assert/strict";
import { until } from "../cli/command.js";
import { MODEL, withCluster } from "../cluster/with_cluster.js";
import { outputOf } from "../package/install.js";
import { RELEASES } from "./commit.js";
import { assertKept } from "./compare.js";
import { MAIN, released, releasedAroundToday, RUN } from "./release.js";

/** A worker's version, once it works. */
async function versionOf({ output }) {
  await until(() => output.stderr.includes("Working"), 90);
  return /version (\w+)/.exec(output.stderr)[1];
}

for (const commit of RELEASES) {
  const [old, today] = [await released(commit), await releasedAroundToday(commit)];

  withCluster(`jobs and outcomes of ${commit} are kept apart, and still open`, async (cluster) => {
    const { url, launch, redis, slow, starts } = cluster;
    // A release runs on the packages that it locked: Deno cannot resolve the first's newest ones.
    const runIn = (cwd) => RUN.filter((word) => cwd !== old || word !== "--no-lock");
    const command = (cwd, name, ...flags) =>
      launch([...runIn(cwd), MAIN, name, MODEL, ...flags, "--redis", url], { cwd });
    const local = await outputOf(old, ...RUN, MAIN, "run", MODEL, "--json", "--replications=8");
    const figures = (json) => JSON.parse(json).scenarios.map((each) => each.replications);

    const oldWorker = command(old, "worker", "--workers=1");
    const was = await versionOf(oldWorker);
    const oldRun = command(old, "run", ...slow(450, 8));
    await until(() => starts() === 4);
    for (const each of [oldRun, oldWorker]) each.kill("SIGKILL");
    await Promise.all([oldRun, oldWorker]);

    // Another version may measure more, so a run never mixes its outcomes with today's.
    const is = await versionOf(command(today, "worker", "--workers=1"));
    assert.notEqual(is, was);
    assert.equal(starts(), 4);

    for (const key of (await redis("keys", `*${was}*`)).split("\n")) {
      await redis("rename", key, key.replace(was, is));
    }
    // With no run to submit any, the worker can only have found the release's jobs.
    await until(() => starts() >= 5);
    const { code, stdout, stderr } = await command(today, "run", "--json", ...slow(450, 8));
    assert.equal(code, 0, stderr);
    assertKept(figures(local), figures(stdout));
    assert.match(stderr, /Reusing [3-7] replications/);
    assert.equal(starts(), 9);
  });
}
