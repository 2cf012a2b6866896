import { Event } from "../../kernel/event.ts";
import * as life from "../../kernel/life.ts";
import type { Process } from "../../kernel/process.ts";
import { Callback } from "../../kernel/waiters.ts";
import { claimCall, defineKind, type Kind } from "../kind.ts";
import type { Happening, Keeper, Site } from "../site.ts";
import { isAhead, newQueue, type Queue, serve, type Ticket } from "../ticket.ts";
import { Holders } from "./holders.ts";
import { canEvictFor, evict, evictFor } from "./preemption.ts";
import { Supply } from "./supply.ts";
import { grantInTurn, isKeptWaitingBy, type Team } from "./turns.ts";

const { trigger } = life;

/** A request on one resource. As part of a `requestAll`, its `asked` is that claim. */
export const REQUEST: Kind<Pool> = defineKind<Pool>({
  call: claimCall("request", "amount", "preempt"),
  role: "get",
  queue: ({ queue }) => queue,
  fits: (pool, request) =>
    pool.hasFree(request.amount) || (pool.preemptive && canEvictFor(pool, request)),
  take(pool, request) {
    if (!pool.hasFree(request.amount)) evictFor(pool, request);
    pool.holders.seat(request);
    return request;
  },
  giveBack: (pool, request) => pool.takeBack(request),
  left(pool, request, wasFirst) {
    if (!pool.preemptive && !pool.hasFree(1)) return;
    if ((wasFirst && !pool.hasFree(request.amount)) || pool.teams.length > 0) pool.unsettle();
  },
  holding: {
    release(pool, request) {
      if (request.isWaiting) request.cancel();
      return pool.release(request);
    },
    reprioritize: (pool, request, priority) => pool.reorder(request, priority),
  },
  describe: ({ site }, { amount }) =>
    `${amount === 1 ? "a unit" : `${amount} units`} of ${site.quoted}`,
  whyNever: (pool, { amount }) => pool.whyNever(amount),
});

/** The inside of a resource: what is supplied, who waits, and who holds. */
export class Pool implements Keeper {
  readonly supply: Supply;
  readonly holders: Holders;
  /** The requests that wait for this resource alone. */
  readonly queue: Queue = newQueue();
  /** The sets of resources that it is in, and that a `requestAll` waits for. */
  readonly teams: Team[] = [];
  jointsWaiting = 0;
  /** Sets that it was lately first in, whether or not anything waits for them. */
  readonly knownTeams: Team[] = [];
  /** Releases that are not yet processed. Each will try the queue. */
  #releasing = 0;
  #severalFreed = false;
  readonly #onRelease = new Callback(() => this.#afterRelease(), () => {
    // A release event that is cancelled must not strand the queue.
    this.#releasing--;
    this.unsettle();
  });

  constructor(readonly site: Site, capacity: number, readonly preemptive: boolean) {
    site.keep(this);
    this.supply = new Supply(capacity);
    this.holders = new Holders(preemptive);
  }

  get queueLength(): number {
    return this.queue.size + this.jointsWaiting;
  }

  hasFree(amount: number): boolean {
    return this.holders.count + amount <= this.supply.capacity;
  }

  join(request: Ticket): Ticket {
    this.site.engine.debugger?.noteRequest(request);
    if (this.queueLength === 0 && this.hasFree(request.amount)) {
      this.holders.seat(request);
      return request.grantWith(request);
    }
    this.queue.add(request);
    // With no release on its way, whoever was ahead has been tried already.
    if (this.#releasing > 0 || this.queue.first === request) this.#try(this.#releasing === 0);
    return this.site.joined(request);
  }

  /** Frees the units at once. The queue is tried when the returned event is processed. */
  release(request: Ticket | null): Event<void> {
    const { engine } = this.site;
    const event = new Event<void>(engine.env);
    event._waiter = this.#onRelease;
    trigger(event, undefined);
    this.#releasing++;
    if (request !== null && request.taken !== null) {
      this.holders.unseat(request);
      this.report("release", request);
      if (request.amount > 1) this.#severalFreed = true;
      if (request.owner !== engine.instant.active) this.holders.areHandedOn = true;
    }
    return event;
  }

  /** Undoes a grant, unless its units are gone already. */
  takeBack(request: Ticket): void {
    if (request.taken === null) return;
    this.holders.unseat(request);
    this.unsettle();
  }

  reorder(request: Ticket, priority: number): void {
    const waits = request.isWaiting && request.asked === null;
    if (waits) this.queue.remove(request);
    else if (request.taken !== null) this.holders.unlist(request);
    request.rank = priority;
    if (waits) this.queue.add(request);
    else if (request.taken !== null) this.holders.list(request);
    this.unsettle();
  }

  /** `adapt` must follow within the instant. */
  resize(capacity: number): void {
    this.supply.capacity = capacity;
    this.site.probe?.("change", null);
  }

  /** Evicts or grants, as a new capacity demands. */
  adapt(): void {
    while (this.preemptive && !this.hasFree(0)) evict(this, this.holders.worst!, null);
    this.site.settleNow();
  }

  /** A part of a `requestAll` is reported in the name of the whole. */
  report(happening: Happening, request: Ticket): void {
    this.site.probe?.(happening, request.asked as Ticket | null ?? request);
  }

  unsettle(): void {
    this.site.engine.unsettle(this);
  }

  retry(): void {
    this.#try(true);
  }

  whyNever(amount: number): string | undefined {
    const { most, capacity } = this.supply;
    if (amount <= most) return undefined;
    return `it can never be met, as the capacity of ${this.site.quoted} is ` +
      (most > capacity ? `at most ${most}` : most);
  }

  /** Whether a shift to come has no room for `held` units, and takes them away. */
  willEvict(held: number): boolean {
    return this.preemptive && this.supply.leastToCome < held;
  }

  /** Whether a shift to come could serve someone who waits. */
  needsShifts(): boolean {
    if (this.queueLength === 0) return false;
    const { count } = this.holders;
    if (this.willEvict(count)) return true;
    const head = this.queue.first;
    if (head !== null) {
      const outranks = this.preemptive && (this.holders.worst?.rank ?? -Infinity) > head.rank;
      if (head.amount <= this.supply.most - (outranks ? 0 : count)) return true;
    }
    return this.teams.some(({ pools }) =>
      pools.every((each) => each.supply.most > each.holders.count)
    );
  }

  waiting(): Ticket[] {
    return [this, ...this.teams].flatMap(({ queue }) => queue.toArray())
      .sort((a, b) => isAhead(a, b) ? -1 : 1);
  }

  blocking(): Ticket[] {
    const joints = this.teams.flatMap((team) =>
      team.queue.toArray().filter((claim) => isKeptWaitingBy(this, team, claim))
    );
    return [...this.queue.toArray(), ...joints];
  }

  owners(): Process[] {
    return this.holders.owners();
  }

  #afterRelease(): void {
    const all = --this.#releasing === 0 || this.#severalFreed;
    this.#severalFreed = false;
    if (this.queueLength === 0) return;
    this.#try(all);
    this.site.engine.settle();
  }

  /**
   * Grants the head request, or `all` that fit. One grant a try is SimPy's order. The last try of
   * a series takes all, which changes that order nowhere, and leaves no request of several units
   * or with `preempt: false` stranded behind one that has just gone.
   */
  #try(all: boolean): void {
    if (this.jointsWaiting > 0) grantInTurn(this);
    else serve(this.queue, all);
  }
}
