import { invalid } from "../../checks/arguments.ts";
import { TicklessRangeError } from "../../checks/errors.ts";
import type { Crew, CrewedStep, EndlessPlan, PlanNote } from "../../checks/endless_plan.ts";
import type { CheckedRotaLine } from "../rota/rota.ts";
import { DAY, HOUR, weekdayOf } from "../time/clock.ts";
import { type Dates, LAST_INSTANT } from "../time/dates.ts";

type DatedShift = Crew & { from: number };

/** A scale that has been 0 for ten years is taken to stay so, or the search would never end. */
const MOST_EMPTY_DAYS = 3660;

export function checkScale(name: string, scale: number): number {
  if (Number.isFinite(scale) && scale >= 0) return scale;
  throw invalid("make rates", name, scale, "a finite number, 0 or more");
}

/** A rota on a calendar. Each reader works out its own steps, a day at a time. */
export class RotaPlan<Kind extends "shifts" | "rates"> implements EndlessPlan<Kind> {
  readonly kind: Kind;
  readonly _note: PlanNote;
  readonly #dates: Dates;
  /** By weekday, in the order that they begin. */
  readonly #week: CheckedRotaLine[][];
  readonly #closed: Set<number>;
  /** The model time by which the last closed day has no more effect. */
  readonly #reopens: number;
  readonly #range: { least: number; most: number };
  /** Takes a day as the clock counts them. */
  readonly #scaleOn: ((day: number) => number) | undefined;

  constructor(
    kind: Kind,
    dates: Dates,
    lines: CheckedRotaLine[],
    closed: number[],
    scale: number | ((day: number) => number) = 1,
  ) {
    const factor = (kind === "rates" ? dates.unit / HOUR : 1) *
      (typeof scale === "number" ? scale : 1);
    const filled = lines.map((line) => ({ ...line, value: line.value * factor }))
      .filter(({ value }) => value > 0).sort((a, b) => a.from - b.from);
    this.kind = kind;
    this.#dates = dates;
    this.#week = Array.from(
      { length: 7 },
      (_, weekday) => filled.filter(({ days }) => days.includes(weekday)),
    );
    const days = this.#week.map((day) =>
      day.map(({ from, to, value }) => [from, to, value]).join()
    );
    const period = (new Set(days).size > 1 ? 7 : 1) * DAY / dates.unit;
    const startOf = (day: number) => dates.timeAt(dates.zone.reaches(day * DAY));
    this._note = {
      period,
      calendar: dates.settings,
      closed: closed.map((day) => [startOf(day), startOf(day + 1)]),
    };
    this.#closed = new Set(closed);
    const lastClosed = closed.reduce((a, b) => Math.max(a, b), -Infinity);
    this.#reopens = dates.timeAt((lastClosed + 3) * DAY);
    this.#range = this.#rangeOfWeek();
    if (typeof scale === "number") return;
    const first = this.#dayOf(0);
    this.#scaleOn = (day) => checkScale(`the scale of day ${day - first}`, scale(day - first));
  }

  _stepsFrom(time: number): Iterator<CrewedStep, undefined> {
    const dates = this.#dates;
    if (!dates.covers(time)) {
      throw new TicklessRangeError(
        `Cannot begin a calendar's plan at time ${time}: it has no date`,
      );
    }
    const last = this.#range.most > 0 ? LAST_INSTANT / DAY : -Infinity;
    const timeOf = (wall: number) => dates.timeAt(dates.zone.reaches(wall));
    return stepsFrom(time, this.#shifts(this.#dayOf(time) - 2, last, this.#closed, timeOf, time));
  }

  #dayOf(time: number): number {
    return Math.floor(this.#dates.zone.wallOf(this.#dates.instantAt(time)) / DAY);
  }

  _rangeFrom(time: number): { least: number; most: number } {
    return time < this.#reopens ? { ...this.#range, least: 0 } : this.#range;
  }

  /** A change of the clocks stretches or skips a stretch of the week, and makes no new value. */
  #rangeOfWeek(): { least: number; most: number } {
    const range = { least: Infinity, most: 0 };
    for (const { from, value } of stepsFrom(0, this.#shifts(-1, 7, new Set(), (wall) => wall))) {
      if (from >= 7 * DAY) break;
      range.least = Math.min(range.least, value);
      range.most = Math.max(range.most, value);
    }
    return range;
  }

  /** Those that end after `since`, so that no scale is asked of a day that is over. */
  *#shifts(
    first: number,
    last: number,
    closed: Set<number>,
    timeOf: (wall: number) => number,
    since = -Infinity,
  ) {
    for (let day = first, emptyDays = 0; day <= last && emptyDays < MOST_EMPTY_DAYS; day++) {
      if (closed.has(day)) continue;
      let scale: number | undefined;
      for (const line of this.#week[weekdayOf(day)]) {
        const [from, to] = [timeOf(day * DAY + line.from), timeOf(day * DAY + line.to)];
        if (to <= from || to <= since) continue;
        if ((scale ??= this.#scaleOn?.(day) ?? 1) === 0) break;
        yield { from, to, size: line.value * scale };
      }
      emptyDays = scale ? 0 : emptyDays + 1;
    }
  }
}

/** A step at `time`, and one wherever a shift begins or ends. The shifts come as they begin. */
function* stepsFrom(
  time: number,
  shifts: Iterator<DatedShift, void>,
): Generator<CrewedStep, undefined> {
  let crews: DatedShift[] = [];
  let next = shifts.next().value;
  while (time < Infinity) {
    crews = crews.filter(({ to }) => to > time);
    for (; next && next.from <= time; next = shifts.next().value) {
      if (next.to > time) crews.push(next);
    }
    // Added afresh, as taking away would leave a rate of 1e-17 where there should be none.
    yield { from: time, value: crews.reduce((sum, { size }) => sum + size, 0), crews };
    time = crews.reduce((first, { to }) => Math.min(first, to), next?.from ?? Infinity);
  }
}
