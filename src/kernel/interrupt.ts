import type { Process } from "./process.ts";

/** @internal What sent an interrupt, where that was not a call of `interrupt()`. */
export interface InterruptSource {
  /** Whether the interrupt no longer concerns its process. */
  isStale(): boolean;
  /** The message for when nothing catches it. */
  uncaught(where: string): string;
}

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
  readonly #source: InterruptSource | null;

  /** @ignore @internal */
  constructor(cause: unknown, by: Process | undefined, source: InterruptSource | null) {
    this.cause = cause;
    this.by = by;
    this.#source = source;
  }

  /** @ignore @internal */
  get _source(): InterruptSource | null {
    return this.#source;
  }
}

Object.setPrototypeOf(Interrupt.prototype, Error.prototype);
Interrupt.prototype.name = "Interrupt";
Interrupt.prototype.message = "The process was interrupted";
