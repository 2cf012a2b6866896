// Columns for a terminal.

import { escapeControls } from "../../checks/text.ts";

/** A line for each row, indented. With `hasNotes`, the last cell of a row is in no column. */
export function alignColumns(
  rows: string[][],
  isRight: (column: number) => boolean,
  hasNotes = false,
): string[] {
  const safe = rows.map((row) => row.map(escapeControls));
  const notes = safe.map((row) => hasNotes ? row.splice(-1) : []);
  const widths: number[] = [];
  for (const row of safe) {
    row.forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, cell.length));
  }
  const align = (cell: string, column: number) =>
    widths[column] === 0
      ? []
      : isRight(column)
      ? cell.padStart(widths[column])
      : cell.padEnd(widths[column]);
  return safe.map((row, at) => `  ${[...row.flatMap(align), ...notes[at]].join("  ")}`.trimEnd());
}

/** From a mean and its ± for each row: texts of one width, with each ± below the last. */
export function alignEstimates(parts: [string, string][]): string[] {
  const [left, right] = [0, 1].map((at) =>
    parts.reduce((most, each) => Math.max(most, each[at].length), 0)
  );
  return parts.map(([mean, halfWidth]) => `${mean.padStart(left)} ${halfWidth.padEnd(right)}`);
}
