import { type Notify, TableError } from "../table/columns.ts";
import { clockText, DAY, HOUR } from "../time/clock.ts";

export interface OpenLine {
  from: number;
  to?: number;
  value: number;
}

/**
 * Ends the lines of one day that have only a start. Evenly spaced ones are slots, and so are hours.
 * Others hold until the next, and the last until midnight or, if they are daily, the first.
 */
export function endLines(all: OpenLine[], isHourly: boolean, isDaily: boolean, notify: Notify) {
  const starts = [...new Set(all.map(({ from }) => from))].sort((a, b) => a - b);
  const [first, last] = [starts[0], starts.at(-1)!];
  const gaps = starts.slice(1).map((start, at) => start - starts[at]);
  const step = gaps.reduce((a, b) => Math.min(a, b), isHourly && gaps.length === 0 ? HOUR : DAY);
  const isEven = gaps.every((gap) => gap === step);
  // A day's slots may run past midnight, as from 22:00 to 01:00.
  const wraps = first === 0 && last + step === DAY && gaps.filter((gap) => gap > step).length === 1;
  const areSlots = step <= HOUR && (isEven || isHourly || wraps);
  const next = new Map(starts.map((start, at) => [start, starts[at + 1]]));
  const end = isDaily ? first : DAY;
  const open = all.filter(({ to }) => to === undefined);
  for (const line of open) line.to = areSlots ? line.from + step : next.get(line.from) ?? end;

  const lastLine = open.find(({ from, value }) => from === last && value > 0);
  if (areSlots && !isEven) {
    notify(
      "times that are not listed count as 0; if a line holds until the next, add a column End",
    );
  } else if (lastLine && (areSlots ? !isHourly && last + step - first < DAY : first > 0)) {
    notify(
      `the line from ${clockText(last)} is taken to end at ${clockText(lastLine.to! % DAY)}; ` +
        "if it does not, add a column End",
    );
  }
}

/** Hours from 1 to 24 are as often the ends of their hours as the starts. */
export function checkStart(from: number): void {
  if (from < DAY) return;
  throw new TableError("the hours could be starts or ends, so count them from 0 to 23");
}
