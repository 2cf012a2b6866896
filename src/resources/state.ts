import { checkFunction } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Claim, ClaimOptions } from "./claim.ts";
import { lenient } from "./claim_event.ts";
import { Facility, type FacilityState } from "./facility.ts";

/**
 * A value that processes can wait on.
 *
 * @example
 * ```ts
 * import { Environment, State } from "@tickless/sim";
 *
 * const env = new Environment();
 * const light = new State(env, "red");
 * const green = light.until((colour) => colour === "green");
 * light.set("green");
 * console.log(env.run(green)); // "green"
 * ```
 */
export class State<T> extends Facility {
  #value: T;
  readonly #waits = this.claimQueue({
    role: "wait",
    fits: (predicate: (value: T) => boolean) => Boolean(predicate(this.#value)),
    take: () => this.#value,
  });

  /** Makes a state with its first value. */
  constructor(env: Environment, value: T, options: { name?: string } = {}) {
    super(env, "state", options, []);
    this.#value = value;
  }

  /** The current value. */
  get value(): T {
    return this.#value;
  }

  /** Sets the value, and frees all whose predicate it passes, however briefly it lasts. */
  set(value: T): void {
    this.#value = value;
    this.stateChanged();
  }

  /** Waits until the value passes `predicate`, which may be at once, and gives that value. */
  until(predicate: (value: T) => boolean, options?: ClaimOptions): Claim<T> {
    checkFunction("wait for state", "predicate", predicate);
    return this.#waits.claim(predicate, lenient(this._monitor, "a wait", options));
  }

  /** It holds nothing, and all its time goes to its value. An object has no name there. */
  readState(): FacilityState {
    const name = Object(this.#value) === this.#value ? "" : String(this.#value);
    return { inUse: 0, capacity: 0, shares: { [name]: 1 } };
  }
}
