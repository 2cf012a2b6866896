import type { Process } from "../../kernel/process.ts";
import { OrderedQueue } from "../ordered_queue.ts";
import { isAhead, type Queue, type Ticket } from "../ticket.ts";
import { type Held, Units } from "./units.ts";

/** Who holds a resource's units. A request's `taken` is the units that it holds now, or null. */
export class Holders {
  /** How many units are held. */
  count = 0;
  /** Whether a request has been released by another than its maker, who is then no sure holder. */
  areHandedOn = false;
  readonly #units = new Units();
  /** Only a preemptive resource pays to rank them. */
  readonly #ranked: Queue | null;
  /** Invariant: `request.slot` is its index. */
  readonly #unranked: (Ticket | null)[] = [];
  #size = 0;

  constructor(ranked: boolean) {
    this.#ranked = ranked ? new OrderedQueue<Ticket>((a, b) => isAhead(b, a)) : null;
  }

  /** The first to be evicted: the worst priority, and the latest to ask among equals. */
  get worst(): Ticket | null {
    return this.#ranked!.first;
  }

  seat(request: Ticket): void {
    this.count += request.amount;
    request.taken = this.#units.take(request.amount);
    this.list(request);
  }

  unseat(request: Ticket): void {
    this.count -= request.amount;
    this.#units.giveBack(request.taken as Held);
    request.taken = null;
    this.unlist(request);
  }

  list(request: Ticket): void {
    if (this.#ranked !== null) return this.#ranked.add(request);
    this.#unranked[request.slot = this.#size++] = request;
  }

  unlist(request: Ticket): void {
    if (this.#ranked !== null) return this.#ranked.remove(request);
    const last = this.#unranked[--this.#size]!;
    if (last !== request) this.#unranked[last.slot = request.slot] = last;
    this.#unranked[this.#size] = null;
  }

  toArray(): Ticket[] {
    return this.#ranked?.toArray().reverse() ?? this.#unranked.slice(0, this.#size) as Ticket[];
  }

  owners(): Process[] {
    return [...new Set(this.toArray().flatMap(({ owner }) => owner ?? []))];
  }
}
