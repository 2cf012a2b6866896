import { isoText, offsetText } from "../time/clock.ts";
import { type Column, describeCell, TableError } from "./columns.ts";
import { type DateByOrder, type DateOrder, ORDERS, readingsOf, spellOut } from "./date_cells.ts";
import { splitDate, whyNoDate, withTime } from "./date_cells.ts";

/** A log has the same date in row after row. */
const MOST_REMEMBERED = 10_000;

/** What the cells of one column show of their order. */
interface DateOrderClues {
  /** For each order, the first cell that cannot be in it. */
  against: Partial<Record<DateOrder, string>>;
  /** For each order, the earliest and the latest date that it gives. */
  spans: Record<DateOrder, [number, number]>;
  /** The cells that tell two orders apart, the first for each pair. */
  open: Map<string, [place: string, readings: DateByOrder]>;
}

/** Finds whether day or month comes first in each column of dates: by its own cells, or the table's. */
export class DateOrders {
  readonly #evidence = new Map<Column, DateOrderClues>();
  readonly #known = new Map<string, DateByOrder>();

  constructor(columns: Column[], readonly given: DateOrder | undefined) {
    for (const column of columns) {
      if (column.type !== "datetime" || column.index < 0 || given !== undefined) continue;
      const spans = Object.fromEntries(ORDERS.map((order) => [order, [Infinity, -Infinity]]));
      this.#evidence.set(column, { against: {}, spans, open: new Map() } as DateOrderClues);
    }
  }

  see(cells: string[], row: number): void {
    for (const [column, { against, spans, open }] of this.#evidence) {
      const cell = cells[column.index] ?? "";
      const date = cell[4] === "-" && cell[7] === "-" || /^\d{4}/.test(cell)
        ? undefined
        : splitDate(cell)?.[0];
      if (date === undefined) continue;
      const readings = this.#readings(date);
      if (ORDERS.every((order) => isNaN(readings[order]))) continue;
      for (const order of ORDERS) {
        const midnight = readings[order];
        if (isNaN(midnight)) against[order] ??= describeCell(row, column, cell);
        if (midnight < spans[order][0]) spans[order][0] = midnight;
        if (midnight > spans[order][1]) spans[order][1] = midnight;
      }
      for (const [a, b, pair] of PAIRS) {
        if (!(Math.abs(readings[a] - readings[b]) > 0) || open.has(pair)) continue;
        open.set(pair, [describeCell(row, column, cell), readings]);
      }
    }
  }

  /** Once every row has been seen, gives the way to read a cell of the column to ISO text. */
  readerOf(column: Column): (cell: string) => string {
    const order = this.given ?? (column.index < 0 ? "ymd" : this.#settle(column));
    return (cell) => {
      if (PLAIN_ISO.test(cell)) return withT(cell);
      const [date, rest] = splitDate(cell) ?? [];
      if (date === undefined) throw whyNoDate(cell);
      const readings = this.#readings(date);
      if (isNaN(readings[order])) {
        const isOrder = ORDERS.some((other) => !isNaN(readings[other]));
        throw new TableError(`there is no such date${isOrder ? ` in the order "${order}"` : ""}`);
      }
      const { wall, offset } = withTime(readings[order], rest!);
      if (offset === undefined) return isoText(wall);
      return isoText(wall) + (offset === 0 ? "Z" : offsetText(offset));
    };
  }

  #settle(column: Column): DateOrder {
    const evidence = this.#evidence.get(column)!;
    const own = possibleOrders(evidence);
    if (own.length === 0) {
      const { dmy, mdy } = evidence.against;
      throw new TableError(
        `${mdy}, with the day first, but ${dmy}, with the month first; write them all one way`,
      );
    }
    const all = [...this.#evidence.values()].map(possibleOrders);
    const shared = own.filter((order) => all.every((orders) => orders.includes(order)));
    const orders = shared.length > 0 ? shared : own;
    for (const [a, b, pair] of PAIRS) {
      if (!orders.includes(a) || !orders.includes(b) || !evidence.open.has(pair)) continue;
      const [place, readings] = evidence.open.get(pair)!;
      throw new TableError(
        `${place}; it could be ${spellOut(readings[a])} or ${spellOut(readings[b])}, and no row ` +
          `tells which, so pass dateOrder: "${a}" or "${b}"`,
      );
    }
    return orders[0];
  }

  #readings(date: string): DateByOrder {
    let readings = this.#known.get(date);
    if (readings !== undefined) return readings;
    if (this.#known.size === MOST_REMEMBERED) this.#known.clear();
    this.#known.set(date, readings = readingsOf(date));
    return readings;
  }
}

/** As most logs have it, and sure to be a real date. Only February 29 and the like take the long way. */
const PLAIN_ISO =
  /^[12]\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30))[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;

/** A new flat string, where slices and `+` would make four and keep the whole file alive. */
function withT(cell: string): string {
  const c = (at: number) => cell.charCodeAt(at);
  // deno-fmt-ignore
  return String.fromCharCode(
    c(0), c(1), c(2), c(3), 45, c(5), c(6), 45, c(8), c(9), 84,
    c(11), c(12), 58, c(14), c(15), 58, c(17), c(18),
  );
}

const PAIRS = ([["dmy", "mdy"], ["dmy", "ymd"], ["mdy", "ymd"]] as const)
  .map(([a, b]) => [a, b, a + b] as const);

/** A year of two digits is seldom first. That stays in question only if it draws the dates closer. */
function possibleOrders({ against, spans }: DateOrderClues): DateOrder[] {
  const possible = ORDERS.filter((order) => against[order] === undefined);
  const length = (order: DateOrder) => spans[order][1] - spans[order][0];
  const isCloser = possible.every((order) => order === "ymd" || length("ymd") < length(order));
  const hasDates = length("ymd") >= 0;
  return isCloser || !hasDates ? possible : possible.filter((order) => order !== "ymd");
}
