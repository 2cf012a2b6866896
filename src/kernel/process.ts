import { TicklessError, TicklessTypeError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import type { Urgent } from "./agenda.ts";
import { callOff, grantStatusOf, holdsOffInterrupts } from "./call_off.ts";
import type { Engine } from "./engine.ts";
import { Event } from "./event.ts";
import { CANCELLED, FAILED, HAS_HELD_INTERRUPTS, KEEP, LAST_SERIAL } from "./flags.ts";
import { NATIVE, OVER, SCHEDULED, SERIAL_SHIFT, SUSPENDED } from "./flags.ts";
import { Interrupt } from "./interrupt.ts";
import { receive } from "./lifecycle.ts";
import { notAGenerator, WAS_CANCELLED, whyNotAnEvent } from "./misuse.ts";
import { addWaiter, outlasts, removeWaiter } from "./waiters.ts";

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
  /** @ignore @internal Null once it has ended. */
  declare _generator: ProcessGenerator<unknown> | null;
  /** @ignore @internal */ declare _target: Event | null;

  /** @ignore @internal */
  constructor(engine: Engine, generator: ProcessGenerator<T>, name: string | undefined) {
    const isNative = generator?.next === nativeNext;
    if (!isNative) checkGenerator(generator);
    let { context } = engine;
    const serial = ++engine.processes - context.processes;
    if (serial === LAST_SERIAL) engine.renewContext();
    if (name !== undefined) (context = context.copy()).name = name;
    const bits = (isNative ? NATIVE : 0) | serial << SERIAL_SHIFT;
    super(undefined as never);
    this._context = context;
    this._flags = bits;
    this._waiter = null;
    this.next = null;
    this._value = undefined;
    this._generator = generator;
    this._target = null;
  }

  /** The name it was given, or its generator function's, or else `#n` for the nth process. */
  get name(): string {
    return this._context.name ?? `#${this._context.processes + (this._flags >> SERIAL_SHIFT)}`;
  }

  /** Whether the generator has yet to return or throw. */
  get isAlive(): boolean {
    return (this._flags & SCHEDULED) === 0;
  }

  /** The event that it is waiting for. */
  get target(): Event | undefined {
    return this._target ?? undefined;
  }

  /** Throws an {@linkcode Interrupt} into the process, in this instant. False if it has ended. */
  interrupt(cause?: unknown): boolean {
    const by = this._context.engine.current.active ?? undefined;
    if (by === this) {
      throw new TicklessError(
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
    throw new TicklessError(
      `Cannot ${verb} ${this._describe()}: a process ends when its generator does, ` +
        "so use interrupt()",
    );
  }

  /** @ignore @internal */
  override _describe(): string {
    return `process ${this._context.name === undefined ? this.name : show(this.name)}`;
  }

  /** @ignore @internal What the agenda calls for a process that has yet to start. */
  _start(): void {
    const { engine } = this._context;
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
    this._context.engine.urgently(() => {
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
  const { engine } = process._context;
  const { current } = engine;
  current.active = process;
  process._target = null;
  while (true) {
    let result: IteratorResult<unknown>;
    try {
      result = failed === false && (process._flags & NATIVE) !== 0
        ? nativeNext.call(process._generator, input)
        : advance(process._generator!, failed, input);
    } catch (error) {
      return crash(process, error);
    }
    const { done, value: event } = result as { done?: boolean; value: Event };
    if (done !== false && done) return end(process, false, event);

    // One run of tests with no branch that rejoins, so that V8 checks the event's class once.
    if (
      event !== undefined && event !== null && event._waiter === null &&
      (event._flags & (OVER | SUSPENDED)) === 0 && event._context.engine === engine &&
      event !== process && (process._flags & HAS_HELD_INTERRUPTS) === 0 && engine.observer === null
    ) {
      event._waiter = process;
      process._target = event;
      current.active = null;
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
  process._context.engine.current.active = null;
  process._target = event;
  addWaiter(event, process);
}

function crash(process: Process, error: unknown): void {
  const { failures, now } = process._context.engine;
  failures.note(error, process._describe(), now, process);
  end(process, true, error);
}

/** What a process is resumed with at once, if it is not to wait for what it yielded. */
function insteadOfWaiting(
  process: Process,
  event: Event,
): { failed: boolean; input: unknown } | null {
  const { engine } = process._context;
  if (event?._context?.engine !== engine || event === process) {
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
  const { engine } = process._context;
  engine.current.active = null;
  engine.endedProcesses++;
  if ((process._flags & HAS_HELD_INTERRUPTS) !== 0) hold(process, []);
  process._generator = null;
  process._value = outcome;
  process._flags |= failed === true ? SCHEDULED | FAILED : SCHEDULED;
  engine.addDue(process);
  engine.observer?.({ type: "end", time: engine.now, process });
}

/** @internal False if the process has ended. */
export function sendInterrupt(process: Process, interrupt: Interrupt): boolean {
  if (!process.isAlive) return false;
  process._context.engine.addUrgent(new Interruption(process, interrupt));
  return true;
}

/** An interrupt that has been sent, and not yet thrown. */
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
      return hold(process, [
        ...process._context.engine.heldInterrupts.get(process) ?? [],
        interrupt,
      ]);
    }
    leave(process, target, interrupt, Infinity);
    resume(process, true, interrupt);
  }
}

function hold(process: Process, interrupts: Interrupt[]): void {
  const { heldInterrupts } = process._context.engine;
  process._flags &= ~HAS_HELD_INTERRUPTS;
  if (interrupts.length === 0) return void heldInterrupts.delete(process);
  process._flags |= HAS_HELD_INTERRUPTS;
  heldInterrupts.set(process, interrupts);
}

/** The interrupt to throw instead of waiting for `event`, if there still is one. */
function takeHeld(process: Process, event: Event): Interrupt | undefined {
  const { heldInterrupts, steps } = process._context.engine;
  const held = heldInterrupts.get(process)!.filter((interrupt) => !interrupt._source?.isStale());
  // A grant that cannot be undone would be lost, so it too is delivered first.
  const status = event.state === "scheduled" && !outlasts(event, null) && grantStatusOf(event);
  const interrupt = status === "final" || status === "built on" ? undefined : held.shift();
  hold(process, held);
  if (interrupt !== undefined) leave(process, event, interrupt, steps);
  return interrupt;
}

/** Stops waiting for `event`, and takes back the grants in it from step `firstStep` on. */
function leave(process: Process, event: Event, interrupt: Interrupt, firstStep: number): void {
  const { engine } = process._context;
  engine.observer?.({ type: "interrupt", time: engine.now, process, interrupt });
  removeWaiter(event, process);
  callOff(event, null, firstStep, "left");
  engine.runRetries();
}

function badYield(process: Process, value: unknown): TypeError {
  const why = value === process
    ? "a process cannot wait for its own end"
    : whyNotAnEvent(value, "use yield* to run it, or env.process() to start it");
  return new TicklessTypeError(`Cannot wait for what ${process._describe()} yielded: ${why}`);
}

/** @internal */
export function cancelledError(event: Event): Error {
  return new TicklessError(`Cannot wait for ${event._describe()}: ${WAS_CANCELLED}`);
}
