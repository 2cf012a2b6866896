import type { Environment } from "../kernel/environment.ts";
import type { Claim, ClaimOptions } from "./claim.ts";
import { lenient } from "./claim_event.ts";
import { Facility, type FacilityState } from "./facility.ts";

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
  #isOpen = false;
  #freed = 0;
  readonly #waits = this.claimQueue({
    role: "wait",
    fits: () => this.#isOpen,
    take: () => void this.#freed++,
  });

  /** Makes a barrier with nobody waiting. */
  constructor(env: Environment, options: { name?: string } = {}) {
    super(env, "barrier", options, []);
  }

  /** Waits for the next `release()`. */
  wait(options?: ClaimOptions): Claim<void> {
    return this.#waits.claim(undefined, lenient(this._monitor, "a wait", options));
  }

  /** Frees all who wait now, and returns how many they were. */
  release(): number {
    [this.#isOpen, this.#freed] = [true, 0];
    this.stateChanged();
    this.#isOpen = false;
    return this.#freed;
  }

  /** A barrier holds nothing. */
  readState(): FacilityState {
    return { inUse: 0, capacity: 0 };
  }
}
