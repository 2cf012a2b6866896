// Each release's own tests of public behaviour, on today's source.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { ROOT, start } from "../cli/command.js";
import { Checkout } from "./cases.js";
import { RELEASES } from "./commit.js";
import { AMENDED, LEFT_OUT } from "./exceptions.js";
import { read, releasedAroundToday } from "./release.js";

const SUITES = [
  ["the library and the command", /\.test\.[jt]s$/, ["--parallel"]],
  ["the cluster", /^tests\/cluster\/.*\.check\.js$/, ["--no-check"]],
  ["pages in a browser", /^tests\/browser\/.*\.check\.js$/, ["--no-check"]],
];

/** Checkouts whose tests run anyway. The full CI, which has run today's, sets SKIP_REPEATS. */
const later = process.env.SKIP_REPEATS ? [new Checkout(ROOT)] : [];

for (const commit of RELEASES) {
  const folder = await releasedAroundToday(commit);
  const applies = ({ releases }) => releases.includes(commit);
  for (const { file, was, is } of AMENDED.filter(applies)) {
    const text = read(`${folder}/${file}`);
    assert.ok(text.includes(was), `${file} of ${commit} has no ${was}`);
    writeFileSync(`${folder}/${file}`, text.replace(was, () => is));
  }
  const checkout = new Checkout(folder);
  const leftOut = LEFT_OUT.filter(applies).flatMap(({ file, title = "" }) => {
    const found = checkout.cases.filter((each) => each.file === file && each.text.includes(title));
    assert.ok(found.length > 0, `${file} of ${commit} has no test "${title}"`);
    return found;
  });
  const cases = checkout.cases.filter(({ file }) => SUITES.some(([, files]) => files.test(file)));
  const { due = [], repeated = [], internal = [], excepted = [] } = Object.groupBy(
    cases,
    (each) => {
      if (leftOut.includes(each)) return "excepted";
      if (each.isInternal) return "internal";
      return later.some((other) => other.repeats(each)) ? "repeated" : "due";
    },
  );
  later.push(checkout);
  const left = checkout.keepOnly(due);

  test(`most of the cases of ${commit} test public behaviour, and are run`, () => {
    console.log(
      `${due.length} run here, ${repeated.length} run as later tests, ` +
        `${internal.length} of internals, ${excepted.length} left out`,
    );
    assert.ok(due.length + repeated.length > 0.8 * cases.length);
  });

  for (const [what, pattern, flags] of SUITES) {
    const files = left.filter((file) => pattern.test(file));
    if (files.length === 0) continue;
    test(`the tests of ${commit} for ${what} pass on today's source`, async () => {
      const command = ["test", "-A", "--lock=deno.lock", "--v8-flags=--expose-gc", ...flags];
      const { code, stdout, stderr } = await start([Deno.execPath(), ...command, ...files], {
        cwd: folder,
        env: { SLOW_TESTS: "1" },
      });
      assert.equal(code, 0, stdout.slice(stdout.indexOf(" ERRORS ")) + stderr.slice(-2000));
    });
  }
}
