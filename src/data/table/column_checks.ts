// Cells that each read well, but whose column shows that they may mean something else.
import { isNumber } from "./cells.ts";
import { type Column, describeCell, isTime, type Notify, TableError } from "./columns.ts";
import { ENDS, STARTS } from "./headings.ts";
import { clockScale, isPacked, minutesOrHours, readClock, secondsIn } from "./times.ts";

/** Sees each filled cell of a column, and then refuses it, remarks on it, or does nothing. */
export interface ColumnCheck {
  see(cell: string, row: number): void;
  settle(notify: Notify): void;
}

type Finding = { cell?: string; remark: string; refuses?: boolean };
/** Judges a column by its distinct cells. With no `cell`, all is well. */
type ColumnRule = (cells: string[], column: Column) => Finding | undefined;

export function checksOf(column: Column): ColumnCheck[] {
  const { index, type, unit } = column;
  if (index < 0) return [];
  if (type === "number") return [percentLeftOut(column)];
  if (!isTime(column) && type !== "duration") return [];
  if (clockScale(unit) !== undefined) return [byRules(column, [lonePart, halfOrFifty])];
  const rules = type === "duration" ? [twoParts] : [colonLeftOut, pointForColon, countsDays];
  return [stopwatch(column), byRules(column, unit === "decimal" ? [] : rules)];
}

function report(column: Column, row: number, { cell, remark, refuses }: Finding, notify: Notify) {
  const text = `${describeCell(row, column, cell!)}; ${remark}`;
  if (refuses) throw new TableError(text);
  notify(text);
}

function byRules(column: Column, rules: ColumnRule[]): ColumnCheck {
  const [firstRows, shapes] = [new Map<string, number>(), new Set<string>()];
  return {
    see(cell, row) {
      // No rule looks at the last digits of a long cell, and there may be millions of those.
      const shape = cell.length > 6 ? cell.slice(0, 4) + cell.slice(4).replace(/\d/g, "9") : cell;
      if (!shapes.has(shape)) shapes.add(shape), firstRows.set(cell, row);
    },
    settle(notify) {
      for (const finding of rules.map((rule) => rule([...firstRows.keys()], column))) {
        if (finding?.cell) report(column, firstRows.get(finding.cell)!, finding, notify);
      }
    },
  };
}

const like = (pattern: RegExp) => (cell: string) => pattern.test(cell);

/** A duration of 3:45, unlike a time of day, is as often minutes as hours. */
const twoParts: ColumnRule = (cells, { name, unit }) => {
  const cell = secondsIn(unit) === undefined ? cells.find(like(/^\d+:\d\d$/)) : undefined;
  return { cell, remark: `it is read as hours, but ${minutesOrHours(name, cell!)}` };
};

/** A bare number under "hh:mm" may be hours (17 for 17.00) or minutes (30 for 0030). */
const lonePart: ColumnRule = (cells, { name, type, unit }) => {
  const isHours = clockScale(unit) === 3600;
  const lone = cells.filter((cell) =>
    /^\d+$/.test(cell) && +cell > 0 && !(cell.length > 2 && (isHours || isPacked(unit)))
  );
  const large = lone.find((cell) => isHours && +cell > 24);
  const [hasPoints, hasPacked] = [/^\d+[.,]\d+$/, /^\d{3,}$/].map((form) => cells.some(like(form)));
  const isOpen = isPacked(unit)
    ? hasPoints || cells.some(like(/:/))
    : hasPoints
    ? hasPacked && large !== undefined
    : hasPacked || large !== undefined || clockScale(unit) !== secondsIn(type);
  if (!isOpen) return;
  const [parts, packed] = isHours ? ["hours or minutes", "hhmm"] : ["minutes or seconds", "mmss"];
  const cure = isPacked(unit) ? "" : `, or head the column "${name} (${packed})" if 130 is 1:30`;
  const remark = `it could be ${parts}, so write it with a colon${cure}`;
  return { cell: large ?? lone[0], remark, refuses: true };
};

/** Under "hh:mm", 8.5 may be 8:30 or 8:50. Only other fractions than quarters settle it as 8:50. */
const halfOrFifty: ColumnRule = (cells) => {
  if (cells.some(like(/^\d+[.,](?!0+$|2?5$)\d+$/))) return;
  const cell = cells.find(like(/^\d+[.,]5$/));
  const whole = parseInt(cell!);
  const remark = `it could be ${whole}:50 or ${whole}:30, so write it with a colon`;
  return { cell, remark, refuses: true };
};

function timeOrNumber({ name, type }: Column, cell: string | undefined, refuses = false): Finding {
  const time = cell?.replace(/[.,]?(\d\d)$/, ":$1");
  const remark = `it could be the time ${time} or a number of ${type}, so write ${time}, or head ` +
    `the column "${name} (hh:mm)" or "${name} (decimal)"`;
  return { cell, remark, refuses };
}

/** Numbers that may be times without their colon: 0830, or 830 from a spreadsheet. */
const colonLeftOut: ColumnRule = (cells, column) => {
  const isTime = like(/^([01]?\d|2[0-4])[0-5]\d$/);
  if (cells.some((cell) => /^\d{4,}$/.test(cell) && !isTime(cell))) return;
  const first = cells.find((cell) => isTime(cell) && +cell >= 100);
  if (cells.some(like(/^0\d{3}$/))) return timeOrNumber(column, first, true);
  const isRound = cells.every((cell) => cell === "0" || (isTime(cell) && +cell % 100 % 15 === 0));
  const isLikely = /^(from|to)$/.test(column.name) || cells.some((cell) => +cell % 100 > 0);
  if (column.type === "hours" && isRound && isLikely) return timeOrNumber(column, first);
};

/** Numbers that may be times with a point: 08.30, 9.15 beside 8:30, or no fraction above .59. */
const pointForColon: ColumnRule = (cells, column) => {
  const pointed = cells.filter(like(/^[^:a-z]*[.,][^:a-z]*$/i));
  // A spreadsheet shortens 9.50 to 9.5, but no minutes become 9.75.
  if (pointed.some(like(/[.,]([6-9]|\d{3})/))) return;
  const times = pointed.filter(like(/^([01]?\d|2[0-4])[.,][0-5]\d$/));
  const minutesOf = (cell: string) => +cell.slice(-2);
  const first = times.find(minutesOf);
  const hasClocks = cells.some((cell) => /[:a-z]/i.test(cell) && readClock(cell) !== undefined);
  if (hasClocks || times.some(like(/^0\d/))) return timeOrNumber(column, first, true);
  const minutes = new Set(times.filter((cell) => parseInt(cell)).map(minutesOf).filter(Boolean));
  if (times.length < pointed.length || column.type !== "hours" || minutes.size === 0) return;
  const isRound = [...minutes].every((each) => each % 15 === 0);
  // Ten fractions of real hours would all be below .60 less than once in a hundred.
  if (isRound || minutes.size >= 10) return timeOrNumber(column, first, isRound && minutes.has(30));
};

/** A spreadsheet holds 08:00 as 0.3333 and a date as 46000, and saves them so if not formatted. */
const countsDays: ColumnRule = (cells, { name, type, unit }) => {
  const days = cells.filter(isNumber).map((cell) => +cell.replace(",", "."));
  const isSerial = days.every((day) => day > 34_700 && day < 51_100);
  const isClock = [STARTS, ENDS].some((names) => names.test(name.toLowerCase()));
  const fraction = cells.find(like(isClock ? /^0?[.,]\d*[1-9]/ : /^0?[.,]\d{4}/));
  const areMinutes = days.every((day) =>
    day >= 0 && day < 1.5 && Math.abs(day - Math.round(day * 1440) / 1440) < (isClock ? 1 : 5.1e-5)
  );
  if (unit !== "" || !(isSerial || areMinutes)) return;
  const remark = `it is read as ${type}, but may count days, as a spreadsheet does; format the ` +
    `column as times, or head it "${name} (days)" or "${name} (${type})"`;
  return { cell: isSerial ? cells.find(isNumber) : fraction, remark };
};

/** A bare 15 in a column that also has 12%, or that is headed "Share (%)". */
function percentLeftOut(column: Column): ColumnCheck {
  const isDeclared = /%|^percent/.test(column.unit);
  let [bare, bareRow, largestPercent] = ["", 0, -Infinity];
  return {
    see(cell, row) {
      if (cell.endsWith("%")) largestPercent = Math.max(largestPercent, parseFloat(cell));
      else if (
        !bare && (isDeclared ? /[1-9]/.test(cell) : parseFloat(cell) > 1) && isNumber(cell)
      ) {
        [bare, bareRow] = [cell, row];
      }
    },
    settle(notify) {
      if (!bare || !(isDeclared || Math.abs(largestPercent) <= 100)) return;
      const place = isDeclared ? "header" : "column";
      const remark = `it may be a percentage, so write ${bare}%, or take the % out of the ${place}`;
      report(column, bareRow, { cell: bare, remark, refuses: true }, notify);
    },
  };
}

/** 3:45 may be minutes and seconds, if the column also has cells such as 59:10 or 1:02:10. */
function stopwatch(column: Column): ColumnCheck {
  let short: [row: number, cell: string] | undefined;
  let pastMidnight: typeof short;
  let [shortestLong, last, count] = [Infinity, NaN, 0];
  let [isHours, rises, isSteady, isRound] = [false, true, true, true];
  return {
    see(cell, row) {
      const seconds = cell.includes(":") ? readClock(cell) : undefined;
      if (seconds === undefined) return;
      const hours = seconds / 3600;
      rises &&= !(hours < last);
      isSteady &&= hours - (isNaN(last) ? 24 : last) <= 12;
      last = hours;
      count++;
      if (/[a-z]/i.test(cell)) isHours = true;
      else if (/:.*:/.test(cell)) shortestLong = Math.min(shortestLong, hours);
      else {
        short ??= [row, cell];
        if (hours > 24) pastMidnight ??= [row, cell];
        isRound &&= seconds % 900 === 0;
      }
    },
    settle(notify) {
      // A stopwatch would have shown 0:30:00 as 30:00.
      if (short === undefined || isHours || shortestLong < 1) return;
      const isTimeline = rises && (isSteady || pastMidnight === undefined);
      const isOdd = pastMidnight === undefined
        ? shortestLong < 4
        : shortestLong < 24 || (column.type !== "hours" && !isRound);
      // Many times in order may be arrivals over several days, with the nights between them.
      const refuses = !rises || count < 6 || shortestLong < 4;
      if (isTimeline || !isOdd || (!refuses && last >= 60)) return;
      const [row, cell] = pastMidnight ?? short;
      report(column, row, { cell, remark: minutesOrHours(column.name, cell), refuses }, notify);
    },
  };
}
