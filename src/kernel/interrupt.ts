import type { Event } from "./event.ts";
import type { Process } from "./process.ts";

/**
 * Thrown into a process by `process.interrupt(cause)`, or by an eviction. It is an `Error` with no
 * stack trace, because capturing one costs more than the rest of an interrupt.
 *
 * @example
 * ```ts
 * import { Environment, Interrupt } from "@tickless/sim";
 *
 * const env = new Environment();
 * const sleeper = env.process(function* () {
 *   try {
 *     yield env.timeout(8);
 *   } catch (error) {
 *     if (!(error instanceof Interrupt)) throw error;
 *     console.log(`Woken at ${env.now} by the ${error.cause}`);
 *   }
 * });
 * env.run(6);
 * sleeper.interrupt("alarm");
 * env.run();
 * ```
 */
export class Interrupt implements Error {
  /** Always `"Interrupt"`. */
  declare name: string;
  /** Says that the process was interrupted. */
  declare message: string;
  /** What was passed to `interrupt()`. After an eviction, a `Preemption`. */
  readonly cause: unknown;
  /** The process that interrupted, if one did. */
  readonly by: Process | undefined;
  readonly #evicted: Event | null;

  /** @ignore @internal */
  constructor(cause: unknown, by: Process | undefined, evicted: Event | null) {
    this.cause = cause;
    this.by = by;
    this.#evicted = evicted;
  }

  /** @ignore @internal The request that was evicted, if that is the cause. */
  get _evicted(): Event | null {
    return this.#evicted;
  }
}

Object.setPrototypeOf(Interrupt.prototype, Error.prototype);
Interrupt.prototype.name = "Interrupt";
Interrupt.prototype.message = "The process was interrupted";
