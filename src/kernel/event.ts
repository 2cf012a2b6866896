import { checkFunction, checkPriority } from "../checks/arguments.ts";
import { noteOptions } from "../checks/options.ts";
import { INSPECT } from "../checks/text.ts";
import type { Environment } from "./environment.ts";
import { EventIterator } from "./event_iterator.ts";
import { AWAITED, DEFUSED, FAILED, KEEP, SHARED } from "./flags.ts";
import { Callback, Crowd, type Waiter } from "./waiter.ts";

/** An event is idle, scheduled and processed, in that order, unless it is cancelled. */
export type EventState = "idle" | "scheduled" | "processed" | "cancelled";

/** @internal How firm a grant is. An evictor's can be given back, but not without a trace. An entangled one was made in this step, but another grant has built on it. */
export type Grant = "none" | "undoable" | "evictor" | "entangled" | "final";

/**
 * @internal Why an event is called off: its waiter `left`, or it `lost` a race. It is `spare` if it
 * lost to a claim, so that its process was served all the same.
 */
export type CallOff = "left" | "lost" | "spare";

/**
 * Something that happens at most once, and that a process can wait for. `yield event` waits;
 * `yield* event` also gives the value its exact type. Make one with `env.event()`.
 *
 * @example
 * ```ts
 * import { Environment } from "@tickless/sim";
 *
 * const env = new Environment();
 * const bell = env.event<string>();
 * env.process(function* () {
 *   const lesson = yield* bell;
 *   console.log(`${lesson} begins at ${env.now}`);
 * });
 * bell.succeed("Maths");
 * env.run();
 * ```
 */
export class Event<T = unknown> {
  /** @ignore @internal */ declare readonly _env: Environment;
  /** @ignore @internal */ declare _state: EventState;
  /** @ignore @internal */ declare _flags: number;
  /** @ignore @internal */ declare _value: unknown;
  /** @ignore @internal */ declare _waiter: Waiter | null;
  /** @ignore @internal The link in the lane of events that are due now, or else in a scheduler. */
  declare next: Event | null;

  /** Makes an idle event, as `env.event()` does. */
  constructor(env: Environment) {
    this._env = env;
    this._state = "idle";
    this._flags = 0;
    this._value = undefined;
    this._waiter = null;
    this.next = null;
  }

  /** Where the event is in its life. */
  get state(): EventState {
    return this._state;
  }

  /** Whether it succeeded. `undefined` while it is idle, and once it is cancelled. */
  get ok(): boolean | undefined {
    if (this._state === "idle" || this._state === "cancelled") return undefined;
    return (this._flags & FAILED) === 0;
  }

  /** What it succeeded with, or the error that it failed with. `undefined` until then. */
  get value(): T | undefined {
    return this._value as T | undefined;
  }

  /** Schedules the event for now. Its waiters will get `value`. */
  succeed(value?: T, options?: { priority?: number }): this {
    this._checkTrigger("succeed");
    this._triggerWith("succeed", value, options);
    return this;
  }

  /** Schedules the event for now. `error` is thrown into its waiters, or else from `run()`. */
  fail(error: unknown, options?: { priority?: number }): this {
    this._checkTrigger("fail");
    this._triggerWith("fail", error, options);
    this._flags |= FAILED;
    return this;
  }

  /** Makes sure that the event never fires. False if it was processed or cancelled before. */
  cancel(): boolean {
    if (this._isOver()) return false;
    this._cancel();
    this._env._settle();
    return true;
  }

  /** Takes over the event's failure, so that `run()` does not throw it. */
  defuse(): void {
    this._flags |= DEFUSED;
  }

  /** Has `callback` called when the event is processed, after the waiters added before it. */
  addCallback(callback: (event: this) => void): void {
    checkFunction("add callback", "callback", callback);
    if (this._state === "processed") {
      throw new Error("Cannot add callback: the event is already processed, so read its value");
    }
    if (this._state !== "cancelled") {
      this._flags |= AWAITED;
      this._addWaiter(new Callback(callback as (event: Event) => void));
    }
  }

  /** Undoes one `addCallback`. False if there was none to undo. */
  removeCallback(callback: (event: this) => void): boolean {
    for (const waiter of this._waiters()) {
      if (waiter instanceof Callback && waiter.fn === callback) {
        this._removeWaiter(waiter);
        return true;
      }
    }
    return false;
  }

  /** Lets a process write `yield* event`. */
  [Symbol.iterator](): Iterator<Event, T, unknown> {
    return new EventIterator(this) as Iterator<Event, T, unknown>;
  }

  /** @ignore @internal Printing an event would otherwise print the whole model. */
  [INSPECT](): string {
    return `[${this._describe()}, ${this._state}]`;
  }

  /** @ignore @internal What the event is, for messages. */
  _describe(): string {
    return "an event";
  }

  /** @ignore @internal Throws unless the user may trigger the event now. */
  _checkTrigger(verb: string): void {
    if (this._state === "idle") return;
    throw new Error(
      `Cannot ${verb} ${this._describe()}: it is already ${this._state}. ` +
        "An event is triggered once, so make a new one with env.event()",
    );
  }

  /** @ignore @internal */
  _isOver(): boolean {
    return this._state === "processed" || this._state === "cancelled";
  }

  /** @ignore @internal */
  _trigger(value: unknown): void {
    this._value = value;
    this._state = "scheduled";
    this._env._agenda.addDue(this);
  }

  /** @ignore @internal */
  _triggerWith(verb: string, value: unknown, options: { priority?: number } | undefined): void {
    if (options === undefined) return this._trigger(value);
    noteOptions(this._env._warner, verb, options, ["priority"]);
    const priority = checkPriority(`${verb} event`, options?.priority);
    if (priority === 0) return this._trigger(value);
    this._value = value;
    this._state = "scheduled";
    this._env._timeoutAt(this._env.now, priority)._addWaiter(
      new Callback(() => this._state === "scheduled" && this._process()),
    );
  }

  /** @ignore @internal */
  _triggerFailure(error: unknown): void {
    this._flags |= FAILED;
    this._trigger(error);
  }

  /** @ignore @internal Fails as `operand` did. */
  _failAs(operand: Event): void {
    this._env._failures.pass(operand, this);
    this._triggerFailure(operand._value);
  }

  /** @ignore @internal Marks the outcome as received, and returns whether it is a failure. */
  _receive(): boolean {
    this._flags |= DEFUSED | AWAITED;
    return (this._flags & FAILED) !== 0;
  }

  /** @ignore @internal Adding one twice is the same as once. */
  _addWaiter(waiter: Waiter): void {
    const present = this._waiter;
    if (present === null) this._waiter = waiter;
    else if (present instanceof Crowd) present.members.add(waiter);
    else if (present !== waiter) this._waiter = new Crowd(present, waiter);
  }

  /** @ignore @internal */
  _removeWaiter(waiter: Waiter): void {
    const present = this._waiter;
    this._flags |= AWAITED;
    if (present === waiter) this._waiter = null;
    else if (present instanceof Crowd && present.members.delete(waiter)) {
      if (present.members.size === 1) [this._waiter] = present.members;
    }
  }

  /** @ignore @internal */
  _hasWaiter(waiter: Waiter): boolean {
    const present = this._waiter;
    return present === waiter || (present instanceof Crowd && present.members.has(waiter));
  }

  /** @ignore @internal */
  _waiters(): Iterable<Waiter> {
    const present = this._waiter;
    return present instanceof Crowd ? present.members : present === null ? [] : [present];
  }

  /**
   * @ignore @internal Whether the event must outlast `waiter`: it is kept, or has another waiter.
   */
  _outlasts(waiter: Waiter | null): boolean {
    const present = this._waiter;
    return (this._flags & (KEEP | SHARED)) !== 0 || (present !== null && present !== waiter);
  }

  /** @ignore @internal Tells the waiters that the event has happened. */
  _process(): void {
    const waiter = this._waiter;
    const failed = (this._flags & FAILED) !== 0;
    this._state = "processed";
    if (waiter !== null) {
      this._waiter = null;
      waiter._notify(this, failed, this._value);
    }
    if (failed && (this._flags & DEFUSED) === 0) this._env._raise(this._value, this);
  }

  /** @ignore @internal The caller must settle the environment afterwards. */
  _cancel(): void {
    const waiter = this._waiter;
    this._state = "cancelled";
    this._value = undefined;
    this._waiter = null;
    waiter?._cancelled(this);
  }

  /**
   * @ignore @internal `waiter` waits no more, so whatever is in the event for it alone is taken
   * back: claims that wait, and grants made in step `since` or later. If the event has lost a
   * race, timeouts and operators are cancelled too. The caller must settle the environment
   * afterwards.
   */
  _callOff(_waiter: Waiter | null, _since: number, _why: CallOff): void {}

  /** @ignore @internal Whether it is an operator that does nothing until someone waits again. */
  _isSetAside(): boolean {
    return false;
  }

  /** @ignore @internal Whether it has given its waiter units, items or room. */
  _hasServed(): boolean {
    return false;
  }

  /**
   * @ignore @internal Whether it is a granted claim, or a race that one has won, and how firmly.
   */
  _grant(): Grant {
    return "none";
  }

  /**
   * @ignore @internal Whether an interrupt must wait until the event's value has been delivered.
   */
  _holdsOffInterrupts(): boolean {
    return false;
  }
}
