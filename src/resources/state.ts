import { checkFunction } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Claim, ClaimOptions } from "./claim.ts";
import { Facility } from "./facility.ts";
import { Signal } from "./signal.ts";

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
  readonly #signal = new Signal<T>(this._site);
  #value: T;

  /** Makes a state with its first value. */
  constructor(env: Environment, value: T, options: { name?: string } = {}) {
    super(env, "state", options);
    this.#value = value;
  }

  /** The current value. */
  get value(): T {
    return this.#value;
  }

  /** Sets the value, and frees all whose predicate it passes, however briefly it lasts. */
  set(value: T): void {
    this.#value = value;
    this.#signal.broadcast(value);
  }

  /** Waits until the value passes `predicate`, which may be at once, and gives that value. */
  until(predicate: (value: T) => boolean, options?: ClaimOptions): Claim<T> {
    checkFunction("wait for state", "predicate", predicate);
    return this.#signal.wait(predicate, options, { value: this.#value });
  }
}
