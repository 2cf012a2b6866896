import { checkCapacity, checkFinite, checkOptions, checkPositive } from "../../checks/arguments.ts";
import { invalid, isCapacity } from "../../checks/arguments.ts";
import { inOrder, noteOtherEnds, type Step, stepsOf } from "../../checks/plan.ts";
import type { Engine } from "../../kernel/engine.ts";
import type { Timeout } from "../../kernel/timeout.ts";

/** One line of a shift plan. It holds until its `to`, or else until the next one begins. */
export interface Shift {
  /** The model time at which it begins; in a repeating plan, the time into the period. */
  from: number;
  /** When it ends, leaving no units. In a repeating plan, if not after `from`, in the next period. */
  to?: number;
  /** The resource's capacity from then on. */
  capacity: number;
}

/** Options for `resource.follow()`. */
export interface FollowOptions {
  /** Repeats the plan this often, counting from time 0. */
  period?: number;
  /** With `"overtime"`, each line is a fresh crew, who start at once while the old crew finish. */
  handover?: "overtime";
}

/** Plans that never overlap would keep a `requestAll` waiting, and the run going, for ever. */
const MAX_FRUITLESS_CHANGES = 10_000;

/** @internal What a plan acts on. */
export interface Shifted {
  resize(capacity: number, isFreshCrew: boolean): void;
  adapt(): void;
  needsShifts(): boolean;
}

const ALWAYS_NEEDED = { isNeeded: () => true };

/** @internal Makes a resource's capacity follow a plan. */
export class Shifts {
  readonly hasOvertime: boolean;
  readonly #engine: Engine;
  readonly #target: Shifted;
  readonly #plan: Step[];
  readonly #period: number | undefined;
  /** The shift that begins next, and the period in which it does. */
  #next = 0;
  #cycle = 0;
  #timeout: Timeout | undefined;
  /** Changes in a row with nothing else going on, and the model's count of claims at the last. */
  #fruitless = 0;
  #claims = 0;

  constructor(
    engine: Engine,
    target: Shifted,
    plan: readonly Shift[],
    options: FollowOptions,
  ) {
    checkOptions("follow plan", options, ["period", "handover"]);
    if (options.handover !== undefined && options.handover !== "overtime") {
      throw invalid("follow plan", "handover", options.handover, '"overtime", or none');
    }
    this.hasOvertime = options.handover === "overtime";
    this.#engine = engine;
    this.#target = target;
    this.#period = options.period;
    this.#plan = checkPlan(plan, options.period);
    noteOtherEnds(engine.warner, plan);
  }

  start(): void {
    const now = this.#engine.readClock();
    // Begin a period early: before its first shift, a repeating plan is still in its last.
    if (this.#period !== undefined) this.#cycle = Math.floor(now / this.#period) - 1;
    this.#catchUp(false);
    this.#target.adapt();
  }

  stop(): void {
    this.#timeout?.cancel();
  }

  /** The lowest and highest capacities that the plan has yet to set. */
  get toCome(): { least: number; most: number } {
    const range = { least: Infinity, most: 0 };
    for (const { value } of this.#plan.slice(this.#period === undefined ? this.#next : 0)) {
      range.least = Math.min(range.least, value);
      range.most = Math.max(range.most, value);
    }
    return range;
  }

  /** When the next shift begins. */
  get nextTime(): number {
    return (this.#plan[this.#next]?.from ?? Infinity) + this.#cycle * (this.#period ?? 0);
  }

  /** Whether further shifts could serve someone, when nothing else is left to happen. */
  isNeeded(): boolean {
    const nothingNew = this.#claims === this.#engine.claims;
    return !(nothingNew && this.#fruitless >= MAX_FRUITLESS_CHANGES) && this.#target.needsShifts();
  }

  #catchUp(isFreshCrew: boolean): void {
    const engine = this.#engine;
    let current: Step | undefined;
    while (this.nextTime <= engine.now) {
      current = this.#plan[this.#next++];
      if (this.#period !== undefined && this.#next === this.#plan.length) {
        this.#next = 0;
        this.#cycle++;
      }
    }
    if (current !== undefined) this.#target.resize(current.value, isFreshCrew);
    // First in its instant, so that whoever arrives as a shift begins meets that shift.
    this.#timeout = engine.callAt(this.nextTime, -Infinity, () => this.#change());
    if (this.#period !== undefined) engine.moveToBackground(this.#timeout, this);
  }

  #change(): void {
    const engine = this.#engine;
    this.#catchUp(this.hasOvertime);
    // Every plan changes before any grant, or a shift that begins would overlap one that ends.
    const adapt = engine.callAt(engine.now, -Number.MAX_VALUE, () => {
      this.#target.adapt();
      const fruitless = engine.onlyBackground && this.#claims === engine.claims;
      this.#fruitless = fruitless ? this.#fruitless + 1 : 0;
      this.#claims = engine.claims;
    });
    engine.moveToBackground(adapt, ALWAYS_NEEDED);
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
