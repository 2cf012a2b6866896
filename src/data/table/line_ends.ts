import { show } from "../../checks/text.ts";
import { isMissing } from "./cells.ts";
import { isTime, normalize, type Notify } from "./columns.ts";
import { signOf } from "./footer_signs.ts";
import { ENDS, splitHeading, STARTS } from "./headings.ts";
import type { TableLayout } from "./layout.ts";
import { isValue, readClock, secondsIn } from "./times.ts";

/**
 * A plan that is read without its ends holds each line until the next, through every gap. That is
 * right only if each line ends where the next begins, and the last where the first does.
 */
export function checkUnreadEnds({ header, columns, eachRow }: TableLayout, notify: Notify): void {
  const isPlan = columns.some(({ name }) => name === "capacity" || name === "rate");
  const from = columns.find((column) =>
    isPlan
      ? STARTS.test(normalize(column.name)) && (isTime(column) || column.type === "number")
      : column.name === "from" && isTime(column) && columns.length > 1
  );
  if (from === undefined || from.index < 0) return;
  const isEnd = (heading: string) => ENDS.test(splitHeading(heading)[0]);
  const index = header.findIndex(isEnd);
  if (index < 0 || columns.some((column) => column.index >= 0 && isEnd(column.heading))) return;

  const unit = secondsIn(from.type) ?? 3600;
  const secondsOf = (cell: string) => readClock(cell) ?? unit * Number(cell.replace(",", "."));
  const isMidnight = (seconds: number) => seconds === 86400 || seconds === 0;
  let first: number | undefined;
  let end: number | undefined;
  let matters = false;
  eachRow((cells) => {
    const [start, stop] = [cells[from.index] ?? "", cells[index] ?? ""];
    if (matters || !isValue(start) || signOf(cells, header)?.kind === "total") return;
    const seconds = secondsOf(start);
    first ??= seconds;
    matters = end !== undefined && end !== seconds && !(isMidnight(end) && isMidnight(seconds));
    end = isMissing(stop) || !/\d|noon|midnight/i.test(stop) ? undefined : secondsOf(stop);
  });
  if (!matters && (end === undefined || end === Infinity || (end - first!) % 86400 === 0)) return;
  notify(
    `the column ${
      show(header[index].slice(0, 60))
    } is not read, so each line will hold until the ` +
      `next begins; add to: "${from.type}?" to the columns`,
  );
}
