import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import Papa from "papaparse";
import { parseFlags } from "../../src/cli/flags.ts";
import { UsageError } from "../../src/cli/command.ts";
import { thrownBy } from "../helpers.js";
import { slow } from "../slow.js";
import { denoRun, ROOT, scratch, tickless, until } from "./command.js";
import { SIGNALS } from "./signals.js";

const MODEL = "tests/experiment/queue_model.js";
const folder = scratch();
const file = (name, text) => (writeFileSync(`${folder}/${name}`, text), `${folder}/${name}`);
const wordsOf = (command) =>
  command.match(/'[^']*'|\S+/g).slice(1).map((word) => word.replaceAll("'", ""));

test("run prints a table, and needs only permission to read", async () => {
  const { code, stdout, stderr } = await denoRun(
    "-R",
    "src/cli/main.ts",
    "run",
    MODEL,
    "--set",
    "servers=4",
  );
  assert.deepEqual([code, stderr], [0, ""]);
  assert.match(stdout, /20 replications of 5000 time units after a warm-up of 500, seed 1/);
  assert.match(stdout, /desk.utilization +[45]\d\.\d% +± \d\.\d% +20/);
});

slow("JSON is the same for any workers, and its command repeats the run", async () => {
  const scenarios = file(
    "two rates.csv",
    "\ufeffPlan\r\n\r\nName;Arrival rate;Servers;Notes\r\nquiet;0,1;\r\n;0,25;4;busy\r\n",
  );
  const args = [
    "run",
    MODEL,
    "--scenarios",
    scenarios,
    "--set",
    "room=9",
    "--seed",
    "-3",
    "--json",
  ];
  const more = ["--replications", "4", "--precision", "inSystem=5%"];
  const { stdout } = await tickless(...args, ...more, "--workers", "0");
  const report = `${folder}/report.html`;
  assert.equal(
    (await tickless(...args, ...more, "--workers", "3", "--report", report)).stdout,
    stdout,
  );
  assert.match(readFileSync(report, "utf8"), /tickless run tests/);

  const results = JSON.parse(stdout);
  assert.deepEqual(
    results.scenarios.map((
      { name, params },
    ) => [name, params.arrivalRate, params.servers, params.room]),
    [["quiet", 0.1, 3, 9], ["servers=4, arrivalRate=0.25", 0.25, 4, 9]],
  );
  assert.ok(results.version === 1 && results.replications > 4);
  const again = await tickless(...wordsOf(results.command), "--json");
  assert.deepEqual(JSON.parse(again.stdout).scenarios, results.scenarios);
});

slow("a failure gives exit code 1, keeps the rest, and says how to replay it", async () => {
  const scenarios = file("risky.csv", 'name,failChance\n"=1+1\x1b[2J",0.3\n');
  const csv = `${folder}/rows.csv`;
  const { code, stdout, stderr } = await tickless(
    "run",
    MODEL,
    "--scenarios",
    scenarios,
    "--csv",
    csv,
  );
  assert.equal(code, 1);
  assert.ok(!(stdout + stderr).includes("\x1b"));
  const rows = Papa.parse(readFileSync(csv, "utf8"), { header: true, skipEmptyLines: true }).data;
  assert.deepEqual(
    rows.map(({ replication }) => +replication),
    Array.from({ length: 20 }, (_, i) => i + 1),
  );
  assert.ok(
    rows.every((row) =>
      row.scenario.startsWith("'=") && (row.error === "") !== (row.inSystem === "")
    ),
  );

  const replay = await tickless(...wordsOf(/tickless run .*/.exec(stderr)[0]));
  assert.equal(replay.code, 1);
  assert.match(replay.stderr, /RangeError: bad luck\n +at .*queue_model.js/);
});

slow("Ctrl-C keeps what has finished", SIGNALS, async () => {
  const [starts, csv] = [file("starts", ""), `${folder}/partial.csv`];
  const flags = ["--set", "busyMs=100", "--set", `startsFile=${starts}`, "--replications", "900"];
  const run = tickless("run", MODEL, ...flags, "--workers", "1", "--json", "--csv", csv);
  await until(() => readFileSync(starts).length >= 4);
  run.kill("SIGINT");
  const { code, stdout } = await run;
  const { interrupted, scenarios: [{ metrics, params }] } = JSON.parse(stdout);
  assert.deepEqual([code, interrupted, params.room], [130, true, "Infinity"]);
  assert.ok(metrics.inSystem.n >= 3 && metrics.inSystem.n < 900);
  assert.equal(readFileSync(csv, "utf8").trim().split("\n").length, metrics.inSystem.n + 1);
});

test("trace writes a window of one replication, as JSON or text", async () => {
  const out = `${folder}/trace.json`;
  assert.equal(
    (await tickless("trace", MODEL, "--out", out, "--from", "100", "--to", "900")).code,
    0,
  );
  const holds = JSON.parse(readFileSync(out, "utf8")).traceEvents.filter(({ ph }) => ph === "X");
  assert.equal(new Set(holds.map(({ tid }) => tid)).size, 3);
  assert.ok(holds.every(({ ts, dur }) => ts >= 100e6 && ts + dur <= 900e6));

  const failed = await tickless("trace", MODEL, "--text", "--set", "failChance=1");
  assert.equal(failed.code, 1);
  assert.match(failed.stdout, /7 +arrivals fails\n$/);
});

slow("a wrong command gets one line and exit code 2, and writes nothing", async () => {
  const scenarios = file("kept.csv", "servers\n2\n");
  const cases = [
    [
      ["run", MODEL, "--set", "server=2"],
      /no such parameter. Its parameters are: servers \(number\)/,
    ],
    [["run", MODEL, "--set", "servers=two"], /"servers" to "two": expected a number/],
    [
      ["run", MODEL, "--scenarios", file("typo.csv", "name,server\na,2")],
      /column "server" is unknown/,
    ],
    [["run", MODEL, "--scenarios", file("bare.csv", "servers")], /no scenario/],
    [["run", MODEL, "--scenarios", scenarios, "--csv", scenarios], /also uses it/],
    [["run", MODEL, "--csv", `${folder}/absent/x.csv`], /its folder does not exist/],
    [["run", MODEL, "--redis=redis://h", "--workers", "2"], /give --workers to each worker/],
    [["run", "absent.ts"], /no such file/],
    [["run", "README.md"], /JavaScript or TypeScript/],
    [["trace", MODEL], /Expected --out/],
    [["redis://:secret@host"], /is "redis:\/\/host"/],
  ];
  await Promise.all(cases.map(async ([args, message]) => {
    const { code, stdout, stderr } = await tickless(...args);
    assert.deepEqual([code, stdout, stderr.split("\n").length], [2, "", 2], stderr);
    assert.match(stderr, message);
  }));
  assert.equal(readFileSync(scenarios, "utf8"), "servers\n2\n");
  assert.ok(
    !existsSync(`${folder}/absent`) && !readdirSync(folder).some((name) => name.endsWith(".tmp")),
  );
});

test("the help names every flag", async () => {
  const { code, stdout } = await tickless("--help");
  assert.equal(code, 0);
  for (const command of ["run", "check", "optimize", "fit", "app", "trace", "worker"]) {
    assert.throws(() => parseFlags([command, "m", "--x"]), ({ message }) => {
      return message.split("expected ")[1].split(", ").every((flag) =>
        new RegExp(`${flag}\\b`).test(stdout)
      );
    });
  }
});

test("each command takes the flags that the help lists under its name", async () => {
  const sections = (await tickless("--help")).stdout.matchAll(/^([a-z, ]+):\n((?: .*\n)+)/gm);
  const refused = [];
  for (const [, heading, lines] of sections) {
    for (const command of heading.split(/, | and /)) {
      const known = thrownBy(() => parseFlags([command, "m", "--x"])).message.split(/,? /);
      const flags = lines.match(/(?<=^ {2})--[\w-]+/gm);
      refused.push([command, ...flags.filter((flag) => !known.includes(flag))]);
    }
  }
  assert.ok(refused.length > 0);
  assert.deepEqual(refused.filter(({ length }) => length > 1), []);
});

test("flags are read by their form", () => {
  const flags = parseFlags([
    "run",
    "--redis",
    "--set=a=b=c",
    "m.ts",
    "--precision",
    "a.b=2.5%",
    "--seed",
    "0",
  ]);
  assert.deepEqual([flags.redis, flags.set, flags.precision, flags.seed], ["", [["a", "b=c"]], {
    "a.b": 0.025,
  }, 0]);
  for (
    const bad of [
      "--seed 1.5",
      "--seed --json",
      "--json=1",
      "--precision a=5",
      "--precision a=0%",
      "--replay 0",
      "n",
    ]
  ) {
    assert.throws(() => parseFlags(["run", "m", ...bad.split(" ")]), UsageError, bad);
  }
});

test("fuzz: any flags give sound values, or one line of usage", () => {
  const flags =
    "set seed replay replications precision max-replications json workers redis from to out __proto__";
  const word = fc.oneof(
    fc.constantFrom(...flags.split(" ").map((name) => `--${name}`), "--", "-", "-xy", "--seed="),
    fc.constantFrom("1", "0", "-1", "1e3", "9".repeat(30), "a=1", "a=5%", "=", "NaN", "", "\n"),
    fc.string({ unit: "binary", maxLength: 4 }),
  );
  fc.assert(
    fc.property(
      fc.constantFrom("run", "trace", "worker", "toString"),
      fc.array(word, { maxLength: 4 }),
      (command, words) => {
        let parsed;
        try {
          parsed = parseFlags([command, "model.ts", ...words]);
        } catch (error) {
          return error instanceof UsageError && !/\p{Cc}/u.test(error.message);
        }
        const { seed = 0, workers = 0, replications = 1, replay = 1, from = 0 } = parsed;
        return [seed, workers, replications].every(Number.isSafeInteger) &&
          replications * replay > 0 && from >= 0;
      },
    ),
    { seed: 1, numRuns: 5000 },
  );
});

test("threads without permission to read are refused, not waited for", async () => {
  const script = file(
    "no_permission.js",
    `
    import { experiment } from "@tickless/sim/experiment";
    import "${pathToFileURL(`${ROOT}/${MODEL}`)}";
    await experiment(new URL("${pathToFileURL(`${ROOT}/${MODEL}`)}"), { workers: 2 });`,
  );
  const { code, stderr } = await denoRun(script);
  assert.deepEqual([code, /run Deno with -R/.test(stderr)], [1, true], stderr);
});

slow("--strict makes a warning exit code 1, and a sound run stays 0", async () => {
  const run = (draw, ...flags) => {
    const setup = `setup: ({ random, stats }) => stats.tally("x").record(${draw})`;
    const model = file(`strict${draw.length}.js`, `export default { duration: 1, ${setup} };`);
    return tickless("run", model, "--workers", "0", ...flags);
  };
  const [lax, strict] = [await run("1"), await run("1", "--strict")];
  assert.deepEqual([lax.code, strict.code, strict.stdout], [0, 1, lax.stdout]);
  assert.match(lax.stdout, /constant/);
  assert.equal((await run("random.prng()", "--strict")).code, 0);
});
