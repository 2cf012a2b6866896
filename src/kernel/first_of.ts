import { invalid } from "../checks/arguments.ts";
import { show } from "../checks/text.ts";
import type { Environment } from "./environment.ts";
import { type CallOff, Event, type Grant } from "./event.ts";
import { EVICTED, FAILED } from "./flags.ts";
import { faultIn, isRecord, type ValueOf } from "./operands.ts";
import type { Waiter } from "./waiter.ts";

/** Which operand won, and its value. Testing `key` narrows the type of `value`. */
export type FirstOfValue<R> = { [K in keyof R]: { key: K; value: ValueOf<R[K]> } }[keyof R];

/**
 * A race in which exactly one operand takes effect: losing claims leave no trace, and losing
 * timeouts are cancelled. Make one with `env.firstOf()`.
 */
export class FirstOf<R extends Readonly<Record<string, Event>> = Record<string, Event>>
  extends Event<FirstOfValue<R>> {
  /** @ignore @internal */ declare readonly _keys: string[];
  /** @ignore @internal */ declare readonly _operands: Event[];
  /**
   * @ignore @internal The step that made the race. Grants from then on are the race's to take back.
   */
  declare readonly _since: number;
  /** @ignore @internal */ declare _winner: Event | null;
  /**
   * @ignore @internal How many operands can still win. 0 while the race is set aside by an
   * interrupt.
   */
  declare _running: number;

  /** @ignore @internal */
  constructor(env: Environment, operands: R) {
    super(env);
    const keys = isRecord(operands) ? Object.keys(operands) : [];
    if (keys.length === 0) {
      throw invalid("create firstOf", "the argument", operands, "a record of one event or more");
    }
    this._keys = keys;
    this._operands = keys.map((key) => operands[key]);
    this._since = env._agenda.steps;
    this._winner = null;
    this._running = 0;

    const fault = faultIn(env, "create firstOf", this._operands, keys) ?? this._begin();
    if (fault !== undefined) {
      // Claims written inside the call would be out of the caller's reach.
      for (const operand of this._operands.toReversed()) {
        if (operand?._env === env) operand._callOff(null, this._since, "left");
      }
    }
    env._settle();
    if (fault !== undefined) throw fault;
  }

  /** Calls off every operand. Throws once the race is decided, as its result would be lost. */
  override cancel(): boolean {
    if (this._state === "scheduled") this._checkTrigger("cancel");
    if (this._state === "idle") this._callOffAllBut(null, "lost");
    return super.cancel();
  }

  /** @ignore @internal */
  override _describe(): string {
    return `a firstOf of ${this._keys.map(show).join(", ")}`;
  }

  /** @ignore @internal */
  override _checkTrigger(verb: string): never {
    throw new Error(`Cannot ${verb} ${this._describe()}: its operands decide it`);
  }

  /**
   * @ignore @internal Picks among the operands that are ready, or else waits. Returns what is
   * wrong.
   */
  _begin(): Error | undefined {
    const operands = this._operands;
    let best = -1;
    let bestStanding = 0;
    for (let index = 0; index < operands.length; index++) {
      const standing = standingOf(operands[index]);
      if (standing === MUST_WIN && bestStanding === MUST_WIN) {
        if (operands[index] !== operands[best]) {
          return this._conflict(operands[best], operands[index]);
        }
      }
      if (standing > bestStanding) {
        best = index;
        bestStanding = standing;
      }
    }
    if (best >= 0) return this._decideAtOnce(operands[best], bestStanding === MUST_WIN);

    // Waking an operand that was set aside can cancel it, which must not end the race halfway.
    this._running++;
    for (let index = 0; index < operands.length && this._state === "idle"; index++) {
      const operand = operands[index];
      if (operand._state === "cancelled" || operand._hasWaiter(this)) continue;
      this._running++;
      operand._addWaiter(this);
    }
    if (--this._running === 0 && this._state === "idle") this._cancel();
  }

  /** @ignore @internal A loser whose grant turns out to be entangled wins instead, if it may. */
  _decideAtOnce(winner: Event, mustWin: boolean): Error | undefined {
    let entangled = this._disentangleAllBut(winner);
    if (entangled !== undefined && !mustWin) {
      entangled = this._disentangleAllBut(winner = entangled);
    }
    if (entangled !== undefined) return this._conflict(winner, entangled);
    this._decide(winner);
  }

  /** @ignore @internal Undoing one grant can free another. Returns a loser that stays granted. */
  _disentangleAllBut(winner: Event): Event | undefined {
    for (let before = Infinity;;) {
      const granted = this._operands.filter((operand) =>
        operand !== winner && operand._grant() !== "none" && !operand._outlasts(null)
      );
      if (granted.length === 0) return undefined;
      if (granted.length === before) return granted.find((loser) => loser._grant() === "entangled");
      before = granted.length;
      for (const loser of granted.reverse()) loser._callOff(null, this._since, "lost");
    }
  }

  /** @ignore @internal */
  _conflict(a: Event, b: Event): Error {
    const [first, second] = [a, b].map((each) => show(this._keys[this._operands.indexOf(each)]));
    return new Error(
      `Cannot create firstOf: ${first} and ${second} are both granted and cannot be undone. Make ` +
        "claims inside the call, with { preempt: false }, and race no put with a get on one store",
    );
  }

  /** @ignore @internal */
  override _addWaiter(waiter: Waiter): void {
    super._addWaiter(waiter);
    if (this._running > 0 || this._state !== "idle") return;
    const fault = this._begin();
    if (fault !== undefined) this._triggerFailure(fault);
    this._env._settle();
  }

  /** @ignore @internal */
  _granted(operand: Event): void {
    if (this._state === "idle") this._decide(operand);
  }

  /** @ignore @internal */
  _notify(operand: Event): void {
    if (this._state !== "idle") return;
    this._decide(operand);
    this._env._settle();
  }

  /** @ignore @internal */
  _cancelled(operand: Event): void {
    const hopeless = this._state === "idle" ? --this._running === 0 : operand === this._winner;
    if (hopeless && !this._isOver()) this._cancel();
  }

  /** @ignore @internal */
  _decide(winner: Event): void {
    this._winner = winner;
    const key = this._keys[this._operands.indexOf(winner)];
    if (winner._receive()) this._failAs(winner);
    else this._trigger({ key, value: winner._value });
    this._env._debugger?.suspect(this);
    // Staying on as the winner's waiter keeps any other race from undoing it.
    if (winner._state !== "processed") winner._addWaiter(this);
    this._callOffAllBut(winner, winner._hasServed() ? "spare" : "lost");
    const waiter = this._waiter;
    if (waiter?._granted !== undefined && winner._grant() !== "none") waiter._granted(this);
  }

  /** @ignore @internal */
  _callOffAllBut(winner: Event | null, why: CallOff): void {
    // Backwards, so that grants are undone in the reverse of the order they were made in.
    for (let index = this._operands.length - 1; index >= 0; index--) {
      const operand = this._operands[index];
      if (operand === winner) continue;
      operand._removeWaiter(this);
      operand._callOff(null, this._since, why);
    }
  }

  /** @ignore @internal */
  override _callOff(waiter: Waiter | null, since: number, why: CallOff): void {
    if (this._outlasts(waiter) || (this._flags & FAILED) !== 0) return;
    const winner = this._winner;
    if (winner !== null) {
      winner._callOff(this, since, why);
      if (winner._state === "cancelled" && this._state !== "cancelled") this._cancel();
    } else if (why !== "left") {
      this._callOffAllBut(null, why);
      if (this._state === "idle") this._cancel();
    } else {
      for (const operand of this._operands) operand._callOff(this, this._since, why);
      // Set aside until someone waits again: it must not cancel timeouts, or stay in memory.
      for (const operand of this._operands) operand._removeWaiter(this);
      this._running = 0;
    }
  }

  /** @ignore @internal */
  override _isSetAside(): boolean {
    return this._running === 0 && this._state === "idle";
  }

  /** @ignore @internal */
  override _hasServed(): boolean {
    return this._winner?._hasServed() ?? false;
  }

  /** @ignore @internal */
  override _grant(): Grant {
    return this._winner === null ? "none" : this._winner._grant();
  }

  /** @ignore @internal */
  override _holdsOffInterrupts(): boolean {
    return this._state === "scheduled" && ((this._winner?._flags ?? 0) & EVICTED) === 0;
  }
}

const MUST_WIN = 3;

/** How strong a claim to win an operand has when the race begins. 0 if it is not ready. */
function standingOf(operand: Event): number {
  const grant = operand._grant();
  if (grant === "final" || grant === "evictor") {
    return operand._outlasts(null) ? MUST_WIN - 1 : MUST_WIN;
  }
  return grant !== "none" || operand._state === "processed" ? 1 : 0;
}
