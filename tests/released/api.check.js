// No export, member, command or flag of a release may go.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ROOT, start } from "../cli/command.js";
import { RELEASES } from "./commit.js";
import { MAIN, read, released, RUN } from "./release.js";

const tickless = (cwd, ...args) => start([...RUN, MAIN, ...args], { cwd });
const [UNKNOWN, OTHER] = ["--no-such-flag", "--nor-this-one"];

/** The flags that a release's command names when it refuses one, with a value where it takes one. */
async function flagsOf(folder, command, help) {
  const { stderr } = await tickless(folder, command, "file", UNKNOWN);
  const flags = stderr.match(/--[\w-]+/g).filter((flag) => flag !== UNKNOWN);
  assert.ok(flags.length >= 2, stderr);
  return flags.map((flag) =>
    new RegExp(`${flag} ([A-Z["]|\\w+\\|)`).test(help) ? `${flag}=1` : flag
  );
}

for (const commit of RELEASES) {
  const old = await released(commit);

  test(`every export and member of ${commit} is still there`, () => {
    const [was, is] = [old, ROOT].map((root) => JSON.parse(read(`${root}/tests/project/api.json`)));
    const exports = Object.entries(was).filter(([name]) => name.startsWith("."));
    assert.ok(exports.length > 100);
    for (const [name, words] of exports) {
      // A class is a type too.
      const kept = is[name]?.replace(/^value/, / [A-Z]/.test(name) ? "value type" : "value");
      const lost = words.split(" ").filter((word) => !kept?.split(" ").includes(word));
      assert.deepEqual(lost, [], name);
    }
  });

  test(`every command of ${commit} still takes each of its flags`, async () => {
    const { stdout: help } = await tickless(old, "--help");
    const untried = new Set(help.match(/--[\w-]+/g));
    for (const [, command] of help.matchAll(/^(?:Usage:)? +tickless (\w+)/gm)) {
      const flags = await flagsOf(old, command, help);
      for (const flag of flags) untried.delete(flag.split("=")[0]);
      // A command complains of the first flag that it does not take, and so runs nothing.
      const refusal = (...first) => tickless(ROOT, command, "file", ...first, UNKNOWN);
      const [alone, other, all] = await Promise.all([refusal(), refusal(OTHER), refusal(...flags)]);
      assert.ok(other.stderr.includes(OTHER), other.stderr);
      assert.equal(all.stderr, alone.stderr);
    }
    assert.deepEqual([...untried], ["--help", "--version"]);
    assert.match((await tickless(ROOT, "--help")).stdout, /tickless run/);
    assert.match((await tickless(ROOT, "--version")).stdout, /^\d+\.\d+\.\d+\n$/);
  });
}
