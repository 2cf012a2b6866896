import { TicklessRangeError } from "../../checks/errors.ts";
import type { Crew, CrewedStep, EndlessPlan } from "../../checks/endless_plan.ts";
import type { CheckedRotaLine } from "../rota/rota.ts";
import { DAY, HOUR, weekdayOf } from "../time/clock.ts";
import { type Dates, LAST_INSTANT } from "../time/dates.ts";

type DatedShift = Crew & { from: number };

/** A rota on a calendar. Each reader works out its own steps, a day at a time. */
export class RotaPlan<Kind extends "shifts" | "rates"> implements EndlessPlan<Kind> {
  readonly kind: Kind;
  readonly #dates: Dates;
  /** By weekday, in the order that they begin. */
  readonly #week: CheckedRotaLine[][];
  readonly #closed: Set<number>;
  /** The model time by which the last closed day has no more effect. */
  readonly #reopens: number;
  readonly #range: { least: number; most: number };

  constructor(kind: Kind, dates: Dates, lines: CheckedRotaLine[], closed: number[]) {
    const scale = kind === "rates" ? dates.unit / HOUR : 1;
    const filled = lines.filter(({ value }) => value > 0).sort((a, b) => a.from - b.from)
      .map((line) => ({ ...line, value: line.value * scale }));
    this.kind = kind;
    this.#dates = dates;
    this.#week = Array.from(
      { length: 7 },
      (_, weekday) => filled.filter(({ days }) => days.includes(weekday)),
    );
    this.#closed = new Set(closed);
    const lastClosed = closed.reduce((a, b) => Math.max(a, b), -Infinity);
    this.#reopens = dates.timeAt((lastClosed + 3) * DAY);
    this.#range = this.#rangeOfWeek();
  }

  _stepsFrom(time: number): Iterator<CrewedStep, undefined> {
    const dates = this.#dates;
    if (!dates.covers(time)) {
      throw new TicklessRangeError(
        `Cannot begin a calendar's plan at time ${time}: it has no date`,
      );
    }
    const today = Math.floor(dates.zone.wallOf(dates.instantAt(time)) / DAY);
    const last = this.#range.most > 0 ? LAST_INSTANT / DAY : -Infinity;
    const timeOf = (wall: number) => dates.timeAt(dates.zone.reaches(wall));
    return stepsFrom(time, this.#shifts(today - 2, last, this.#closed, timeOf));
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

  *#shifts(first: number, last: number, closed: Set<number>, timeOf: (wall: number) => number) {
    for (let day = first; day <= last; day++) {
      if (closed.has(day)) continue;
      for (const line of this.#week[weekdayOf(day)]) {
        const [from, to] = [timeOf(day * DAY + line.from), timeOf(day * DAY + line.to)];
        if (to > from) yield { from, to, size: line.value };
      }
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
