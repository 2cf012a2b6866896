// Columns for a terminal.

import { escapeControls } from "../../checks/text.ts";
import type { Estimate } from "../shared/estimate.ts";
import { formatEstimate } from "./wording.ts";

/** A line for each row, indented. */
export function alignColumns(rows: string[][], isRight: (column: number) => boolean): string[] {
  const safe = rows.map((row) => row.map(escapeControls));
  const widths: number[] = [];
  for (const row of safe) {
    row.forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, cell.length));
  }
  const align = (cell: string, column: number) =>
    isRight(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return safe.map((row) => `  ${row.map(align).join("  ")}`.trimEnd());
}

/** Texts of one width, with each ± below the last. */
export function alignEstimates(estimates: Estimate[]): string[] {
  const parts = estimates.map((each) => formatEstimate(each));
  const [left, right] = [0, 1].map((at) =>
    parts.reduce((most, each) => Math.max(most, each[at].length), 0)
  );
  return parts.map(([mean, halfWidth]) => `${mean.padStart(left)} ${halfWidth.padEnd(right)}`);
}
