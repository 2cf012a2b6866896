import { escapeControls } from "../../checks/text.ts";
import { describeParams } from "../model/params.ts";
import type { Results } from "./results.ts";
import { caveats, describeRun, formatEstimate } from "./wording.ts";

/** The results as a table for a terminal, as `tickless run` prints them. */
export function formatResults(results: Results): string {
  const { scenarios } = results;
  const tables = scenarios.map(({ metrics }, index) => [
    ["metric", "mean", "± 95%", "n", ...index > 0 ? ["difference", "± 95%"] : []],
    ...Object.entries(metrics).map(([name, { difference, ...metric }]) => [
      escapeControls(name),
      ...formatEstimate(metric),
      String(metric.n),
      ...difference ? [...formatEstimate(difference, true), difference.significant ? "*" : ""] : [],
    ]),
  ]);
  const widths: number[] = [];
  for (const row of tables.flat()) {
    row.forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, cell.length));
  }
  const align = (cell: string, column: number) =>
    [1, 3, 4].includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);

  const lines = [`${results.model.name}: ${describeRun(results)}`];
  scenarios.forEach(({ name, params }, index) => {
    const settings = describeParams(params);
    lines.push("", settings === "" || settings === name ? name : `${name} (${settings})`);
    for (const row of tables[index]) lines.push(`  ${row.map(align).join("  ")}`.trimEnd());
  });
  if (scenarios.length > 1) {
    lines.push("", `Differences are from ${scenarios[0].name}; * marks those significant at 95%.`);
  }
  const notes = caveats(results);
  return [...lines, ...notes.length > 0 ? ["", ...notes] : []].map(escapeControls).join("\n");
}
