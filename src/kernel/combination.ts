import { invalid } from "../checks/arguments.ts";
import { TicklessError, TicklessTypeError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import type { Engine } from "./engine.ts";
import { Event } from "./event.ts";
import { CANCELLED, COMBINED, SUSPENDED } from "./flags.ts";
import { WAS_CANCELLED, whyNotAnEvent } from "./misuse.ts";
import { removeWaiter, type Waiter } from "./waiters.ts";

/**
 * Decides an event from other events, its operands: as a race, or by a condition. The event is a
 * plain one, since V8 slows down wherever it meets more than four classes of event.
 */
export abstract class Combination implements Waiter {
  declare readonly event: Event;
  /** As given, so one event may stand twice. */
  declare readonly operands: Event[];
  /** Their names, if they were given as a record. */
  declare readonly keys: string[] | null;
  /** The step that made it. Grants from then on are a race's to take back. */
  declare readonly firstStep: number;
  /** The operand that has won, in a race. */
  declare winner: Event | null;

  constructor(event: Event, operands: Event[], keys: string[] | null) {
    this.event = event;
    this.operands = operands;
    this.keys = keys;
    this.firstStep = event._context.engine.steps;
    this.winner = null;
    event._combination = this;
    event._flags |= COMBINED;
  }

  abstract get isRace(): boolean;
  abstract describe(): string;
  abstract _notify(operand: Event): void;
  abstract _cancelled(operand: Event): void;

  /** Whether it can still succeed if at most `count` operands are ever processed. */
  abstract canBeMetBy(count: number): boolean;

  /** Begins to wait for the operands again. */
  protected abstract restart(): void;

  /** The user is about to cancel the event. */
  beforeCancel(): void {}

  /** The event is about to fire, or else to be cancelled. */
  beforeEnd(_fires: boolean): void {}

  /** Lets go of the operands, so that it neither acts on them nor is kept in memory by them. */
  suspend(): void {
    this.detach();
    if (this.event.state === "idle") this.event._flags |= SUSPENDED;
  }

  /** Someone waits for it again. */
  resume(): void {
    this.event._flags &= ~SUSPENDED;
    if (this.event.state !== "idle") return;
    this.restart();
    this.event._context.engine.runRetries();
  }

  protected detach(): void {
    for (const operand of this.operands) removeWaiter(operand, this);
  }

  /** Why the events cannot be operands, if they cannot. */
  protected findFault(action: string): Error | undefined {
    const { operands, event: { _context: { engine } } } = this;
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      const ours = belongsTo(engine, operand);
      if (ours && (operand._flags & CANCELLED) === 0) continue;
      return badOperand(action, this.keys?.[index] ?? index, operand, ours);
    }
  }
}

function badOperand(action: string, key: string | number, operand: unknown, ours: boolean): Error {
  const why = ours ? WAS_CANCELLED : whyNotAnEvent(operand, "start it with env.process()");
  const message = `Cannot ${action} with operand ${show(key)}: ${why}`;
  return ours ? new TicklessError(message) : new TicklessTypeError(message);
}

export function belongsTo(engine: Engine, value: unknown): value is Event {
  return (value as Event | undefined)?._context?.engine === engine;
}

export function isRecord(operands: unknown): boolean {
  return typeof operands === "object" && operands !== null && !(Symbol.iterator in operands);
}

/** An event is iterable too, for `yield*`, but one on its own is a mistake. */
export function listOf(operands: unknown): Event[] {
  if (typeof operands === "object" && operands !== null && !(operands instanceof Event)) {
    return [...operands as Iterable<Event>];
  }
  throw invalid("create operator", "the argument", operands, "an array or a record of events");
}
