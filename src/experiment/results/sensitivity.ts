import type { Metric } from "../shared/estimate.ts";
import type { Warning } from "../shared/warning.ts";

/** The first scenario, with one thing taken down or up. */
export interface VariedEnd {
  /** The parameter's value, or the input's factor. */
  value: number;
  /** Each has its `difference` from the first scenario. Not there if it could not be run. */
  metrics?: Record<string, Metric>;
  /** Why some or all of its replications are missing. */
  problem?: string;
  /** The kinds of warning that it gave, with the metrics that they put in doubt. */
  doubts?: { kind: Warning["kind"]; metrics: string[] }[];
}

/** What one name of `vary` did. */
export interface Sensitivity {
  /** The parameter or input. */
  name: string;
  /** Which of those it is. */
  of: "parameter" | "input";
  /** The parameter's value in the first scenario, or 1. */
  base: number;
  /** With the lower value. */
  down: VariedEnd;
  /** With the higher value. */
  up: VariedEnd;
}

/** @internal */
export function metricAt({ metrics = {} }: VariedEnd, name: string): Metric | undefined {
  return Object.hasOwn(metrics, name) ? metrics[name] : undefined;
}

/** @internal From the lowest to the highest that the metric was, its unvaried value included. */
export function swingOf({ down, up }: Sensitivity, metric: string): number {
  const changes = [down, up].map((end) => metricAt(end, metric)?.difference?.mean ?? 0);
  return Math.max(0, ...changes) - Math.min(0, ...changes);
}

/** @internal The widest swing first. */
export function rankedFor(sensitivity: Sensitivity[], metric: string): Sensitivity[] {
  return sensitivity.toSorted((a, b) => swingOf(b, metric) - swingOf(a, metric));
}

/** @internal `98`, or for an input `-10%`. */
export function settingOf({ of }: Sensitivity, { value }: VariedEnd): string {
  if (of === "parameter") return String(value);
  return `${value > 1 ? "+" : ""}${Number((100 * (value - 1)).toPrecision(10))}%`;
}
