import { show } from "../../checks/text.ts";
import { isMissing, isNumber, type Mark, markShownBy, readNumber } from "./cells.ts";
import { type Column, isNumeric, type Notify } from "./columns.ts";
import { signOf } from "./footer_signs.ts";
import type { TableLayout } from "./layout.ts";
import { clockScale } from "./times.ts";

/** Headings under which 2.1 or 1,2 is no quantity. */
const LABELS =
  /(?<![a-z])(id|no|ref|code|icd|version|release|section|step|date|time|note|comment|tag)s?(?![a-z])/i;

/** Finds each column's decimal mark: its own, or else the table's. */
export class Marks {
  readonly #shown = new Map<Column, Mark>();
  /** The marks in cells such as 1.250, which either mark can read. */
  readonly #open = new Set<Mark>();
  readonly #numeric: Column[];
  readonly #layout: TableLayout;

  constructor(layout: TableLayout) {
    this.#layout = layout;
    this.#numeric = layout.columns.filter((column) =>
      column.index >= 0 && isNumeric(column) && clockScale(column.unit) === undefined
    );
  }

  see(cells: string[]): void {
    for (const column of this.#numeric) {
      const whole = cells[column.index] ?? "";
      const cell = column.type === "duration" ? whole.replace(/ ?[a-z]{1,12}$/i, "") : whole;
      if (!/[.,]/.test(cell) || this.#shown.has(column)) continue;
      const mark = markShownBy(cell);
      if (mark !== undefined) this.#shown.set(column, mark);
      else if (isNumber(cell)) this.#open.add(cell.includes(".") ? "." : ",");
    }
  }

  /** Once every row has been seen, gives the way to read a number in any column. */
  settle(decimal: Mark | undefined, notify: Notify): (column: Column) => (cell: string) => number {
    const { delimiter, header } = this.#layout;
    const implied = ({ ",": ".", ";": "," } as Record<string, Mark | undefined>)[delimiter];
    const witnesses = new Map([...this.#shown].map(([{ index }, mark]) => [mark, index]));
    if (decimal === undefined && this.#shown.size === 0 && this.#open.size > 0) {
      for (const [index, mark] of this.#shownElsewhere(implied)) witnesses.set(mark, index);
      const [mark] = witnesses.keys();
      if (witnesses.size === 1 && implied !== undefined && mark !== implied) {
        const column = `the column ${show(header[witnesses.get(mark)!].slice(0, 60))}`;
        // "1,2" may be a list and 2.1 a room, so they do not overrule the separator.
        const isOverruled = this.#open.has(implied);
        if (isOverruled) witnesses.clear();
        const reading = isOverruled
          ? `"${implied}", unlike in ${column}, so 1${implied}250 is 1.25`
          : `"${mark}", as in ${column}, so 1${mark}250 is 1.25`;
        notify(`the decimal mark is taken to be ${reading}; pass \`decimal\` to say which it is`);
      }
    }
    const [tableMark] = witnesses.size === 1 ? witnesses.keys() : [];
    const usual = implied ?? (witnesses.size > 1 ? undefined : ".");
    return (column) => {
      const mark = decimal ?? this.#shown.get(column) ?? tableMark;
      return (cell) => readNumber(cell, mark, usual);
    };
  }

  /** The marks of the other columns that hold nothing but numbers, by their place. */
  #shownElsewhere(implied: Mark | undefined): Map<number, Mark> {
    const { header, columns, eachRow } = this.#layout;
    const shown = new Map<number, Mark>();
    const counts = header.map((heading) => !LABELS.test(heading));
    for (const { index, type } of columns) {
      if (index >= 0 && (type !== "text" || implied !== undefined)) counts[index] = false;
    }
    eachRow((cells) => {
      const mayBeFooter = signOf(cells, header) !== undefined;
      cells.forEach((cell, index) => {
        if (!counts[index] || isMissing(cell) || (mayBeFooter && !isNumber(cell))) return;
        const mark = markShownBy(cell);
        if (!isNumber(cell) || (mark !== undefined && mark !== (shown.get(index) ?? mark))) {
          counts[index] = false;
          shown.delete(index);
        } else if (mark !== undefined) shown.set(index, mark);
      });
    });
    return shown;
  }
}
