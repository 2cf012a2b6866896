// Whether day or month comes first in a column of dates: by its own cells, or else the table's.
import { isoText, offsetText } from "../time/clock.ts";
import { type Column, describeCell, TableError } from "./columns.ts";
import { type DateByOrder, type DateOrder, ORDERS, readingsOf, spellOut } from "./date_cells.ts";
import { splitDate, whyNoDate, withTime } from "./date_cells.ts";

/** The first cell with each date that may not show its order. A log repeats its dates. */
export type DatesSeen = Map<string, { row: number; cell: string; readings: DateByOrder }>;

export function seeDate(seen: DatesSeen, cell: string, row: number): void {
  const date = /^\d{4}/.test(cell) ? undefined : splitDate(cell)?.[0];
  if (date === undefined || seen.has(date)) return;
  const readings = readingsOf(date);
  if (ORDERS.some((order) => !isNaN(readings[order]))) seen.set(date, { row, cell, readings });
}

export function orderOf(column: Column, table: Map<Column, DatesSeen>): DateOrder {
  const dates = [...table.get(column)!.values()];
  const placeOf = ({ row, cell }: typeof dates[0]) => describeCell(row, column, cell);
  const own = possibleOrders(table.get(column)!);
  if (own.length === 0) {
    const [dmy, mdy] = ORDERS.map((order) => dates.find((date) => isNaN(date.readings[order]))!);
    const both = `${placeOf(mdy)}, with the day first, but ${placeOf(dmy)}, with the month first`;
    throw new TableError(`${both}; write them all one way`);
  }
  const all = [...table.values()].map(possibleOrders);
  const shared = own.filter((order) => all.every((orders) => orders.includes(order)));
  const [a, ...others] = shared.length > 0 ? shared : own;
  for (const b of others) {
    const open = dates.find(({ readings }) => readings[a] !== readings[b]);
    if (open === undefined) continue;
    const either = [a, b].map((order) => spellOut(open.readings[order])).join(" or ");
    const cure = `pass dateOrder: "${a}" or "${b}"`;
    throw new TableError(
      `${placeOf(open)}; it could be ${either}, and no row tells which, so ${cure}`,
    );
  }
  return a;
}

/** A year of two digits is seldom first. That stays in question only if it draws the dates closer. */
function possibleOrders(seen: DatesSeen): DateOrder[] {
  const [dmy, mdy, ymd] = ORDERS.map((order) => {
    const days = [...seen.values()].map(({ readings }) => readings[order]);
    const extreme = (pick: typeof Math.max) => days.reduce((a, b) => pick(a, b), days[0] ?? 0);
    return extreme(Math.max) - extreme(Math.min);
  });
  const spans = { dmy, mdy, ymd: seen.size > 0 && (ymd >= dmy || ymd >= mdy) ? NaN : ymd };
  return ORDERS.filter((order) => !isNaN(spans[order]));
}

/** Gives ISO text. `known` has the dates that were read last. */
export function readDate(cell: string, order: DateOrder, known: Map<string, DateByOrder>): string {
  const [date, rest] = splitDate(cell) ?? [];
  if (date === undefined) throw whyNoDate(cell);
  if (known.size > 1000) known.clear();
  const readings = known.get(date) ?? known.set(date, readingsOf(date)).get(date)!;
  if (isNaN(readings[order])) {
    const isOrder = ORDERS.some((other) => !isNaN(readings[other]));
    throw new TableError(`there is no such date${isOrder ? ` in the order "${order}"` : ""}`);
  }
  const { wall, offset } = withTime(readings[order], rest!);
  return isoText(wall) + (offset === undefined ? "" : offset === 0 ? "Z" : offsetText(offset));
}

/** As most logs have it, and sure to be a real date. Only February 29 and the like take the long way. */
const PLAIN_ISO =
  /^[12]\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;

/** A new flat string, where slices and `+` would make four and keep the whole file alive. */
export function readPlainDate(cell: string): string | undefined {
  if (!PLAIN_ISO.test(cell)) return undefined;
  const c = (at: number) => cell.charCodeAt(at);
  // deno-fmt-ignore
  return String.fromCharCode(
    c(0), c(1), c(2), c(3), 45, c(5), c(6), 45, c(8), c(9), 84,
    c(11), c(12), 58, c(14), c(15), 58, c(17), c(18),
  );
}
