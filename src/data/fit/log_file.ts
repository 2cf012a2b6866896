// The columns and rows of a file that `tickless fit` is given.
import { show } from "../../checks/text.ts";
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
import { rowsWhere } from "../table/where.ts";
import { DAY, isoText } from "../time/clock.ts";
import { momentOf } from "../time/moment.ts";
import { END_OF_CASE, firstEvents, warningOfCases } from "./cases.ts";
import { warningOfDurations, warningOfEnds, warningOfNumbers } from "./log_signs.ts";
import { LogReader, type LogRecord, type LogRoles } from "./observations.ts";

type LogColumnType = "number" | "duration" | "datetime";

export interface LogOptions extends LogRoles, Omit<TableOptions<never>, "columns" | "strict"> {
  /** For each heading, the values of which a row must hold one. */
  where: Map<string, string[]>;
  /** The column that says which rows are events of one case. */
  cases?: string;
}

export interface ObservedLog extends Pick<LogReader, "groups" | "stamps"> {
  kind: LogColumnType;
  /** The seconds in a value of 1. Numbers have that only from their heading. */
  scale: number | undefined;
}

export function readLog(file: string, options: LogOptions, onNotice: Notify): Promise<ObservedLog> {
  const { column, until, date, arrivals, group, timeZone, where, cases, ...source } = options;
  const roles = { column, until, date, arrivals, group, timeZone };
  const names = until === undefined || until === column ? [column] : [column, until];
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
      const labels = [group, cases, ...where.keys()].filter((name) => name !== undefined);
      const extras = [
        ...labels.map((name) => [name, "text"] as const),
        ...arrivals === undefined ? [] : [[arrivals, date ? "text" : "datetime"] as const],
      ];
      for (const [name, type] of extras) {
        findLayout(table.text, { ...source, columns: { ...columnsOf("text"), [name]: type } });
        Object.defineProperty(columns, name, {
          value: `${type}?`,
          enumerable: true,
          writable: true,
        });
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
      const rows = reader.read(table, notify) as LogRecord[];
      rows.forEach((row, at) => {
        if (date === undefined || problems.has(numbers[at])) return;
        try {
          addDate(row, date, arrivals === undefined ? names : [arrivals, ...names]);
        } catch (error) {
          problems.set(numbers[at], `row ${numbers[at]}, column ${(error as Error).message}`);
        }
      });
      let places = [...rows.keys()];
      for (const [name, values] of where) {
        places = rowsWhere(places, name, values, (at) => rows[at][name]);
      }
      const isFaulty = (at: number) => problems.has(numbers[at]);
      const faulty = places.filter(isFaulty);
      if (2 * faulty.length > places.length) throw new TableError(problems.get(numbers[faulty[0]]));

      const cellsOf = (name: string) => places.map((at) => rows[at][name]);
      const isRota = kind === "datetime" && until === undefined;
      const log = new LogReader(cases && until ? { ...roles, end: END_OF_CASE } : roles);
      log.noteTimes(rows);
      const chosen = cases === undefined
        ? places
        : [...firstEvents(rows, places.filter((at) => !isFaulty(at)), cases, roles), ...faulty];
      for (const at of chosen) log.add(rows[at], numbers[at], isFaulty(at));
      const warning = kind === "number"
        ? warningOfNumbers(column, cellsOf(column), until !== undefined)
        : kind === "duration"
        ? warningOfDurations(column, cellsOf(column).filter((cell) => typeof cell === "number"))
        : until && warningOfEnds([column, until], cellsOf(column), cellsOf(until));
      const ofCases = isRota && cases === undefined && where.size === 0 && warningOfCases(layout);
      for (const each of [warning, ofCases]) if (each) notify(each);
      log.finish(!isRota, problems, notify);
      const scale = kind === "number" ? scaleOf(layout) : 1;
      return { kind, scale, groups: log.groups, stamps: log.stamps };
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
