// Cells that each read well, but whose column shows that they may mean something else.
import { isNumber } from "./cells.ts";
import { type Column, describeCell, isNumeric, type Notify, TableError } from "./columns.ts";
import { ENDS, STARTS } from "./headings.ts";
import { clockScale, isPacked, minutesOrHours, readClock, secondsIn } from "./times.ts";

/** Sees each filled cell of a column, and then refuses it, remarks on it, or does nothing. */
type ColumnCheck = { index: number; see(cell: string, row: number): void; settle(): void };
type Finding = { cell?: string; remark: string; refuses?: boolean };
/** How the clock times of a column follow each other. `last` is in hours. */
type Progression = { count: number; last: number; rises: boolean; isSteady: boolean };
/** Judges a column by its distinct cells. With no `cell`, all is well. */
type ColumnRule = (cells: string[], column: Column, course: Progression) => Finding | undefined;

export function checkOf(column: Column, notify: Notify): ColumnCheck | undefined {
  const { index, type, unit } = column;
  if (index < 0 || !isNumeric(column)) return undefined;
  if (type === "number") return percentLeftOut(column);
  const guesses = type === "duration" ? [twoParts] : [colonLeftOut, pointForColon, countsDays];
  const plain = [stopwatch, ...unit === "decimal" ? [] : guesses];
  const rules = clockScale(unit) === undefined ? plain : [lonePart, halfOrFifty];
  const [firstRows, shapes] = [new Map<string, number>(), new Set<string>()];
  const course = { count: 0, last: NaN, rises: true, isSteady: true };

  function see(cell: string, row: number): void {
    // No rule looks at the last digits of a long cell, and there may be millions of those.
    const shape = cell.length > 6 ? cell.slice(0, 4) + cell.slice(4).replace(/\d/g, "9") : cell;
    if (!shapes.has(shape)) shapes.add(shape), firstRows.set(cell, row);
    const hours = hoursIn(cell);
    if (isNaN(hours)) return;
    course.rises &&= !(hours < course.last);
    course.isSteady &&= hours - (course.count === 0 ? 24 : course.last) <= 12;
    course.last = hours;
    course.count++;
  }

  function settle(): void {
    for (const rule of rules) {
      const { cell, remark, refuses } = rule([...firstRows.keys()], column, course) ?? {};
      if (cell === undefined) continue;
      const text = `${describeCell(firstRows.get(cell)!, column, cell)}; ${remark}`;
      if (refuses) throw new TableError(text);
      notify(text);
    }
  }
  return { index, see, settle };
}

const hoursIn = (cell: string) => cell.includes(":") ? (readClock(cell) ?? NaN) / 3600 : NaN;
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

/** 3:45 may be minutes and seconds, if the column also has cells such as 59:10 or 1:02:10. */
const stopwatch: ColumnRule = (cells, { name, type }, { count, last, rises, isSteady }) => {
  const clocks = cells.filter((cell) => hoursIn(cell) >= 0);
  const shorts = clocks.filter(like(/^[^:]*:[^:]*$/));
  const shortestLong = clocks.filter(like(/:.*:/)).map(hoursIn).sort((a, b) => a - b)[0] ??
    Infinity;
  // A stopwatch would have shown 0:30:00 as 30:00.
  if (shorts.length === 0 || clocks.some(like(/[a-z]/i)) || shortestLong < 1) return;
  const late = shorts.find((cell) => hoursIn(cell) > 24);
  const isRound = type === "hours" || shorts.every((cell) => hoursIn(cell) % 0.25 === 0);
  const isOdd = late ? shortestLong < 24 || !isRound : shortestLong < 4;
  // Many times in order may be arrivals over several days, with the nights between them.
  const refuses = !rises || count < 6 || shortestLong < 4;
  if (!isOdd || (rises && (isSteady || !late)) || (!refuses && last >= 60)) return;
  return { cell: late ?? shorts[0], remark: minutesOrHours(name, late ?? shorts[0]), refuses };
};

/** A bare 15 in a column that also has 12%, or that is headed "Share (%)". */
function percentLeftOut(column: Column): ColumnCheck {
  const isDeclared = /%|^percent/.test(column.unit);
  const isLarge = (cell: string) => isDeclared ? /[1-9]/.test(cell) : parseFloat(cell) > 1;
  let [bare, bareRow, largest] = ["", 0, -Infinity];
  return {
    index: column.index,
    see(cell, row) {
      if (cell.endsWith("%")) largest = Math.max(largest, parseFloat(cell));
      else if (!bare && isLarge(cell) && isNumber(cell)) [bare, bareRow] = [cell, row];
    },
    settle() {
      if (!bare || !(isDeclared || Math.abs(largest) <= 100)) return;
      const cure = `write ${bare}%, or take the % out of the ${isDeclared ? "header" : "column"}`;
      const place = describeCell(bareRow, column, bare);
      throw new TableError(`${place}; it may be a percentage, so ${cure}`);
    },
  };
}
