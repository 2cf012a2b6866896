// Which metrics a reader meets first.

import { abridge, show } from "../../checks/text.ts";
import type { Plan } from "../shared/plan.ts";
import type { Outcome } from "../shared/task.ts";
import { type BareWarning, GRAVE } from "../shared/warning.ts";
import type { Results } from "./results.ts";

/** How many metrics lead where nobody has chosen them. */
const MOST_BY_DEFAULT = 6;
/** The figures of a watch that can lead, the most telling first. */
const TELLING = [/\.wait\.(within|p)[-\d]/, /(?<!\.puts)\.wait$/, /\.contents$/, /\.utilization$/];

/** `names` are all the metrics of the `outcomes`. */
export function rankMetrics(
  { model, options }: Plan,
  names: string[],
  outcomes: Outcome[],
): { headline: string[]; listed: string[]; warnings: BareWarning[] } {
  const own = new Set<string>();
  for (const outcome of outcomes) for (const name of outcome.own ?? []) own.add(name);
  const [first, watched] = [true, false].map((is) => names.filter((name) => own.has(name) === is));
  const asked = [...new Set(options.metrics ?? model.headline ?? [])];
  const chosen = asked.filter((name) => names.includes(name));
  const usual = [...first, ...TELLING.flatMap((kind) => watched.filter((name) => kind.test(name)))];
  return {
    headline: chosen.length > 0 ? chosen : [...new Set(usual)].slice(0, MOST_BY_DEFAULT),
    listed: chosen.length > 0 && options.metrics
      ? chosen
      : [...new Set([...chosen, ...first, ...watched])],
    warnings: asked.filter((name) => names.length > 0 && !names.includes(name)).map((name) => ({
      kind: "option",
      message: `The model made no metric ${show(name)} to lead with; its metrics are ` +
        `${abridge([...first, ...watched], 30, String).join(", ")}.`,
    })),
  };
}

/** Results that the first release stored have no order of their own. */
export function listedIn({ listed, scenarios }: Results): string[] {
  return listed ?? Object.keys(scenarios[0].metrics);
}

/** With more scenarios than this, or a sweep, each is a row and the headline metrics are columns. */
const MOST_APART = 5;

export function hasManyScenarios({ scenarios, swept }: Results): boolean {
  return scenarios.length > (swept ? 1 : MOST_APART);
}

/** The scenarios whose figures should not be taken as they stand, each with a word for why. */
export function flaggedScenarios(
  { warnings = [], failures, headline }: Results,
): Map<string, string> {
  const flagged = new Map<string, string>();
  // What the first release stored prints as it did.
  if (headline === undefined) return flagged;
  for (const { scenario, kind } of warnings.toReversed()) {
    if (GRAVE.includes(kind)) flagged.set(scenario, kind);
  }
  for (const { scenario } of failures) flagged.set(scenario, "failures");
  return flagged;
}
