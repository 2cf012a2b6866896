import { show } from "../checks/text.ts";
import type { Urgent } from "./agenda.ts";
import { callOff, firmnessOf, holdsOffInterrupts } from "./call_off.ts";
import type { Engine } from "./engine.ts";
import { Event } from "./event.ts";
import * as FLAGS from "./flags.ts";
import { Interrupt } from "./interrupt.ts";
import * as life from "./life.ts";
import { notAGenerator, WAS_CANCELLED, whyNotAnEvent } from "./misuse.ts";
import * as waiters from "./waiters.ts";

const { addWaiter, outlasts, removeWaiter } = waiters;
const { receive } = life;
const { CANCELLED, FIRST_OWN_FLAG, KEEP, LAST_SERIAL, OVER, SCHEDULED, SERIAL_SHIFT } = FLAGS;
const { FAILED, SET_ASIDE } = FLAGS;

const STARTED = FIRST_OWN_FLAG;
/** Its generator comes from a `function*`, and is no iterator of another kind. */
const NATIVE = FIRST_OWN_FLAG << 1;
const HAS_HELD_INTERRUPTS = FIRST_OWN_FLAG << 2;

/** Each `function*` has a prototype of its own, so looking `next` up on a generator is slow. */
const nativeNext: Generator["next"] = (function* () {})().next;

/**
 * The return type of a process's generator function. It is needed only for `const x = yield event`
 * and for a process that calls itself; `yield*` needs no annotation.
 */
// deno-lint-ignore no-explicit-any
export type ProcessGenerator<T = void> = Generator<Event<unknown>, T, any>;

/**
 * A generator that the environment runs. It is also an event, whose value is what the generator
 * returns. Start one with `env.process()`.
 */
export class Process<T = unknown> extends Event<T> {
  // To keep it small: until it ends, `_value` is its generator, and `next` the event that it waits for.

  /** @ignore @internal */
  constructor(engine: Engine, generator: ProcessGenerator<T>, name: string | undefined) {
    const isNative = generator?.next === nativeNext;
    if (!isNative) checkGenerator(generator);
    let { home } = engine;
    const serial = ++engine.processes - home.processes;
    if (serial === LAST_SERIAL) engine.renewHome();
    if (name !== undefined) (home = home.copy()).name = name;
    const bits = (isNative ? NATIVE : 0) | serial << SERIAL_SHIFT;
    super(undefined as never);
    this._home = home;
    this._flags = bits;
    this._waiter = null;
    this.next = null;
    this._value = generator;
  }

  /** The name it was given, or its generator function's, or else `#n` for the nth process. */
  get name(): string {
    return this._home.name ?? `#${this._home.processes + (this._flags >> SERIAL_SHIFT)}`;
  }

  /** Whether the generator has yet to return or throw. */
  get isAlive(): boolean {
    return (this._flags & SCHEDULED) === 0;
  }

  /** The event that it is waiting for. */
  get target(): Event | undefined {
    return (this._flags & (STARTED | SCHEDULED)) === STARTED ? this.next ?? undefined : undefined;
  }

  /** Throws an {@linkcode Interrupt} into the process, in this instant. False if it has ended. */
  interrupt(cause?: unknown): boolean {
    const by = this._home.engine.instant.active ?? undefined;
    if (by === this) {
      throw new Error(
        `Cannot interrupt ${this._describe()}: a process cannot interrupt itself, ` +
          "so throw or return instead",
      );
    }
    return sendInterrupt(this, new Interrupt(cause, by, null));
  }

  /** Throws: stop a process with `interrupt()`. */
  override cancel(): boolean {
    return this._checkTrigger("cancel");
  }

  /** @ignore @internal */
  override _checkTrigger(verb: string): never {
    throw new Error(
      `Cannot ${verb} ${this._describe()}: a process ends when its generator does, ` +
        "so use interrupt()",
    );
  }

  /** @ignore @internal */
  override _describe(): string {
    return `process ${this._home.name === undefined ? this.name : show(this.name)}`;
  }

  /** @ignore @internal What the agenda calls for a process that has yet to start. */
  _start(): void {
    const { engine } = this._home;
    this._flags |= STARTED;
    engine.observer?.({ type: "start", time: engine.now, process: this });
    resume(this, false, undefined);
  }

  /** @ignore @internal */
  _notify(event: Event, failed: boolean, value: unknown): void {
    resume(this, failed === true && receive(event, this), value);
  }

  /** @ignore @internal */
  _cancelled(event: Event): void {
    callOff(event, null, Infinity, "left");
    this._home.engine.urgently(() => {
      if (this.target === event) resume(this, true, cancelledError(event));
    });
  }
}

function checkGenerator(generator: ProcessGenerator<unknown>): void {
  if (typeof generator?.throw === "function" && generator[Symbol.iterator]) return;
  throw notAGenerator(generator);
}

/** Runs the generator until it waits or ends. `input` is thrown into it if `failed`. */
function resume(process: Process, failed: boolean, input: unknown): void {
  const { engine } = process._home;
  const { instant } = engine;
  instant.active = process;
  process.next = null;
  while (true) {
    let result: IteratorResult<unknown>;
    try {
      result = failed === false && (process._flags & NATIVE) !== 0
        ? nativeNext.call(process._value, input)
        : advance(process._value as ProcessGenerator<unknown>, failed, input);
    } catch (error) {
      return crash(process, error);
    }
    const { done, value: event } = result as { done?: boolean; value: Event };
    if (done !== false && done) return end(process, false, event);

    // One run of tests with no branch that rejoins, so that V8 checks the event's class once.
    if (
      event !== undefined && event !== null && event._waiter === null &&
      (event._flags & (OVER | SET_ASIDE)) === 0 && event._home.engine === engine &&
      event !== process && (process._flags & HAS_HELD_INTERRUPTS) === 0 && engine.observer === null
    ) {
      event._waiter = process;
      process.next = event;
      instant.active = null;
      return;
    }
    const instead = insteadOfWaiting(process, event);
    if (instead === null) return waitFor(process, event);
    if (!process.isAlive) return;
    ({ failed, input } = instead);
  }
}

function advance(generator: ProcessGenerator<unknown>, failed: boolean, input: unknown) {
  return failed ? generator.throw(input) : generator.next(input);
}

function waitFor(process: Process, event: Event): void {
  process._home.engine.instant.active = null;
  process.next = event;
  addWaiter(event, process);
}

function crash(process: Process, error: unknown): void {
  const { failures, now } = process._home.engine;
  failures.note(error, process._describe(), now, process);
  end(process, true, error);
}

/** What a process is resumed with at once, if it is not to wait for what it yielded. */
function insteadOfWaiting(
  process: Process,
  event: Event,
): { failed: boolean; input: unknown } | null {
  const { engine } = process._home;
  if (event?._home?.engine !== engine || event === process) {
    return { failed: true, input: badYield(process, event) };
  }
  engine.observer?.({ type: "wait", time: engine.now, process, event });
  const interrupt = (process._flags & HAS_HELD_INTERRUPTS) !== 0 && takeHeld(process, event);
  if (interrupt) return { failed: true, input: interrupt };
  if ((event._flags & OVER) === 0) return null;
  if ((event._flags & CANCELLED) !== 0) return { failed: true, input: cancelledError(event) };
  if (engine.debugger?.isSpinning()) end(process, true, engine.debugger.spinError());
  // Its value is now in a process's hands, so no race may take it back.
  event._flags |= KEEP;
  return { failed: receive(event, process), input: event.value };
}

function end(process: Process, failed: boolean, outcome: unknown): void {
  const { engine } = process._home;
  engine.instant.active = null;
  engine.endedProcesses++;
  if ((process._flags & HAS_HELD_INTERRUPTS) !== 0) hold(process, []);
  process._value = outcome;
  process._flags |= failed === true ? SCHEDULED | FAILED : SCHEDULED;
  engine.addDue(process);
  engine.observer?.({ type: "end", time: engine.now, process });
}

/** @internal False if the process has ended. */
export function sendInterrupt(process: Process, interrupt: Interrupt): boolean {
  if (!process.isAlive) return false;
  process._home.engine.addUrgent(new Interruption(process, interrupt));
  return true;
}

/** An interrupt on its way. */
class Interruption implements Urgent {
  declare next: unknown;
  declare readonly process: Process;
  declare readonly interrupt: Interrupt;

  constructor(process: Process, interrupt: Interrupt) {
    this.next = null;
    this.process = process;
    this.interrupt = interrupt;
  }

  _start(): void {
    const { process, interrupt } = this;
    if (!process.isAlive || interrupt._source?.isStale()) return;
    const target = process.target!;
    if (holdsOffInterrupts(target)) {
      return hold(process, [...process._home.engine.heldInterrupts.get(process) ?? [], interrupt]);
    }
    leave(process, target, interrupt, Infinity);
    resume(process, true, interrupt);
  }
}

function hold(process: Process, interrupts: Interrupt[]): void {
  const { heldInterrupts } = process._home.engine;
  process._flags &= ~HAS_HELD_INTERRUPTS;
  if (interrupts.length === 0) return void heldInterrupts.delete(process);
  process._flags |= HAS_HELD_INTERRUPTS;
  heldInterrupts.set(process, interrupts);
}

/** The interrupt to throw instead of waiting for `event`, if there still is one. */
function takeHeld(process: Process, event: Event): Interrupt | undefined {
  const { heldInterrupts, steps } = process._home.engine;
  const held = heldInterrupts.get(process)!.filter((interrupt) => !interrupt._source?.isStale());
  // A grant that cannot be undone would be lost, so it too is delivered first.
  const firmness = event.state === "scheduled" && !outlasts(event, null) && firmnessOf(event);
  const interrupt = firmness === "final" || firmness === "entangled" ? undefined : held.shift();
  hold(process, held);
  if (interrupt !== undefined) leave(process, event, interrupt, steps);
  return interrupt;
}

/** Stops waiting for `event`, and takes back the grants in it from step `since` on. */
function leave(process: Process, event: Event, interrupt: Interrupt, since: number): void {
  const { engine } = process._home;
  engine.observer?.({ type: "interrupt", time: engine.now, process, interrupt });
  removeWaiter(event, process);
  callOff(event, null, since, "left");
  engine.settle();
}

function badYield(process: Process, value: unknown): TypeError {
  const why = value === process
    ? "a process cannot wait for its own end"
    : whyNotAnEvent(value, "use yield* to run it, or env.process() to start it");
  return new TypeError(`Cannot wait for what ${process._describe()} yielded: ${why}`);
}

function cancelledError(event: Event): Error {
  return new Error(`Cannot wait for ${event._describe()}: ${WAS_CANCELLED}`);
}
