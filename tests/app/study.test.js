// The file of scenarios that a page offers must mean to the command what it meant in the page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { Settings } from "../../src/app/page/settings.ts";
import { asIfRun, fileCaveat, lostValue, scenariosCsv } from "../../src/app/page/study.ts";
import { readScenarios } from "../../src/cli/scenarios_file.ts";
import { folderWith } from "../cli/command.js";

const model = defineModel({ params: { plan: "a", n: 1, on: true }, duration: 1, setup() {} });

function pinned(...pins) {
  const settings = new Settings([]);
  for (const [params, name] of [[{}], ...pins]) settings.pin(params, name);
  return settings.pins;
}

const readBack = (pins) =>
  readScenarios(`${folderWith({ "s.csv": scenariosCsv(pins, model) })}/s.csv`, model.params);

test("a file that is offered gives back each scenario", async () => {
  const pins = pinned(
    ...["007", "NA", 'a,"b";c', "é#&%+", "'=x", "# b", "1,250"].map((plan) => [{ plan }]),
    ...[-1.125, 1e-7, Infinity, -Infinity].map((n) => [{ n, on: false }]),
    ...["# one", "# 2", "Total", "1e3"].map((name, n) => [{ n }, name]),
  );
  assert.deepEqual([lostValue(pins), fileCaveat(pins)], [undefined, ""]);
  assert.deepEqual(await readBack(pins), pins);
});

test("where a table cannot hold a value, there is no file, and no command that needs it", async () => {
  for (const plan of ["", " b", "b ", "=1+1", "-", "-10%", "+1", "@home"]) {
    const pins = pinned([{ plan }]);
    assert.deepEqual(lostValue(pins), ["plan", plan]);
    assert.match(fileCaveat(pins), /cannot hold .* for "plan".* --set/);
    const results = await experiment(model, { scenarios: pins, replications: 1 });
    assert.equal(asIfRun(results, pins, model, "model.js").command, undefined);
  }
});

test("a name that looks like a formula keeps its settings, and the page says how it changes", async () => {
  const pins = pinned([{ n: 2 }, "+1 nurse"]);
  assert.deepEqual((await readBack(pins))[1].params, { n: 2 });
  assert.match(fileCaveat(pins), /"\+1 nurse" gets a '/);
});
