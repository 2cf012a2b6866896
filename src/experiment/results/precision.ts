// Whether intervals are narrow enough, and how many replications would make them so.

import { TicklessError } from "../../checks/errors.ts";
import { escapeControls, show } from "../../checks/text.ts";
import type { Plan } from "../shared/plan.ts";
import { hasVaried } from "../shared/estimate.ts";
import type { Results, ScenarioResults } from "./results.ts";

/** A variance that rests on fewer exceptions to one value than this is often far too low. */
const LEAST_EXCEPTIONS = 10;

/** How many times too wide an interval is. `Infinity` if the values never varied. */
export function shortfall(scenario: ScenarioResults, name: string, target: number): number {
  const metric = Object.hasOwn(scenario.metrics, name) ? scenario.metrics[name] : undefined;
  if (metric === undefined || !hasVaried(metric)) return Infinity;
  const values = scenario.replications.flatMap(({ metrics }) => metrics[name] ?? []);
  const caution = Math.max(LEAST_EXCEPTIONS / exceptionsAmong(values), 1);
  return caution * metric.halfWidth! / (target * Math.abs(metric.mean!));
}

/** How many differ from the value that most of them share. `Infinity` if there is no such value. */
function exceptionsAmong(values: number[]): number {
  const median = Float64Array.from(values).sort()[values.length >> 1];
  const exceptions = values.filter((value) => value !== median).length;
  return exceptions < values.length / 2 ? exceptions : Infinity;
}

/**
 * An interval narrows as the root of n. A round at most doubles n, as early estimates are rough.
 */
export function replicationsNeeded(plan: Plan, { scenarios, replications }: Results): number {
  const working = scenarios.filter((scenario) => scenario.replications.length > 0);
  let worst = 0;
  for (const [metric, target] of plan.precision) {
    for (const scenario of working) {
      if (!Object.hasOwn(scenario.metrics, metric)) {
        throw new TicklessError(
          `Cannot reach a precision for ${
            show(metric)
          }: the model has no such metric, or has yet ` +
            "to reach it, so make it in setup. Its metrics are: " +
            (escapeControls(Object.keys(scenario.metrics).join(", ")) || "none"),
        );
      }
      worst = Math.max(worst, shortfall(scenario, metric, target));
    }
  }
  if (worst <= 1) return replications;
  const growth = Math.min(Math.max(worst * worst, 1.1), 2);
  return Math.min(Math.ceil(replications * growth), plan.maxReplications);
}

/** A metric that has not varied in this many replications is not expected to. */
const NEVER_VARIED = 10_000;

/** The fewest that the run can hope to end with: it takes each mean at the far end of its interval. */
export function fewestNeeded(plan: Plan, { scenarios, replications }: Results): number {
  let most = 0;
  for (const [name, target] of plan.precision) {
    for (const { metrics, replications: { length } } of scenarios) {
      if (length === 0) continue;
      const { mean, halfWidth } = metrics[name];
      const growth = hasVaried(metrics[name])
        ? (halfWidth! / (target * (Math.abs(mean!) + halfWidth!))) ** 2
        : (replications < NEVER_VARIED ? 1 : Infinity);
      most = Math.max(most, replications * growth);
    }
  }
  return Math.min(Math.ceil(most), plan.maxReplications);
}
