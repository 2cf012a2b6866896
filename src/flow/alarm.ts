import type { Environment, Timeout } from "../../mod.ts";

/** Calls a function at a time that may be moved. */
export class Alarm {
  readonly #env: Environment;
  readonly #ring: () => void;
  #time = Infinity;
  #timeout: Timeout | undefined;

  constructor(env: Environment, action: () => void) {
    this.#env = env;
    this.#ring = () => {
      this.#time = Infinity;
      this.#timeout = undefined;
      action();
    };
  }

  /** `Infinity` turns it off. */
  set(time: number): void {
    if (time === this.#time) return;
    const env = this.#env;
    const old = this.#timeout;
    this.#time = time;
    this.#timeout = time === Infinity ? undefined : env.timeout(Math.max(time - env.now, 0));
    this.#timeout?.addCallback(this.#ring);
    old?.cancel();
  }
}
