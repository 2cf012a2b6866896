// Runs the library's tests on Node against the built package, with `using` compiled away.
import { cpSync, readdirSync } from "node:fs";
import { ROOT } from "../cli/command.js";
import { outputOf, pack, projectWith } from "./install.js";

const PORTABLE =
  "blocks data devs experiment flow kernel random report resources schedulers simpy stats testing";

const project = await projectWith(
  await pack(),
  "esbuild@0.28",
  "cockatiel@3",
  "fast-check@4",
  "p-queue@9",
  "@sinonjs/fake-timers@15",
);
for (
  const path of [
    ...PORTABLE.split(" ").map((name) => `tests/${name}`),
    "tests/helpers.js",
    "tests/slow.js",
    "examples",
  ]
) {
  cpSync(`${ROOT}/${path}`, `${project}/${path}`, { recursive: true });
}
const tests = readdirSync(`${project}/tests`, { recursive: true })
  .filter((name) => name.endsWith(".test.js")).map((name) => `tests/${name}`);
tests.push("tests/simpy/replay.js");
await outputOf(
  project,
  "npx",
  "esbuild",
  ...tests,
  "--target=node20",
  "--outdir=tests",
  "--allow-overwrite",
);
const args = ["--test", "--test-reporter=spec", ...tests.slice(0, -1)];
const env = { SLOW_TESTS: "1" };
Deno.exit((await new Deno.Command("node", { args, cwd: project, env }).spawn().status).code);
