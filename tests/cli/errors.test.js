import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { Environment, Random } from "../../mod.ts";
import { errorKindOf } from "../../src/checks/errors.ts";
import { experiment, parseTable } from "../../src/experiment/mod.ts";
import { thrownBy } from "../helpers.js";
import { slow } from "../slow.js";
import { folderWith, ROOT, start, TICKLESS } from "./command.js";

const MODEL = "export default { params: { n: 1 }, duration: 1, setup() {} };";
const MISTYPED = `const cfg = {};\nconst beds = cfg.ward.beds;\n${MODEL}`;
const refusedBy = (library) => `import { Random } from "${library}";\nnew Random(NaN);\n${MODEL}`;

const command = (name, model, ...flags) =>
  start([...TICKLESS, name, "model.js", ...flags], { cwd: folderWith({ "model.js": model }) });

test("our errors are the built-in ones in name, class and print", () => {
  for (
    const [Class, action] of [
      [RangeError, () => new Environment().timeout(-1)],
      [TypeError, () => new Random(1).exponential({ mean: "1" })],
      [Error, () => parseTable("a\n1", { columns: { b: "number" } })],
    ]
  ) {
    const error = thrownBy(action);
    assert.ok(error instanceof Class && errorKindOf(error) !== undefined);
    assert.deepEqual([error.name, Object.keys(error)], [Class.name, []]);
    assert.ok(inspect(error).startsWith(`${Class.name}: Cannot `), inspect(error));
    assert.equal(errorKindOf(new Class(error.message)), undefined);
  }
});

test("a model's own error shows its stack, however it is worded", async () => {
  const { code, stderr } = await command("run", MISTYPED);
  assert.equal(code, 1);
  assert.match(stderr, /^tickless: TypeError: Cannot read prop.*\n +at .*model\.js:2:\d+/);
});

test("our error shows its message, and the line of the model that made the call", async () => {
  const { code, stderr } = await command("run", refusedBy("@tickless/sim"));
  assert.equal(code, 1);
  assert.match(stderr, /^tickless: Cannot .*\n +at .*model\.js:2:1\n$/);
});

test("an error in the model's where shows its line", async () => {
  const model = `export default { params: { n: 1 }, duration: 1, setup() {},
    where: (params) => params.ward.beds > 0 };`;
  const { code, stderr } = await command("run", model, "--sweep=n=1..2");
  assert.equal(code, 1);
  assert.match(stderr, /where threw TypeError: Cannot read.*\n +at .*model\.js:2:\d+\n$/);
});

test("check does not take a model's error for debug mode's", async () => {
  const model = `export default { duration: 1, setup() {
    throw new Error("see debug.maxEventsPerInstant");
  } };`;
  const { stdout } = await command("check", model, "--json", "--workers=0", "--replications=2");
  assert.deepEqual(JSON.parse(stdout).warnings.map(({ kind }) => kind), ["failed"]);
});

test("an error from a worker is still ours, or still the model's", async () => {
  const library = pathToFileURL(`${ROOT}/mod.ts`);
  const folder = folderWith({ "ours.js": refusedBy(library), "own.js": MISTYPED });
  const [ours, own] = await Promise.all(
    ["ours", "own"].map((name) =>
      experiment(`${folder}/${name}.js`, { workers: 1 }).catch((error) => error)
    ),
  );
  assert.deepEqual([errorKindOf(ours), ours instanceof TypeError], ["type", true]);
  assert.deepEqual([errorKindOf(own), own instanceof TypeError], [undefined, true]);
  assert.match(own.stack, /own\.js:2:/);
});

slow("an error of another copy of Tickless is ours too", async () => {
  const copy = folderWith({});
  for (const path of ["src", "mod.ts"]) {
    cpSync(`${ROOT}/${path}`, `${copy}/${path}`, { recursive: true });
  }
  const { stderr } = await command("run", refusedBy(pathToFileURL(`${copy}/mod.ts`)));
  assert.match(stderr, /^tickless: Cannot .*\n +at .*model\.js:2:1\n$/);
});

slow("app shows the line at which a model threw as it loaded", async () => {
  const { code, stderr } = await command("app", MISTYPED, "--out=page.html");
  assert.equal(code, 1);
  assert.match(stderr, /it threw TypeError: Cannot read.* \(at .*model\.js:2:\d+\)\n$/);
});
