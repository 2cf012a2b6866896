import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { slow } from "../slow.js";
import { DENO_RUN, denoRun, folderWith, ROOT, scratch, start, tickless, until } from "./command.js";
import { assertOnlyChosenFailed, chosen, FAULTY, flagsFor, SMALL_HEAP, thrown } from "./faults.js";
import { SIGNALS } from "./signals.js";

const runWith = (permission, ...flags) =>
  denoRun(permission, `--v8-flags=${SMALL_HEAP}`, "src/cli/main.ts", "run", FAULTY, ...flags);
const onLinux = { skip: Deno.build.os !== "linux" && "It needs worker processes, or script(1)" };

for (const [where, permission] of [["threads", "-R"], ["processes", "-A"]]) {
  slow(`on ${where}, a replication that runs out of memory costs only itself`, async () => {
    const [one, two] = await Promise.all(
      [1, 2].map((workers) => runWith(permission, ...flagsFor("objects"), `--workers=${workers}`)),
    );
    assertOnlyChosenFailed(one, /out of memory/);
    assert.equal(two.stdout, one.stdout);
    assertOnlyChosenFailed(await runWith(permission, ...flagsFor("block")), /out of memory/);
  });

  slow(`on ${where}, a time limit ends code that never yields, and is in the replay`, async () => {
    const run = await runWith(permission, ...flagsFor("spin"), "--time-limit=.4");
    assertOnlyChosenFailed(run, /0.4 s, at model time 7\./);
    assert.match(run.stderr, /--replay \d+ --time-limit 0.4\n/);
  });
}

slow("a replication whose process is killed costs only itself", onLinux, async () => {
  assertOnlyChosenFailed(await runWith("-A", ...flagsFor("kill")), /was killed/);
});

test("an exit fails its replication, even with no workers", async () => {
  assertOnlyChosenFailed(await runWith("-A", ...flagsFor("exit"), "--workers=0"), /Cannot exit/);
});

slow("warnings and rare metrics are the same here, on threads and in processes", async () => {
  const run = ["src/cli/main.ts", "run", "tests/cli/warned_model.js", "--json"];
  const [here, ...others] = await Promise.all([
    denoRun("-R", ...run, "--workers=0"),
    denoRun("-R", ...run, "--workers=2"),
    denoRun("-A", ...run, "--workers=2", "--time-limit=600"),
  ]);
  const kinds = new Set(JSON.parse(here.stdout).warnings.map(({ kind }) => kind));
  assert.ok(["unstable", "missing", "option"].every((kind) => kinds.has(kind)), [...kinds].join());
  for (const other of others) assert.deepEqual(other, here);
});

slow("replications that never end are named, and hold up no other", SIGNALS, async () => {
  const workers = `--workers=${chosen.length + 1}`;
  const run = tickless("run", FAULTY, ...flagsFor("spin"), workers);
  const named = (start) =>
    [...run.output.stderr.matchAll(new RegExp(`${start} replication (\\d+) of "base"`, "g"))]
      .map(([, number]) => +number);
  const isAll = (numbers) => chosen.every((number) => numbers.includes(number));
  await until(() => isAll(named("Still running:"))).finally(() => run.kill("SIGINT"));
  const { code, stdout } = await run;
  assert.deepEqual([code, isAll(named("Stopped"))], [130, true]);
  assert.deepEqual(JSON.parse(stdout).scenarios[0].replications, thrown.scenarios[0].replications);
});

for (const command of [["run", "--workers=0"], ["trace", "--text", "--from=8"]]) {
  test(
    `Ctrl-C stops a loop of timeout(0) in ${command.join(" ")}, and names it`,
    SIGNALS,
    async () => {
      const pids = `${scratch()}/pids`;
      const flags = ["--set=fault=instant", "--set=share=1", `--set=pids=${pids}`, "--replay=3"];
      const run = tickless(...command, FAULTY, ...flags);
      await until(() => existsSync(pids)).finally(() => run.kill("SIGINT"));
      const { code, stderr } = await run;
      assert.equal(code, 130);
      assert.match(stderr, /Stopped replication 3 .*at model time 7\n/);
    },
  );
}

slow("a process that spins does not outlive a command that is killed", onLinux, async () => {
  const pids = `${scratch()}/pids`;
  const run = tickless("run", FAULTY, "--set=fault=spin", `--set=pids=${pids}`, "--workers=1");
  await until(() => existsSync(pids)).finally(() => run.kill("SIGKILL"));
  const pid = parseInt(readFileSync(pids, "utf8"));
  assert.notEqual(pid, run.pid);
  // It shares the command's pipes, which close when it ends.
  await until(() => run.output.code !== undefined, 10).catch((error) => {
    Deno.kill(pid, "SIGKILL");
    throw error;
  });
});

slow(
  "a process resolves imports as its command does, and has no more rights",
  onLinux,
  async () => {
    const map = (part) => {
      const { imports } = JSON.parse(readFileSync(`${ROOT}/deno.json`, "utf8"));
      return JSON.stringify({
        imports: { ...imports, part, sim: `${ROOT}/src/experiment/mod.ts` },
      });
    };
    const cwd = folderWith({
      "deno.json": map("./one.js"),
      "other.json": map("./two.js"),
      "one.js": "export default 1;",
      "two.js": "export default 2;",
      "model.js": `import part from "part";
      export default { duration: 1, setup({ stats }) {
        stats.metric("part", () => part);
        stats.metric("pid", () => Deno.pid);
        stats.metric("net", () => +(Deno.permissions.querySync({ name: "net" }).state === "granted"));
      } };`,
      "main.js": `import { experiment } from "sim";
      const { scenarios: [{ metrics }] } = await experiment(new URL("model.js", import.meta.url));
      console.log(metrics.part.mean, metrics.pid.mean !== Deno.pid, metrics.net.mean);`,
    });
    const printed = async (cwd, ...args) => {
      const { stdout, stderr } = await start([Deno.execPath(), "run", "-q", "--no-lock", ...args], {
        cwd,
      });
      return stdout + stderr;
    };
    assert.equal(await printed(scratch(), "-A", `${cwd}/main.js`), "1 true 1\n");
    assert.equal(await printed(cwd, "-A", "--config", "other.json", "main.js"), "2 true 1\n");
    assert.equal(await printed(cwd, "-A", "--import-map=other.json", "main.js"), "2 true 1\n");
    assert.equal(await printed(cwd, "-R", "--allow-run", "main.js"), "1 false 0\n");
  },
);

test("on a terminal, threads ask for no permission but to read", onLinux, async () => {
  const command = [
    ...DENO_RUN,
    "-R",
    "src/cli/main.ts",
    "run",
    FAULTY,
    "--set=share=0",
    "--time-limit=9",
  ];
  const line = command.map((word) => `'${word}'`).join(" ");
  const { code, stdout } = await start(["timeout", "30", "script", "-qec", line, "/dev/null"]);
  assert.deepEqual([code, /requests/.test(stdout)], [0, false], stdout);
});
