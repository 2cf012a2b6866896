import { checkFinite, checkOptions, checkPositive, invalid } from "../checks/arguments.ts";
import { inOrder, noteOtherEnds, stepsOf } from "../checks/plan.ts";
import type { Timeout } from "../kernel/timeout.ts";
import { Callback } from "../kernel/waiter.ts";
import { checkCapacity, isCapacity } from "./facility.ts";
import { outranksWorst } from "./preemption.ts";
import type { Resource } from "./resource.ts";

/** One line of a shift plan. It holds until its `to`, or else until the next one begins. */
export interface Shift {
  /** The model time at which it begins; in a repeating plan, the time into the period. */
  from: number;
  /** When it ends, leaving no units. In a repeating plan, if not after `from`, in the next period. */
  to?: number;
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
    noteOtherEnds(resource._environment._warner, plan);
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

  /** Whether a shift to come has no room for `held` units, and takes them away. */
  willEvict(held: number): boolean {
    return this.#resource.preemptive && this.#toCome().some(({ capacity }) => capacity < held);
  }

  /** Whether further shifts could serve someone, when nothing else is left to happen. */
  isNeeded(): boolean {
    const resource = this.#resource;
    const nothingNew = this.#claims === resource._environment._claims;
    if (nothingNew && this.#fruitless >= MAX_FRUITLESS_CHANGES) return false;
    if (resource.queueLength === 0) return false;
    if (this.willEvict(resource.count)) return true;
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

  /** When the next shift begins. */
  get nextTime(): number {
    return (this.#plan[this.#next]?.from ?? Infinity) + this.#cycle * (this.#period ?? 0);
  }

  #catchUp(): void {
    const env = this.#resource._environment;
    let current: Shift | undefined;
    while (this.nextTime <= env.now) {
      current = this.#plan[this.#next++];
      if (this.#period !== undefined && this.#next === this.#plan.length) {
        this.#next = 0;
        this.#cycle++;
      }
    }
    if (current !== undefined) this.#resource._resize(current.capacity);
    // First in its instant, so that whoever arrives as a shift begins meets that shift.
    this.#timeout = env._timeoutAt(this.nextTime, -Infinity);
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
  }).map(({ from, value }) => ({ from, capacity: value }));
}
