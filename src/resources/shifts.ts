import { checkFinite, checkOptions, checkPositive, invalid } from "../checks/arguments.ts";
import type { Timeout } from "../kernel/timeout.ts";
import { Callback } from "../kernel/waiter.ts";
import { checkCapacity } from "./facility.ts";
import { outranksWorst } from "./preemption.ts";
import type { Resource } from "./resource.ts";

/** One line of a shift plan. It holds until the next one begins. */
export interface Shift {
  /** The model time at which it begins; in a repeating plan, the time into the period. */
  from: number;
  /** The resource's capacity from then on. */
  capacity: number;
}

/** Plans that never overlap would keep a `requestAll` waiting, and the run going, for ever. */
const MAX_FRUITLESS_CHANGES = 10_000;

/** @internal Makes a resource's capacity follow a plan. */
export class Shifts {
  readonly #resource: Resource;
  readonly #plan: Shift[];
  readonly #period: number | undefined;
  /** The shift that begins next, and the period in which it does. */
  #next = 0;
  #cycle = 0;
  #timeout: Timeout | undefined;
  /** Changes in a row with nothing else going on, and the model's count of claims at the last. */
  #fruitless = 0;
  #claims = 0;

  constructor(resource: Resource, plan: readonly Shift[], options: { period?: number }) {
    checkOptions("follow plan", options, ["period"]);
    this.#resource = resource;
    this.#period = options.period;
    this.#plan = checkPlan(plan, options.period);
  }

  start(): void {
    const now = this.#resource._environment.now;
    // Begin a period early: before its first shift, a repeating plan is still in its last.
    if (this.#period !== undefined) this.#cycle = Math.floor(now / this.#period) - 1;
    this.#catchUp();
    this.#resource._adapt();
  }

  stop(): void {
    this.#timeout?.cancel();
  }

  /** The highest capacity that the plan has yet to set. */
  mostToCome(): number {
    return this.#toCome().reduce((most, { capacity }) => Math.max(most, capacity), 0);
  }

  /** Whether further shifts could serve someone, when nothing else is left to happen. */
  isNeeded(): boolean {
    const resource = this.#resource;
    const nothingNew = this.#claims === resource._environment._claims;
    if (nothingNew && this.#fruitless >= MAX_FRUITLESS_CHANGES) return false;
    if (resource.queueLength === 0) return false;
    if (resource.preemptive && this.#plan.some(({ capacity }) => capacity < resource.count)) {
      return true;
    }
    const head = resource._queue.first;
    if (head !== null) {
      const evictable = resource.preemptive && outranksWorst(head) ? resource.count : 0;
      if (head.amount <= freeAtMost(resource) + evictable) return true;
    }
    return resource._jointQueues.some(({ resources }) =>
      resources.every((other) => freeAtMost(other) >= 1)
    );
  }

  #toCome(): Shift[] {
    return this.#period === undefined ? this.#plan.slice(this.#next) : this.#plan;
  }

  #nextTime(): number {
    return (this.#plan[this.#next]?.from ?? Infinity) + this.#cycle * (this.#period ?? 0);
  }

  #catchUp(): void {
    const env = this.#resource._environment;
    let current: Shift | undefined;
    while (this.#nextTime() <= env.now) {
      current = this.#plan[this.#next++];
      if (this.#period !== undefined && this.#next === this.#plan.length) {
        this.#next = 0;
        this.#cycle++;
      }
    }
    if (current !== undefined) this.#resource._resize(current.capacity);
    // First in its instant, so that whoever arrives as a shift begins meets that shift.
    this.#timeout = env._timeoutAt(this.#nextTime(), -Infinity);
    this.#timeout._addWaiter(new Callback(() => this.#change()));
    if (this.#period !== undefined) env._agenda.moveToBackground(this.#timeout, this);
  }

  #change(): void {
    const resource = this.#resource;
    const env = resource._environment;
    this.#catchUp();
    // Every plan changes before any grant, or a shift that begins would overlap one that ends.
    const adapt = env._timeoutAt(env.now, -Number.MAX_VALUE);
    env._agenda.moveToBackground(adapt, { isNeeded: () => true });
    adapt._addWaiter(
      new Callback(() => {
        resource._adapt();
        const fruitless = env._agenda.onlyBackground && this.#claims === env._claims;
        this.#fruitless = fruitless ? this.#fruitless + 1 : 0;
        this.#claims = env._claims;
      }),
    );
  }
}

function freeAtMost(resource: Resource): number {
  return resource._mostCapacity() - resource.count;
}

function checkPlan(plan: readonly Shift[], period: number | undefined): Shift[] {
  if (!Array.isArray(plan) || plan.length === 0) {
    throw invalid("follow plan", "plan", plan, "one or more shifts: [{ from: 0, capacity: 2 }]");
  }
  if (period !== undefined) checkPositive("follow plan", "period", period);
  return plan.map((shift: Shift, index) => {
    const action = `follow shift ${index + 1} of the plan`;
    const from = checkFinite(action, "from", shift?.from);
    if ("to" in shift) {
      throw invalid(
        action,
        "to",
        shift.to,
        "none: a shift lasts until the next, so add one of capacity 0",
      );
    }
    if (index > 0 && from <= plan[index - 1].from) {
      throw invalid(action, "from", from, `more than ${plan[index - 1].from}; put them in order`);
    }
    if (period !== undefined && (from < 0 || from >= period)) {
      throw invalid(action, "from", from, `0 or more, and less than the period of ${period}`);
    }
    return { from, capacity: checkCapacity(action, shift.capacity, 0) };
  });
}
