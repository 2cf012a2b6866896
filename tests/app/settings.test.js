import assert from "node:assert/strict";
import { test } from "node:test";
import { defineModel } from "@tickless/sim/experiment";
import { fieldsOf, readField, SEED, stepped } from "../../src/app/page/fields.ts";
import { Settings } from "../../src/app/page/settings.ts";
import { clockOf } from "../../src/app/page/wording.ts";

const modelWith = (params, controls) => defineModel({ params, controls, duration: 1, setup() {} });
const MODEL = modelWith(
  { tills: 2, rate: 0.25, plan: "a", note: "", open: true, seed: 4, room: Infinity },
  { tills: { min: 1, max: 9, step: 1 }, plan: { options: ["a", "b"] } },
);
const FIELDS = Object.fromEntries(fieldsOf(MODEL).map((field) => [field.param, field]));

test("a bad control is refused when the model is defined", () => {
  for (
    const [controls, message] of [
      [{ till: {} }, /no such parameter. It has "tills", "plan"/],
      [{ tills: { lable: "x" } }, /label/],
      [{ tills: { label: " " } }, /some text/],
      [{ tills: { min: 3 } }, /at most the default, 2/],
      [{ tills: { max: 1 } }, /at least the default, 2/],
      [{ tills: { step: 0 } }, /step/],
      [{ tills: { options: [1, 2], max: 2 } }, /it has options, so leave out max/],
      [{ plan: { min: 0 } }, /is a string, so leave out min/],
      [{ plan: { options: "ab" } }, /an array/],
      [{ plan: { options: ["a", 1] } }, /a string, as the default is/],
      [{ plan: { options: ["b"] } }, /lack the default, so add "a"/],
    ]
  ) assert.throws(() => modelWith({ tills: 2, plan: "a" }, controls), message);
});

test("each bad value has its own message", () => {
  for (
    const [name, text, problem] of [
      ["tills", "10", "Enter a number from 1 to 9."],
      ["tills", "2.5", "Enter a whole number."],
      ["tills", "", "Enter a number."],
      ["rate", "0,5", '"0,5" is not a number.'],
      ["plan", "c", '"c" is not one of the choices.'],
      ["open", "perhaps", '"perhaps" is not true or false.'],
      ["tills", " 3 ", undefined],
      ["rate", "-1e3", undefined],
      ["room", "Infinity", undefined],
    ]
  ) assert.equal(readField(FIELDS[name], text).problem, problem);
});

test("a number steps in its own steps or its default's last digit, within its limits", () => {
  const steps = [["tills", 9, 1], ["tills", 2.5, -1], ["rate", 0.29, 1], ["rate", 0.01, -1]];
  assert.deepEqual(steps.map(([name, ...rest]) => stepped(FIELDS[name], ...rest)), [9, 2, 0.3, 0]);
});

test("an address reopens the same settings and scenarios, whatever their text", () => {
  const [first, second] = [0, 1].map(() => new Settings(Object.values(FIELDS)));
  const note = '#&=%+ "<b>" é\n';
  first.address = "";
  first.adopt({ tills: 3, note, open: false, seed: 9, room: 5 });
  first.set(SEED, "7");
  first.pin(first.changes, note);
  first.view = "compare";
  second.address = new URL(first.address, "file:///page.html").hash;
  assert.deepEqual(second.changes, { tills: 3, note, open: false, seed: 9, room: 5 });
  assert.deepEqual([second.pins, second.view, second.numberOf(SEED)], [first.pins, "compare", 7]);
  assert.equal(second.pinned, second.pins[1]);
});

test("what an address holds and the model cannot use is named", () => {
  const settings = new Settings(Object.values(FIELDS));
  settings.address = '#till=3&tills=99&pin=["x",["tills","99"]]&pin=[&view=other';
  assert.equal(settings.ignored.length, 4);
  assert.deepEqual(settings.pins, [{ name: "base", params: {} }]);
  assert.match(settings.read(FIELDS.tills).problem, /from 1 to 9/);
});

test("the clock shows dates across a change of the clocks, and otherwise the time gone by", () => {
  const calendar = { start: "2027-03-28T00:00:00+00:00", timeZone: "Europe/London", unit: "hours" };
  assert.equal(clockOf({ calendar, timeUnit: "hours" }, 1)(2.5), "Sun 28 Mar 2027, 03:30");
  assert.equal(clockOf({ timeUnit: "minutes" }, 10)(1505), "1 d 1 h 05 min");
  assert.equal(clockOf({ timeUnit: "days" }, 10)(1505), "1,505 days");
});
