import type { MetricText } from "../results/figure_text.ts";
import type { Estimate } from "../shared/estimate.ts";

/** "! unstable, unfinished", or nothing. */
export function markOf(doubts: string[]): string {
  return doubts.length > 0 ? `! ${doubts.join(", ")}` : "";
}

/** What follows a figure in a table for a terminal. */
export function noteOf(text: MetricText, doubts: string[], estimate?: Estimate): string {
  const { label, pooled } = text.description;
  return [markOf(doubts), label, pooled && "pooled", estimate && text.targetNote(estimate)]
    .filter(Boolean).join("; ");
}

/** "Wait for desk (minutes)", for an axis or a heading. */
export function titleOf({ label, unit, scale }: MetricText): string {
  const measure = scale === 1 ? unit : "%";
  return measure ? `${label} (${measure})` : label;
}
