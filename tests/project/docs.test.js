// Runs the code in the manual. A `text` block that follows a program is what it must print.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { HELP } from "../../src/cli/help.ts";
import { DENO_RUN, folderWith, ROOT, scratch, start, TICKLESS } from "../cli/command.js";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith(".md"));
const read = (page) => readFileSync(join(ROOT, page), "utf8").replaceAll("\r\n", "\n");
const BLOCK = /^```(ts|js|sh|csv)\n([^]*?)^```\n(?:\n```text\n([^]*?)^```)?/gm;

for (const page of PAGES.filter((page) => /^```(ts|js)$/m.test(read(page)))) {
  test(`the code in ${page} runs, and prints what the page says`, async () => {
    const [cwd, text] = [scratch(), read(page)];
    for (const { 1: language, 2: code, 3: expected, index } of text.matchAll(BLOCK)) {
      // A program names its file in its first line, and a table is named in the text above it.
      const named = language === "csv"
        ? /`(\w+\.csv)`:\n\n$/.exec(text.slice(0, index))
        : /^\/\/ (\w+\.ts)\n/.exec(code);
      const file = named?.[1] ?? `block${index}.${language}`;
      writeFileSync(join(cwd, file), code);
      if (language === "csv") continue;
      const command = language === "sh"
        ? [...TICKLESS, ...code.trim().split(" ").slice(1)]
        : [...DENO_RUN, "--check", file];
      const { code: status, stdout, stderr } = await start(command, { cwd });
      assert.equal(status, 0, `${code}\n${stderr}`);
      if (expected !== undefined) assert.equal(stdout, expected);
    }
  });
}

test("every link in the manual leads somewhere, and the README lists every page", () => {
  for (const page of PAGES) {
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
