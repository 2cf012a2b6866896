// The code in a manual, run on today's source. A `text` block after a program is what it prints.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DENO_RUN, folderWith, ROOT, start, TICKLESS } from "../cli/command.js";

const BLOCK = /^```(ts|js|sh|csv)\n([^]*?)^```\n(?:\n```text\n([^]*?)^```)?/gm;

/** The text of each page, by its path. */
export function manualOf(root) {
  const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)];
  return new Map(
    pages.filter((page) => page.endsWith(".md"))
      .map((page) => [page, readFileSync(join(root, page), "utf8").replaceAll("\r\n", "\n")]),
  );
}

/** The blocks of each page that has a program. */
export function programsOf(manual) {
  return [...manual].filter(([, text]) => /^```(ts|js)$/m.test(text)).map(([page, text]) => ({
    page,
    blocks: [...text.matchAll(BLOCK)].map(({ 1: language, 2: code, 3: printed, index }) => {
      // A program names its file in its first line, and a table is named in the text above it.
      const named = language === "csv"
        ? /`(\w+\.csv)`:\n\n$/.exec(text.slice(0, index))
        : /^\/\/ (\w+\.ts)\n/.exec(code);
      return { language, code, printed, file: named?.[1] ?? `block${index}.${language}` };
    }),
  }));
}

export async function runBlocks(blocks, assertPrints) {
  const cwd = folderWith({});
  for (const { language, code, printed, file } of blocks) {
    folderWith({ [file]: code }, cwd);
    if (language === "csv") continue;
    const command = language === "sh"
      ? [...TICKLESS, ...code.trim().split(" ").slice(1)]
      : [...DENO_RUN.with(1, file.endsWith("_test.ts") ? "test" : "run"), file];
    const { code: status, stdout, stderr } = await start(command, { cwd });
    assert.equal(status, 0, `${code}\n${stderr}`);
    if (printed !== undefined) assertPrints(printed, stdout);
  }
}

/** All at once, as the type checker takes seconds to start. */
export async function assertTyped(programs) {
  const files = programs.flatMap(({ page, blocks }) => {
    const typed = blocks.filter(({ language }) => language === "ts");
    assert.equal(
      new Set(typed.map(({ file }) => file)).size,
      typed.length,
      `A name in ${page} repeats`,
    );
    return typed.map(({ file, code }) => [`${page}/${file}`, code]);
  });
  const check = [Deno.execPath(), "check", "--quiet", "--config", join(ROOT, "deno.json")];
  const { code, stderr } = await start([...check, ...files.map(([file]) => file)], {
    cwd: folderWith(Object.fromEntries(files)),
  });
  assert.equal(code, 0, stderr);
}
