import { show } from "../../checks/text.ts";
import { isMissing, isNumber, type Mark, markShownBy, readNumber } from "./cells.ts";
import { type Column, isNumeric, type Notify } from "./columns.ts";
import { signOf } from "./footer_signs.ts";
import type { TableLayout } from "./layout.ts";
import { clockScale } from "./times.ts";

/** Headings under which 2.1 or 1,2 is no quantity. */
const LABELS =
  /(?<![a-z])(id|no|ref|code|icd|version|release|section|step|date|time|note|comment|tag)s?(?![a-z])/i;

/** Sees each row. `settle` then gives each column's decimal mark: its own, or else the table's. */
export function markFinder(layout: TableLayout, decimal: Mark | undefined, notify: Notify) {
  const shown = new Map<Column, Mark>();
  /** The marks in cells such as 1.250, which either mark can read. */
  const open = new Set<Mark>();
  const numeric = layout.columns.filter((each) => isNumeric(each) && !clockScale(each.unit));

  function see(cells: string[]): void {
    for (const column of numeric) {
      if (shown.has(column)) continue;
      const whole = cells[column.index] ?? "";
      const cell = column.type === "duration" ? whole.replace(/ ?[a-z]{1,12}$/i, "") : whole;
      if (!/[.,]/.test(cell)) continue;
      const mark = markShownBy(cell);
      if (mark !== undefined) shown.set(column, mark);
      else if (isNumber(cell)) open.add(cell.includes(".") ? "." : ",");
    }
  }

  function settle(): (column: Column, cell: string) => number {
    const implied = ({ ",": ".", ";": "," } as Record<string, Mark | undefined>)[layout.delimiter];
    const asksOthers = decimal === undefined && shown.size === 0 && open.size > 0;
    const others = asksOthers ? shownElsewhere(layout, implied) : new Map<number, Mark>();
    const marks = new Set([...shown.values(), ...others.values()]);
    if (asksOthers && marks.size === 1 && implied !== undefined && !marks.has(implied)) {
      const [index, mark] = [...others].at(-1)!;
      // "1,2" may be a list and 2.1 a room, so they do not overrule the separator.
      const [taken, how] = open.has(implied) ? [implied, "unlike"] : [mark, "as"];
      if (taken === implied) marks.clear();
      const column = `${how} in the column ${show(layout.header[index].slice(0, 60))}`;
      const reading = `"${taken}", ${column}, so 1${taken}250 is 1.25`;
      notify(`the decimal mark is taken to be ${reading}; pass \`decimal\` to say which it is`);
    }
    const [tableMark] = marks.size === 1 ? marks : [];
    const usual = implied ?? (marks.size > 1 ? undefined : ".");
    return (column, cell) => readNumber(cell, decimal ?? shown.get(column) ?? tableMark, usual);
  }
  return { see, settle };
}

/** The marks of the other columns that hold nothing but numbers, by their place. */
function shownElsewhere({ header, columns, eachRow }: TableLayout, implied: Mark | undefined) {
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
