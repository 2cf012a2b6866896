import { Combination, isRecord, listOf } from "./combination.ts";
import type { Event } from "./event.ts";
import { AWAITED, CONDITION, FAILED, NOT_IDLE, OVER } from "./flags.ts";
import { receive, trigger, triggerFailure } from "./lifecycle.ts";
import { addWaiter, hasWaiter } from "./waiters.ts";

/** When a condition is met, and what its value is then. */
export interface ConditionRule {
  isMet(processed: number, total: number): boolean;
  result(operands: Event[], keys: string[] | null): unknown;
}

export const ALL: ConditionRule = {
  isMet: (processed, total) => processed === total,
  result(operands, keys) {
    const values = operands.map((operand) => operand.value);
    return keys === null ? values : Object.fromEntries(keys.map((key, i) => [key, values[i]]));
  },
};

export const ANY: ConditionRule = {
  isMet: (processed, total) => processed > 0 || total === 0,
  result(operands, keys) {
    if (keys === null) return processedAmong(operands);
    return Object.fromEntries(
      keys.flatMap((key, i) => operands[i].state === "processed" ? [[key, operands[i].value]] : []),
    );
  },
};

export function processedAmong(operands: Event[]): Map<Event, unknown> {
  const values = new Map<Event, unknown>();
  for (const operand of operands) {
    if (operand.state === "processed") values.set(operand, operand.value);
  }
  return values;
}

/** What decides an `allOf`, an `anyOf` or an `Operator`. */
export class Condition extends Combination {
  // These count each event once.
  #total = 0;
  #processed = 0;
  #outstanding = 0;

  constructor(event: Event, events: object, readonly rule: ConditionRule) {
    const keys = isRecord(events) ? Object.keys(events) : null;
    super(event, keys === null ? listOf(events) : Object.values(events), keys);
    event._flags |= CONDITION;
  }

  get isRace(): boolean {
    return false;
  }

  start(): void {
    const fault = this.findFault("create operator");
    if (fault !== undefined) throw fault;
    this.restart();
  }

  describe(): string {
    return "an operator";
  }

  canBeMetBy(most: number): boolean {
    for (let count = most; count > this.#processed; count--) {
      if (this.rule.isMet(count, this.#total)) return true;
    }
    return false;
  }

  override beforeEnd(fires: boolean): void {
    const { event } = this;
    this.detach();
    if (fires && (event._flags & FAILED) === 0) {
      event._value = this.rule.result(this.operands, this.keys);
    }
  }

  _notify(operand: Event): void {
    const { event } = this;
    if ((event._flags & NOT_IDLE) !== 0) return;
    this.#processed++;
    this.#outstanding--;
    if (receive(operand, event)) triggerFailure(event, operand.value);
    else this.#decide();
  }

  _cancelled(): void {
    if ((this.event._flags & NOT_IDLE) !== 0) return;
    try {
      if (!this.canBeMetBy(this.#processed + --this.#outstanding)) this.event._cancel();
    } catch (error) {
      triggerFailure(this.event, error);
    }
  }

  protected restart(): void {
    this.#total = this.#processed = this.#outstanding = 0;
    let over: Set<Event> | undefined;
    for (const operand of this.operands) {
      if (((operand._flags |= AWAITED) & OVER) !== 0) (over ??= new Set()).add(operand);
      else if (!hasWaiter(operand, this)) {
        addWaiter(operand, this);
        this.#total++;
      }
    }
    this.#outstanding = this.#total += over?.size ?? 0;
    if (over === undefined) return this.#decide();
    for (const operand of over) {
      if (operand.state === "processed") this._notify(operand);
      else this._cancelled();
    }
  }

  /** An error in the user's condition fails the event. */
  #decide(): void {
    const { event } = this;
    try {
      if (this.rule.isMet(this.#processed, this.#total)) trigger(event, undefined);
      else if (this.#outstanding === 0) event.cancel();
    } catch (error) {
      triggerFailure(event, error);
    }
  }
}
