import { invalid } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import { callOff, callOffLosers, grantStatusOf, hasServed } from "./call_off.ts";
import { belongsTo, Combination, isRecord } from "./combination.ts";
import type { Event } from "./event.ts";
import { CANCELLED, COMBINED, NOT_IDLE, OVER, PROCESSED, REVOCABLE, SUSPENDED } from "./flags.ts";
import { receive, trigger, triggerFailure } from "./lifecycle.ts";
import { addWaiter, hasWaiter, outlasts } from "./waiters.ts";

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
    this.event._context.engine.runRetries();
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
    this.event._context.engine.runRetries();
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
    const { engine } = this.event._context;
    for (const operand of this.operands.toReversed()) {
      if (belongsTo(engine, operand)) callOff(operand, null, this.firstStep, "left");
    }
    engine.runRetries();
    throw fault;
  }

  /** Picks among the operands that are ready, or else waits. Returns what is wrong. */
  private begin(): Error | undefined {
    const { operands, event } = this;
    let best: Event | null = null;
    let bestReadiness = 0;
    let ready = 0;
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      const readiness = readinessOf(operand);
      if (readiness === 0) continue;
      ready++;
      if (readiness === MUST_WIN && bestReadiness === MUST_WIN && operand !== best) {
        return this.conflict(best!, operand);
      }
      if (readiness <= bestReadiness) continue;
      best = operand;
      bestReadiness = readiness;
    }
    if (ready > 1) return this.decideAmongSeveral(best!, bestReadiness === MUST_WIN);
    if (ready === 1) return void this.decide(best!);

    // Waking an operand that was suspended can cancel it, which must not end the race halfway.
    this.running = 1;
    for (let index = 0; index < operands.length && (event._flags & NOT_IDLE) === 0; index++) {
      const operand = operands[index];
      if (operand._waiter === null && (operand._flags & (CANCELLED | SUSPENDED)) === 0) {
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

  /** A loser whose grant turns out to be built on wins instead, if it may. */
  private decideAmongSeveral(winner: Event, mustWin: boolean): Error | undefined {
    let builtOn = this.undoAllBut(winner);
    if (builtOn !== undefined && !mustWin) {
      builtOn = this.undoAllBut(winner = builtOn);
    }
    if (builtOn !== undefined) return this.conflict(winner, builtOn);
    this.decide(winner);
  }

  /** Undoing one grant can free another. Returns a loser that stays granted. */
  private undoAllBut(winner: Event): Event | undefined {
    for (let before = Infinity;;) {
      const granted = this.operands.filter((operand) =>
        operand !== winner && grantStatusOf(operand) !== "none" && !outlasts(operand, null)
      );
      if (granted.length === 0) return undefined;
      if (granted.length === before) {
        return granted.find((each) => grantStatusOf(each) === "built on");
      }
      before = granted.length;
      for (const loser of granted.reverse()) callOff(loser, null, this.firstStep, "lost");
    }
  }

  private conflict(a: Event, b: Event): Error {
    const [first, second] = [a, b].map((each) => show(this.keys![this.operands.indexOf(each)]));
    return new TicklessError(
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
    event._context.engine.debugger?.suspect(event);
    // Staying on as the winner's waiter keeps any other race from undoing it.
    if ((winner._flags & PROCESSED) === 0) addWaiter(winner, this);
    callOffLosers(this, hasServed(winner) ? "served" : "lost");
    const waiter = event._waiter;
    if (waiter?._granted !== undefined && grantStatusOf(winner) !== "none") waiter._granted(event);
  }
}

const MUST_WIN = 3;

/** When a race begins, the operand with the highest readiness wins. 0 if it is not ready. */
function readinessOf(operand: Event): number {
  if ((operand._flags & (REVOCABLE | COMBINED | PROCESSED)) === 0) return 0;
  const status = grantStatusOf(operand);
  if (status === "final" || status === "evicting") {
    return outlasts(operand, null) ? MUST_WIN - 1 : MUST_WIN;
  }
  return status !== "none" || (operand._flags & OVER) === PROCESSED ? 1 : 0;
}
