// What a replication's shift plans and rate tables tell of the model.

import type { PlanNote } from "../../checks/endless_plan.ts";
import { show } from "../../checks/text.ts";
import type { Warner } from "../../checks/warner.ts";
import type { Outline } from "../model/model.ts";
import { hourIn, unitNamed } from "../model/time_unit.ts";

/** Periods whose common multiple is further off are left to be found in the data. */
const MOST_MULTIPLE = 7;

export class Plans {
  /** The end of each closed day, by its start. */
  readonly closed = new Map<number, number>();
  readonly #periods = new Set<number>();

  constructor(readonly model: Outline, readonly warner: Warner) {}

  /** The time after which all the plans begin again, or else the calendar does, if the run has two. */
  get cycle(): number | undefined {
    const { warmUp, duration, calendar } = this.model;
    const half = (warmUp + duration) / 2;
    const periods = [...this.#periods].filter((period) => period <= half);
    if (periods.length === 0) {
      const day = calendar && 24 * hourIn(calendar.unit)!;
      return day && [7 * day, day].find((period) => 4 * period <= half);
    }
    const longest = periods.reduce((a, b) => Math.max(a, b));
    const isWhole = (ratio: number) => Math.abs(ratio - Math.round(ratio)) < 1e-9 * ratio;
    return Array.from({ length: MOST_MULTIPLE }, (_, at) => (at + 1) * longest)
      .find((cycle) => cycle <= half && periods.every((period) => isWhole(cycle / period)));
  }

  note({ period, calendar, closed = [] }: PlanNote): void {
    for (const [from, to] of closed) this.closed.set(from, to);
    if (period !== undefined) this.#periods.add(period);
    if (calendar === undefined) return;
    const { timeUnit, calendar: own } = this.model;
    if ((unitNamed(timeUnit) ?? calendar.unit) !== calendar.unit) {
      this.warner.warn(
        "option",
        `a plan comes from a calendar in ${calendar.unit}, but the model's timeUnit is ` +
          `${show(timeUnit)}, so its times are wrong`,
        "give the Calendar the model's unit, and pass it to defineModel as calendar",
      );
    } else if (own !== undefined && Date.parse(own.start) !== Date.parse(calendar.start)) {
      this.warner.warn(
        "option",
        `a plan comes from a calendar that starts at ${calendar.start}, but the model's starts ` +
          `at ${own.start}, so the dates that are shown are not the plan's`,
        "use one Calendar for both",
      );
    }
  }
}
