// What was run, for someone who has not met a replication.

import { hourIn } from "../experiment/model/time_unit.ts";
import type { Results } from "../experiment/results/results.ts";
import { grouped } from "./figure_format.ts";
import { counted } from "./sentences.ts";

/** "6 of 5,000 simulated runs of 6 days". */
export function describeRuns(results: Results): string {
  const { model, replications, scenarios } = results;
  const [least, most] = runsDone(results);
  const done = least === most ? `${most}` : `${least} to ${most}`;
  const [exact, rough] = [describeTime, describeRoughly].map((describe) =>
    describe(model.duration, model.timeUnit)
  );
  const days = model.duration / 24 / (hourIn(model.timeUnit) ?? NaN);
  const length = Number(model.duration) === Infinity
    ? "to the end"
    : `of ${rough !== exact && days > 10 ? `about ${rough}` : exact}`;
  return `${least < replications ? `${grouped(done)} of ` : ""}${
    counted(replications, "simulated run")
  } ${length}${scenarios.length > 1 ? `, for each of ${counted(scenarios.length, "option")}` : ""}`;
}

/** The fewest and the most that a scenario finished, failed ones too. */
function runsDone({ scenarios, failures }: Results): [least: number, most: number] {
  const counts = new Map(scenarios.map(({ name, replications }) => [name, replications.length]));
  for (const { scenario } of failures) counts.set(scenario, counts.get(scenario)! + 1);
  const sorted = [...counts.values()].sort((a, b) => a - b);
  return [sorted[0], sorted.at(-1)!];
}

/** "1 hour", "30 minutes" or "2 weeks": in the largest unit that it is a whole number of. */
function describeTime(length: number, timeUnit: string): string {
  const hours = length / (hourIn(timeUnit) ?? NaN);
  for (const [name, size] of Object.entries({ week: 168, day: 24, hour: 1, minute: 1 / 60 })) {
    const count = Number((hours / size).toPrecision(6));
    if (count >= 1 && Number.isInteger(count)) return counted(count, name);
  }
  const digits = length >= 100 ? Math.round(length) : Number(length.toPrecision(3));
  return `${grouped(String(digits))} ${timeUnit}`;
}

/** The same, rounded to a whole number of the largest unit that it has two of. */
export function describeRoughly(length: number, timeUnit: string): string {
  const hour = hourIn(timeUnit) ?? NaN;
  const size = [24, 1, 1 / 60].map((hours) => hours * hour).find((size) => length >= 2 * size);
  return describeTime(size ? size * Math.round(length / size) : length, timeUnit);
}

/** What follows "each": "hour", or "30 minutes". */
export function describeStretch(length: number, timeUnit: string): string {
  return describeTime(length, timeUnit).replace(/^1 (?=\w+[^s]$)/, "");
}
