// A comparison, in the terms of `tickless run`.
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
  return withCommands(results, flags, outline.params);
}

export function scenariosCsv(pins: Pin[], { params }: Outline): string {
  const all = Object.keys(params);
  const label = ["name", "scenario", "label"].find((each) => !all.map(normalize).includes(each));
  const changed = all.filter((name) => pins.some((pin) => Object.hasOwn(pin.params, name)));
  const rows = pins.map((pin) => [pin.name, ...changed.map((name) => pin.params[name])]);
  const text = csvLines([[label, ...changed], ...rows]);
  return markFor(text) + text;
}
