// Model times as dates, from no more than results carry. None of this loads Temporal.
import { invalid } from "../../checks/arguments.ts";
import { DAY, isoText, offsetText, UNITS, weekdayOf, WEEKDAYS } from "./clock.ts";
import { instantOf, momentOf } from "./moment.ts";
import { Zone } from "./zone.ts";

/** What a `Calendar` is made of, as results store it. A `Calendar` is one too. */
export interface CalendarSettings {
  /** Model time 0, as ISO text with its offset. */
  readonly start: string;
  /** The zone of its local times, such as `"Europe/London"`. */
  readonly timeZone: string;
  /** What model time counts. A day is 24 hours. */
  readonly unit: "seconds" | "minutes" | "hours" | "days";
}

/** @internal Dates are shown, and plans made, for the years that ISO text has four digits for. */
export const [FIRST_INSTANT, LAST_INSTANT]: number[] = [Date.UTC(100, 0), Date.UTC(9999, 11, 30)];

/** @internal */
export class Dates {
  readonly settings: CalendarSettings;
  readonly zone: Zone;
  /** The milliseconds in a unit of model time. */
  readonly unit: number;
  readonly #start: number;

  constructor(calendar: CalendarSettings, action = "show dates") {
    const { start, timeZone, unit } = Object(calendar) as CalendarSettings;
    const moment = typeof start === "string" ? momentOf(start) : undefined;
    if (moment === undefined || timeZone === undefined || !Object.hasOwn(UNITS, unit)) {
      throw invalid(action, "calendar", calendar, 'a Calendar, from "@tickless/sim/data"');
    }
    this.settings = { start, timeZone, unit };
    this.zone = new Zone(action, timeZone);
    this.unit = UNITS[unit];
    this.#start = instantOf(moment, this.zone);
  }

  timeAt(instant: number): number {
    return (instant - this.#start) / this.unit;
  }

  /** To the millisecond, so that a third of an hour is 20 minutes. */
  instantAt(time: number): number {
    return Math.round(this.#start + time * this.unit);
  }

  covers(time: number): boolean {
    return this.instantAt(time) >= FIRST_INSTANT && this.instantAt(time) <= LAST_INSTANT;
  }

  /** For files: `2027-03-29T08:00:00+01:00`. Empty for a time that has no date. */
  iso(time: number): string {
    if (!this.covers(time)) return "";
    const instant = this.instantAt(time);
    const offset = this.zone.offsetAt(instant);
    return isoText(instant + offset) + offsetText(offset);
  }

  /** For people: `Mon 2027-03-29 08:00:00`. */
  readable(time: number): string {
    if (!this.covers(time)) return "";
    const wall = this.zone.wallOf(this.instantAt(time));
    const weekday = WEEKDAYS[weekdayOf(Math.floor(wall / DAY))];
    return `${weekday} ${isoText(wall).slice(0, 19).replace("T", " ")}`;
  }
}

/** @internal Writes model times as ISO dates, if `model`, or `results.model`, has a calendar. */
export function dateWriter(
  { calendar }: { calendar?: CalendarSettings },
): ((time: number) => string) | undefined {
  const dates = calendar && new Dates(calendar);
  return dates && ((time) => dates.iso(time));
}

/** @internal What a model counts its time in. A calendar sets that. */
export function timeUnitOf(
  action: string,
  { calendar, timeUnit }: { calendar?: CalendarSettings; timeUnit?: string },
): string | undefined {
  if (calendar === undefined) return timeUnit;
  const { unit } = new Dates(calendar, action).settings;
  if (timeUnit === undefined || timeUnit === unit) return unit;
  throw invalid(action, "timeUnit", timeUnit, `none, as the calendar counts ${unit}`);
}

/** @internal The field that stores a model's calendar as plain data, if it has one. */
export function storedCalendar(
  { calendar }: { calendar?: CalendarSettings },
): { calendar?: CalendarSettings } {
  return calendar === undefined ? {} : { calendar: new Dates(calendar).settings };
}
