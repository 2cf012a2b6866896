// From the rows of a log to stays and arrivals, with an account of every row that is not used.
import { abridge, show } from "../../checks/text.ts";
import { type Notify, TableError } from "../table/columns.ts";
import { folded } from "../table/where.ts";
import { DAY, isoText } from "../time/clock.ts";
import { instantOf, type Moment, momentOf } from "../time/moment.ts";
import { Zone } from "../time/zone.ts";
import { wallIn } from "./fit_rates.ts";
import { isPlaceholder } from "./log_signs.ts";

/** Which column holds what. */
export interface LogRoles {
  column: string;
  until?: string;
  /** Where a row holds its end, if not under `until`. */
  end?: string;
  /** The column of dates, where the others hold only times of day. */
  date?: string;
  /** When each arrived, if that is not `column`. */
  arrivals?: string;
  group?: string;
  timeZone?: string;
}

type LogCell = string | number | undefined;
export type LogRecord = Record<string, LogCell>;

/** What the rows of one group say. */
export interface Observations {
  /** Numbers as they are, and durations and times between in seconds. */
  values: number[];
  /** The lengths so far of stays that had not ended. */
  unfinished: number[];
  /** By the rota's clock, whether or not the end could be used. */
  arrivals: number[];
}

const ROWS_NAMED = 10;
const BACKWARDS = "the end is before the start";
const MOST_GROUPS = 200;
/** An unfinished stay that would be this many times the longest finished one has lost its end. */
const TOO_LONG = 2;
/** So few rows with no end may be slips. They are left out if they hold under this share of the time. */
const [FEW_OPEN, NEGLIGIBLE] = [4, 0.002];

export class LogReader {
  /** By name, in order. Without a column of groups there is one, named "". */
  readonly groups = new Map<string, Observations>();
  /** What the timestamps are like. */
  readonly stamps = { hasLocalTimes: false, hasTimes: false, areUtc: true };
  readonly #roles: LogRoles;
  readonly #zone: Zone;
  readonly #byCell = new Map<string, Observations>();
  readonly #unused = new Map<string, number[]>();
  readonly #open: { group: Observations; start: number; number: number; why: string }[] = [];
  #rows = 0;
  #hasDates = false;
  /** The log is taken to have been made then. An instant in seconds, or a number as it is. */
  #latest = -Infinity;

  constructor(roles: LogRoles) {
    this.#roles = roles;
    this.#zone = new Zone("fit", roles.timeZone ?? "UTC");
  }

  /** Call it with every row of the file, chosen or not. */
  noteTimes(rows: LogRecord[]): void {
    const { column, until, arrivals = column } = this.#roles;
    for (const name of until === undefined ? [] : [column, until, arrivals]) {
      // ISO text sorts by time, but for its offset.
      let last: LogCell;
      for (const { [name]: cell } of rows) {
        if (cell !== undefined && !(cell <= last!) && !isPlaceholder(cell)) last = cell;
      }
      if (last !== undefined) this.#latest = Math.max(this.#latest, this.#timeOf(last));
    }
  }

  add(row: LogRecord, number: number, isFaulty: boolean): void {
    this.#rows++;
    const why = isFaulty ? "" : this.#use(row, number);
    if (why !== undefined) this.#leaveOut(why, number);
  }

  /** `problems` has what is wrong with each faulty row. */
  finish(needsValues: boolean, problems: Map<number, string>, notify: Notify): void {
    const { column, until } = this.#roles;
    if (2 * (this.#unused.get(BACKWARDS)?.length ?? 0) > this.#rows) {
      throw new TableError(
        `in most rows ${show(until)} is before ${show(column)}, so swap them, or see that both ` +
          "have dates and times",
      );
    }
    this.#settleOpen(notify);
    if (needsValues && [...this.groups.values()].every(({ values }) => values.length === 0)) {
      const [why] = this.#unused.keys();
      throw new TableError(`no row can be used: ${why || problems.values().next().value}`);
    }
    for (const [why, numbers] of [...this.#unused].sort(([, [a]], [, [b]]) => a - b)) {
      notify(`left out ${this.#some(numbers)}: ${why || problems.get(numbers[0])}`);
    }
  }

  #use(row: LogRecord, number: number): string | undefined {
    const { column, until, date, arrivals = column, timeZone } = this.#roles;
    const [start, end, came] = [row[column], row[this.#roles.end ?? until!], row[arrivals]];
    const arrival = typeof came === "string" && !isPlaceholder(came) && this.#momentOf(came);
    if (arrival) {
      this.#groupOf(row).arrivals.push(wallIn(timeZone ? this.#zone : undefined, arrival));
    } else if (arrivals !== column) return `${show(arrivals)} holds no time`;
    if (start === undefined) {
      const which = arrival ? ", so only the arrival counts" : "";
      return `${show(column)}${date ? " or its date" : ""} is empty${which}`;
    }
    if (isPlaceholder(start)) return `${show(column)} is a date that stands for none`;
    if (until === undefined && typeof start === "string") return;
    if (until !== undefined && (end === undefined || isPlaceholder(end))) {
      const why = `${show(until)} is ${
        end === undefined ? "empty" : "a date that stands for none"
      }`;
      this.#open.push({ group: this.#groupOf(row), start: this.#timeOf(start), number, why });
      return;
    }
    const value = typeof start === "string"
      ? this.#secondsBetween(start === came ? arrival as Moment : momentOf(start)!, end as string)
      : until === undefined
      ? start
      : (end as number) - start;
    if (until !== undefined && value < 0) return BACKWARDS;
    if (!Number.isFinite(value)) return "the value is infinite";
    this.#groupOf(row).values.push(value);
  }

  /** A row with no end is a stay that was not over, unless it looks like a slip. */
  #settleOpen(notify: Notify): void {
    let [longest, total] = [0, 0];
    for (const { values } of this.groups.values()) {
      for (const value of values) [longest, total] = [Math.max(longest, value), total + value];
    }
    const latest = this.#latest;
    const recent = this.#open.filter(({ start }) => latest - start <= TOO_LONG * longest);
    const held = recent.reduce((sum, { start }) => sum + (latest - start), 0);
    const doCount = recent.length > FEW_OPEN || (recent.length > 1 && held > NEGLIGIBLE * total);
    for (const { group, start, number, why } of this.#open) {
      if (latest - start > TOO_LONG * longest) {
        const since = longest > 0 ? ", and it began too long ago to be a stay not yet over" : "";
        this.#leaveOut(why + since, number);
      } else if (doCount) group.unfinished.push(Math.max(latest - start, 0));
      else {this.#leaveOut(
          `${why}, as for a stay not yet over, so long ones may be too few`,
          number,
        );}
    }
    if (!doCount) return;
    const time = this.#hasDates ? isoText(this.#zone.wallOf(1000 * latest)).slice(0, 19) : latest;
    notify(
      `${this.#some(recent.map(({ number }) => number))} have no end, and count as stays that ` +
        `were unfinished at ${time}, the last time in the log`,
    );
  }

  #timeOf(cell: string | number): number {
    if (typeof cell === "number") return cell;
    this.#hasDates = true;
    return instantOf(momentOf(cell)!, this.#zone) / 1000;
  }

  #momentOf(text: string): Moment {
    const [moment, { stamps }] = [momentOf(text)!, this];
    stamps.hasLocalTimes ||= moment.offset === undefined;
    stamps.hasTimes ||= moment.wall % DAY !== 0;
    stamps.areUtc &&= text.endsWith("Z");
    return moment;
  }

  #secondsBetween(start: Moment, endText: string): number {
    const [end, zone] = [momentOf(endText)!, this.#zone];
    if (!this.#roles.timeZone && (start.offset === undefined) !== (end.offset === undefined)) {
      throw new TableError(
        "one end of a row has an offset and the other has none, so pass timeZone",
      );
    }
    const [from, to] = [instantOf(start, zone), instantOf(end, zone)];
    // From 01:50 to 01:10 is 20 minutes on the night that the clocks go back.
    return ((to < from && end.offset === undefined ? zone.lastInstantOf(end.wall) : to) - from) /
      1000;
  }

  /** A group has the name that it was first written with. */
  #groupOf(row: LogRecord): Observations {
    const { group: heading } = this.#roles;
    const cell = heading === undefined ? "" : String(row[heading] ?? "(empty)");
    let group = this.#byCell.get(cell);
    if (group !== undefined) return group;
    const name = [...this.groups.keys()].find((name) => folded(name) === folded(cell)) ?? cell;
    group = this.groups.get(name) ?? { values: [], unfinished: [], arrivals: [] };
    this.#byCell.set(cell, group);
    if (this.groups.set(name, group).size <= MOST_GROUPS) return group;
    throw new TableError(
      `${show(heading)} has more than the limit of ${MOST_GROUPS} groups, so group by another ` +
        "column, or choose some rows with --where",
    );
  }

  #leaveOut(why: string, number: number): void {
    if (!this.#unused.get(why)?.push(number)) this.#unused.set(why, [number]);
  }

  #some(numbers: number[]): string {
    const named = abridge(numbers, ROWS_NAMED, String).join(", ");
    return `${numbers.length} of ${this.#rows} rows (row${numbers.length > 1 ? "s" : ""} ${named})`;
  }
}
