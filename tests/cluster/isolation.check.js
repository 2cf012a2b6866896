// On a worker, a replication costs only itself.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { TICKLESS, until } from "../cli/command.js";
import { assertOnlyChosenFailed, chosen, FAULTY, flagsFor, SMALL_HEAP } from "../cli/faults.js";
import { assertWhole, withCluster } from "./with_cluster.js";

function faulty({ launch, url }) {
  return {
    worker: (threads = 1) =>
      launch([...TICKLESS, "worker", FAULTY, `--workers=${threads}`, "--redis", url], {
        env: { DENO_V8_FLAGS: SMALL_HEAP },
      }),
    run: (fault, ...flags) =>
      launch([...TICKLESS, "run", FAULTY, ...flagsFor(fault), ...flags, "--redis", url]),
  };
}

withCluster("one worker outlives every way for a replication to go wrong", async (cluster) => {
  const { worker, run } = faulty(cluster);
  const only = worker();
  for (const fault of ["objects", "block", "kill"]) {
    assertOnlyChosenFailed(await run(fault), /memory/);
  }
  assertOnlyChosenFailed(await run("exit"), /Cannot exit/);
  for (const fault of ["instant", "endless", "spin"]) {
    assertOnlyChosenFailed(await run(fault, "--time-limit=0.4"), /0.4 s, at model time \d/);
  }
  assert.equal(only.output.code, undefined);
  assert.match(only.output.stderr, / with 1 thread, /);
});

withCluster("a later start tries afresh what ran out of memory", async (cluster) => {
  const { worker, run } = faulty(cluster);
  const [unless, pids] = [`${cluster.folder}/mended`, `${cluster.folder}/pids`];
  const flags = [`--set=unless=${unless}`, `--set=pids=${pids}`, "--replications=60"];
  worker();
  const first = run("objects", ...flags);
  const stored = async () => {
    const stream = await cluster.redis("keys", "*outcomes*");
    return stream && await cluster.redis("xrange", stream, "-", "+");
  };
  await until(async () => /out of memory/.test(await stored()));
  first.kill("SIGINT");
  assert.equal((await first).code, 130);
  writeFileSync(unless, "");
  await until(async () => await cluster.redis("keys", "*:active") === "");
  const { code, stderr } = await run("objects", ...flags);
  assert.deepEqual([code, /^Reusing/.test(stderr)], [0, true], stderr);
});

withCluster("one that never ends is named, and Ctrl-C frees its worker", async (cluster) => {
  const { worker, run } = faulty(cluster);
  worker();
  const stuck = run("instant");
  const named = `Still running: replication ${chosen[0]} of "base"`;
  await until(() => stuck.output.stderr.includes(named));
  stuck.kill("SIGINT");
  assert.match((await stuck).stderr, /Stopped replication \d+ of "base", .* at model time 7\n/);
  assertOnlyChosenFailed(await run("throw"), /chosen/);
});

withCluster("a worker that is told to stop hands its job back at once", async (cluster) => {
  const [first, running] = [cluster.worker(), cluster.run(...cluster.slow(1500, 2))];
  await until(() => cluster.starts() === 1);
  first.kill("SIGTERM");
  assert.equal((await first).code, 0);
  assert.equal(await cluster.redis("keys", "*:active"), "");
  cluster.worker();
  await assertWhole(running, 2);
});

withCluster("a replication that kills every worker fails, and no other does", async (cluster) => {
  const { worker, run } = faulty(cluster);
  const pids = `${cluster.folder}/pids`;
  const flags = [`--set=pids=${pids}`, `--replications=${chosen[1] - 1}`];
  const running = run("killParent", ...flags);
  // Locks are ended as soon as their worker has died, which spares the test 15 s each time.
  while (running.output.code === undefined) {
    if (!await Promise.race([worker(2), running.then(() => false)])) break;
    for (const lock of (await cluster.redis("keys", "*:lock")).split("\n")) {
      await cluster.redis("del", lock);
    }
    assert.ok(!existsSync(pids) || readFileSync(pids, "utf8").split("\n").length < 6);
  }
  const { failures, scenarios } = JSON.parse((await running).stdout);
  assert.deepEqual(failures.map(({ replication }) => replication), [chosen[0]]);
  assert.match(failures[0].message, /Workers died three times/);
  assert.equal(scenarios[0].replications.length, chosen[1] - 2);
  assert.equal(readFileSync(pids, "utf8").trim().split("\n").length, 3);
});
