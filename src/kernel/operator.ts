import { checkFunction } from "../checks/arguments.ts";
import type { Environment } from "./environment.ts";
import { type CallOff, Event } from "./event.ts";
import { AWAITED, FAILED } from "./flags.ts";
import { faultIn, isRecord, listOf, type Operands } from "./operands.ts";
import type { Waiter } from "./waiter.ts";

/** The total of an operator that waits for nothing until someone waits for it again. */
const SET_ASIDE = -1;

/**
 * An event that succeeds once enough of its operands are processed. Its value maps each operand
 * processed by then to that operand's value.
 *
 * @example Two of three
 * ```ts
 * import { Environment, Operator } from "@tickless/sim";
 *
 * const env = new Environment();
 * const votes = [env.timeout(1, "aye"), env.timeout(2, "no"), env.timeout(3, "aye")];
 * const quorum = new Operator(env, votes, (processed) => processed >= 2);
 * console.log([...env.run(quorum).values()]); // ["aye", "no"], at time 2
 * ```
 */
export class Operator<T = Map<Event, unknown>> extends Event<T> {
  /** @ignore @internal */ declare readonly _keys: string[] | null;
  /** @ignore @internal As given, so one event may stand twice. */ declare readonly _operands:
    Event[];
  /** @ignore @internal */ declare readonly _isMet: (processed: number, total: number) => boolean;
  /** @ignore @internal These three count each event once. */ declare _total: number;
  /** @ignore @internal */ declare _processed: number;
  /** @ignore @internal */ declare _outstanding: number;

  /** Waits until `condition` holds for the number of `events` processed and their total. */
  constructor(
    env: Environment,
    events: Operands,
    condition: (processed: number, total: number) => boolean,
  ) {
    super(env);
    checkFunction("create operator", "condition", condition);
    this._keys = isRecord(events) ? Object.keys(events) : null;
    this._operands = this._keys === null ? listOf(events) : Object.values(events);
    const fault = faultIn(env, "create operator", this._operands, this._keys);
    if (fault !== undefined) throw fault;
    this._isMet = condition;
    this._begin();
  }

  /** @ignore @internal */
  _begin(): void {
    this._total = this._processed = this._outstanding = 0;
    const over = new Set<Event>();
    for (const operand of this._operands) {
      operand._flags |= AWAITED;
      if (operand._isOver()) over.add(operand);
      else if (!operand._hasWaiter(this)) {
        operand._addWaiter(this);
        this._total++;
      }
    }
    this._outstanding = this._total += over.size;
    for (const operand of over) {
      if (operand._state === "processed") this._notify(operand);
      else this._cancelled();
    }
    if (over.size === 0) this._decide();
  }

  /** @ignore @internal */
  override _addWaiter(waiter: Waiter): void {
    super._addWaiter(waiter);
    if (this._total !== SET_ASIDE || this._state !== "idle") return;
    this._begin();
    this._env._settle();
  }

  /** @ignore @internal */
  override _describe(): string {
    return "an operator";
  }

  /** @ignore @internal */
  override _checkTrigger(verb: string): never {
    throw new Error(`Cannot ${verb} an operator: its operands decide it, so trigger one of them`);
  }

  /** @ignore @internal */
  _notify(operand: Event): void {
    if (this._state !== "idle") return;
    this._processed++;
    this._outstanding--;
    if (operand._receive()) this._failAs(operand);
    else this._decide();
  }

  /** @ignore @internal */
  _cancelled(): void {
    if (this._state !== "idle") return;
    this._outstanding--;
    this._ask(() => this._canBeMetBy(this._processed + this._outstanding) || this._cancel());
  }

  /** @ignore @internal Whether it would succeed on the way to `most` operands processed. */
  _canBeMetBy(most: number): boolean {
    for (let count = most; count > this._processed; count--) {
      if (this._isMet(count, this._total)) return true;
    }
    return false;
  }

  /** @ignore @internal */
  _decide(): void {
    this._ask(() => {
      if (this._isMet(this._processed, this._total)) this._trigger(undefined);
      else if (this._outstanding === 0) {
        this._cancel();
        this._env._settle();
      }
    });
  }

  /**
   * @ignore @internal Runs code that calls the user's condition, whose error fails the operator.
   */
  _ask(question: () => void): void {
    try {
      question();
    } catch (error) {
      this._triggerFailure(error);
    }
  }

  /** @ignore @internal */
  override _process(): void {
    this._detach();
    if ((this._flags & FAILED) === 0) this._value = this._result();
    super._process();
  }

  /** @ignore @internal */
  _result(): unknown {
    const values = new Map<Event, unknown>();
    for (const operand of this._operands) {
      if (operand._state === "processed") values.set(operand, operand._value);
    }
    return values;
  }

  /** @ignore @internal */
  override _cancel(): void {
    this._detach();
    super._cancel();
  }

  /** @ignore @internal */
  override _callOff(waiter: Waiter | null, since: number, why: CallOff): void {
    const lost = why !== "left";
    if (this._outlasts(waiter) || (this._state === "processed" && !lost)) return;
    const mayCancel = () => !this._isOver() && (this._flags & FAILED) === 0;
    if (lost && mayCancel()) this._cancel();
    const done = this._operands.filter((operand) => operand._state === "processed");
    for (const operand of this._operands) operand._callOff(this, since, why);
    if (this._state !== "idle") {
      // It must not succeed on a grant that has been taken back.
      if (mayCancel() && done.some((operand) => operand._state === "cancelled")) this._cancel();
      return;
    }
    // Once an interrupt has withdrawn a claim, a long-lived operand must not keep this in memory.
    // Any other operator stays, as in SimPy, where it can still fail.
    if (!this._operands.some((each) => each._state === "cancelled" || each._isSetAside())) return;
    this._detach();
    this._total = SET_ASIDE;
  }

  /** @ignore @internal */
  override _isSetAside(): boolean {
    return this._total === SET_ASIDE && this._state === "idle";
  }

  /** @ignore @internal */
  override _hasServed(): boolean {
    return this._operands.some((operand) => operand._hasServed());
  }

  /** @ignore @internal */
  _detach(): void {
    for (const operand of this._operands) operand._removeWaiter(this);
  }
}
