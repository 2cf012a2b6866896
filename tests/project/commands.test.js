// The commands in the manual, as shells read them.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { test } from "node:test";
import { parseFlags } from "../../src/cli/flags.ts";
import { ROOT, scratch } from "../cli/command.js";
import { slow } from "../slow.js";
import { manualOf } from "./manual.js";

const manual = manualOf(ROOT);
const commandsIn = (text) =>
  [...text.matchAll(/^ *```(?:sh|bash|console)\b.*\n([^]*?)^ *```/gm)]
    .flatMap(([, block]) => block.split("\n").map((line) => line.trim()).filter(Boolean));
const lines = [...manual.values()].flatMap(commandsIn);

test("no command needs more than bash, zsh, cmd and PowerShell share", () => {
  assert.ok(lines.length > 10);
  for (const line of lines) {
    // zsh and cmd have no comments, and each shell continues a line or sets a variable its own way.
    assert.doesNotMatch(line.replace(/"[^"$`%!]*"/g, ""), /[#'"\\$`*?;&|<()[\]{}^]|^\w+=/, line);
  }
});

const withZsh = { skip: spawnSync("zsh", ["--version"]).status !== 0 && "No zsh" };

/** Only lines that come from standard input are read as if typed. Descriptor 3 is the output. */
function typeIntoZsh(lines, cwd, env) {
  const input = `${["exec 3>&1", ...lines].join("\n")}\n`;
  const options = { input, cwd, env: { ...Deno.env.toObject(), ...env }, encoding: "utf8" };
  return spawnSync("zsh", ["-fis", "+m", "+Z"], options);
}

test("interactive zsh passes on each word as it is written", withZsh, () => {
  const wordsOf = (line) =>
    line.replace(/ > \S+$/, "").match(/("[^"]*"|\S)+/g).map((word) => word.replaceAll('"', ""));
  const programs = new Set(lines.map((line) => wordsOf(line)[0]));
  const { stdout, stderr } = typeIntoZsh([
    ...[...programs].map((name) => `${name}() { builtin print -r -- ${name} "$@" >&3 }`),
    ...lines,
  ], scratch());
  assert.deepEqual(stdout.trim().split("\n"), lines.map((line) => wordsOf(line).join(" ")), stderr);
  for (const line of lines) {
    const [, args] = /(?:^|npx )(?:tickless|deno task sim) (.*)/.exec(line) ?? [];
    if (args !== undefined) assert.doesNotThrow(() => parseFlags(wordsOf(args)), line);
  }
});

slow("the README's commands work, typed into zsh in a clone", withZsh, () => {
  const clone = scratch();
  for (const path of ["deno.json", "package.json", "mod.ts", "src", "examples"]) {
    cpSync(`${ROOT}/${path}`, `${clone}/${path}`, { recursive: true });
  }
  const commands = commandsIn(manual.get("README.md")).filter((line) => / examples\//.test(line));
  const { stdout, stderr } = typeIntoZsh(
    [
      'deno() { "$DENO" "$@" >&2 </dev/null; print -r -- $? >&3 }',
      'npx() { shift; "$@" }',
      ...commands,
    ],
    clone,
    { DENO: Deno.execPath() },
  );
  assert.deepEqual(stdout.trim().split("\n"), commands.map(() => "0"), stderr);
  const pages = commands.join(" ").match(/\S+\.html/g);
  assert.deepEqual(pages.filter((page) => !existsSync(`${clone}/${page}`)), []);
});
