import type { Engine } from "../kernel/engine.ts";
import * as tickets from "../resources/ticket.ts";
import type { Ticket } from "../resources/ticket.ts";
import type { Happening } from "../resources/site.ts";
import { Tally } from "./tally.ts";
import { TimeAverage } from "./time_average.ts";

const { RESUMED, SPARE } = tickets;

/** @internal The running totals of claims that are counted once for many resources. */
export type Shared = () => { area: number; waiting: number; gaveUp: number };

const NOTHING_SHARED = { area: 0, waiting: 0, gaveUp: 0 };

/** The figures of one queue of claims, since the watch began or was reset. */
export class QueueWatch {
  /** How long the claims that were served had waited, waits of 0 too. */
  readonly wait: Tally = new Tally();
  readonly #engine: Engine;
  readonly #length: TimeAverage;
  readonly #shared: Shared;
  #sharedBefore: ReturnType<Shared>;
  #gaveUp = 0;
  /** The step in which counting began. */
  #firstStep: number;

  /** @ignore @internal */
  constructor(engine: Engine, waiting: number, shared: Shared = () => NOTHING_SHARED) {
    this.#engine = engine;
    this.#shared = shared;
    this.#sharedBefore = shared();
    this.#firstStep = engine.steps;
    this.wait._warner = engine.warner;
    this.#length = new TimeAverage(waiting, engine.readClock());
  }

  /** The time average of the number waiting. */
  get queueLength(): number | null {
    return this.#length.mean(
      this.#engine.readClock(),
      this.#shared().area - this.#sharedBefore.area,
    );
  }

  /** How many claims were served. A job that `use()` resumes counts once. */
  get served(): number {
    return this.wait.count;
  }

  /** How many claims were withdrawn while they waited, unless another claim won their race. */
  get gaveUp(): number {
    return this.#gaveUp + this.#shared().gaveUp - this.#sharedBefore.gaveUp;
  }

  /** How many claims wait now. Their waits are not in `wait`. */
  get stillWaiting(): number {
    return this.#length.value + this.#shared().waiting;
  }

  /** Forgets the past, as at the end of a warm-up. */
  reset(): void {
    this.wait.reset();
    this.#length.reset(this.#engine.readClock());
    this.#gaveUp = 0;
    this.#sharedBefore = this.#shared();
    this.#firstStep = this.#engine.steps;
  }

  /** @ignore @internal Counting at delivery spares most undone grants from being forgotten. */
  _deliver(claim: Ticket): void {
    const { now } = this.#engine;
    if ((claim._flags & RESUMED) === 0) this.wait.record(now - claim.since);
    if (claim._waiter !== claim.owner) claim.grantedAt = now;
  }

  /** @ignore @internal `waiting` is the length of the queue after it happened. */
  _note(happening: Happening, claim: Ticket | null, waiting: number, now: number): void {
    if (happening === "withdraw" && (claim!._flags & SPARE) === 0) this.#gaveUp++;
    else if (happening === "undo") this.#forget(claim!);
    this.#length.set(waiting, now);
  }

  /** An operator can hold a grant for a while, and then lose its race and give it back. */
  #forget(claim: Ticket): void {
    if (
      claim.state !== "processed" || claim.grantedAt === null || claim.grantStep < this.#firstStep
    ) return;
    this.wait._forget(claim.grantedAt! - claim.since);
  }
}
