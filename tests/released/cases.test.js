import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { folderWith } from "../cli/command.js";
import { Checkout } from "./cases.js";

const FILES = {
  "deno.json": '{ "exports": { "./cli": "./src/cli/main.ts" } }',
  "README.md": "",
  "tests/model.js": 'export default "rows.csv";',
  "tests/rows.csv": "1",
  "tests/helper.js": "const one = 1; export const two = one + 1; export const spare = 0;",
  "tests/a.test.js": `import { test } from "node:test";
    import { inner } from "../src/inner.ts";
    import { two } from "./helper.js";
    const wrapped = () => inner();
    test("helper", () => two);
    test("command", () => run("src/cli/main.ts", "tests/model.js"));
    test("import", () => wrapped());
    test("path", () => run("src/cli/flags.ts"));`,
};
const titlesOf = (cases) => cases.map(({ text }) => /"(\w+)"/.exec(text)[1]);

test("tests of internals are found, and can be taken out of their file", () => {
  const folder = folderWith(FILES);
  const checkout = new Checkout(folder);
  const { true: internal, false: open } = Object.groupBy(checkout.cases, (each) => each.isInternal);
  assert.deepEqual(titlesOf(internal), ["import", "path"]);
  checkout.keepOnly(open);
  assert.deepEqual(titlesOf(new Checkout(folder).cases), ["helper", "command"]);
  assert.ok(!readFileSync(`${folder}/tests/a.test.js`, "utf8").includes("inner"));
});

test("a test is a repeat only while all that it rests on is the same", () => {
  const { cases } = new Checkout(folderWith(FILES));
  for (
    const [file, from, to, changed] of [
      ["tests/a.test.js", 'test("helper", () => two)', 'slow(\n"helper", () => two,\n)', []],
      ["tests/helper.js", "spare = 0", "spare = 1", []],
      ["tests/a.test.js", "() => two", "() => !two", ["helper"]],
      ["tests/helper.js", "one = 1", "one = 2", ["helper"]],
      ["tests/rows.csv", "1", "2", ["command"]],
    ]
  ) {
    const later = new Checkout(folderWith({ ...FILES, [file]: FILES[file].replace(from, to) }));
    assert.deepEqual(titlesOf(cases.filter((each) => !later.repeats(each))), changed, to);
  }
});
