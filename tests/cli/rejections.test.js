import assert from "node:assert/strict";
import { test } from "node:test";
import { slow } from "../slow.js";
import { DENO_RUN, folderWith, start, TICKLESS } from "./command.js";

const FILES = {
  "scenarios.csv": "name,bad\nbad,true\ngood,false\n",
  "model.js": `const fail = async (wait) => { await wait; throw new Error("bad input"); };
    export default { params: { bad: false, how: "reject" }, duration: 1,
      setup({ params: { bad, how }, random, stats }) {
        const draw = random.stream("draw").prng();
        stats.metric("draw", () => draw);
        if (!bad || draw >= 0.3) return;
        if (how === "throw") throw new Error("bad input");
        if (how === "reject") fail();
        if (how === "catch") fail().catch(() => {});
        if (how === "late") fail(new Promise((resolve) => setImmediate(resolve)));
      } };`,
};

async function run(how, workers) {
  const flags = ["--scenarios=scenarios.csv", "--replications=20", `--workers=${workers}`];
  const command = [...TICKLESS, "run", "model.js", "--json", `--set=how=${how}`, ...flags];
  const { stdout, stderr } = await start(command, { cwd: folderWith(FILES) });
  const { failures } = JSON.parse(stdout);
  return { stderr, failed: failures.map(({ scenario, replication }) => [scenario, replication]) };
}

slow(
  "a rejection fails the replications that a throw would, on any number of threads",
  async () => {
    const { failed: expected } = await run("throw", 0);
    assert.ok(expected.length > 0 && expected.length < 20);
    for (const workers of [0, 1, 2]) {
      const { failed, stderr } = await run("reject", workers);
      assert.deepEqual(failed, expected);
      assert.match(stderr, /nothing handled it: Error: bad input/);
      assert.doesNotMatch(stderr, /had ended/);
    }
    assert.deepEqual((await run("catch", 1)).failed, []);
  },
);

test("a rejection that comes after its replication is told, and fails no other", async () => {
  const { failed, stderr } = await run("late", 1);
  assert.deepEqual(failed, []);
  assert.match(stderr, /after its replication had ended: Error: bad input/);
});

test("the program's own rejections are not charged to a replication", async () => {
  const cwd = folderWith({
    "main.js": `import { experiment } from "@tickless/sim/experiment";
      addEventListener("unhandledrejection", (event) => event.preventDefault());
      const reject = () => void Promise.reject(new Error("mine"));
      const timer = setInterval(reject);
      let count = 0;
      const model = { duration: 1, setup() { if (++count === 7) reject(); } };
      const { failures } = await experiment(model, { replications: 500, onProgress: reject });
      clearInterval(timer);
      console.log(failures.map(({ replication }) => replication).join());`,
  });
  const { stdout, stderr } = await start([...DENO_RUN, "main.js"], { cwd });
  assert.equal(stdout + stderr, "7\n");
});
