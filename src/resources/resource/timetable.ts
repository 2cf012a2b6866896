// Where a resource stands in its plan, be that an array or an endless plan.
import { checkCapacity, checkFinite, checkPositive } from "../../checks/arguments.ts";
import { invalid, isCapacity } from "../../checks/arguments.ts";
import { TicklessTypeError } from "../../checks/errors.ts";
import type { Crew, CrewedStep, EndlessPlan } from "../../checks/endless_plan.ts";
import { inOrder, type Step, stepsOf } from "../../checks/plan.ts";
import type { Shift } from "./shifts.ts";

export interface Timetable {
  /** Whether it never ends, and so must not keep a run going by itself. */
  readonly repeats: boolean;
  /** When the next step begins. */
  readonly nextTime: number;
  /** The lowest and highest capacities that it has yet to set. */
  readonly toCome: { least: number; most: number };
  take(): Step & { crews?: readonly Crew[] };
}

export class ListedTimetable implements Timetable {
  readonly repeats: boolean;
  readonly #steps: Step[];
  readonly #period: number;
  /** The step that begins next, and the period in which it does. */
  #next = 0;
  #cycle = 0;

  constructor(plan: readonly Shift[], period: number | undefined, now: number) {
    this.#steps = checkPlan(plan, period);
    this.repeats = period !== undefined;
    this.#period = period ?? 0;
    // Begin a period early: before its first shift, a repeating plan is still in its last.
    if (period !== undefined) this.#cycle = Math.floor(now / period) - 1;
  }

  get nextTime(): number {
    return (this.#steps[this.#next]?.from ?? Infinity) + this.#cycle * this.#period;
  }

  get toCome(): { least: number; most: number } {
    const range = { least: Infinity, most: 0 };
    for (const { value } of this.#steps.slice(this.repeats ? 0 : this.#next)) {
      range.least = Math.min(range.least, value);
      range.most = Math.max(range.most, value);
    }
    return range;
  }

  take(): Step {
    const step = this.#steps[this.#next++];
    if (this.repeats && this.#next === this.#steps.length) {
      this.#next = 0;
      this.#cycle++;
    }
    return step;
  }
}

export class EndlessTimetable implements Timetable {
  readonly repeats = true;
  readonly #plan: EndlessPlan<"shifts">;
  readonly #steps: Iterator<CrewedStep, undefined>;
  #next: CrewedStep | undefined;

  constructor(plan: EndlessPlan<"shifts">, period: number | undefined, now: number) {
    if (plan.kind !== "shifts") {
      throw new TicklessTypeError(
        "Cannot follow plan: it holds rates, so make it with calendar.shifts()",
      );
    }
    if (period !== undefined) {
      throw invalid(
        "follow plan",
        "period",
        period,
        "none, as a calendar's plan repeats by itself",
      );
    }
    this.#plan = plan;
    this.#steps = plan._stepsFrom(now);
    this.#next = this.#steps.next().value;
  }

  get nextTime(): number {
    return this.#next?.from ?? Infinity;
  }

  get toCome(): { least: number; most: number } {
    return this.#plan._rangeFrom(this.nextTime);
  }

  take(): CrewedStep {
    const step = this.#next!;
    this.#next = this.#steps.next().value;
    return step;
  }
}

function checkPlan(plan: readonly Shift[], period: number | undefined): Step[] {
  if (!Array.isArray(plan) || plan.length === 0) {
    throw invalid("follow plan", "plan", plan, "one or more shifts: [{ from: 0, capacity: 2 }]");
  }
  if (period !== undefined) checkPositive("follow plan", "period", period);
  const shifts = inOrder(plan);
  const actionAt = (index: number) => `follow shift ${plan.indexOf(shifts[index]) + 1} of the plan`;
  shifts.forEach((shift, index) => {
    const from = shift?.from;
    const before = shifts[index - 1]?.from ?? -Infinity;
    if (!Number.isFinite(from)) checkFinite(actionAt(index), "from", from);
    if (from <= before) {
      throw invalid(actionAt(index), "from", from, `more than ${before}; put them in order`);
    }
    if (period !== undefined && (from < 0 || from >= period)) {
      const expected = `0 or more, and less than the period of ${period}`;
      throw invalid(actionAt(index), "from", from, expected);
    }
    if (!isCapacity(shift.capacity, 0)) checkCapacity(actionAt(index), shift.capacity, 0);
  });
  return stepsOf(shifts, ({ capacity }) => capacity, period, (index, expected) => {
    throw invalid(actionAt(index), "to", shifts[index].to, expected);
  });
}
