import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Calendar } from "@tickless/sim/data";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { folderWith, tickless } from "./command.js";

const SETTINGS = { start: "2027-10-31T00:30", timeZone: "Europe/London", unit: "hours" };

test("a logged row has a date only with a calendar, and keeps a date of the model's own", async () => {
  const rowOf = async (calendar) => {
    const rows = [];
    const setup = ({ log }) => log({ date: "mine" });
    const model = defineModel({ calendar, duration: 1, setup });
    await experiment(model, { replications: 1, onLog: (row) => rows.push(row) });
    return [rows[0].date, rows[0]["log.date"]];
  };
  assert.deepEqual(await rowOf(new Calendar(SETTINGS)), ["2027-10-31T00:30:00+01:00", "mine"]);
  assert.deepEqual(await rowOf(undefined), ["mine", undefined]);
});

test("the CSV of a log and of a trace tell the two halves of a repeated hour apart", async () => {
  const folder = folderWith({
    "night.js": `import { defineModel } from "${import.meta.resolve("@tickless/sim/experiment")}";
      import { Calendar } from "${import.meta.resolve("@tickless/sim/data")}";
      export default defineModel({
        calendar: new Calendar(${JSON.stringify(SETTINGS)}),
        duration: 3,
        setup({ env, log }) {
          env.process(function* () {
            for (const round of [1, 2]) {
              yield env.timeout(1);
              log({ round });
            }
          });
        },
      });`,
  });
  const [model, out] = [`${folder}/night.js`, `${folder}/out.csv`];
  const lines = () => readFileSync(out, "utf8").trim().split(/\r?\n/);
  await tickless("run", model, "--replications=1", "--workers=1", "--log", out);
  assert.deepEqual(lines(), [
    "scenario,replication,time,date,round,version",
    "base,1,1,2027-10-31T01:30:00+01:00,1,1",
    "base,1,2,2027-10-31T01:30:00+00:00,2,1",
  ]);
  await tickless("trace", model, "--csv", out);
  assert.match(lines()[0], /^time,date,type,/);
  assert.match(lines().at(-1), /^2,2027-10-31T01:30:00\+00:00,end,/);
});
