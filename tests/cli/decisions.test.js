import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import Papa from "papaparse";
import { slow } from "../slow.js";
import { folderWith, scratch, start, TICKLESS, tickless, until } from "./command.js";
import { SIGNALS } from "./signals.js";

const MODEL = "tests/deciding/surface_model.js";
const folder = scratch();
const read = (path) => readFileSync(path, "utf8");
const wordsOf = (command) =>
  command.match(/'[^']*'|\S+/g).slice(1).map((word) => word.replaceAll("'", ""));
const modelWith = (top, body) =>
  `${
    folderWith({
      "model.js":
        `${top}\nexport default { duration: 50, setup({ env, stats, random, log }) { ${body} } };`,
    })
  }/model.js`;

slow("the repeat command holds the sweep, the times and the metrics", async () => {
  const flags = [
    "--sweep=x=1..2",
    "--sweep",
    "plan=a,b",
    "--warm-up=0",
    "--duration=3",
    "--metrics=end",
  ];
  const { stdout } = await tickless("run", MODEL, ...flags, "--json", "--workers=0");
  const { command, scenarios } = JSON.parse(stdout);
  assert.deepEqual([scenarios.length, scenarios[3].metrics.end.mean], [4, 3]);
  assert.equal((await tickless(...wordsOf(command), "--json")).stdout, stdout);
});

test("a log has a column for every field, and no formula", async () => {
  const model = modelWith("", 'log({ a: -1 }); log({ é: "=1+1", a: Infinity });');
  await tickless("run", model, "--replications=1", "--log", `${folder}/log.csv`);
  assert.equal(
    read(`${folder}/log.csv`),
    '\ufeffscenario,replication,time,a,é,version\r\nbase,1,0,-1,,1\r\nbase,1,0,Infinity,"\'=1+1",1\r\n',
  );
});

test("a field with the name of one of the log's own columns is kept", async () => {
  const model = modelWith("", 'log({ time: 5, "log.time": 6, version: 7 });');
  await tickless("run", model, "--replications=1", "--log", `${folder}/names.csv`);
  assert.equal(
    read(`${folder}/names.csv`),
    "scenario,replication,time,log.time,log.log.time,log.version,version\r\nbase,1,0,5,6,7,1\r\n",
  );
});

slow("a log far larger than the heap is written whole, and leaves no file behind", async () => {
  const model = modelWith("", 'for (let i = 0; i < 6e4; i++) log({ i, text: "x".repeat(1000) });');
  const env = { DENO_V8_FLAGS: "--max-old-space-size=48", TMPDIR: scratch() };
  const out = `${folder}/big.csv`;
  const { code, stderr } = await start([
    ...TICKLESS,
    "run",
    model,
    "--replications=2",
    "--log",
    out,
  ], { env });
  assert.equal(code, 0, stderr);
  const lines = read(out).split("\r\n");
  assert.deepEqual([lines.length, lines.at(-2).slice(0, 15)], [120_002, "base,2,0,59999,"]);
  assert.deepEqual(readdirSync(env.TMPDIR).filter((name) => name.startsWith("tickless")), []);
});

test("a trace as CSV has a row for each record", async () => {
  const out = `${folder}/trace.csv`;
  await tickless(
    "trace",
    "tests/experiment/queue_model.js",
    "--csv",
    out,
    "--warm-up=0",
    "--duration=60",
  );
  const rows = Papa.parse(read(out), { header: true, skipEmptyLines: true }).data;
  assert.deepEqual([rows[0].type, rows[0].process, rows[0].time], ["start", "arrivals", "0"]);
  assert.ok(rows.some(({ type, resource }) => type === "grant" && resource === "desk"));
  assert.ok(rows.every(({ time }) => time <= 60));
});

slow("check finds what makes a model unfit, and nothing in a sound one", async () => {
  const record = (value) => `stats.tally("y").record(${value});`;
  const cases = [
    ["", record("random.prng()"), []],
    ["", record("Math.random()"), ["unrepeatable"]],
    ["let runs = 0;", record("random.prng() + runs++"), ["unrepeatable"]],
    ["let first;", record("random.prng() + (first ??= random.stream('a').prng())"), [
      "unrepeatable",
    ]],
    ["", `${record("random.prng()")} env.process(function* () { env.timeout(1); });`, ["debug"]],
    ["", "env.process(function* () { while (true) yield env.timeout(0); });", ["debug"], 1],
    ["", "throw new Error('no');", ["failed"], 1],
  ];
  for (const [top, body, kinds, exit = 0] of cases) {
    const { code, stdout, stderr } = await tickless(
      "check",
      modelWith(top, body),
      "--json",
      "--workers=1",
    );
    const result = JSON.parse(stdout);
    assert.deepEqual(Object.keys(result), ["version", "warmUp", "warnings"]);
    assert.deepEqual([code, result.warnings.map(({ kind }) => kind)], [exit, kinds], stderr);
  }
  assert.equal(
    (await tickless("check", modelWith("", record("Math.random()")), "--strict", "--workers=0"))
      .code,
    1,
  );
});

const QUESTION = [
  "optimize",
  MODEL,
  "--sweep",
  "x=1..5",
  "--minimize",
  "x",
  "--require",
  "served >= 3.5",
];

test("optimize prints the winner, and its report's command repeats it", async () => {
  const report = `${folder}/best.html`;
  const { code, stdout } = await tickless(
    ...QUESTION,
    "--tolerance=served=0.1",
    "--report",
    report,
  );
  assert.equal(code, 0);
  assert.match(stdout, /^Best: x=3$[^]*0.1 in served\./m);
  const command = /<pre>(.*)<\/pre>/.exec(read(report))[1].replace(
    /&#(\d+);/g,
    (_, n) => String.fromCharCode(n),
  );
  assert.equal((await tickless(...wordsOf(command), "--workers=0")).stdout, stdout);
  assert.match(read(report), /Best: x=3[^]*aria-label="served against x"[^]*Runners-up/);
});

test("Ctrl-C keeps the best so far", SIGNALS, async () => {
  const model = `${folder}/slow.js`;
  folderWith({
    "slow.js":
      `export default { params: { x: 1 }, duration: 1, setup({ params, random, stats, replication }) {
      if (replication > 30) for (console.log("late"); ;);
      stats.tally("y").record(random.stream("" + params.x).prng());
    } };`,
  }, folder);
  const run = tickless(
    "optimize",
    model,
    "--sweep=x=1..3",
    "--minimize=y",
    "--json",
    "--workers=1",
  );
  await until(() => run.output.stderr.includes("late"));
  run.kill("SIGINT");
  const { code, stdout } = await run;
  assert.deepEqual([code, JSON.parse(stdout).best.metrics.y.n >= 20], [130, true]);
});

test("a wrong question gets one line and exit code 2", async () => {
  const cases = [
    [[...QUESTION, "--require=served"], /in quotes/],
    [[...QUESTION, "--require=served<9"], /as in "answered>=0.8"/],
    [[...QUESTION, "--require=srved<=1"], /Cannot require "srved"/],
    [[...QUESTION, "--maximize=loss"], /one goal/],
    [[...QUESTION, "--sweep=x=7"], /"x" twice/],
    [[...QUESTION, "--tolerance=served=1%"], /a number in its unit/],
    [["optimize", MODEL, "--minimize=x"], /Expected --sweep/],
    [["run", MODEL, "--sweep=x=3..1"], /lower end first/],
    [["run", MODEL, "--sweep=x=6"], /allows none/],
    [["run", MODEL, "--duration=0"], /above 0, or Infinity/],
    [["run", MODEL, "--log", MODEL], /also uses it/],
  ];
  await Promise.all(cases.map(async ([args, message]) => {
    const { code, stdout, stderr } = await tickless(...args, "--workers=0");
    assert.deepEqual([code, stdout, stderr.split("\n").length], [2, "", 2], stderr);
    assert.match(stderr, message);
  }));
});
