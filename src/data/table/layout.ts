import Papa from "papaparse";
import { escapeControls, show } from "../../checks/text.ts";
import { normalize, TableError } from "./columns.ts";

/** A table's cells, once its separator and its header are known. */
export interface Layout {
  /** `""` for a table of one column, which may hold decimal commas. */
  delimiter: string;
  header: string[];
  /** Rows that are neither empty nor comments, numbered as a spreadsheet shows them. */
  rows: { number: number; cells: string[] }[];
}

const DELIMITERS = [",", ";", "\t", "|"];
/** Not in any text, so that each line is one cell. */
const NO_DELIMITER = "\0";
/** The header is looked for in this many rows, below any title. */
const HEADER_ROWS = 30;

/** Finds the separator and the row that give the most of the `wanted` headers. */
export function findLayout(text: string, wanted: string[]): Layout {
  const declared = /^"?sep=([,;\t|])"?\n/i.exec(text);
  const body = text.slice(declared?.[0].length ?? 0);
  const names = new Set(wanted.map(normalize));
  let best = { score: 0, delimiter: "", index: -1, width: 0 };
  for (const delimiter of declared ? [declared[1]] : DELIMITERS) {
    split(body.slice(0, 2 ** 18), delimiter, HEADER_ROWS).rows.forEach((cells, index) => {
      const found = new Set(cells.map(normalize).filter((cell) => names.has(cell))).size;
      // A title can be one of the names, but fills only one cell.
      const score = found === 0 ? 0 : found + (cells.filter(Boolean).length > 1 ? 0.5 : 0);
      if (score > best.score) best = { score, delimiter, index, width: cells.length };
    });
  }
  if (best.index < 0) {
    const start = body.trimStart().split("\n", 1)[0].slice(0, 80);
    throw new TableError(
      `${start === "" ? "it is empty" : `it has no header (it begins ${show(start)})`}, expected ` +
        `a row with the columns ${escapeControls(wanted.join(", "))}`,
    );
  }

  const delimiter = best.width === 1 ? "" : best.delimiter;
  const { rows, badQuote } = split(body, delimiter || NO_DELIMITER, 0);
  if (badQuote !== undefined) {
    throw new TableError(`row ${badQuote + 1} has an unmatched quote; inside quotes, write ""`);
  }
  return {
    delimiter,
    header: rows[best.index],
    rows: rows.map((cells, index) => ({ number: index + 1, cells })).slice(best.index + 1)
      .filter(({ cells }) => cells.some(Boolean) && !cells[0].startsWith("# ")),
  };
}

function split(text: string, delimiter: string, preview: number) {
  const { data, errors }: { data: string[][]; errors: { row: number }[] } = Papa.parse(text, {
    delimiter,
    newline: "\n",
    preview,
  });
  // A quote after a space does not open a quoted cell, but people type it that way.
  const clean = (cell: string) => cell.replace(/^\s+"([^"]*)"\s*$/, "$1").trim();
  return { rows: data.map((cells) => cells.map(clean)), badQuote: errors[0]?.row };
}
