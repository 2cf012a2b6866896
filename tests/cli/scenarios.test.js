import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { slow } from "../slow.js";
import { UsageError } from "../../src/cli/command.ts";
import { readScenarios } from "../../src/cli/scenarios_file.ts";
import { workbook } from "../data/files.js";
import { scratch, tickless } from "./command.js";

const path = `${scratch()}/scenarios.csv`;
const saved = (text) => (writeFileSync(path, text.replaceAll(" / ", "\n")), path);
const read = (text, defaults = { servers: 1, share: 0 }) => readScenarios(saved(text), defaults);

test("an id names a scenario that has no name, unless it is a parameter", async () => {
  assert.deepEqual(await read("ID,name,servers / 1,quiet,2 / 2,,3"), [
    { name: "quiet", params: { servers: 2 } },
    { name: "2", params: { servers: 3 } },
  ]);
  assert.deepEqual(await read("id / 7", { id: 0 }), [{ name: undefined, params: { id: 7 } }]);
});

test("cells may hold a dash, inf or a percentage, and headings a unit", async () => {
  assert.deepEqual(await read("Scenario name,Servers (count),share / a,inf,- / b,NA,12%"), [
    { name: "a", params: { servers: Infinity } },
    { name: "b", params: { share: 0.12 } },
  ]);
});

test("scenarios laid out in columns are told so", async () => {
  for (
    const text of [
      "parameter,base,more / servers,2,3 / share,0.1,0.2",
      "name,base,more / servers,2,3",
      ",base,more / servers,2,3",
      "servers;2;3",
    ]
  ) {
    await assert.rejects(read(text), (error) => {
      assert.match(error.message, /laid out in columns.*transpose.*a row for each scenario/);
      return error instanceof UsageError;
    });
  }
  await assert.rejects(read("name,server / a,2"), /column "server" is unknown/);
});

test("a footer is no scenario, and its notice is one warning", async () => {
  const table = "name,servers / Source,3 / more,4 / Total,7 / Source: planning team";
  const flags = ["--scenarios", saved(table), "--replications", "2", "--workers", "0", "--json"];
  const { code, stdout, stderr } = await tickless(
    "run",
    "tests/experiment/queue_model.js",
    ...flags,
  );
  assert.equal(code, 0);
  assert.deepEqual(JSON.parse(stdout).scenarios.map(({ name }) => name), ["Source", "more"]);
  assert.match(stderr, /scenarios.csv": left out row 4 \("Total"\), row 5 \("Source: planning/);
  const inputs = JSON.parse(stdout).warnings.filter(({ kind }) => kind === "input");
  assert.deepEqual([inputs.length, stderr.match(/left out/g).length], [1, 1]);
  assert.doesNotMatch(inputs[0].message, /footer/);
});

test("a skipped row that could be a scenario, and a choice of sheet, are warnings", async () => {
  const warnings = [];
  const note = ({ kind, message }) => warnings.push(`${kind} ${message}`);
  const text = "name,servers / a,1 / # of nurses +1,2 / # a remark / # one, and more";
  await readScenarios(saved(text), { servers: 1 }, note);
  writeFileSync(path, workbook({ Draft: [["servers"], [1]], Final: [["servers"], [2]] }));
  await readScenarios(path, { servers: 1 }, note);
  assert.equal(warnings.length, 2);
  assert.match(warnings[0], /^input In "scenarios.csv": row 3 is skipped, as "# of nurses \+1"/);
  assert.match(warnings[1], /^input .*"Draft" is read, and not "Final"[^`]*$/);
});

slow("a first row of dashes may be meant as units, and gets a notice", async () => {
  const flags = ["--scenarios", saved("name,servers / ,- / a,4"), "--replications", "2"];
  const { code, stderr } = await tickless("run", "tests/experiment/queue_model.js", ...flags);
  assert.equal(code, 0);
  assert.match(stderr, /the first row has no name and changes nothing/);
});

test("a signed cell is a value, with a warning, unless its column is of changes", async () => {
  const defaults = { demand: 200, beds: 4, share: 0.1 };
  const warnings = [];
  const file = saved("demand,beds,share / +10%,+1,-1");
  const [{ params }] = await readScenarios(file, defaults, (each) => warnings.push(each.message));
  assert.deepEqual([params, warnings.length], [{ demand: 0.1, beds: 1, share: -1 }, 2]);
  assert.match(warnings[0], /row 2, column "demand" is "\+10%".* "demand \(change\)"/);

  const changes = "Demand (change),beds [% change],share (change) / +10%,50,+0.2 / -1,-25%,- / 0,,";
  assert.deepEqual((await read(changes, defaults)).map(({ params }) => params), [
    { demand: 220, beds: 6, share: 0.3 },
    { demand: 199, beds: 3 },
    { demand: 200 },
  ]);
  await assert.rejects(read("demand (change) / x2", defaults), /"x2", expected a change such as/);
});
