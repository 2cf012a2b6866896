import { checkOptions, invalid } from "../../checks/arguments.ts";
import { type Crew, type EndlessPlan, isEndless } from "../../checks/endless_plan.ts";
import { noteOtherEnds } from "../../checks/plan.ts";
import type { Engine } from "../../kernel/engine.ts";
import type { Timeout } from "../../kernel/timeout.ts";
import { EndlessTimetable, ListedTimetable, type Timetable } from "./timetable.ts";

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
export interface ShiftTarget {
  holders: { changeCrews(crews: readonly Crew[]): void; disbandCrews(): void };
  resize(capacity: number, isFreshCrew: boolean): void;
  adapt(): void;
  needsShifts(): boolean;
}

const ALWAYS_NEEDED = { isNeeded: () => true };

/** @internal Makes a resource's capacity follow a plan. */
export class Shifts {
  readonly hasOvertime: boolean;
  readonly #engine: Engine;
  readonly #target: ShiftTarget;
  readonly #timetable: Timetable;
  #timeout: Timeout | undefined;
  /** Changes in a row with nothing else going on, and the model's count of claims at the last. */
  #fruitless = 0;
  #claims = 0;

  constructor(
    engine: Engine,
    target: ShiftTarget,
    plan: readonly Shift[] | EndlessPlan<"shifts">,
    options: FollowOptions,
  ) {
    checkOptions("follow plan", options, ["period", "handover"]);
    if (options.handover !== undefined && options.handover !== "overtime") {
      throw invalid("follow plan", "handover", options.handover, '"overtime", or none');
    }
    this.hasOvertime = options.handover === "overtime";
    this.#engine = engine;
    this.#target = target;
    const now = engine.readClock();
    if (isEndless(plan)) this.#timetable = new EndlessTimetable(plan, options.period, now);
    else {
      this.#timetable = new ListedTimetable(plan, options.period, now);
      noteOtherEnds(engine.warner, plan);
    }
    engine.onPlan?.(isEndless(plan) && plan._note || { period: options.period });
  }

  start(): void {
    this.#catchUp(false);
    this.#target.adapt();
  }

  stop(): void {
    this.#timeout?.cancel();
    this.#target.holders.disbandCrews();
  }

  /** The lowest and highest capacities that the plan has yet to set. */
  get toCome(): { least: number; most: number } {
    return this.#timetable.toCome;
  }

  /** When the next shift begins. */
  get nextTime(): number {
    return this.#timetable.nextTime;
  }

  /** Whether further shifts could serve someone, when nothing else is left to happen. */
  isNeeded(): boolean {
    const nothingNew = this.#claims === this.#engine.claims;
    return !(nothingNew && this.#fruitless >= MAX_FRUITLESS_CHANGES) && this.#target.needsShifts();
  }

  #catchUp(isFreshCrew: boolean): void {
    const engine = this.#engine;
    let current: ReturnType<Timetable["take"]> | undefined;
    while (this.nextTime <= engine.now) current = this.#timetable.take();
    if (current !== undefined) {
      const crews = this.hasOvertime ? current.crews : undefined;
      if (crews !== undefined) this.#target.holders.changeCrews(crews);
      this.#target.resize(current.value, isFreshCrew && crews === undefined);
    }
    // First in its instant, so that whoever arrives as a shift begins meets that shift.
    this.#timeout = engine.callAt(this.nextTime, -Infinity, () => this.#change());
    if (this.#timetable.repeats) engine.moveToBackground(this.#timeout, this);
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
