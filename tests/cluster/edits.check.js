// No run mixes two states of a file that only replications read.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { folderWith, TICKLESS, until } from "../cli/command.js";
import { withCluster } from "./with_cluster.js";

/** Replication number `held` reads the data, and then waits for the file "go". */
function project({ launch, url }, held, extra = "") {
  const cwd = folderWith({
    "data.txt": "1",
    "notes.txt": "",
    "model.js": `import fs from "node:fs";
      export default { duration: 1, setup({ stats }) {
        const x = +fs.readFileSync("data.txt", "utf8");
        fs.appendFileSync("notes.txt", ".");
        const count = fs.readFileSync("notes.txt").length;
        while (count === ${held} && !fs.existsSync("go"));
        ${extra}
        stats.metric("x", () => x);
      } };`,
  });
  const command = (...args) => launch([...TICKLESS, ...args, "--redis", url], { cwd });
  command("worker", "model.js", "--workers=1");
  return {
    run: () => command("run", "model.js", "--json", "--replications=3"),
    isHeld: () => until(() => readFileSync(`${cwd}/notes.txt`).length >= held),
    write: (files) => folderWith(files, cwd),
  };
}

for (const held of [1, 2]) {
  withCluster(`an edit under replication ${held} of an interrupted run counts`, async (cluster) => {
    const { run, isHeld, write } = project(cluster, held);
    const first = run();
    await isHeld();
    first.kill("SIGINT");
    await first;
    write({ "data.txt": "100", go: "" });
    const { code, stdout, stderr } = await run();
    assert.equal(code, 0, stderr);
    assert.equal(JSON.parse(stdout).scenarios[0].metrics.x.mean, 100);
  });
}

withCluster("an edit during a run fails it", async (cluster) => {
  const { run, isHeld, write } = project(cluster, 3);
  const running = run();
  await isHeld();
  write({ "data.txt": "100", go: "" });
  const { code, stderr } = await running;
  assert.deepEqual([code, /data.txt" changed during the run/.test(stderr)], [1, true], stderr);
});

withCluster("a file that never holds still fails the run", async (cluster) => {
  const touch = 'new Deno.Command("sh", { args: ["-c", "echo >> data.txt"] }).outputSync();';
  const { code, stderr } = await project(cluster, 0, touch).run();
  assert.deepEqual([code, /data.txt" changed during the run/.test(stderr)], [1, true], stderr);
});
