// The column of a file that `tickless fit` is given, with an account of every row that is not used.
import { abridge, show } from "../../checks/text.ts";
import { isMissing, isNumber } from "../table/cells.ts";
import {
  type ColumnType,
  normalize,
  type Notify,
  TableError,
  type TableOptions,
} from "../table/columns.ts";
import { splitDate } from "../table/date_cells.ts";
import { splitHeading } from "../table/headings.ts";
import { findLayout, STOP, type TableLayout } from "../table/layout.ts";
import { tableReader } from "../table/parse_table.ts";
import { readFile } from "../table/source.ts";
import type { RowValues } from "../table/sums.ts";
import { clockScale, readClock, secondsIn } from "../table/times.ts";
import { DAY, isoText } from "../time/clock.ts";
import { instantOf, type Moment, momentOf } from "../time/moment.ts";
import { Zone } from "../time/zone.ts";
import { isPlaceholder, warningOfDurations, warningOfEnds, warningOfNumbers } from "./log_signs.ts";

type LogColumnType = "number" | "duration" | "datetime";

export interface LogOptions extends Omit<TableOptions<never>, "columns" | "strict"> {
  column: string;
  until?: string;
  /** The column of dates, where the others hold only times of day. */
  date?: string;
  timeZone?: string;
}

export interface ObservedLog {
  kind: LogColumnType;
  /** Numbers as they are, and durations and times between in seconds. */
  values: number[];
  /** The seconds in a value of 1. Numbers have that only from their heading. */
  scale: number | undefined;
  /** For a column of dates: the ISO text of each, whether or not its end could be used. */
  timestamps: string[];
  /** Whether some timestamp had no offset. */
  hasLocalTimes: boolean;
}

const ROWS_NAMED = 10;
const BACKWARDS = "the end is before the start";

export function readLog(file: string, options: LogOptions, onNotice: Notify): Promise<ObservedLog> {
  const { column, until, date, timeZone, ...source } = options;
  const zone = new Zone("fit", timeZone ?? "UTC");
  const names = until === undefined ? [column] : [column, until];
  const columnsOf = <T extends ColumnType>(type: T) =>
    Object.fromEntries(names.map((name) => [name, type]));
  const layoutOf = (text: string) => findLayout(text, { ...source, columns: columnsOf("number") });

  return readFile(file, source, {
    onNotice,
    suits: layoutOf,
    read(table, notify) {
      const layout = layoutOf(table.text);
      const kind = date === undefined ? kindOf(layout) : "datetime";
      if (until !== undefined && kind === "duration") {
        throw new TableError(
          `the time until ${show(until)} needs dates, so name their column with --date`,
        );
      }
      const numbers: number[] = [];
      const problems = new Map<number, string>();
      const columns: Record<string, ColumnType> = date === undefined
        ? columnsOf(`${kind}?`)
        : { [date]: "datetime?", ...columnsOf("text?") };
      if (date !== undefined) {
        findLayout(table.text, { ...source, columns: { [date]: "datetime" } });
      }
      const reader = tableReader(
        { ...source, columns },
        (_, number, problem, isAmbiguous) => {
          // To leave out what is only ambiguous would leave out one kind of value.
          if (isAmbiguous) throw new TableError(problem);
          if (problem !== undefined) problems.set(number, problem);
          numbers.push(number);
        },
      );
      const rows = reader.read(table, notify) as Record<string, string | number | undefined>[];
      rows.forEach((row, at) => {
        if (date === undefined || problems.has(numbers[at])) return;
        try {
          addDate(row, date, names);
        } catch (error) {
          problems.set(numbers[at], `row ${numbers[at]}, column ${(error as Error).message}`);
        }
      });
      if (2 * problems.size > rows.length) throw new TableError(problems.values().next().value);

      const scale = kind === "number" ? scaleOf(layout) : 1;
      const log: ObservedLog = { kind, scale, values: [], timestamps: [], hasLocalTimes: false };
      const unused = new Map<string, number[]>();
      const use = (start: string | number | undefined, end: string | number | undefined) => {
        if (start === undefined) return `${show(column)}${date ? " or its date" : ""} is empty`;
        if (isPlaceholder(start)) return `${show(column)} is a date that stands for none`;
        if (typeof start === "string") {
          log.timestamps.push(start);
          log.hasLocalTimes ||= !/Z|[-+]\d\d:\d\d$/.test(start);
          if (until === undefined) return;
        }
        if (until !== undefined && end === undefined) {
          return `${show(until)} is empty, as for a stay not yet over, so long ones may be too few`;
        }
        if (isPlaceholder(end)) {
          return `${show(until)} is a date that stands for none, as for a stay not yet over`;
        }
        const value = typeof start === "string"
          ? secondsBetween(momentOf(start)!, momentOf(end as string)!, zone, timeZone !== undefined)
          : until === undefined
          ? start
          : (end as number) - start;
        if (until !== undefined && value < 0) return BACKWARDS;
        if (!Number.isFinite(value)) return "the value is infinite";
        log.values.push(value);
      };
      rows.forEach((row, at) => {
        const why = problems.has(numbers[at]) ? "" : use(row[column], row[until!]);
        if (why !== undefined && !unused.get(why)?.push(numbers[at])) {
          unused.set(why, [numbers[at]]);
        }
      });
      if (2 * (unused.get(BACKWARDS)?.length ?? 0) > rows.length) {
        throw new TableError(
          `in most rows ${show(until)} is before ${show(column)}, so swap them, or see that both ` +
            "have dates and times",
        );
      }
      if (log.values.length === 0 && (until !== undefined || kind !== "datetime")) {
        const [why] = unused.keys();
        throw new TableError(`no row can be used: ${why || problems.values().next().value}`);
      }
      const cellsOf = (name: string) => rows.map((row) => row[name]);
      const warning = kind === "number"
        ? warningOfNumbers(column, cellsOf(column), until !== undefined)
        : kind === "duration"
        ? warningOfDurations(column, log.values)
        : until && warningOfEnds(names, cellsOf(column), cellsOf(until));
      if (warning) notify(warning);
      for (const [why, numbers] of unused) {
        const named = `row${numbers.length > 1 ? "s" : ""} ${
          abridge(numbers, ROWS_NAMED, String).join(", ")
        }`;
        notify(
          `left out ${numbers.length} of ${rows.length} rows (${named}): ${
            why || problems.get(numbers[0])
          }`,
        );
      }
      return log;
    },
  });
}

/** By most of the first cells that are filled in. */
function kindOf({ columns: [{ index, heading }], eachRow }: TableLayout): LogColumnType {
  if (clockScale(splitHeading(heading)[1]) !== undefined) return "duration";
  const votes = { datetime: 0, number: 0, duration: 0 };
  let seen = 0;
  eachRow((cells) => {
    const cell = cells[index] ?? "";
    if (isMissing(cell)) return;
    if (/\d/.test(cell)) {
      const isDate = (!isNumber(cell) || /^\d{12,}$/.test(cell)) && splitDate(cell);
      votes[isDate ? "datetime" : isNumber(cell) ? "number" : "duration"]++;
    }
    if (++seen === 1000) return STOP;
  });
  if (votes.datetime + votes.number + votes.duration === 0) {
    throw new TableError(`the column ${show(heading)} holds no numbers, durations or timestamps`);
  }
  return (Object.keys(votes) as LogColumnType[]).reduce((a, b) => votes[b] > votes[a] ? b : a);
}

/** The seconds in the unit that the headings give, as `stay (h)` does. */
function scaleOf({ columns, header }: TableLayout): number | undefined {
  const scales = new Set(columns.map(({ heading }) => {
    const [name, unit] = splitHeading(heading);
    // Neither "calls per hour" nor stay_min beside stay_max is a time.
    const isOther = /[ _]per[ _]/i.test(heading) || header.map(normalize).includes(`${name}max`);
    return isOther ? undefined : secondsIn(unit);
  }));
  scales.delete(undefined);
  if (scales.size < 2) return [...scales][0];
  throw new TableError("the start and the end are in different units, so convert one");
}

/** Puts a row's date before its times. An end goes on the next day if it is then within 12 hours. */
function addDate(row: RowValues, date: string, names: string[]): void {
  let start: number | undefined;
  for (const name of names) {
    const cell = row[name] as string | undefined;
    row[name] = undefined;
    if (row[date] === undefined || cell === undefined || isMissing(cell)) continue;
    const seconds = readClock(cell.replace(/^(\d\d?)\.?([0-5]\d)$/, "$1:$2"));
    if (seconds === undefined || 1000 * seconds >= 2 * DAY) {
      throw new TableError(`${show(name)} is ${show(cell.slice(0, 60))}; expected a time of day`);
    }
    const wall = momentOf((row[date] as string).slice(0, 10))!.wall + Math.round(1000 * seconds);
    start ??= wall;
    row[name] = isoText(start - wall >= DAY / 2 ? wall + DAY : wall);
  }
}

function secondsBetween(start: Moment, end: Moment, zone: Zone, isZoneGiven: boolean): number {
  if (!isZoneGiven && (start.offset === undefined) !== (end.offset === undefined)) {
    throw new TableError("one end of a row has an offset and the other has none, so pass timeZone");
  }
  const from = instantOf(start, zone);
  const to = instantOf(end, zone);
  // From 01:50 to 01:10 is 20 minutes on the night that the clocks go back.
  return ((to < from && end.offset === undefined ? zone.lastInstantOf(end.wall) : to) - from) /
    1000;
}
