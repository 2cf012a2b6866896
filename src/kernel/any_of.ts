import type { Environment } from "./environment.ts";
import type { Event } from "./event.ts";
import type { Operands, ValueOf } from "./operands.ts";
import { Operator } from "./operator.ts";

/** The values of the operands processed so far: a `Map` for an iterable, else a partial record. */
export type AnyOfValue<O extends Operands> = O extends Iterable<infer E extends Event>
  ? Map<E, ValueOf<E>>
  : { -readonly [K in keyof O]?: ValueOf<O[K]> };

const any = (processed: number, total: number) => processed > 0 || total === 0;

/** Succeeds when one operand is processed, and lets the others go on. See `env.anyOf()`. */
export class AnyOf<O extends Operands = Operands> extends Operator<AnyOfValue<O>> {
  /** @ignore @internal */
  constructor(env: Environment, operands: O) {
    super(env, operands, any);
  }

  /** @ignore @internal */
  override _result(): unknown {
    if (this._keys === null) return super._result();
    return Object.fromEntries(this._keys.flatMap((key, index) => {
      const operand = this._operands[index];
      return operand._state === "processed" ? [[key, operand._value]] : [];
    }));
  }
}
