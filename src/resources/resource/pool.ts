import { checkCount, invalid } from "../../checks/arguments.ts";
import { show } from "../../checks/text.ts";
import type { Wait } from "../../kernel/blocked.ts";
import { Event } from "../../kernel/event.ts";
import * as life from "../../kernel/life.ts";
import type { Process } from "../../kernel/process.ts";
import type { Waiter } from "../../kernel/waiters.ts";
import { claimCall, defineKind, type Kind } from "../kind.ts";
import type { Happening, Keeper, Site } from "../site.ts";
import { isAhead, newQueue, type Queue, serve, type Ticket } from "../ticket.ts";
import { Holders } from "./holders.ts";
import { canEvictFor, evict, evictFor } from "./preemption.ts";
import { Supply } from "./supply.ts";
import type { Need, Team } from "./team.ts";
import * as turns from "./turns.ts";

const { grantInTurn } = turns;
const EventClass = Event;
const { trigger } = life;

/** A request on one resource. As part of a `requestAll`, its `asked` is that claim. */
export const REQUEST: Kind<Pool> = defineKind<Pool>({
  call: claimCall("request", "amount", "preempt"),
  role: "request",
  queue: ({ queue }) => queue,
  fits: (pool, request) =>
    pool.hasFree(request.amount) || (pool.preemptive && canEvictFor(pool, request)),
  take(pool, request) {
    if (!pool.hasFree(request.amount)) evictFor(pool, request);
    pool.seat(request);
    return request;
  },
  giveBack: (pool, request) => pool.takeBack(request),
  left(pool, request, wasFirst) {
    if (!pool.preemptive && !pool.hasFree(1)) return;
    if ((wasFirst && !pool.hasFree(request.amount)) || pool.teams.length > 0) pool.unsettle();
  },
  holding: {
    release(pool, request, amount) {
      if (amount !== undefined && pool.isPartial(request, amount)) {
        return pool.release(request, amount);
      }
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
export class Pool implements Keeper, Waiter {
  readonly supply: Supply;
  readonly holders: Holders;
  /** The requests that wait for this resource alone. */
  readonly queue: Queue = newQueue();
  /** The teams that it is in, and that have a claim or are resident. */
  readonly teams: Team[] = [];
  readonly residents: Team[] = [];
  /** Where the residents keep track of whether it is free. */
  readonly memberships: { need: Need; index: number }[] = [];
  /** The claims of the other teams. */
  jointsWaiting = 0;
  /** Teams that it was lately first in, whether or not anything waits for them. */
  readonly knownTeams: Team[] = [];
  /** Releases that are not yet processed. Each will try the queue. */
  #releasing = 0;
  #severalFreed = false;

  constructor(readonly site: Site, capacity: number, readonly preemptive: boolean) {
    site.keep(this);
    this.supply = new Supply(capacity);
    this.holders = new Holders(preemptive);
  }

  get queueLength(): number {
    let length = this.queue.size + this.jointsWaiting;
    for (const { queue } of this.residents) length += queue.size;
    return length;
  }

  get hasOtherWaiters(): boolean {
    return (this.supply.outages?.queue.size ?? 0) > 0;
  }

  /** Whether it is plain to see that no claim waits for it. */
  get isUnwanted(): boolean {
    return this.queue.size === 0 && this.teams.length === 0;
  }

  /** Whether it is plain to see that a try would grant nothing. */
  get isFullForAll(): boolean {
    return !this.hasFree(1) && this.preemptive === false && this.supply.outages === null;
  }

  hasFree(amount: number): boolean {
    return this.holders.count + amount <= this.supply.available;
  }

  seat(request: Ticket): void {
    this.holders.seat(request);
    request.grantedAt = this.site.engine.now;
    if (this.memberships.length > 0) this.#markFree();
  }

  unseat(request: Ticket): void {
    this.holders.unseat(request);
    if (this.memberships.length > 0) this.#markFree();
  }

  /** Returns the unit. */
  seatWhole(claim: Ticket): number {
    const unit = this.holders.seatWhole(claim);
    if (this.memberships.length > 0) this.#markFree();
    return unit;
  }

  releaseWhole(claim: Ticket, unit: number): Event<void> {
    const event = this.release(null);
    this.holders.unseatWhole(unit);
    if (this.memberships.length > 0) this.#markFree();
    this.site.probe?.("release", claim);
    if (claim.owner !== this.site.engine.instant.active) this.holders.areHandedOn = true;
    return event;
  }

  join(request: Ticket): Ticket {
    this.site.engine.debugger?.noteRequest(request);
    if (this.hasFree(request.amount) && this.isUnwanted) {
      this.seat(request);
      return request.grantWith(request);
    }
    this.queue.add(request);
    // With no release on its way, whoever was ahead has been tried already.
    if (!this.isFullForAll && (this.#releasing > 0 || this.queue.first === request)) {
      this.#try(this.#releasing === 0);
    }
    return this.site.joined(request);
  }

  /** Whether `amount`, as given to `release()`, is fewer units than the request holds. */
  isPartial(request: Ticket, amount: number): boolean {
    if (typeof amount !== "number") {
      const what = `release ignores an amount of ${show(amount)}, and frees all`;
      this.site.engine.warner.warn("option", what, "pass a number");
      return false;
    }
    checkCount("release", "amount", amount);
    if (amount > request.amount) {
      throw invalid("release", "amount", amount, `at most the request's ${request.amount}`);
    }
    if (amount < request.amount && request.isWaiting) {
      throw new Error("Cannot release some units: the request still waits, so yield it first");
    }
    return amount < request.amount && request.taken !== null;
  }

  /** Frees the units, or `some`, at once. The queue is tried when the returned event is processed. */
  release(request: Ticket | null, some?: number): Event<void> {
    const { engine } = this.site;
    const event = new EventClass<void>(engine.env);
    event._waiter = this;
    trigger(event, undefined);
    this.#releasing++;
    if (request !== null && request.taken !== null) {
      if (some === undefined) this.unseat(request);
      else {
        this.holders.shrink(request, some);
        this.#markFree();
      }
      this.report("release", request);
      if ((some ?? request.amount) > 1) this.#severalFreed = true;
      if (request.owner !== engine.instant.active) this.holders.areHandedOn = true;
    }
    return event;
  }

  /** A release event's turn has come. */
  _notify(): void {
    const all = --this.#releasing === 0 || this.#severalFreed;
    this.#severalFreed = false;
    if (this.isUnwanted && this.supply.outages === null) return;
    this.#try(all);
    this.site.engine.settle();
  }

  /** A release event that is cancelled must not strand the queue. */
  _cancelled(): void {
    this.#releasing--;
    this.unsettle();
  }

  /** Undoes a grant, unless its units are gone already. */
  takeBack(request: Ticket): void {
    if (request.taken === null) return;
    this.unseat(request);
    this.unsettle();
  }

  reorder(request: Ticket, priority: number): void {
    const waits = request.isWaiting && request.asked === null;
    if (waits) this.queue.remove(request);
    this.holders.rerank(request, priority);
    if (waits) this.queue.add(request);
    this.unsettle();
  }

  /** `adapt` must follow within the instant. */
  resize(capacity: number, isFreshCrew = false): void {
    if (isFreshCrew) this.holders.handOver();
    this.supply.capacity = capacity;
    this.supply.outages?.shareUnits();
    this.noteSupply();
  }

  /** The capacity or the outages have changed. */
  noteSupply(): void {
    this.supply.available = this.supply.leftAfter(this.supply.out);
    this.#markFree();
    this.site.probe?.("change", null);
  }

  /** Evicts or grants, as a new capacity demands. */
  adapt(): void {
    const { holders, supply } = this;
    // An outage that has yet to fire lets holders finish.
    while (this.preemptive && holders.count > supply.leftAfter(supply.outages?.begun ?? 0)) {
      evict(this, holders.worst!, null);
    }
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
    if (amount <= this.supply.mostAvailable) return undefined;
    if (amount <= most) return `it cannot be met until an outage of ${this.site.quoted} ends`;
    return `it can never be met, as the capacity of ${this.site.quoted} is ` +
      (most > capacity ? `at most ${most}` : most);
  }

  /** Whether a shift to come has no room for `held` units, and takes them away. */
  willEvict(held: number): boolean {
    const { shifts, outages } = this.supply;
    if (shifts === null || shifts.hasOvertime || !this.preemptive) return false;
    return this.supply.leftAfter(outages?.begun ?? 0, shifts.toCome.least) < held;
  }

  /** The most units that a shift to come leaves free, if `held` units of this crew stay held. */
  mostFreeBeside(held: number, units: number = this.supply.mostAvailable): number {
    const { shifts } = this.supply;
    return shifts?.hasOvertime && shifts.nextTime < Infinity ? units : units - held;
  }

  /** Whether a shift to come could serve someone who waits. */
  needsShifts(): boolean {
    const { count } = this.holders;
    if (this.queueLength === 0 && !this.hasOtherWaiters) return false;
    if (this.willEvict(count) || this.supply.outages?.needsShifts) return true;
    const head = this.queue.first;
    if (head !== null) {
      const outranks = this.preemptive && (this.holders.worst?.rank ?? -Infinity) > head.rank;
      if (head.amount <= this.mostFreeBeside(outranks ? 0 : count)) return true;
    }
    const willBeFree = (pool: Pool) => pool.mostFreeBeside(pool.holders.count) > 0;
    return this.teams.some(({ queue, needs }) =>
      queue.size > 0 && needs.every(({ pools }) => pools.some(willBeFree))
    );
  }

  waiting(): Ticket[] {
    return [this, ...this.teams].flatMap(({ queue }) => queue.toArray())
      .sort((a, b) => isAhead(a, b) ? -1 : 1);
  }

  /** Joint claims are listed by their teams. */
  waits(waitsOn: (keeper: Keeper, claim: Ticket) => Wait): Wait[] {
    const outages = this.supply.outages?.queue.toArray() ?? [];
    const holders = outages.length === 0 ? [] : ownersOf(this.holders.toArray());
    return [
      ...this.queue.toArray().map((request) => waitsOn(this, request)),
      ...outages.map((outage) => ({ ...waitsOn(this, outage), holders })),
    ];
  }

  /** Whoever began an outage is in the way too. A holder on overtime is not. */
  owners(): Process[] {
    return ownersOf([...this.holders.crew(), ...this.supply.outages?.all.keys() ?? []]);
  }

  #markFree(): void {
    const isFree = this.hasFree(1);
    for (const { need, index } of this.memberships) need.mark(index, isFree);
  }

  /**
   * Grants the head request, or `all` that fit. One grant a try is SimPy's order. The last try of
   * a series takes all, which changes that order nowhere, and leaves no request of several units
   * or with `preempt: false` stranded behind one that has just gone.
   */
  #try(all: boolean): void {
    this.supply.outages?.serve();
    if (this.teams.length > 0) return grantInTurn(this);
    if (this.preemptive === true) return serve(this.queue, all);
    const { queue } = this;
    for (let head = queue.first; head !== null && this.hasFree(head.amount); head = queue.first) {
      queue.remove(head);
      this.seat(head);
      head.grantWith(head);
      if (all === false) return;
    }
  }
}

function ownersOf(claims: Ticket[]): Process[] {
  return [...new Set(claims.flatMap(({ owner }) => owner ?? []))];
}
