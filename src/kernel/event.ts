import { checkFunction, checkPriority } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { noteOptions } from "../checks/options.ts";
import { INSPECT } from "../checks/text.ts";
import type { Combination } from "./combination.ts";
import type { Environment } from "./environment.ts";
import { EventIterator } from "./event_iterator.ts";
import { AWAITED, CANCELLED, COMBINED, DEFUSED } from "./flags.ts";
import { FAILED, OVER, PROCESSED, SCHEDULED } from "./flags.ts";
import type { Context } from "./context.ts";
import { fire, markCancelled, trigger, triggerWithPriority } from "./lifecycle.ts";
import { addWaiter, Callback, removeWaiter, type Waiter, waitersOf } from "./waiters.ts";

/** An event is idle, scheduled and processed, in that order, unless it is cancelled. */
export type EventState = "idle" | "scheduled" | "processed" | "cancelled";

const TRIGGER_OPTIONS = ["priority"];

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
  /** @ignore @internal */ declare _context: Context;
  /** @ignore @internal */ declare _flags: number;
  /** @ignore @internal */ declare _waiter: Waiter | null;
  /** @ignore @internal The next event in the list that holds it. */
  declare next: Event | null;
  /** @ignore @internal */ declare _value: unknown;
  /** @ignore @internal */ declare _combination: Combination | null;

  /** Makes an idle event, as `env.event()` does. */
  constructor(env: Environment) {
    // Our subclasses pass nothing. They set the first four fields themselves, in this order so that
    // V8 finds them in one place, and leave out those that they do not need.
    if (env !== undefined) makeIdle(this, env);
  }

  /** Where the event is in its life. */
  get state(): EventState {
    const flags = this._flags;
    if ((flags & OVER) !== 0) return (flags & CANCELLED) !== 0 ? "cancelled" : "processed";
    return (flags & SCHEDULED) !== 0 ? "scheduled" : "idle";
  }

  /** Whether it succeeded. `undefined` while it is idle, and once it is cancelled. */
  get ok(): boolean | undefined {
    const flags = this._flags;
    return (flags & (SCHEDULED | CANCELLED)) === SCHEDULED ? (flags & FAILED) === 0 : undefined;
  }

  /** What it succeeded with, or the error that it failed with. `undefined` until then. */
  get value(): T | undefined {
    return (this._flags & (SCHEDULED | CANCELLED)) === SCHEDULED ? this._value as T : undefined;
  }

  /** Schedules the event for now. Its waiters will get `value`. */
  succeed(value?: T, options?: { priority?: number }): this {
    triggerByHand(this, "succeed", value, options);
    return this;
  }

  /** Schedules the event for now. `error` is thrown into its waiters, or else from `run()`. */
  fail(error: unknown, options?: { priority?: number }): this {
    triggerByHand(this, "fail", error, options);
    this._flags |= FAILED;
    return this;
  }

  /** Makes sure that the event never fires. False if it was processed or cancelled before. */
  cancel(): boolean {
    if ((this._flags & OVER) !== 0) return false;
    if ((this._flags & COMBINED) !== 0) this._combination!.beforeCancel();
    const cancels = (this._flags & OVER) === 0;
    if (cancels) this._cancel();
    this._context.engine.runRetries();
    return cancels;
  }

  /** Takes over the event's failure, so that `run()` does not throw it. */
  defuse(): void {
    this._flags |= DEFUSED;
  }

  /** Has `callback` called when the event is processed, after the waiters added before it. */
  addCallback(callback: (event: this) => void): void {
    checkFunction("add callback", "callback", callback);
    if ((this._flags & CANCELLED) !== 0) return;
    if ((this._flags & PROCESSED) !== 0) {
      throw new TicklessError(
        "Cannot add callback: the event is already processed, so read its value",
      );
    }
    this._flags |= AWAITED;
    addWaiter(this, new Callback(callback as (event: Event) => void));
  }

  /** Undoes one `addCallback`. False if there was none to undo. */
  removeCallback(callback: (event: this) => void): boolean {
    for (const waiter of waitersOf(this)) {
      if (waiter instanceof Callback && waiter.fn === callback) {
        removeWaiter(this, waiter);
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
    return `[${this._describe()}, ${this.state}]`;
  }

  /** @ignore @internal What the event is, for messages. */
  _describe(): string {
    return this._combination?.describe() ?? "an event";
  }

  /** @ignore @internal Throws unless the user may trigger the event now. */
  _checkTrigger(verb: string): void {
    if ((this._flags & (COMBINED | SCHEDULED | CANCELLED)) === 0) return;
    const why = (this._flags & COMBINED) !== 0
      ? `its operands decide it${this._combination!.isRace ? "" : ", so trigger one of them"}`
      : `it is already ${this.state}. An event is triggered once, so make a new one with env.event()`;
    throw new TicklessError(`Cannot ${verb} ${this._describe()}: ${why}`);
  }

  /** @ignore @internal Its turn has come. */
  _process(): void {
    if ((this._flags & COMBINED) !== 0) this._combination!.beforeEnd(true);
    fire(this);
  }

  /** @ignore @internal The caller must call `engine.runRetries()` afterwards. */
  _cancel(): void {
    this._combination?.beforeEnd(false);
    this._value = undefined;
    markCancelled(this);
  }
}

/** Apart from the constructor, which V8 inlines into those of subclasses only if it is tiny. */
function makeIdle(event: Event, env: Environment): void {
  event._context = env._engine.context;
  event._flags = 0;
  event._waiter = null;
  event.next = null;
  event._value = undefined;
  event._combination = null;
}

function triggerByHand(
  event: Event,
  verb: string,
  value: unknown,
  options?: { priority?: number },
) {
  event._checkTrigger(verb);
  if (options === undefined) return trigger(event, value);
  const { engine } = event._context;
  noteOptions(engine.warner, verb, options, TRIGGER_OPTIONS);
  const priority = checkPriority(`${verb} event`, options?.priority);
  if (priority === 0) trigger(event, value);
  else triggerWithPriority(event, value, priority);
}
