import type { Warning } from "../shared/warning.ts";
import type { Results } from "./results.ts";

/** Before warnings named their metrics, these doubted all of a scenario. */
export const GRAVE: readonly Warning["kind"][] = ["unstable", "unfinished", "deadlock"];

/** Why each figure should not be taken as it stands: the kinds of warning, and "failures". */
export class Doubts {
  /** By scenario, then metric. Those under `null` are of every metric. */
  readonly #kinds = new Map<string, Map<string | null, Set<string>>>();

  constructor({ warnings = [], failures, headline, model }: Results) {
    // What the first release stored prints as it did.
    if (headline === undefined) return;
    for (const { scenario } of failures) this.#add(scenario, null, "failures");
    for (const { scenario, kind, metrics } of warnings) {
      const doubted = metrics ??
        (model.metrics === undefined && GRAVE.includes(kind) ? [null] : []);
      for (const metric of doubted) this.#add(scenario, metric, kind);
    }
  }

  /** Of any of these `metrics`. */
  of(scenario: string, ...metrics: string[]): string[] {
    const kinds = this.#kinds.get(scenario);
    return [...new Set([null, ...metrics].flatMap((metric) => [...kinds?.get(metric) ?? []]))];
  }

  #add(scenario: string, metric: string | null, kind: string): void {
    const kinds = this.#kinds.get(scenario) ?? new Map<string | null, Set<string>>();
    this.#kinds.set(scenario, kinds.set(metric, (kinds.get(metric) ?? new Set()).add(kind)));
  }
}
