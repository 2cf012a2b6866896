import Papa from "papaparse";
import type { Results } from "../experiment/results/results.ts";

/** The same text wherever the replications ran, and whether or not a report was asked for. */
export function toJson(results: Results): string {
  return jsonOf({
    ...results,
    scenarios: results.scenarios.map(({ details: _, ...scenario }) => scenario),
    failures: results.failures.map(({ stack: _, ...failure }) => failure),
  });
}

export function jsonOf(stored: object): string {
  const keepInfinity = (_: string, value: unknown) =>
    value === Infinity || value === -Infinity ? String(value) : value;
  return JSON.stringify(stored, keepInfinity, 2);
}

/** A row for each replication, failed ones too. No cell can be taken for a formula. */
export function toCsv({ scenarios, failures, seed, version }: Results): string {
  const [params, metrics] = [Object.keys(scenarios[0].params), Object.keys(scenarios[0].metrics)];
  const rows = scenarios.flatMap((scenario) => {
    const start = (replication: number) => [
      scenario.name,
      replication,
      seed,
      ...params.map((name) => scenario.params[name]),
    ];
    return [
      ...scenario.replications.map((each) => [
        ...start(each.replication),
        ...metrics.map((name) => each.metrics[name]),
        null,
      ]),
      ...failures.filter((failure) => failure.scenario === scenario.name)
        .map((
          failure,
        ) => [...start(failure.replication), ...metrics.map(() => null), failure.message]),
    ].sort((a, b) => Number(a[1]) - Number(b[1])).map((row) => [...row, version]);
  });
  const header = ["scenario", "replication", "seed", ...params.map((name) => `params.${name}`)];
  const text = csvLines([[...header, ...metrics, "error", "version"], ...rows]);
  return markFor(text) + text;
}

/** A row for each stretch of each profile of each scenario. */
export function profilesCsv({ scenarios, model, version }: Results): string {
  const fields = ["from", "to", "label", "mean", "halfWidth", "low", "high"] as const;
  const rows = scenarios.flatMap(({ name: scenario, profiles = {} }) =>
    Object.entries(profiles).flatMap(([name, rows]) => {
      const { unit } = model.metrics![name];
      const last = [unit === "time" ? model.timeUnit : unit, version];
      return rows.map((row) => [scenario, name, ...fields.map((field) => row[field]), ...last]);
    })
  );
  const text = csvLines([["scenario", "profile", ...fields, "unit", "version"], ...rows]);
  return markFor(text) + text;
}

export function csvLines(rows: unknown[][]): string {
  const text: string = Papa.unparse(rows, {
    escapeFormulae: /^\s*[=+\-@]|^[\t\r]/,
    // Where the list separator is a semicolon, a spreadsheet would split these cells.
    quotes: (cell: unknown) => typeof cell === "string" && /[;\t]/.test(cell),
  });
  return rows.length === 0 ? "" : `${text}\r\n`;
}

/** Without the mark, Excel reads UTF-8 as the local code page. */
export function markFor(text: string): string {
  return /\P{ASCII}/u.test(text) ? "\ufeff" : "";
}
