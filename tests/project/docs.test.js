import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { HELP } from "../../src/cli/help.ts";
import { folderWith, ROOT, start } from "../cli/command.js";
import { slow } from "../slow.js";
import { assertTyped, manualOf, programsOf, runBlocks } from "./manual.js";

const manual = manualOf(ROOT);
const read = (page) => readFileSync(join(ROOT, page), "utf8").replaceAll("\r\n", "\n");

for (const { page, blocks } of programsOf(manual)) {
  const define = /tutorial|async|recipes|app/.test(page) ? slow : test;
  define(`the code in ${page} runs, and prints what the page says`, async () => {
    await runBlocks(blocks, (printed, stdout) => assert.equal(stdout, printed));
  });
}

slow("the code in the manual is well typed", () => assertTyped(programsOf(manual)));

test("every link in the manual leads somewhere, and the README lists every page", () => {
  for (const page of manual.keys()) {
    for (const [, path, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = path === "" ? page : join(dirname(page), path);
      assert.ok(existsSync(join(ROOT, target)), `${page} links to ${target}`);
      if (anchor !== "") {
        assert.match(read(target), new RegExp(`^#+ ${anchor.replaceAll("-", "[ -]")}$`, "im"));
      }
    }
    assert.ok(page === "README.md" || read("README.md").includes(`(${page})`), page);
  }
  assert.ok(read("README.md").split("\n").length <= 150);
});

test("the manual's copies of the help and of the traffic light are current", () => {
  assert.ok(read("docs/command-line.md").includes(HELP));
  assert.ok(read("docs/devs.md").includes(read("examples/traffic_light.ts").replace(/.*\n/, "")));
});

test("the README's command for a linked clone honours the project's own imports", async () => {
  const cwd = folderWith({
    "deno.json": JSON.stringify({ links: [ROOT], imports: { answer: "./answer.js" } }),
    "answer.js": "export default 42;",
    "model.js": `import answer from "answer";
      import { defineModel } from "@tickless/sim/experiment";
      export default defineModel({ duration: 1, setup: ({ stats }) => stats.metric("x", () => answer) });`,
  });
  const [, words] = /\*\*Deno:\*\*[^]*?`deno (run [^`]*)`/.exec(read("README.md"));
  const command = [Deno.execPath(), ...words.split(/\s+/), "run", "model.js", "--json"];
  const { code, stdout, stderr } = await start(command, { cwd });
  assert.equal(code, 0, stderr);
  assert.equal(JSON.parse(stdout).scenarios[0].metrics.x.mean, 42);
});
