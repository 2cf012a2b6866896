// The commands, on a model with async code.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { slow } from "../slow.js";
import { denoRun, folderWith, scratch, tickless, until } from "./command.js";
import { SIGNALS } from "./signals.js";

const MODEL = "tests/experiment/async_model.js";

async function outputOf(style, command, ...flags) {
  const { stdout, stderr } = await tickless(command, MODEL, `--set=style=${style}`, ...flags);
  return (stdout || assert.fail(stderr)).replaceAll(`style=${style}`, "style");
}

for (
  const [command, shown, ...flags] of [
    ["check", /Debug mode +Found nothing[^]*Repeatable +Yes/, "--replications=5"],
    // Two servers at this load have a mean stay of 1.19, and one has 5.
    [
      "optimize",
      /servers=2/,
      "--sweep=servers=1..3",
      "--maximize=desk.utilization",
      "--require=stay<=2",
    ],
  ]
) {
  slow(`${command} says of async customers what it says of processes`, async () => {
    const expected = await outputOf("processes", command, "--workers=0", ...flags);
    assert.match(expected, shown);
    assert.equal(await outputOf("async", command, "--workers=0", ...flags), expected);
    assert.equal(await outputOf("timers", command, "--workers=1", ...flags), expected);
  });
}

slow("traces have the claims of async code", async () => {
  const claimsOf = async (style) =>
    [...(await outputOf(style, "trace", "--text", "--to=50"))
      .matchAll(/^ *([\d.]+) .*(queues for|is granted|releases) a unit/gm)]
      .map(([, time, what]) => `${time} ${what}`);
  const expected = await claimsOf("processes");
  assert.ok(expected.length > 50);
  assert.deepEqual([await claimsOf("async"), await claimsOf("timers")], [expected, expected]);

  async function countsOf(style) {
    const file = `${scratch()}/trace.json`;
    await tickless("trace", MODEL, `--set=style=${style}`, "--to=50", "--out", file);
    const trace = JSON.parse(readFileSync(file, "utf8"));
    return (trace.traceEvents ?? trace).filter(({ ph }) => ph === "C").map((
      { ts, args },
    ) => [ts, args]);
  }
  const counts = await countsOf("processes");
  assert.ok(counts.length > 50);
  assert.deepEqual(await countsOf("timers"), counts);
});

for (
  const command of [["run", "--workers=0"], ["run", "--workers=1"], ["trace", "--text", "--from=8"]]
) {
  test(`Ctrl-C stops an async loop in ${command.join(" ")}, and names it`, SIGNALS, async () => {
    const run = tickless(
      ...command,
      MODEL,
      "--set=fault=instant",
      "--set=style=timers",
      "--replay=2",
    );
    await until(() => /Spinning/.test(run.output.stderr)).finally(() => run.kill("SIGINT"));
    const { code, stderr } = await run;
    assert.equal(code, 130);
    assert.match(stderr, /Stopped replication 2 /);
  });
}

for (const style of ["async", "timers"]) {
  slow(`a rejection that nothing handles fails a replication and a trace: ${style}`, async () => {
    const flags = [MODEL, "--set=fault=rejects", `--set=style=${style}`];
    const { stdout } = await tickless("run", ...flags, "--workers=0", "--replications=3", "--json");
    const { failures } = JSON.parse(stdout);
    assert.deepEqual(failures.map(({ replication }) => replication), [2]);
    assert.match(failures[0].message, /nothing handled it: Error: chosen.*at time 7/);
    const { code, stderr } = await tickless("trace", ...flags, "--text", "--replay=2");
    assert.deepEqual([code, /nothing handled it: Error: chosen/.test(stderr)], [1, true]);
  });
}

test("a rejection that nothing handles comes out of a run, at its time", async () => {
  const folder = folderWith({
    "main.js": `import { Environment } from "@tickless/sim";
      for (const [how, options] of [["runAsync", {}], ["runRealtime", { secondsPerUnit: 1e-3 }]]) {
        for (const next of [4, 9, Infinity]) {
          const env = new Environment();
          env.promise(env.timeout(4)).then(() => Promise.reject(new Error("chosen")));
          env.timeout(next);
          await env[how](options).catch(({ cause }) => console.log(cause.message, env.now));
        }
      }
      const env = new Environment();
      env.fromPromise(new Promise(() => {}));
      env.runRealtime().catch(({ message }) => console.log(/will settle/.test(message)));`,
  });
  const { code, stdout, stderr } = await denoRun(`${folder}/main.js`);
  assert.deepEqual([code, stdout, stderr], [0, `${"chosen 4\n".repeat(6)}true\n`, ""]);
});

test("a host with no setImmediate, as a browser is, keeps the order", async () => {
  const folder = folderWith({
    "main.js": `delete globalThis.setImmediate;
      const { Environment } = await import("@tickless/sim");
      const [env, seen] = [new Environment(), []];
      for (let time = 1; time <= 500; time++) {
        env.promise(env.timeout(time)).then(async () => {
          for (let hops = 0; hops < 50; hops++) await null;
          seen.push(env.now - time);
        });
      }
      await env.runAsync();
      console.log(seen.length, Math.max(...seen), "setImmediate" in globalThis);`,
  });
  assert.equal((await denoRun(`${folder}/main.js`)).stdout, "500 0 false\n");
});

slow("the app's trial runs find no fault with a real retry policy", async () => {
  const out = `${scratch()}/page.html`;
  const { code, stderr } = await tickless("app", "examples/retry_storm.ts", "--out", out);
  assert.deepEqual([code, /Warning/.test(stderr)], [0, false], stderr);
});
