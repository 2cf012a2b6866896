// However a run ends, what had finished is kept, and nothing else is left behind.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { slow } from "../slow.js";
import { DENO_RUN, folderWith, ROOT, start, TICKLESS, until } from "./command.js";
import { SIGNALS } from "./signals.js";

const onLinux = { skip: Deno.build.os !== "linux" && "It needs worker processes, or bash" };
const OUTPUTS = ["--csv=rows.csv", "--log=log.csv", "--report=report.html"];

/** Replication 3 marks that it has begun, and then runs `third`. */
function project(third, rows = 1) {
  const cwd = folderWith({
    "tmp/.keep": "",
    "model.js": `import fs from "node:fs";
      export default { duration: Infinity, setup({ env, random, replication, stats, log }) {
        stats.tally("x").record(random.prng());
        for (let row = 0; row < ${rows}; row++) log({ row });
        if (replication === 3) env.process(function* () {
          const isFirst = !fs.existsSync("begun");
          const begin = () => fs.writeFileSync("begun", "");
          ${third}
        });
      } };`,
  });
  const env = { TMPDIR: `${cwd}/tmp`, TEMP: `${cwd}/tmp`, TMP: `${cwd}/tmp` };
  const run = (flags, before = []) =>
    start([...before, ...TICKLESS, "run", "model.js", "--replications=4", ...flags], { cwd, env });
  return {
    cwd,
    run,
    begun: () => until(() => existsSync(`${cwd}/begun`)),
    rowsIn: (name) => readFileSync(`${cwd}/${name}`, "utf8").trim().split("\n").length - 1,
    litter: () =>
      [...readdirSync(`${cwd}/tmp`), ...readdirSync(cwd)].filter((name) => /tickless/.test(name)),
  };
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
/** A worker hands on its outcomes within a moment. */
const ENDLESS =
  "for (const end = Date.now() + 200;; yield env.timeout(1)) if (isFirst && Date.now() > end && !fs.existsSync('begun')) begin();";

for (const [signal, workers] of [["SIGHUP", 1], ["SIGHUP", 0], ["SIGTERM", 0]]) {
  test(`${signal} with ${workers} workers keeps what has finished`, SIGNALS, async () => {
    const { run, begun, rowsIn, litter } = project(ENDLESS);
    const running = run([...OUTPUTS.slice(0, 2), `--workers=${workers}`]);
    await begun().finally(() => running.kill(signal));
    const { code, stdout } = await running;
    assert.deepEqual([code, rowsIn("rows.csv"), rowsIn("log.csv"), litter()], [130, 2, 2, []]);
    assert.match(stdout, /\bx\b/);
  });
}

test("a run that is stopped before anything has finished says so", SIGNALS, async () => {
  const { cwd, run, begun, rowsIn } = project(ENDLESS);
  folderWith({ "rows.csv": "x\n1\n" }, cwd);
  const running = run(["--replay=3", "--csv=rows.csv", "--workers=0"]);
  await begun().finally(() => running.kill("SIGINT"));
  const { code, stdout, stderr } = await running;
  assert.deepEqual([code, rowsIn("rows.csv")], [130, 1]);
  assert.match(stdout, /^.*\n\nInterrupted before any replication had finished/);
  assert.match(stderr, /Nothing was written to "rows.csv". Any earlier file there stays/);
});

for (const workers of [0, 1]) {
  test(
    `under nohup, with ${workers} workers, a closed terminal ends nothing`,
    onLinux,
    async () => {
      const { cwd, run, begun } = project(
        `begin(); while (!fs.existsSync("go")) yield env.timeout(1);`,
      );
      const running = run([`--workers=${workers}`], ["nohup"]);
      await begun();
      // Before and after the command has begun to listen for signals.
      for (let times = 0; times < 4; times++) running.kill("SIGHUP"), await pause(150);
      mkdirSync(`${cwd}/go`);
      assert.equal((await running).code, 0);
    },
  );
}

slow("SIGTERM still ends a model that has stopped yielding", SIGNALS, async () => {
  const { run, begun } = project("begin(); while (true);");
  const running = run(["--workers=0"]);
  await begun();
  const timer = setInterval(() => running.kill("SIGTERM"), 200);
  await until(() => running.output.code !== undefined, 15)
    .finally(() => (clearInterval(timer), running.kill("SIGKILL")));
});

test(
  "a second Ctrl-C leaves nothing, and the next command clears what a killed one left",
  onLinux,
  async () => {
    const killed = project(ENDLESS);
    const running = killed.run([...OUTPUTS, "--workers=0"]);
    await killed.begun();
    assert.equal((await killed.run(["--replications=1", "--workers=0"])).code, 0);
    running.kill("SIGKILL");
    await running;
    assert.equal(killed.litter().length, 2);
    folderWith({ [`rows.csv.${running.pid}.tickless.tmp`]: "" }, killed.cwd);
    await killed.run(["--replications=1", "--workers=0", "--csv=rows.csv"]);
    assert.deepEqual(killed.litter(), []);

    // It blocks between the two signals, so that the first cannot end the run before the second comes.
    const twice = project(`begin();
    const { process } = globalThis;
    process.emit("SIGINT");
    for (const end = Date.now() + 600; Date.now() < end;);
    process.emit("SIGINT");`);
    const { code, stdout } = await twice.run([...OUTPUTS, "--workers=0"]);
    assert.deepEqual([code, stdout, twice.litter()], [130, "", []]);
  },
);

test("an error from a timer that the model left costs no finished replication", async () => {
  const { run, rowsIn } = project(`setTimeout(() => { throw new Error("stray"); }); ${ENDLESS}`);
  const { code, stderr } = await run(["--csv=rows.csv", "--workers=0"]);
  assert.deepEqual([code, rowsIn("rows.csv"), /Error: stray/.test(stderr)], [1, 2, true]);
});

test("an output that cannot be replaced takes another name, and the others are written", async () => {
  const { cwd, run, rowsIn, litter } = project(
    `fs.mkdirSync("rows.csv"); fs.mkdirSync("rows-2.csv");`,
  );
  const { code, stderr } = await run([...OUTPUTS, "--workers=0"]);
  assert.match(stderr, /Cannot write "rows.csv".*It is written to "rows-3.csv" instead/);
  assert.deepEqual([code, rowsIn("rows-3.csv"), rowsIn("log.csv"), litter()], [1, 4, 4, []]);
  assert.ok(existsSync(`${cwd}/report.html`));

  // A trace has its draft open all the while, so only the move fails.
  const traced = project(`fs.mkdirSync("trace.json");`);
  const flags = ["trace", "model.js", "--replay=3", "--out=trace.json"];
  assert.equal((await start([...TICKLESS, ...flags], { cwd: traced.cwd })).code, 1);
  assert.ok(JSON.parse(readFileSync(`${traced.cwd}/trace-2.json`, "utf8")));
});

test(
  "a log that finds no room is kept as far as it got, and costs nothing else",
  onLinux,
  async () => {
    const { cwd, run, rowsIn, litter } = project("", 20_000);
    const limited = ["bash", "-c", 'trap "" XFSZ; ulimit -f 200; exec "$@"', "bash"];
    const { code, stderr } = await run([...OUTPUTS.slice(0, 2), "--workers=1"], limited);
    assert.match(stderr, /Cannot keep the whole log/);
    assert.deepEqual([code, rowsIn("rows.csv"), existsSync(`${cwd}/log.csv`), litter()], [
      1,
      4,
      false,
      [],
    ]);

    const lost = project(
      `for (const name of fs.readdirSync("tmp")) fs.rmSync("tmp/" + name, { recursive: true });`,
      20_000,
    );
    assert.equal((await lost.run([...OUTPUTS.slice(0, 2), "--workers=0"])).code, 1);
    assert.equal(lost.rowsIn("rows.csv"), 4);
  },
);

slow("a replication whose worker is killed once is tried again", onLinux, async () => {
  const { run } = project(`if (isFirst) begin(), process.kill(process.pid, "SIGKILL");`);
  const { code, stdout } = await run(["--replay=3", "--workers=1", "--json"]);
  assert.deepEqual([code, JSON.parse(stdout).scenarios[0].metrics.x.n], [0, 1]);
});

slow("a rate that is far too high fails its replication, with the likely cause", async () => {
  const cwd = folderWith({
    "model.js": `import { Resource } from "@tickless/sim";
      export default { duration: 100, setup({ env, random }) {
        const [desk, gap] = [new Resource(env), random.exponential({ rate: 1e12 })];
        env.process(function* () {
          for (;; env.process(desk.use(1))) yield env.timeout(gap());
        });
      } };`,
  });
  const command = [
    ...DENO_RUN,
    "-A",
    "--v8-flags=--max-old-space-size=200",
    `${ROOT}/src/cli/main.ts`,
  ];
  await Promise.all([0, 1].map(async (workers) => {
    const flags = ["run", "model.js", "--replications=1", `--workers=${workers}`];
    const { code, stderr } = await start([...command, ...flags], { cwd });
    assert.deepEqual([code, /a rate that is far too high/.test(stderr)], [1, true], stderr);
  }));
});
