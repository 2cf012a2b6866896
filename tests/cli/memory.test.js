// A run fits in memory, or is refused before it has cost much.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { experiment } from "@tickless/sim/experiment";
import { toCsv, toJson } from "../../src/report/formats.ts";
import { slow } from "../slow.js";
import { DENO_RUN, folderWith, ROOT, start } from "./command.js";

/** Metric k is k + the replication's number, and the rest are noise, a null and a constant. */
const wide = (width) => ({
  params: { shift: 0 },
  duration: 1,
  setup({ params, random, replication, stats }) {
    if (replication === 2 && params.shift === 1) throw new Error("für nichts");
    for (let k = 0; k < width; k++) stats.metric(`m${k}`, () => k + replication + params.shift);
    stats.tally("noise").record(random.prng());
    stats.tally("none");
    stats.counter("constant");
  },
});

test("the pieces of JSON and CSV hold every replication, in order", async () => {
  const options = { replications: 90, sweep: { shift: [0, 1] } };
  const results = await experiment(wide(50), options);
  const failures = results.failures.map(({ stack: _, ...failure }) => failure);
  assert.equal(toJson(results), JSON.stringify({ ...results, failures }, null, 2));
  const { metrics, replications } = results.scenarios[0];
  assert.deepEqual([metrics.m49.mean, metrics.none.n, metrics.noise.n], [49 + 45.5, 0, 90]);
  assert.ok(Math.abs(metrics.noise.pooled.mean - metrics.noise.mean) < 1e-12);
  assert.deepEqual([replications[89].metrics.m7, replications[0].metrics.none], [97, null]);

  const [heading, ...rows] = toCsv(results).split("\r\n").slice(0, -1).map((row) => row.split(","));
  assert.equal(heading[0], "\ufeffscenario");
  assert.deepEqual(
    rows.map((row) => row[heading.indexOf("m3")]),
    Array.from({ length: 180 }, (_, at) => at === 91 ? "" : `${4 + at % 90 + (at >= 90)}`),
  );
  const empty = await experiment(wide(1), { signal: AbortSignal.abort() });
  assert.equal(toJson(empty), JSON.stringify(empty, null, 2));
});

test("a run that cannot fit is refused at its first replication", async () => {
  const onProgress = () => assert.fail("It went on");
  await assert.rejects(
    experiment(wide(19_997), { replications: 200_000, onProgress }),
    /^RangeError: Cannot keep 200,000 replications of 20000 metrics: memory has room for [\d,]+\./,
  );
  await assert.rejects(
    experiment(wide(19_997), { replications: 200_000 }),
    "Deno" in globalThis ? /--v8-flags=--max-old-space-size=N/ : /NODE_OPTIONS=--max-old/,
  );
});

test("a huge maxReplications is refused only if the precision needs it", async () => {
  const run = (precision) => experiment(wide(0), { precision, maxReplications: 1e9 });
  assert.ok((await run({ noise: 0.1 })).precision[0].met);
  await assert.rejects(run({ noise: 1e-6 }), /keep 1,000,000,000 replications.*maxReplications/);
});

slow("a precision that can never be met gives up, and keeps its results", async () => {
  const { replications, warnings } = await experiment(wide(0), {
    precision: { constant: 0.1 },
    maxReplications: 1e9,
  });
  assert.ok(replications < 25_000);
  assert.match(warnings.at(-1).message, /memory has room for/);
});

slow("the largest run that is allowed fits, with its outputs", async () => {
  const cwd = folderWith({ "model.js": `export default (${wide})(597);` });
  const run = (replications) =>
    start([
      ...[...DENO_RUN, "-A", "--v8-flags=--max-old-space-size=100", `${ROOT}/src/cli/main.ts`],
      ...["run", "model.js", "--json", "--csv=rows.csv", "--workers=0"],
      `--replications=${replications}`,
    ], { cwd });
  const refused = await run(5000);
  const room = +/room for ([\d,]+)/.exec(refused.stderr)[1].replace(",", "");
  // So a heap of 512 MB takes 5,000.
  assert.ok(refused.code === 1 && room > 1000, refused.stderr);
  const { code, stdout, stderr } = await run(room);
  assert.equal(code, 0, stderr);
  assert.equal(JSON.parse(stdout).scenarios[0].replications.length, room);
  assert.equal(readFileSync(`${cwd}/rows.csv`, "utf8").split("\n").length, room + 2);
});
