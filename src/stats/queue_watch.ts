import type { Engine } from "../kernel/engine.ts";
import type { Core } from "../resources/core.ts";
import type { Change, ClaimView } from "../resources/monitor.ts";
import { Tally } from "./tally.ts";
import { TimeAverage } from "./time_average.ts";

type SharedTotals = ReturnType<Core["sharedQueues"]>;

const NOTHING_SHARED: SharedTotals = { area: 0, waiting: 0, gaveUp: 0 };

/** The figures of one queue of claims, since the watch began or was reset. */
export class QueueWatch {
  /** How long the claims that were served had waited, waits of 0 too. */
  readonly wait: Tally = new Tally();
  /** @ignore @internal Hears of each wait, with a `count` of -1 if it is taken back. */
  _onWait: ((since: number, wait: number, count: number) => void) | null = null;
  readonly #engine: Engine;
  readonly #length: TimeAverage;
  readonly #shared: () => SharedTotals;
  #sharedBefore: SharedTotals;
  #gaveUp = 0;
  /** The step in which counting began. */
  #firstStep: number;

  /** @ignore @internal */
  constructor(core: Core, ofPuts: boolean) {
    const { engine } = core.monitor;
    this.#engine = engine;
    this.#shared = () => ofPuts ? NOTHING_SHARED : core.sharedQueues();
    this.#sharedBefore = this.#shared();
    this.#firstStep = engine.steps;
    this.wait._warner = engine.warner;
    this.#length = new TimeAverage(core.countWaiting(ofPuts), engine.readClock());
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

  /** @ignore @internal A wait counts at delivery, since most grants that are undone never get that far. */
  _deliver(claim: ClaimView): void {
    if (claim.isResumed) return;
    this.wait.record(this.#engine.now - claim.since);
    this._onWait?.(claim.since, this.#engine.now - claim.since, 1);
  }

  /** @ignore @internal `waiting` is the length of the queue after it happened. */
  _note(change: Change, claim: ClaimView | null, waiting: number, now: number): void {
    if (change === "withdraw" && claim!.isGivingUp) this.#gaveUp++;
    else if (change === "undo") this.#forget(claim!);
    this.#length.set(waiting, now);
  }

  /** An operator can hold a grant for a while, and then lose its race and give it back. */
  #forget(claim: ClaimView): void {
    if (
      claim.state !== "processed" || claim.grantedAt === null || claim.grantStep < this.#firstStep
    ) return;
    this.wait._forget(claim.grantedAt - claim.since);
    this._onWait?.(claim.since, claim.grantedAt - claim.since, -1);
  }
}
