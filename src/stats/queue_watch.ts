import type { Environment } from "../kernel/environment.ts";
import { RESUMED, SPARE } from "../kernel/flags.ts";
import type { Claim } from "../resources/claim.ts";
import type { Happening } from "../resources/facility.ts";
import { Tally } from "./tally.ts";
import { TimeAverage } from "./time_average.ts";

/** The figures of one queue of claims, since the watch began or was reset. */
export class QueueWatch {
  /** How long the claims that were served had waited, waits of 0 too. */
  readonly wait: Tally = new Tally();
  readonly #env: Environment;
  readonly #length: TimeAverage;
  #gaveUp = 0;

  /** @ignore @internal */
  constructor(env: Environment, waiting: number) {
    this.#env = env;
    this.wait._warner = env._warner;
    this.#length = new TimeAverage(waiting, env.now);
  }

  /** The time average of the number waiting. */
  get queueLength(): number | null {
    return this.#length.mean(this.#env.now);
  }

  /** How many claims were served. A job that `use()` resumes counts once. */
  get served(): number {
    return this.wait.count;
  }

  /** How many claims were withdrawn while they waited, unless another claim won their race. */
  get gaveUp(): number {
    return this.#gaveUp;
  }

  /** How many claims wait now. Their waits are not in `wait`. */
  get stillWaiting(): number {
    return this.#length.value;
  }

  /** Forgets the past, as at the end of a warm-up. */
  reset(): void {
    this.wait.reset();
    this.#length.reset(this.#env.now);
    this.#gaveUp = 0;
  }

  /** @ignore @internal Counts at delivery, so that a grant that is undone leaves no trace. */
  _deliver(claim: Claim, now: number): void {
    if ((claim._flags & RESUMED) === 0) this.wait.record(now - claim._since);
  }

  /** @ignore @internal */
  _update(happening: Happening, claim: Claim | null, waiting: number, now: number): void {
    if (happening === "withdraw" && (claim!._flags & SPARE) === 0) this.#gaveUp++;
    this.#length.set(waiting, now);
  }
}
