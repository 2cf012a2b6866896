// The column of a file that `tickless fit` is given, with an account of every row that is not used.
import { abridge, show } from "../../checks/text.ts";
import { isMissing, isNumber } from "../table/cells.ts";
import { type Notify, TableError, type TableOptions } from "../table/columns.ts";
import { splitDate } from "../table/date_cells.ts";
import { findLayout, STOP } from "../table/layout.ts";
import { tableReader } from "../table/parse_table.ts";
import { readFile } from "../table/source.ts";
import { instantOf, type Moment, momentOf } from "../time/moment.ts";
import { Zone } from "../time/zone.ts";

type Kind = "number" | "duration" | "datetime";

export interface LogOptions extends Omit<TableOptions<never>, "columns" | "strict"> {
  column: string;
  until?: string;
  timeZone?: string;
}

export interface Log {
  kind: Kind;
  /** Numbers as they are, and durations and times between in seconds. */
  values: number[];
  /** For a column of dates: the ISO text of each, whether or not its end could be used. */
  timestamps: string[];
  /** Whether some timestamp had no offset. */
  hasLocalTimes: boolean;
}

const ROWS_NAMED = 10;

export function readLog(file: string, options: LogOptions, onNotice: Notify): Promise<Log> {
  const { column, until, timeZone, ...source } = options;
  const zone = new Zone("fit", timeZone ?? "UTC");
  const names = until === undefined ? [column] : [column, until];
  const columnsOf = <T extends Kind | `${Kind}?`>(type: T) =>
    Object.fromEntries(names.map((name) => [name, type]));
  const layoutOf = (text: string) => findLayout(text, { ...source, columns: columnsOf("number") });

  return readFile(file, source, {
    onNotice,
    suits: layoutOf,
    read(table, notify) {
      const kind = kindOf(layoutOf(table.text));
      if (until !== undefined && kind === "duration") {
        throw new TableError(
          `the time until ${show(until)} needs dates with the times, so add them`,
        );
      }
      const numbers: number[] = [];
      const problems = new Map<number, string>();
      const reader = tableReader(
        { ...source, columns: columnsOf(`${kind}?`) },
        (_, number, problem) => {
          // To leave out what is only ambiguous would leave out one kind of value.
          if (/; it could be|; its unit is unclear/.test(problem ?? "")) {
            throw new TableError(problem);
          }
          if (problem !== undefined) problems.set(number, problem);
          numbers.push(number);
        },
      );
      const rows = reader.read(table, notify) as Record<string, string | number | undefined>[];
      if (2 * problems.size > rows.length) throw new TableError(problems.values().next().value);

      const log: Log = { kind, values: [], timestamps: [], hasLocalTimes: false };
      const unused = new Map<string, number[]>();
      const use = (start: string | number | undefined, end: string | number | undefined) => {
        if (start === undefined) return `${show(column)} is empty`;
        if (typeof start === "string") {
          log.timestamps.push(start);
          log.hasLocalTimes ||= !/Z|[-+]\d\d:\d\d$/.test(start);
          if (until === undefined) return;
        }
        if (until !== undefined && end === undefined) {
          return `${show(until)} is empty, as for a stay not yet over, so long ones may be too few`;
        }
        const value = typeof start === "string"
          ? secondsBetween(momentOf(start)!, momentOf(end as string)!, zone, timeZone !== undefined)
          : until === undefined
          ? start
          : (end as number) - start;
        if (until !== undefined && value < 0) return "the end is before the start";
        if (!Number.isFinite(value)) return "the value is infinite";
        log.values.push(value);
      };
      rows.forEach((row, at) => {
        const why = problems.has(numbers[at]) ? "" : use(row[column], row[until!]);
        if (why !== undefined && !unused.get(why)?.push(numbers[at])) {
          unused.set(why, [numbers[at]]);
        }
      });
      if (
        kind === "number" &&
        mayBeDates(rows.map((row) => row[column] as number), until !== undefined)
      ) {
        notify(
          `the numbers in ${
            show(column)
          } are taken as they are, but may be dates as a spreadsheet ` +
            "or Unix counts them; if so, save them as dates",
        );
      }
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
function kindOf({ columns: [{ index, heading }], eachRow }: ReturnType<typeof findLayout>): Kind {
  const votes = { datetime: 0, number: 0, duration: 0 };
  let seen = 0;
  eachRow((cells) => {
    const cell = cells[index] ?? "";
    if (isMissing(cell)) return;
    if (/\d/.test(cell)) {
      votes[isNumber(cell) ? "number" : splitDate(cell) ? "datetime" : "duration"]++;
    }
    if (++seen === 1000) return STOP;
  });
  if (votes.datetime + votes.number + votes.duration === 0) {
    throw new TableError(`the column ${show(heading)} holds no numbers, durations or timestamps`);
  }
  return (Object.keys(votes) as Kind[]).reduce((a, b) => votes[b] > votes[a] ? b : a);
}

/** From 1995 to 2040 in days, seconds or milliseconds, and in order unless they have ends. */
function mayBeDates(column: (number | undefined)[], hasEnds: boolean): boolean {
  const values = column.filter((value) => value !== undefined);
  return [[34_700, 51_100], [7.9e8, 2.2e9], [7.9e11, 2.2e12]].some(([least, most]) =>
    values.every((value, at) =>
      value > least && value < most && (hasEnds || !(value < values[at - 1]))
    )
  );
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
