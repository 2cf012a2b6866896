import { show } from "../checks/text.ts";
import type { Environment } from "./environment.ts";
import { Event } from "./event.ts";
import { FORGOTTEN, SHARED } from "./flags.ts";
import { Interrupt } from "./interrupt.ts";
import { CANCELLED, whyNotAnEvent } from "./misuse.ts";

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
  /** @ignore @internal */ declare _generator: ProcessGenerator<unknown> | null;
  /** @ignore @internal */ declare _target: Event | null;
  /** @ignore @internal */ declare readonly _name: string | undefined;
  /** @ignore @internal */ declare readonly _id: number;
  /** @ignore @internal Interrupts that wait for the next yield, because a grant was on its way. */
  declare _heldInterrupts: Interrupt[] | null;

  /** @ignore @internal */
  constructor(env: Environment, generator: ProcessGenerator<T>, name: string | undefined) {
    super(env);
    this._generator = generator;
    this._target = null;
    this._name = name;
    this._id = ++env._started;
    this._heldInterrupts = null;
  }

  /** The name it was given, or its generator function's, or else `#n` for the nth process. */
  get name(): string {
    return this._name ?? `#${this._id}`;
  }

  /** Whether the generator has yet to return or throw. */
  get isAlive(): boolean {
    return this._generator !== null;
  }

  /** The event that it is waiting for. */
  get target(): Event | undefined {
    return this._target ?? undefined;
  }

  /** Throws an {@linkcode Interrupt} into the process, in this instant. False if it has ended. */
  interrupt(cause?: unknown): boolean {
    const by = this._env.activeProcess;
    if (by === this) {
      throw new Error(
        `Cannot interrupt ${this._describe()}: a process cannot interrupt itself, ` +
          "so throw or return instead",
      );
    }
    return this._interrupt(new Interrupt(cause, by, null));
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
    return `process ${this._name === undefined ? this.name : show(this._name)}`;
  }

  /** @ignore @internal */
  _interrupt(interrupt: Interrupt): boolean {
    if (this._generator === null) return false;
    this._urgently(() => {
      if (this._generator === null || isStale(interrupt)) return;
      if (this._target!._holdsOffInterrupts()) (this._heldInterrupts ??= []).push(interrupt);
      else {
        this._leave(this._target!, interrupt, Infinity);
        this._resume(true, interrupt);
      }
    });
    return true;
  }

  /** @ignore @internal What the agenda calls for a process that has yet to start. */
  _start(): void {
    this._env._observer?.({ type: "start", time: this._env.now, process: this });
    this._resume(false, undefined);
  }

  /** @ignore @internal */
  _notify(event: Event, failed: boolean, value: unknown): void {
    if (failed) this._takeFailure(event);
    this._resume(failed, value);
  }

  /** @ignore @internal */
  _takeFailure(event: Event): void {
    event.defuse();
    this._env._failures.pass(event, this);
  }

  /** @ignore @internal */
  _cancelled(event: Event): void {
    event._callOff(null, Infinity, "left");
    this._urgently(() => {
      if (this._target === event) this._resume(true, cancelledError(event));
    });
  }

  /**
   * @ignore @internal Runs the generator until it waits or ends. `input` is thrown into it if
   * `failed`.
   */
  _resume(failed: boolean, input: unknown): void {
    const env = this._env;
    const generator = this._generator!;
    const instant = env._agenda.instant;
    instant.active = this;
    this._target = null;
    while (true) {
      let result: IteratorResult<Event, unknown>;
      try {
        result = failed ? generator.throw(input) : generator.next(input);
      } catch (error) {
        env._failures.note(error, this._describe(), env.now, this);
        return this._end(true, error);
      }
      if (result.done) return this._end(false, result.value);

      const event = result.value;
      if (event?._env !== env || event === this) {
        failed = true;
        input = this._badYield(event);
        continue;
      }
      if (env._observer !== null) {
        env._observer({ type: "wait", time: env.now, process: this, event });
      }
      if (this._heldInterrupts !== null && (input = this._takeHeldInterrupt(event))) {
        failed = true;
      } else if (event._state === "processed") {
        if (env._debugger?.isSpinning()) return this._end(true, env._debugger.spinError());
        // Its value is now in a process's hands, so no race may take it back.
        event._flags |= SHARED;
        if ((failed = event._receive())) this._takeFailure(event);
        input = event._value;
      } else if (event._state === "cancelled") {
        failed = true;
        input = cancelledError(event);
      } else {
        instant.active = null;
        this._target = event;
        return event._addWaiter(this);
      }
    }
  }

  /** @ignore @internal */
  _end(failed: boolean, outcome: unknown): void {
    const env = this._env;
    env._agenda.instant.active = this._generator = this._heldInterrupts = null;
    env._ended++;
    if (failed) this._triggerFailure(outcome);
    else this._trigger(outcome);
    env._observer?.({ type: "end", time: env.now, process: this });
  }

  /**
   * @ignore @internal Stops waiting for `event`, and takes back the grants in it from step `since`
   * on.
   */
  _leave(event: Event, interrupt: Interrupt, since: number): void {
    const env = this._env;
    env._observer?.({ type: "interrupt", time: env.now, process: this, interrupt });
    event._removeWaiter(this);
    event._callOff(null, since, "left");
    env._settle();
  }

  /**
   * @ignore @internal The interrupt to throw instead of waiting for `event`, if there still is one.
   */
  _takeHeldInterrupt(event: Event): Interrupt | undefined {
    const held = this._heldInterrupts!.filter((interrupt) => !isStale(interrupt));
    // A grant that cannot be undone would be lost, so it too is delivered first.
    const grant = event._state === "scheduled" && !event._outlasts(null) && event._grant();
    const mustDeliver = grant === "final" || grant === "entangled";
    const interrupt = mustDeliver ? undefined : held.shift();
    this._heldInterrupts = held.length > 0 ? held : null;
    if (interrupt !== undefined) {
      this._leave(event, interrupt, this._env._agenda.steps);
    }
    return interrupt;
  }

  /** @ignore @internal */
  _urgently(action: () => void): void {
    this._env._agenda.addUrgent({ next: null, _start: action });
  }

  /** @ignore @internal */
  _badYield(value: unknown): TypeError {
    const why = value === this
      ? "a process cannot wait for its own end"
      : whyNotAnEvent(value, "use yield* to run it, or env.process() to start it");
    return new TypeError(`Cannot wait for what ${this._describe()} yielded: ${why}`);
  }
}

function isStale(interrupt: Interrupt): boolean {
  return interrupt._evicted !== null && (interrupt._evicted._flags & FORGOTTEN) !== 0;
}

function cancelledError(event: Event): Error {
  return new Error(`Cannot wait for ${event._describe()}: ${CANCELLED}`);
}
