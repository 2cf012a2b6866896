// How results are put into words, for the terminal and the report alike.
import type { Estimate } from "./estimate.ts";
import type { Results } from "./results.ts";

/** The mean and `± halfWidth`, both to the second digit of the half-width. */
export function formatEstimate({ mean, halfWidth }: Estimate, signed = false): [string, string] {
  if (mean === null) return ["no data", ""];
  const sign = signed && mean > 0 ? "+" : "";
  const rounded = (x: number, digits: number) => String(Number(x.toPrecision(digits)));
  if (!halfWidth || halfWidth < 1e-6 || Math.abs(mean) >= 1e12) {
    return [sign + rounded(mean, 6), halfWidth === null ? "" : `± ${rounded(halfWidth, 2)}`];
  }
  const decimals = Math.max(1 - Math.floor(Math.log10(halfWidth)), 0);
  return [sign + mean.toFixed(decimals), `± ${halfWidth.toFixed(decimals)}`];
}

export function describeRun({ model, replications, seed, interrupted }: Results): string {
  const warmUp = model.warmUp > 0 ? ` after a warm-up of ${model.warmUp}` : "";
  return `${interrupted ? "part of " : ""}${replications} replication${
    replications === 1 ? "" : "s"
  } of ${model.duration} ` +
    `${model.timeUnit}${warmUp}, seed ${seed}`;
}

/** What a reader must know before trusting the figures. */
export function caveats({ interrupted, failures, precision, replications }: Results): string[] {
  const percent = (share: number) => `${Number((share * 100).toPrecision(12))}%`;
  return [
    ...interrupted
      ? ["Interrupted: these figures are from the replications that had finished."]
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
