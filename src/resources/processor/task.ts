import { actAsGenerator } from "../act_as_generator.ts";
import type { ClaimOptions } from "../claim.ts";
import { REQUEST } from "../resource/pool.ts";
import { Ticket } from "../ticket.ts";
import type { Share, Sharing } from "./sharing.ts";

/**
 * What `processor.use()` returns: as a generator would, it yields its place and then its end. The
 * garbage collector copies all the jobs that are in, so each holds as little as it can.
 */
export class Task {
  done = false;
  value: unknown = undefined;
  /** Only a job that a limit may hold up, or that a probe hears of, keeps its claim. */
  #place: Ticket | null = null;
  /** Its work until it begins, and then its share. */
  #work: number | Share;
  readonly #sharing: Sharing;
  readonly #options: ClaimOptions | undefined;

  constructor(sharing: Sharing, work: number, options: ClaimOptions | undefined) {
    this.#sharing = sharing;
    this.#work = work;
    this.#options = options;
  }

  next(): this {
    if (this.done || typeof this.#work !== "number") return this.return();
    this.value = this.value === undefined
      ? this.#enter()
      : (this.#work = this.#sharing.begin(this.#work)).end;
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
    if (typeof this.#work !== "number") this.#sharing.leave(this.#work);
    if (this.#place === null) this.#sharing.countUnplaced(-1);
    else this.#place.release();
    return this;
  }

  /** It enters by a claim even if it keeps none, so that a watch changes no order. */
  #enter(): Ticket {
    const { places } = this.#sharing;
    const claim = new Ticket(REQUEST, places.site, null).configure(this.#options);
    if (places.site.probe !== null || places.supply.capacity < Infinity) {
      return places.join(this.#place = claim);
    }
    this.#sharing.countUnplaced(1);
    return claim.grantWith(claim);
  }
}

actAsGenerator(Task);
