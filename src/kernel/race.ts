import { invalid } from "../checks/arguments.ts";
import { show } from "../checks/text.ts";
import * as calling from "./call_off.ts";
import * as combining from "./combination.ts";
import { belongsTo, Combination } from "./combination.ts";
import type { Event } from "./event.ts";
import * as FLAGS from "./flags.ts";
import * as life from "./life.ts";
import * as waiters from "./waiters.ts";

const { isRecord } = combining;
const { callOff, callOffLosers, firmnessOf, hasServed } = calling;
const { addWaiter, hasWaiter, outlasts } = waiters;
const { receive, trigger, triggerFailure } = life;
const { CANCELLED, COMBINED, NOT_IDLE, OVER, PROCESSED, REVOCABLE, SET_ASIDE } = FLAGS;

/** What decides a `firstOf`. */
export class Race extends Combination {
  /** How many operands can still win. */
  declare private running: number;

  constructor(event: Event, record: Readonly<Record<string, Event>>) {
    const keys = isRecord(record) ? Object.keys(record) : [];
    if (keys.length === 0) {
      throw invalid("create firstOf", "the argument", record, "a record of one event or more");
    }
    // Quicker than Object.values. A record's own keys come first.
    const operands = new Array<Event>(keys.length);
    let index = 0;
    for (const key in record) if (index < keys.length) operands[index++] = record[key];
    super(event, operands, keys);
    this.running = 0;
  }

  get isRace(): boolean {
    return true;
  }

  start(): void {
    const fault = this.findFault("create firstOf") ?? this.begin();
    if (fault !== undefined) this.refuse(fault);
    this.event._home.engine.settle();
  }

  describe(): string {
    return `a firstOf of ${this.keys!.map(show).join(", ")}`;
  }

  canBeMetBy(count: number): boolean {
    return count > 0;
  }

  /** Once the race is decided, its result would be lost. */
  override beforeCancel(): void {
    if (this.event.state === "scheduled") this.event._checkTrigger("cancel");
    callOffLosers(this, "lost");
  }

  _granted(operand: Event): void {
    if ((this.event._flags & NOT_IDLE) === 0) this.decide(operand);
  }

  _notify(operand: Event): void {
    if ((this.event._flags & NOT_IDLE) !== 0) return;
    this.decide(operand);
    this.event._home.engine.settle();
  }

  _cancelled(operand: Event): void {
    const { event } = this;
    const hopeless = event.state === "idle" ? --this.running === 0 : operand === this.winner;
    if (hopeless && (event._flags & OVER) === 0) event._cancel();
  }

  protected restart(): void {
    const fault = this.begin();
    if (fault !== undefined) triggerFailure(this.event, fault);
  }

  /** Claims written inside the call would be out of the caller's reach, so they are called off. */
  private refuse(fault: Error): never {
    const { engine } = this.event._home;
    for (const operand of this.operands.toReversed()) {
      if (belongsTo(engine, operand)) callOff(operand, null, this.since, "left");
    }
    engine.settle();
    throw fault;
  }

  /** Picks among the operands that are ready, or else waits. Returns what is wrong. */
  private begin(): Error | undefined {
    const { operands, event } = this;
    let best: Event | null = null;
    let bestStanding = 0;
    let ready = 0;
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      const standing = standingOf(operand);
      if (standing === 0) continue;
      ready++;
      if (standing === MUST_WIN && bestStanding === MUST_WIN && operand !== best) {
        return this.conflict(best!, operand);
      }
      if (standing <= bestStanding) continue;
      best = operand;
      bestStanding = standing;
    }
    if (ready > 1) return this.decideAmongSeveral(best!, bestStanding === MUST_WIN);
    if (ready === 1) return void this.decide(best!);

    // Waking an operand that was set aside can cancel it, which must not end the race halfway.
    this.running = 1;
    for (let index = 0; index < operands.length && (event._flags & NOT_IDLE) === 0; index++) {
      const operand = operands[index];
      if (operand._waiter === null && (operand._flags & (CANCELLED | SET_ASIDE)) === 0) {
        operand._waiter = this;
        this.running++;
      } else this.waitAlsoFor(operand);
    }
    if (--this.running === 0 && (event._flags & NOT_IDLE) === 0) event._cancel();
  }

  private waitAlsoFor(operand: Event): void {
    if ((operand._flags & CANCELLED) !== 0 || hasWaiter(operand, this)) return;
    this.running++;
    addWaiter(operand, this);
  }

  /** A loser whose grant turns out to be entangled wins instead, if it may. */
  private decideAmongSeveral(winner: Event, mustWin: boolean): Error | undefined {
    let entangled = this.disentangleAllBut(winner);
    if (entangled !== undefined && !mustWin) {
      entangled = this.disentangleAllBut(winner = entangled);
    }
    if (entangled !== undefined) return this.conflict(winner, entangled);
    this.decide(winner);
  }

  /** Undoing one grant can free another. Returns a loser that stays granted. */
  private disentangleAllBut(winner: Event): Event | undefined {
    for (let before = Infinity;;) {
      const granted = this.operands.filter((operand) =>
        operand !== winner && firmnessOf(operand) !== "none" && !outlasts(operand, null)
      );
      if (granted.length === 0) return undefined;
      if (granted.length === before) {
        return granted.find((each) => firmnessOf(each) === "entangled");
      }
      before = granted.length;
      for (const loser of granted.reverse()) callOff(loser, null, this.since, "lost");
    }
  }

  private conflict(a: Event, b: Event): Error {
    const [first, second] = [a, b].map((each) => show(this.keys![this.operands.indexOf(each)]));
    return new Error(
      `Cannot create firstOf: ${first} and ${second} are both granted and cannot be undone. Make ` +
        "claims inside the call, with { preempt: false }, and race no put with a get on one store",
    );
  }

  private decide(winner: Event): void {
    const { event, operands } = this;
    this.winner = winner;
    let index = 0;
    while (operands[index] !== winner) index++;
    if (receive(winner, event)) triggerFailure(event, winner.value);
    else trigger(event, { key: this.keys![index], value: winner.value });
    event._home.engine.debugger?.suspect(event);
    // Staying on as the winner's waiter keeps any other race from undoing it.
    if ((winner._flags & PROCESSED) === 0) addWaiter(winner, this);
    callOffLosers(this, hasServed(winner) ? "spare" : "lost");
    const waiter = event._waiter;
    if (waiter?._granted !== undefined && firmnessOf(winner) !== "none") waiter._granted(event);
  }
}

const MUST_WIN = 3;

/** How strong a claim to win an operand has when the race begins. 0 if it is not ready. */
function standingOf(operand: Event): number {
  if ((operand._flags & (REVOCABLE | COMBINED | PROCESSED)) === 0) return 0;
  const firmness = firmnessOf(operand);
  if (firmness === "final" || firmness === "forceful") {
    return outlasts(operand, null) ? MUST_WIN - 1 : MUST_WIN;
  }
  return firmness !== "none" || (operand._flags & OVER) === PROCESSED ? 1 : 0;
}
