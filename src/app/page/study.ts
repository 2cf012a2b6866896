// A comparison, in the terms of `tickless run`.
import { show } from "../../checks/text.ts";
import { normalize } from "../../data/table/columns.ts";
import type { Outline } from "../../experiment/model/model.ts";
import { withCommands } from "../../experiment/results/repeat.ts";
import type { Results } from "../../experiment/results/results.ts";
import { csvLines, markFor } from "../../report/formats.ts";
import type { Pin } from "./settings.ts";

export const SCENARIOS_FILE = "scenarios.csv";

export function needsFile([first, ...rest]: Pin[]): boolean {
  return rest.length > 0 || first.name !== "base" || Object.keys(first.params).length > 0;
}

/** With the command that gives the same results from the file of {@linkcode scenariosCsv}. */
export function asIfRun(results: Results, pins: Pin[], outline: Outline, model: string): Results {
  const scenarios = needsFile(pins) ? SCENARIOS_FILE : undefined;
  const flags = { command: "run", model, set: [], sweep: [], scenarios };
  const commanded = withCommands(results, flags, outline.params);
  return lostValue(pins) ? { ...commanded, command: undefined } : commanded;
}

/** How many replications, from the first on, every scenario has finished. */
export function wholeRounds({ scenarios, failures }: Results): number {
  return Math.min(...scenarios.map(({ name, replications }) => {
    const own = [...replications, ...failures.filter(({ scenario }) => scenario === name)];
    const numbers = own.map(({ replication }) => replication).sort((a, b) => a - b);
    return numbers.filter((number, at) => number === at + 1).length;
  }));
}

/** A table is read trimmed, an empty cell is the default, and a formula is written with a `'`. */
const isAltered = (text: string) => /^$|^[\s=+\-@]|\s$|\r/.test(text);

/** A setting that the file cannot hold. With that file, the command would run something else. */
export function lostValue(pins: Pin[]): [name: string, value: string] | undefined {
  return pins.flatMap(({ params }) => Object.entries(params)).find((
    pair,
  ): pair is [string, string] => typeof pair[1] === "string" && isAltered(pair[1]));
}

/** What to say where the file would not give the same results. */
export function fileCaveat(pins: Pin[]): string {
  const [name, value] = lostValue(pins) ?? [];
  if (name !== undefined) {
    return `There is no file of these scenarios, as a table cannot hold ${show(value)} for ` +
      `${show(name)}. To repeat one with tickless run, give its settings with --set.`;
  }
  const renamed = pins.find((pin) => isAltered(pin.name));
  if (!renamed) return "";
  return `In the file of scenarios, ${show(renamed.name)} gets a ' before it, or a spreadsheet ` +
    "would take it for a formula.";
}

export function scenariosCsv(pins: Pin[], { params }: Outline): string {
  const all = Object.keys(params);
  const label = ["name", "scenario", "label", "id"].find((each) =>
    !all.map(normalize).includes(each)
  );
  const changed = all.filter((name) => pins.some((pin) => Object.hasOwn(pin.params, name)));
  const rows = pins.map((pin) => [pin.name, ...changed.map((name) => pin.params[name])]);
  const text = csvLines([[label, ...changed], ...rows]);
  return markFor(text) + text;
}
