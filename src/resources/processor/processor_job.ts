import { actAsGenerator } from "../act_as_generator.ts";
import type { ClaimOptions } from "../claim.ts";
import { REQUEST, type UnitRequest } from "../resource/unit_pool.ts";
import { ClaimEvent } from "../claim_event.ts";
import type { RunningJob, Sharing } from "./sharing.ts";

/**
 * What `processor.use()` returns: as a generator would, it yields its place and then its end. The
 * garbage collector copies all the jobs that are in, so each holds as little as it can.
 */
export class ProcessorJob {
  done = false;
  value: unknown = undefined;
  /** Only a job that a limit may hold up, or that a listener hears of, keeps its claim. */
  #place: UnitRequest | null = null;
  /** Once it has left: what it had yet to do. */
  #work: number;
  #running: RunningJob | null = null;
  readonly #sharing: Sharing;
  readonly #options: ClaimOptions | undefined;
  readonly #maxRate: number;

  constructor(sharing: Sharing, work: number, maxRate: number, options: ClaimOptions | undefined) {
    this.#maxRate = maxRate;
    this.#sharing = sharing;
    this.#work = work;
    this.#options = options;
  }

  get remaining(): number {
    return this.#running === null ? this.#work : this.#sharing.remainingOf(this.#running);
  }

  next(): this {
    if (this.done || this.#running !== null) return this.return();
    this.value = this.value === undefined
      ? this.#enter()
      : (this.#running = this.#sharing.begin(this.#work, this.#maxRate)).end;
    return this;
  }

  throw(error: unknown): never {
    this.return();
    throw error;
  }

  return(value?: unknown): this {
    const isIn = !this.done && this.value !== undefined;
    this.done = true;
    this.value = value;
    if (!isIn) return this;
    if (this.#running !== null) {
      this.#work = this.remaining;
      this.#sharing.leave(this.#running);
      this.#running = null;
    }
    if (this.#place === null) this.#sharing.countUnplaced(-1);
    else this.#place.release();
    return this;
  }

  /** It enters by a claim even if it keeps none, so that a watch changes no order. */
  #enter(): ClaimEvent {
    const { places } = this.#sharing;
    const claim = new ClaimEvent(REQUEST, places.monitor, null).configure(this.#options);
    if (places.monitor.listener !== null || places.supply.capacity < Infinity) {
      return places.join(this.#place = claim);
    }
    this.#sharing.countUnplaced(1);
    return claim.grantWith(claim);
  }
}

actAsGenerator(ProcessorJob);
