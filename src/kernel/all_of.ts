import type { Environment } from "./environment.ts";
import type { Event } from "./event.ts";
import type { Operands, ValueOf } from "./operands.ts";
import { Operator } from "./operator.ts";

/** The values of all the operands, in the shape that they were given in; for an iterable, an array. */
export type AllOfValue<O extends Operands> = O extends
  readonly Event[] | Readonly<Record<string, Event>> ? { -readonly [K in keyof O]: ValueOf<O[K]> }
  : O extends Iterable<infer E> ? ValueOf<E>[]
  : never;

const all = (processed: number, total: number) => processed === total;

/** Succeeds when every operand is processed. Make one with `env.allOf()`. */
export class AllOf<O extends Operands = Operands> extends Operator<AllOfValue<O>> {
  /** @ignore @internal */
  constructor(env: Environment, operands: O) {
    super(env, operands, all);
  }

  /** @ignore @internal */
  override _result(): unknown {
    const values = this._operands.map((operand) => operand._value);
    return this._keys ? Object.fromEntries(this._keys.map((key, i) => [key, values[i]])) : values;
  }
}
