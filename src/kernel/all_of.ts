import type { Environment } from "./environment.ts";
import type { Operands, ValueOf } from "./operands.ts";
import { Operator } from "./operator.ts";

/** The values of all the operands, in the shape that they were given in. */
export type AllOfValue<O extends Operands> = { -readonly [K in keyof O]: ValueOf<O[K]> };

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
