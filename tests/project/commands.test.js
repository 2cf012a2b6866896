// The commands in the manual, as shells read them.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { parseFlags } from "../../src/cli/flags.ts";
import { ROOT, scratch } from "../cli/command.js";
import { manualOf } from "./manual.js";

const lines = [...manualOf(ROOT).values()]
  .flatMap((text) => [...text.matchAll(/^ *```(?:sh|bash|console)\b.*\n([^]*?)^ *```/gm)])
  .flatMap(([, block]) => block.split("\n").map((line) => line.trim()).filter(Boolean));

test("no command needs more than bash, zsh, cmd and PowerShell share", () => {
  assert.ok(lines.length > 10);
  for (const line of lines) {
    // zsh and cmd have no comments, and each shell continues a line or sets a variable its own way.
    assert.doesNotMatch(line.replace(/"[^"$`%!]*"/g, ""), /[#'"\\$`*?;&|<()[\]{}^]|^\w+=/, line);
  }
});

const hasZsh = spawnSync("zsh", ["--version"]).status === 0;

test("interactive zsh passes on each word as it is written", { skip: !hasZsh && "No zsh" }, () => {
  const wordsOf = (line) =>
    line.replace(/ > \S+$/, "").match(/("[^"]*"|\S)+/g).map((word) => word.replaceAll('"', ""));
  const programs = new Set(lines.map((line) => wordsOf(line)[0]));
  const input = [
    "exec 3>&1",
    ...[...programs].map((name) => `${name}() { builtin print -r -- ${name} "$@" >&3 }`),
    ...lines,
  ].join("\n");
  const { stdout, stderr } = spawnSync("zsh", ["-fis", "+m", "+Z"], {
    input: `${input}\n`,
    cwd: scratch(),
    encoding: "utf8",
  });
  assert.deepEqual(stdout.trim().split("\n"), lines.map((line) => wordsOf(line).join(" ")), stderr);
  for (const line of lines) {
    const [, args] = /(?:^|npx )(?:tickless|deno task sim) (.*)/.exec(line) ?? [];
    if (args !== undefined) assert.doesNotThrow(() => parseFlags(wordsOf(args)), line);
  }
});
