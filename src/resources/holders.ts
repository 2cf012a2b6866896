import { isAhead } from "./claim.ts";
import { OrderedQueue } from "./ordered_queue.ts";
import type { Request } from "./request.ts";

/** The requests that hold a resource's units. Only a preemptive resource pays to rank them. */
export class Holders {
  readonly #ranked: OrderedQueue<Request> | null;
  /** Invariant: `request.slot` is its index. */
  readonly #unranked: (Request | null)[] = [];
  #size = 0;

  constructor(ranked: boolean) {
    this.#ranked = ranked ? new OrderedQueue<Request>((a, b) => isAhead(b, a)) : null;
  }

  /** The first to be evicted: the worst priority, and the latest to ask among equals. */
  get worst(): Request {
    return this.#ranked!.first!;
  }

  get size(): number {
    return this.#ranked?.size ?? this.#size;
  }

  add(request: Request): void {
    if (this.#ranked !== null) return this.#ranked.add(request);
    this.#unranked[request.slot = this.#size++] = request;
  }

  remove(request: Request): void {
    if (this.#ranked !== null) return this.#ranked.remove(request);
    const last = this.#unranked[--this.#size]!;
    if (last !== request) this.#unranked[last.slot = request.slot] = last;
    this.#unranked[this.#size] = null;
  }

  toArray(): Request[] {
    return this.#ranked?.toArray().reverse() ?? this.#unranked.slice(0, this.#size) as Request[];
  }
}
