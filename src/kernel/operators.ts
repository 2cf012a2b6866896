// The public faces of combinations. What an environment makes is a plain event underneath, which
// these classes recognize for `instanceof`.

import { checkFunction } from "../checks/arguments.ts";
import { ALL, ANY, Condition, processedAmong } from "./condition.ts";
import type { Environment } from "./environment.ts";
import { Event } from "./event.ts";

/** The events that an operator waits for: an array or other iterable, or a record by name. */
export type Operands = readonly Event[] | Iterable<Event> | Readonly<Record<string, Event>>;

/** The type of an event's value. */
export type ValueOf<E> = E extends Event<infer T> ? T : never;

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
  /** Waits until `condition` holds for the number of `events` processed and their total. */
  constructor(
    env: Environment,
    events: Operands,
    condition: (processed: number, total: number) => boolean,
  ) {
    super(env);
    checkFunction("create operator", "condition", condition);
    new Condition(this, events, { isMet: condition, result: processedAmong }).start();
  }

  /** @ignore @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const rule = value instanceof Event && (value._combination as Condition | null)?.rule;
    if (rule !== ALL && rule !== ANY) return super[Symbol.hasInstance](value);
    return this === Operator || this === (rule === ALL ? AllOf : AnyOf);
  }
}

/** The values of all the operands, in the shape that they were given in; for an iterable, an array. */
export type AllOfValue<O extends Operands> = O extends
  readonly Event[] | Readonly<Record<string, Event>> ? { -readonly [K in keyof O]: ValueOf<O[K]> }
  : O extends Iterable<infer E> ? ValueOf<E>[]
  : never;

/** Succeeds when every operand is processed. Make one with `env.allOf()`. */
export class AllOf<O extends Operands = Operands> extends Operator<AllOfValue<O>> {}

/** The values of the operands processed so far: a `Map` for an iterable, else a partial record. */
export type AnyOfValue<O extends Operands> = O extends Iterable<infer E extends Event>
  ? Map<E, ValueOf<E>>
  : { -readonly [K in keyof O]?: ValueOf<O[K]> };

/** Succeeds when one operand is processed, and lets the others go on. See `env.anyOf()`. */
export class AnyOf<O extends Operands = Operands> extends Operator<AnyOfValue<O>> {}

/** Which operand won, and its value. Testing `key` narrows the type of `value`. */
export type FirstOfValue<R> = { [K in keyof R]: { key: K; value: ValueOf<R[K]> } }[keyof R];

/**
 * A race in which exactly one operand takes effect: losing claims leave no trace, and losing
 * timeouts are cancelled. Make one with `env.firstOf()`.
 */
export class FirstOf<R extends Readonly<Record<string, Event>> = Record<string, Event>>
  extends Event<FirstOfValue<R>> {
  /** Calls off every operand. Throws once the race is decided, as its result would be lost. */
  override cancel(): boolean {
    return super.cancel();
  }

  /** @ignore @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === FirstOf && value instanceof Event && value._combination?.isRace === true;
  }
}
