import { checkFinite, checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import type { EndlessPlan } from "../../checks/endless_plan.ts";
import { checkRota, type RotaLine, type StoredRota } from "../rota/rota.ts";
import { isoText, offsetText, UNITS } from "../time/clock.ts";
import { type CalendarSettings, Dates } from "../time/dates.ts";
import { checkDate, closedDays, type DateLike, zoneNamedBy } from "../time/moment.ts";
import { Zone } from "../time/zone.ts";
import { polyfill } from "./polyfill.ts";
import { checkScale, RotaPlan } from "./rota_plan.ts";

/** Options for a new {@linkcode Calendar}. */
export interface CalendarOptions {
  /** Model time 0. */
  start: DateLike;
  /** The zone of its local times, such as `"Europe/London"`. Default: the one that `start` names, or `"UTC"`. */
  timeZone?: string;
  /** What model time counts. A day is 24 hours. */
  unit: CalendarSettings["unit"];
}

/** Options for `calendar.shifts()` and `calendar.rates()`. */
export interface RotaOptions {
  /** Dates on which no line begins. A night shift from the day before runs to its end. */
  closed?: readonly DateLike[];
}

/** Options for `calendar.rates()`. */
export interface RatesOptions extends RotaOptions {
  /**
   * Multiplies the rates: a number, or a function of the day on which a line begins. The day of the
   * calendar's start is 0. `random.busyDays()` gives such a function.
   */
  scale?: number | ((day: number) => number);
}

/**
 * Ties model time to dates and local clock times. Model time is real time, so a night on which the
 * clocks go forward is an hour shorter.
 *
 * @example
 * ```ts
 * import { Environment, Resource } from "@tickless/sim";
 * import { Calendar } from "@tickless/sim/data";
 *
 * const calendar = new Calendar({ start: "2027-03-22", timeZone: "Europe/London", unit: "hours" });
 * const nurses = new Resource(new Environment());
 * nurses.follow(calendar.shifts([{ days: "Mon-Fri", from: "08:00", to: "16:00", value: 3 }]));
 * console.log(calendar.timeOf("2027-03-29T08:00")); // 175
 * ```
 */
export class Calendar implements CalendarSettings {
  /** Model time 0, as ISO text with its offset. */
  readonly start: string;
  /** The zone of its local times. */
  readonly timeZone: string;
  /** What model time counts. */
  readonly unit: CalendarSettings["unit"];
  readonly #dates: Dates;

  /** The machine's own zone and locale play no part. */
  constructor(options: CalendarOptions) {
    const action = "create calendar";
    checkOptions(action, options, ["start", "timeZone", "unit"]);
    const { start, timeZone = zoneNamedBy(start) ?? "UTC", unit } = options;
    if (!Object.hasOwn(UNITS, unit)) {
      throw invalid(action, "unit", unit, '"seconds", "minutes", "hours" or "days"');
    }
    const zone = new Zone(action, timeZone);
    const instant = Math.round(checkDate(action, "start", start, zone));
    this.start = isoText(zone.wallOf(instant)) + offsetText(zone.offsetAt(instant));
    this.timeZone = timeZone;
    this.unit = unit;
    this.#dates = new Dates(this, action);
  }

  /**
   * The model time of a date. A local time that occurs twice is the first, and one that the clocks
   * skip is moved on by the skip.
   */
  timeOf(date: DateLike): number {
    return this.#dates.timeAt(checkDate("find the time of a date", "date", date, this.#dates.zone));
  }

  /** The date and local time of a model time, to the millisecond. */
  dateOf(time: number): Temporal.ZonedDateTime {
    const action = "find the date of a time";
    if (!this.#dates.covers(checkFinite(action, "time", time))) {
      throw invalid(action, "time", time, "one within the years 100 to 9999");
    }
    const temporal = globalThis.Temporal ?? polyfill;
    if (temporal === undefined) {
      throw new TicklessError(
        `Cannot ${action} without Temporal: import "temporal-polyfill/global" first`,
      );
    }
    return temporal.Instant.fromEpochMilliseconds(this.#dates.instantAt(time))
      .toZonedDateTimeISO(this.timeZone);
  }

  /** An endless plan for `resource.follow()`, from a rota whose values are numbers of units. */
  shifts(rota: readonly RotaLine[], options: RotaOptions = {}): EndlessPlan<"shifts"> {
    checkOptions("make shifts", options, ["closed"]);
    return this.#plan("shifts", rota, options);
  }

  /** An endless plan for `random.arrivalTimes()`, from a rota of arrivals an hour, whatever the unit. */
  rates(rota: readonly RotaLine[] | StoredRota, options: RatesOptions = {}): EndlessPlan<"rates"> {
    checkOptions("make rates", options, ["closed", "scale"]);
    const { scale = 1 } = options;
    if (typeof scale !== "function") checkScale("scale", scale);
    return this.#plan("rates", (rota as StoredRota)?.lines ?? rota, options);
  }

  #plan<K extends "shifts" | "rates">(kind: K, rota: readonly RotaLine[], options: RatesOptions) {
    const days = closedDays(`make ${kind}`, options.closed, this.#dates.zone);
    return new RotaPlan(kind, this.#dates, checkRota(kind, rota), days, options.scale);
  }
}
