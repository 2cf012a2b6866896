import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { fingerprint } from "../../src/cluster/fingerprint.ts";
import { scratch } from "../cli/command.js";

function versionOf(changes, model = { params: {}, duration: 1 }) {
  const folder = scratch();
  const files = {
    "model.js": 'import "./part.js";\nconst missing = "./results.json";\n',
    "part.js": 'import "./model.js";\nnew URL("données.csv", import.meta.url);\n',
    "données.csv": "1\n",
    ...changes,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(`${folder}/${name}`, text);
  return fingerprint(pathToFileURL(`${folder}/model.js`), model);
}

test("a model's version covers its imports, data and settings, but not where it lies", () => {
  const original = versionOf({});
  assert.equal(versionOf({ "unrelated.js": "", "données.csv": "1\r\n" }), original);
  assert.notEqual(versionOf({ "part.js": "" }), original);
  assert.notEqual(versionOf({ "données.csv": "2\n" }), original);
  assert.notEqual(versionOf({}, { params: {}, duration: 2 }), original);
});
