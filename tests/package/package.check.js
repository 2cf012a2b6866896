// The npm package, installed outside the checkout. The git install takes the last commit.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { denoRun, ROOT, start, tickless } from "../cli/command.js";
import { assertAsRecorded } from "../project/snapshot.js";
import { assertBuildsApp } from "./app_page.js";
import { outputOf, pack, projectWith } from "./install.js";

const TYPED_PROGRAM = `
import { Environment, Resource, Store } from "@tickless/sim";
import type {} from "@tickless/sim/cluster";
import { Calendar, fit } from "@tickless/sim/data";
import type {} from "@tickless/sim/devs";
import type {} from "@tickless/sim/flow";
import type {} from "@tickless/sim/experiment";
import type {} from "@tickless/sim/report";
import type {} from "@tickless/sim/testing";

const env = new Environment();
const [desk, store] = [new Resource(env), new Store<string>(env, { items: ["abc"] })];
const length: number = env.run(env.process(function* () {
  using request = desk.request();
  yield request;
  yield env.timeout(2);
  // @ts-expect-error: the store holds strings
  store.put(1);
  return (yield* store.get()).length;
}));
const calendar = new Calendar({ start: "2027-03-28", timeZone: "Europe/London", unit: "hours" });
desk.follow(calendar.shifts([{ from: "08:00", to: "16:00", value: 1 }]));
// @ts-expect-error: a date is no text
void (calendar.dateOf(2) satisfies string);
void (() => fit([1, 2])[0].spec.length);
console.log(length, env.now, desk.count, calendar.dateOf(2).hour);
`;

/** Prints the internal members that an environment, an event and a resource really have. */
const LIST_INTERNALS = `
import { Environment, Resource } from "@tickless/sim";
const env = new Environment();
const names = [];
for (const [name, object] of Object.entries({ env, event: env.timeout(1), desk: new Resource(env) })) {
  for (let part = object; part !== Object.prototype; part = Object.getPrototypeOf(part)) {
    for (const key of Object.getOwnPropertyNames(part)) if (key[0] === "_") names.push(name + "." + key);
  }
}
console.log(JSON.stringify(names));
`;

/** Lines that compile only if the published types lack each of those members. */
async function internalsAreHidden(project) {
  writeFileSync(`${project}/internals.js`, LIST_INTERNALS);
  const names = JSON.parse(await outputOf(project, "node", "internals.js"));
  assert.ok(names.length > 0, "Found no internal member to look for");
  return "const event = env.timeout(1);\n" +
    names.map((name) => `// @ts-expect-error: it is internal\nvoid ${name};\n`).join("");
}

const tarball = await pack();

for (
  const [source, specifier] of [["a tarball", tarball], ["a git URL", `git+file://${ROOT}`]]
) {
  test(`installed from ${source}, it is typed and runs a model on Node`, async () => {
    const project = await projectWith(specifier, "typescript@6");
    writeFileSync(`${project}/main.ts`, TYPED_PROGRAM + await internalsAreHidden(project));
    await outputOf(
      project,
      "npx",
      "tsc",
      "--strict",
      "--target",
      "es2022",
      "--module",
      "nodenext",
      "main.ts",
    );
    assert.equal(await outputOf(project, "node", "main.js"), "3 2 0 3\n");

    const model = "tests/experiment/queue_model.js";
    cpSync(`${ROOT}/${model}`, `${project}/${model}`);
    const run = ["run", model, "--json", "--workers", "2"];
    assert.equal(
      await outputOf(project, "npx", "tickless", ...run),
      (await tickless(...run)).stdout,
    );

    await assertBuildsApp(project, (...args) => outputOf(project, "npx", "tickless", ...args));

    for (const name of ["bullmq", "ioredis", "esbuild", "@dagrejs"]) {
      assert.ok(!existsSync(`${project}/node_modules/${name}`), name);
    }
    const { stderr } = await start([
      "npx",
      "tickless",
      "worker",
      model,
      "--redis",
      "redis://127.0.0.1:1",
    ], { cwd: project });
    assert.match(stderr, /npm install bullmq ioredis/);

    writeFileSync(`${project}/broken.js`, "\nconst = 1;");
    assert.match(
      (await start(["npx", "tickless", "run", "broken.js"], { cwd: project })).stderr,
      /broken.js:2/,
    );

    const dist = `${project}/node_modules/@tickless/sim/dist`;
    const types = readdirSync(dist, { recursive: true }).filter((name) => name.endsWith(".d.ts"));
    const signatures = types.sort().map((name) => readFileSync(`${dist}/${name}`, "utf8")).join("")
      .replace(/ *\/\*\*[^]*?\*\/\n|^import .*\n/gm, "");
    assert.match(signatures, /class Environment\b/);
    assert.doesNotMatch(signatures, /\b_[a-z]/);
    assertAsRecorded(new URL("api.txt", import.meta.url), signatures);
  });
}

test("one seed gives the same bits in Node as in Deno", async () => {
  const project = await projectWith(tarball);
  cpSync(`${ROOT}/tests/random`, `${project}/random`, { recursive: true });
  const inNode = await outputOf(project, "node", "random/fingerprint.js");
  assert.match(inNode, /^[0-9a-f]{64}\n$/);
  assert.equal(inNode, (await denoRun("tests/random/fingerprint.js")).stdout);
});
