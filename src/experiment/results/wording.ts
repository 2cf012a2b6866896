// How results are put into words, for the terminal and the report alike.
import { abridge, show } from "../../checks/text.ts";
import { describeSkipped } from "../model/where.ts";
import type { Warning } from "../shared/warning.ts";
import { differenceOf, type Estimate, hasVaried, isResidue } from "../shared/estimate.ts";
import type { Results } from "./results.ts";

/** The mean and `± halfWidth`, both to the second digit of the half-width. */
export function formatEstimate(
  { mean, halfWidth }: Pick<Estimate, "mean" | "halfWidth">,
  signed = false,
): [string, string] {
  if (mean === null) return ["no data", ""];
  if (isResidue(mean)) mean = 0;
  if (halfWidth && (isResidue(halfWidth) || halfWidth < 1e-15 * Math.abs(mean))) halfWidth = 0;
  const sign = signed && mean > 0 ? "+" : "";
  const rounded = (x: number, digits: number) => String(Number(x.toPrecision(digits)));
  if (!halfWidth || halfWidth < 1e-6 || Math.abs(mean) >= 1e15) {
    // Rounding must reach neither the whole part nor a digit that the interval vouches for.
    const finest = hasVaried({ mean, halfWidth }) ? Math.min(halfWidth! / 10, 0.01) : 0.01;
    const digits = Math.floor(Math.log10(Math.abs(mean))) - Math.floor(Math.log10(finest)) + 1;
    const text = Number.isSafeInteger(mean)
      ? mean
      : rounded(mean, Math.min(Math.max(digits, 6), 15));
    return [sign + text, halfWidth === null ? "" : `± ${rounded(halfWidth, 2)}`];
  }
  const decimals = Math.max(1 - Math.floor(Math.log10(halfWidth)), 0);
  return [sign + mean.toFixed(decimals), `± ${halfWidth.toFixed(decimals)}`];
}

export function describeLength(model: Omit<Results["model"], "metrics">): string {
  const warmUp = model.warmUp > 0 ? ` after a warm-up of ${model.warmUp}` : "";
  // Stored as JSON, an infinite duration is text.
  const length = Number(model.duration) === Infinity
    ? `to the end, in ${model.timeUnit}`
    : `of ${model.duration} ${model.timeUnit}`;
  return length + warmUp + (model.drain ? ", and on until empty" : "");
}

export function describeRun({ model, replications, seed, interrupted }: Results): string {
  const count = `${replications} replication${replications === 1 ? "" : "s"}`;
  return `${interrupted ? "part of " : ""}${count} ${describeLength(model)}, seed ${seed}`;
}

/** How many of the differences in `metrics` would be marked as significant if none were real. */
export function describeChance(results: Results, metrics: string[]): string | undefined {
  const count = results.scenarios
    .flatMap((scenario) =>
      metrics.filter((name) => differenceOf(scenario.metrics[name])?.halfWidth)
    )
    .length;
  // What the first release stored prints as it did.
  if (count === 0 || results.headline === undefined) return undefined;
  const expected = count * (1 - results.confidence);
  return `Of ${count} comparison${count === 1 ? "" : "s"}, chance alone would mark about ${
    expected < 10 ? Number(expected.toFixed(2)) : Math.round(expected)
  }.`;
}

/** Whether it was stopped before anything had finished. */
export function isEmpty({ interrupted, scenarios }: Results): boolean {
  return interrupted && scenarios.every(({ replications }) => replications.length === 0);
}

/** What a reader must know before trusting the figures. */
export function caveats(results: Results): string[] {
  const { interrupted, failures, precision, replications } = results;
  const percent = (share: number) => `${Number((share * 100).toPrecision(12))}%`;
  return [
    ...describeWarnings(results.warnings ?? [], results.scenarios.length),
    ...describeSkipped(results.skipped),
    ...interrupted
      ? [
        isEmpty(results)
          ? "Interrupted before any replication had finished, so there are no figures."
          : "Interrupted: these figures are from the replications that had finished.",
      ]
      : [],
    ...failures.length > 0
      ? [
        `${failures.length} of the replications failed and are left out. The first: ${
          failures[0].message
        }`,
      ]
      : [],
    ...precision.filter(({ met }) => !met).map(({ metric, target }) =>
      `${metric} did not reach a precision of ${percent(target)} in ${replications} replications.`
    ),
  ];
}

/** Of one kind, a reader is shown no more than this. The JSON has them all. */
const MOST_SHOWN = 8;

/** A line for each message, with the scenarios that share it unless they are `all`, as an input's are. */
export function describeWarnings(warnings: Warning[], all: number): string[] {
  const kinds = new Map<string, Map<string, string[]>>();
  for (const { kind, scenario, message } of warnings) {
    const messages = kinds.get(kind) ?? new Map<string, string[]>();
    kinds.set(kind, messages);
    if (!messages.get(message)?.push(scenario)) messages.set(message, [scenario]);
  }
  const where = (names: string[]) =>
    names.length === all ? "" : ` in ${abridge(names, 5, show).join(", ")}`;
  return [...kinds].flatMap(([kind, messages]) => {
    const lines = [...messages].slice(0, MOST_SHOWN)
      .map(([message, names]) =>
        `Warning (${kind})${kind === "input" ? "" : where(names)}: ${message}`
      );
    const others = [...new Set([...messages.values()].slice(MOST_SHOWN).flat())];
    if (others.length === 0) return lines;
    const more = messages.size - MOST_SHOWN;
    return [...lines, `Warning (${kind})${where(others)}: ${more} more, which the JSON lists.`];
  });
}
