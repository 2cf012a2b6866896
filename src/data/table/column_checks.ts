// Cells that each read well, but whose column shows that they may mean something else.
import { isNumber } from "./cells.ts";
import { type Column, describeCell, isTime, type Notify, TableError } from "./columns.ts";
import { clockScale, isPacked, minutesOrHours, readClock, secondsIn } from "./times.ts";

/** Sees each filled cell of a column, and then refuses it, remarks on it, or does nothing. */
export interface ColumnCheck {
  see(cell: string, row: number): void;
  settle(notify: Notify): void;
}

type CellInRow = [row: number, cell: string];

export function checksOf(column: Column): ColumnCheck[] {
  if (column.index < 0) return [];
  if (column.type === "number") return [percentLeftOut(column)];
  if (column.type === "duration" && clockScale(column.unit) === undefined) {
    return [stopwatch({ ...column, type: "minutes" }), twoParts(column)];
  }
  if (!isTime(column) && column.type !== "duration") return [];
  if (clockScale(column.unit) !== undefined) return [lonePart(column), halfOrFifty(column)];
  const checks = column.unit === "decimal" ? [] : [colonLeftOut(column), pointForColon(column)];
  return [stopwatch(column), ...checks];
}

function about(column: Column, [row, cell]: CellInRow, remark: string): string {
  return `${describeCell(row, column, cell)}; ${remark}`;
}

/** A duration of 3:45, unlike a time of day, is as often minutes as hours. */
function twoParts(column: Column): ColumnCheck {
  let first: CellInRow | undefined;
  return {
    see(cell, row) {
      if (first === undefined && /^\d+:\d\d$/.test(cell)) first = [row, cell];
    },
    settle(notify) {
      if (first === undefined || secondsIn(column.unit) !== undefined) return;
      const remark = `it is read as hours, but ${minutesOrHours(column.name, first[1])}`;
      notify(about(column, first, remark));
    },
  };
}

/** A bare 15 in a column that also has 12%, or that is headed "Share (%)". */
function percentLeftOut(column: Column): ColumnCheck {
  const isDeclared = /%|^percent/.test(column.unit);
  let bare: CellInRow | undefined;
  let largestPercent = -Infinity;
  return {
    see(cell, row) {
      if (cell.endsWith("%")) largestPercent = Math.max(largestPercent, parseFloat(cell));
      else if (bare === undefined && isNumber(cell)) {
        if (isDeclared ? /[1-9]/.test(cell) : parseFloat(cell) > 1) bare = [row, cell];
      }
    },
    settle() {
      if (bare === undefined || !(isDeclared || Math.abs(largestPercent) <= 100)) return;
      const cure = `write ${bare[1]}%, or take the % out of the ${
        isDeclared ? "header" : "column"
      }`;
      throw new TableError(about(column, bare, `it may be a percentage, so ${cure}`));
    },
  };
}

/** A bare number under "hh:mm" may be hours (17 for 17.00) or minutes (30 for 0030). */
function lonePart(column: Column): ColumnCheck {
  const { name, type, unit } = column;
  const isHours = clockScale(unit) === 3600;
  let lone: CellInRow | undefined;
  let large: CellInRow | undefined;
  let [hasPoints, hasColons, hasPacked] = [false, false, false];
  return {
    see(cell, row) {
      hasPoints ||= /^\d+[.,]\d+$/.test(cell);
      hasColons ||= cell.includes(":");
      if (!/^\d+$/.test(cell)) return;
      hasPacked ||= cell.length > 2;
      if (+cell === 0 || (cell.length > 2 && (isHours || isPacked(unit)))) return;
      lone ??= [row, cell];
      if (isHours && +cell > 24) large ??= [row, cell];
    },
    settle() {
      const isOpen = isPacked(unit)
        ? hasPoints || hasColons
        : hasPoints
        ? hasPacked && large !== undefined
        : hasPacked || large !== undefined || clockScale(unit) !== secondsIn(type);
      if (lone === undefined || !isOpen) return;
      const [parts, packed] = isHours
        ? ["hours or minutes", "hhmm"]
        : ["minutes or seconds", "mmss"];
      const cure = isPacked(unit)
        ? ""
        : `, or head the column "${name} (${packed})" if 130 is 1:30`;
      const remark = `it could be ${parts}, so write it with a colon${cure}`;
      throw new TableError(about(column, large ?? lone, remark));
    },
  };
}

/** Under "hh:mm", 8.5 may be 8:30 or 8:50. Only other fractions than quarters settle it as 8:50. */
function halfOrFifty(column: Column): ColumnCheck {
  let half: CellInRow | undefined;
  let hasOthers = false;
  return {
    see(cell, row) {
      if (/^\d+[.,]5$/.test(cell)) half ??= [row, cell];
      else hasOthers ||= /^\d+[.,](?!0+$|25$)\d+$/.test(cell);
    },
    settle() {
      if (half === undefined || hasOthers) return;
      const whole = parseInt(half[1]);
      const remark = `it could be ${whole}:50 or ${whole}:30, so write it with a colon`;
      throw new TableError(about(column, half, remark));
    },
  };
}

/** 3:45 may be minutes and seconds, if the column also has cells such as 59:10 or 1:02:10. */
function stopwatch(column: Column): ColumnCheck {
  let short: CellInRow | undefined;
  let pastMidnight: CellInRow | undefined;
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
        : shortestLong < 24 || (column.type === "minutes" && !isRound);
      if (isTimeline || !isOdd) return;
      const place = pastMidnight ?? short;
      const remark = about(column, place, minutesOrHours(column.name, place[1]));
      if (!rises || count < 6 || shortestLong < 4) throw new TableError(remark);
      // Many times in order may be arrivals over several days, with the nights between them.
      if (last < 60) notify(remark);
    },
  };
}

function timeOrNumber(column: Column, place: CellInRow): string {
  const time = place[1].replace(/[.,]?(\d\d)$/, ":$1");
  return about(
    column,
    place,
    `it could be the time ${time} or a number of ${column.type}, so write ${time}, or head the ` +
      `column "${column.name} (hh:mm)" or "${column.name} (decimal)"`,
  );
}

/** Numbers that may be times without their colon: 0830, or 830 from a spreadsheet. */
function colonLeftOut(column: Column): ColumnCheck {
  let first: CellInRow | undefined;
  let [isPadded, isNumbers, isRound, hasMinutes] = [false, false, true, false];
  return {
    see(cell, row) {
      if (isNumbers) return;
      if (!/^([01]?\d|2[0-4])[0-5]\d$/.test(cell)) {
        isNumbers = /^\d{4,}$/.test(cell);
        isRound &&= cell === "0";
        return;
      }
      isPadded ||= /^0\d{3}$/.test(cell);
      if (+cell >= 100) first ??= [row, cell];
      isRound &&= +cell % 100 % 15 === 0;
      hasMinutes ||= +cell % 100 > 0;
    },
    settle(notify) {
      if (first === undefined || isNumbers) return;
      if (isPadded) throw new TableError(timeOrNumber(column, first));
      const isPlan = /^(from|to)$/.test(column.name);
      if (column.type === "hours" && isRound && (hasMinutes || isPlan)) {
        notify(timeOrNumber(column, first));
      }
    },
  };
}

/** Numbers that may be times with a point: 08.30, 9.15 beside 8:30, or no fraction above .59. */
function pointForColon(column: Column): ColumnCheck {
  let first: CellInRow | undefined;
  let [hasClocks, isPadded, hasOthers, isNumbers] = [false, false, false, false];
  const fractions = new Set<number>();
  return {
    see(cell, row) {
      if (!/[.,]/.test(cell) || /[:a-z]/i.test(cell)) {
        hasClocks ||= /[:a-z]/i.test(cell) && readClock(cell) !== undefined;
        return;
      }
      const parts = /^([01]?\d|2[0-4])[.,]([0-5]\d)$/.exec(cell);
      if (parts === null) {
        hasOthers = true;
        // A spreadsheet shortens 9.50 to 9.5, but no minutes become 9.75.
        isNumbers ||= /[.,]([6-9]|\d{3})/.test(cell);
        return;
      }
      isPadded ||= /^0\d/.test(cell);
      if (+parts[2] > 0) first ??= [row, cell];
      if (+parts[2] > 0 && +parts[1] > 0) fractions.add(+parts[2]);
    },
    settle(notify) {
      if (first === undefined || isNumbers || (hasOthers && !hasClocks && !isPadded)) return;
      if (hasClocks || isPadded) throw new TableError(timeOrNumber(column, first));
      if (column.type !== "hours" || fractions.size === 0) return;
      const isRound = [...fractions].every((minutes) => minutes % 15 === 0);
      if (isRound && fractions.has(30)) throw new TableError(timeOrNumber(column, first));
      // Ten fractions of real hours would all be below .60 less than once in a hundred.
      if (isRound || fractions.size >= 10) notify(timeOrNumber(column, first));
    },
  };
}
