// What a barrier and a state have in common: their waiters take nothing, and leave together.

import type { Claim, ClaimOptions } from "./claim.ts";
import { claimCall, defineKind } from "./kind.ts";
import type { Keeper, Site } from "./site.ts";
import { newQueue, type Queue, Ticket } from "./ticket.ts";

const WAIT = defineKind<Signal<never>>({
  call: claimCall("a wait"),
  role: "signal",
  queue: ({ queue }) => queue,
  // Only a broadcast frees a wait.
  fits: () => false,
  take: () => undefined,
  left() {},
  describe: ({ site }) => site.quoted,
});

export class Signal<T> implements Keeper {
  readonly queue: Queue = newQueue();

  constructor(readonly site: Site) {
    site.keep(this);
  }

  get queueLength(): number {
    return this.queue.size;
  }

  /** Waits for a value that `accepts` passes, which may be `current`. */
  wait(accepts: (value: T) => boolean, options?: ClaimOptions, current?: { value: T }): Claim<T> {
    const claim = new Ticket<T>(WAIT, this.site, accepts).configure(options);
    this.queue.add(claim);
    if (current !== undefined) this.#offer(claim, current.value);
    return this.site.joined(claim);
  }

  /** Frees the waits that accept `value`, and returns how many. */
  broadcast(value: T): number {
    let freed = 0;
    for (const claim of this.waiting()) if (claim.isWaiting && this.#offer(claim, value)) freed++;
    this.site.engine.settle();
    return freed;
  }

  waiting(): Ticket[] {
    return this.queue.toArray();
  }

  retry(): void {}

  #offer(claim: Ticket, value: T): boolean {
    try {
      if (!(claim.asked as (value: T) => boolean)(value)) return false;
    } catch (error) {
      claim.failWith(error);
      return false;
    }
    this.queue.remove(claim);
    claim.grantWith(value);
    return true;
  }
}
