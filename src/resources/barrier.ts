import type { Environment } from "../kernel/environment.ts";
import type { Claim, ClaimOptions } from "./claim.ts";
import { Facility } from "./facility.ts";
import { Signal } from "./signal.ts";

const always = () => true;

/**
 * A place to wait until someone lets everyone go, such as a bus stop. It can be used many times.
 *
 * @example
 * ```ts
 * import { Barrier, Environment } from "@tickless/sim";
 *
 * const env = new Environment();
 * const stop = new Barrier(env);
 * env.process(function* () {
 *   yield stop.wait();
 *   console.log(`Boarded at ${env.now}`);
 * });
 * env.run(10);
 * stop.release();
 * env.run();
 * ```
 */
export class Barrier extends Facility {
  readonly #signal = new Signal<void>(this._site);

  /** Makes a barrier with nobody waiting. */
  constructor(env: Environment, options: { name?: string } = {}) {
    super(env, "barrier", options);
  }

  /** Waits for the next `release()`. */
  wait(options?: ClaimOptions): Claim<void> {
    return this.#signal.wait(always, options);
  }

  /** Frees all who wait now, and returns how many they were. */
  release(): number {
    return this.#signal.broadcast();
  }
}
