// What a sheet knows of its columns that its text does not show.
import { abridge, show } from "../../checks/text.ts";
import { splitDate } from "../table/date_cells.ts";

export const MAX_COLUMNS = 16_384;
/** No title stands lower, so a date below this row is data. */
const LOWEST_TITLE = 30;

/** Rows and columns are given to it as a spreadsheet counts them, from 1. */
export class ColumnDoubts {
  readonly #hidden: [first: number, last: number][] = [];
  /** By column, the last row with a date cell, and a late one with a date as text. */
  readonly #dates = new Map<number, number>();
  readonly #texts = new Map<number, { row: number; text: string }>();

  hide(first: number, last: number): void {
    if (this.#hidden.length < MAX_COLUMNS) this.#hidden.push([first, last]);
  }

  seeDate(row: number, column: number): void {
    this.#dates.set(column, row);
  }

  seeText(row: number, column: number, quoted: string): void {
    if (quoted.length > 40 || (this.#texts.get(column)?.row ?? 0) > LOWEST_TITLE) return;
    if (!/\d[-/., ].*\d/.test(quoted)) return;
    const text = quoted.slice(1, -1);
    if (splitDate(text)) this.#texts.set(column, { row, text });
  }

  /** The notices for a reader of these columns, from 0. */
  about(indexes: number[], headerRow = 0): string[] {
    const read = [...new Set(indexes)].map((index) => index + 1).sort((a, b) => a - b);
    const hidden = read.filter((at) => this.#hidden.some(([from, to]) => from <= at && at <= to));
    return [
      ...describeHidden("column", hidden.map(lettersOf)),
      ...read.flatMap((column) => {
        const { row = 0, text } = this.#texts.get(column) ?? {};
        if (Math.min(row, this.#dates.get(column) ?? 0) <= headerRow) return [];
        return `column ${lettersOf(column)} mixes date cells with dates as text, such as ` +
          `${show(text)} in row ${row}; the spreadsheet may have swapped day and month in those ` +
          "that it converted, so check them, or import the column again as text";
      }),
    ];
  }
}

export function describeHidden(what: "row" | "column", places: (string | number)[]): string[] {
  if (places.length === 0) return [];
  const [noun, verb, them] = places.length === 1 ? [what, "is", "it"] : [`${what}s`, "are", "them"];
  return [
    `${places.length} hidden ${noun} ${verb} read as data (${noun} ${
      abridge(places, 5, String).join(", ")
    }); unhide ${them} if that is meant, or else delete ${them}`,
  ];
}

function lettersOf(column: number): string {
  const before = Math.floor((column - 1) / 26);
  return (before > 0 ? lettersOf(before) : "") + String.fromCharCode(65 + (column - 1) % 26);
}
