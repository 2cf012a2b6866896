import Papa from "papaparse";
import type { Results } from "../experiment/results/results.ts";

/** The same text wherever the replications ran, and whether or not a report was asked for. */
export function toJson(results: Results): string {
  return [...jsonPieces(results)].join("");
}

/** As one string, a large run would fill the memory, or be longer than a string can be. */
export function* jsonPieces(results: Results): Generator<string> {
  const { scenarios, failures } = results;
  const [start, ...rest] = jsonOf({
    ...results,
    scenarios: scenarios.map(({ details: _, ...scenario }) => ({ ...scenario, replications: [] })),
    failures: failures.map(({ stack: _, ...failure }) => failure),
  }).split(/(?<=\n {6}"replications": \[)(?=\])/);
  yield start;
  for (const [at, { replications, metrics }] of scenarios.entries()) {
    let comma = "";
    for (const some of slicesOf(replications, Object.keys(metrics).length)) {
      yield comma + JSON.stringify(some, null, 2).slice(1, -2).replaceAll("\n", "\n      ");
      comma = ",";
    }
    yield (comma && "\n      ") + rest[at];
  }
}

/** Some thousands of cells at a time. */
function* slicesOf<T>(rows: T[], width: number): Generator<T[]> {
  const size = Math.ceil(2000 / (width + 1));
  for (let at = 0; at < rows.length; at += size) yield rows.slice(at, at + size);
}

export function jsonOf(stored: object): string {
  const keepInfinity = (_: string, value: unknown) =>
    value === Infinity || value === -Infinity ? String(value) : value;
  return JSON.stringify(stored, keepInfinity, 2);
}

/** A row for each replication, failed ones too. No cell can be taken for a formula. */
export function toCsv(results: Results): string {
  return [...csvPieces(results)].join("");
}

export function* csvPieces({ scenarios, failures, seed, version }: Results): Generator<string> {
  const [params, metrics] = [Object.keys(scenarios[0].params), Object.keys(scenarios[0].metrics)];
  const header = ["scenario", "replication", "seed", ...params.map((name) => `params.${name}`)];
  const heading = csvLines([[...header, ...metrics, "error", "version"]]);
  const texts = scenarios.flatMap(({ name, params }) => [name, ...Object.values(params)]);
  yield markFor([heading, ...texts, ...failures.map(({ message }) => message)].join()) + heading;
  for (const scenario of scenarios) {
    const all = [
      ...scenario.replications,
      ...failures.filter((failure) => failure.scenario === scenario.name),
    ].sort((a, b) => a.replication - b.replication);
    for (const some of slicesOf(all, metrics.length)) {
      yield csvLines(some.map((each) => [
        ...[scenario.name, each.replication, seed, ...params.map((name) => scenario.params[name])],
        ...metrics.map((name) => "metrics" in each ? each.metrics[name] : null),
        "message" in each ? each.message : null,
        version,
      ]));
    }
  }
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
