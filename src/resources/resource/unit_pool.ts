import { checkCount, invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { Wait } from "../../kernel/blocked.ts";
import { Event } from "../../kernel/event.ts";
import { trigger } from "../../kernel/lifecycle.ts";
import type { Process } from "../../kernel/process.ts";
import type { Waiter } from "../../kernel/waiters.ts";
import { type ClaimEvent, inQueueOrder, newQueue, serve } from "../claim_event.ts";
import { claimMethod, defineKind } from "../claim_kind.ts";
import { Core, ownersOf } from "../core.ts";
import type { Change, ClaimView, Monitor, Role } from "../monitor.ts";
import { Holders } from "./holders.ts";
import { canEverGrant, needsShifts } from "./outlook.ts";
import { canEvictFor, evict, evictFor } from "./preemption.ts";
import type { Demand, ResourceSet } from "./resource_set.ts";
import { Supply } from "./supply.ts";
import { grantInTurn } from "./turns.ts";
import { type HeldUnits, rangesOf } from "./units.ts";

export type UnitRequest = ClaimEvent<UnitPool, null, HeldUnits>;

export const REQUEST = defineKind<UnitRequest>({
  method: claimMethod("request", "amount", "preempt"),
  role: "request",
  queue: ({ queue }) => queue,
  fits: (pool, request) =>
    pool.hasFree(request.amount) || (pool.preemptive && canEvictFor(pool, request)),
  take(pool, request) {
    if (!pool.hasFree(request.amount)) evictFor(pool, request);
    pool.allocate(request);
    return request;
  },
  giveBack: (pool, request) => pool.takeBack(request),
  left(pool, request, wasFirst) {
    if (!pool.preemptive && !pool.hasFree(1)) return;
    if ((wasFirst && !pool.hasFree(request.amount)) || pool.sets.length > 0) pool.retryLater();
  },
  release(pool, request, amount) {
    if (amount !== undefined && pool.isPartial(request, amount)) {
      return pool.release(request, amount);
    }
    if (request.isWaiting) request.cancel();
    return pool.release(request);
  },
  reprioritize: (pool, request, priority) => pool.reorder(request, priority),
  units: ({ taken }) => rangesOf(taken),
  canBeGranted: canEverGrant,
  describe: ({ monitor }, { amount }) =>
    `${amount === 1 ? "a unit" : `${amount} units`} of ${monitor.quoted}`,
  whyNever: (pool, { amount }) => pool.whyNever(amount),
});

/** The inside of a resource: what is supplied, who waits, and who holds. */
export class UnitPool extends Core implements Waiter {
  readonly supply: Supply;
  readonly holders: Holders;
  /** The requests that wait for this resource alone. */
  readonly queue = newQueue<UnitRequest>();
  /** The sets that it is in, and that have a claim or are indexed. */
  readonly sets: ResourceSet[] = [];
  readonly indexedSets: ResourceSet[] = [];
  /** Where the indexed sets keep track of whether it is free. */
  readonly memberships: { demand: Demand; index: number }[] = [];
  /** How many claims wait in the sets that are not indexed. */
  jointsWaiting = 0;
  tellsOfSets = false;
  /** Of a processor's places: how many jobs have left unfinished. */
  abandoned = 0;
  /** The sets lately asked for that list it first, so that they need not be built again. */
  readonly recentSets: ResourceSet[] = [];
  /** Releases that are not yet processed. Each will try the queue. */
  #releasing = 0;
  #severalFreed = false;
  readonly #contents: "units" | "jobs";

  constructor(
    monitor: Monitor,
    capacity: number,
    readonly preemptive: boolean,
    contents: "units" | "jobs",
  ) {
    super(monitor);
    this.#contents = contents;
    this.supply = new Supply(capacity);
    this.holders = new Holders(preemptive);
  }

  get queueLength(): number {
    let length = this.queue.size + this.jointsWaiting;
    for (const { queue } of this.indexedSets) length += queue.size;
    return length;
  }

  override get contents(): "units" | "jobs" {
    return this.#contents;
  }

  override takes(role: Role): boolean {
    return role === "request";
  }

  override countWaiting(puts: boolean): number {
    return puts ? 0 : this.queue.size + this.jointsWaiting;
  }

  override tellOfSharedQueues(): void {
    this.tellsOfSets = true;
    for (const set of this.indexedSets) set.isHeard = true;
  }

  override countAbandoned(): number | undefined {
    return this.contents === "jobs" ? this.abandoned : undefined;
  }

  override sharedQueues() {
    const totals = super.sharedQueues();
    for (const set of this.indexedSets) {
      totals.area += set.area(this.monitor.engine.readClock());
      totals.waiting += set.queue.size;
      totals.gaveUp += set.gaveUp;
    }
    return totals;
  }

  override inUseAlone(): number {
    return this.supply.outages === null && this.#contents === "units" ? this.holders.total : -1;
  }

  override shareOf({ monitor: { core } }: ClaimView): number {
    return core === this ? 1 : (core as ResourceSet).shareFor(this);
  }

  override holdings(role: "request" | "outage"): ClaimEvent[] {
    return role === "request" ? this.holders.toArray() : [...this.supply.outages?.all.keys() ?? []];
  }

  override countUnits() {
    const { holders, supply } = this;
    return { held: holders.total, free: Math.max(supply.available - holders.count, 0) };
  }

  override hasWaiters(): boolean {
    return this.queueLength > 0 || (this.supply.outages?.queue.size ?? 0) > 0;
  }

  /** A quick test that no claim waits for it. It may miss such a case. */
  get isUnwanted(): boolean {
    return this.queue.size === 0 && this.sets.length === 0;
  }

  /** A quick test that a try would grant nothing. It may miss such a case. */
  get isFullForAll(): boolean {
    return !this.hasFree(1) && this.preemptive === false && this.supply.outages === null;
  }

  hasFree(amount: number): boolean {
    return this.holders.count + amount <= this.supply.available;
  }

  allocate(request: UnitRequest): void {
    this.holders.allocate(request);
    request.grantedAt = this.monitor.engine.now;
    if (this.memberships.length > 0) this.#markFree();
  }

  deallocate(request: UnitRequest): void {
    this.holders.deallocate(request);
    if (this.memberships.length > 0) this.#markFree();
  }

  join(request: UnitRequest): UnitRequest {
    this.monitor.engine.debugger?.noteRequest(request);
    if (this.hasFree(request.amount) && this.isUnwanted) {
      this.allocate(request);
      return request.grantWith(request);
    }
    this.queue.add(request);
    // With no release on its way, whoever was ahead has been tried already.
    if (!this.isFullForAll && (this.#releasing > 0 || this.queue.first === request)) {
      this.#try(this.#releasing === 0);
    }
    return this.joined(request);
  }

  /** Whether `amount`, as given to `release()`, is fewer units than the request holds. */
  isPartial(request: UnitRequest, amount: number): boolean {
    if (typeof amount !== "number") {
      const what = `release ignores an amount of ${show(amount)}, and frees all`;
      this.monitor.engine.warner.warn("option", what, "pass a number");
      return false;
    }
    checkCount("release", "amount", amount);
    if (amount > request.amount) {
      throw invalid("release", "amount", amount, `at most the request's ${request.amount}`);
    }
    if (amount < request.amount && request.isWaiting) {
      throw new TicklessError(
        "Cannot release some units: the request still waits, so yield it first",
      );
    }
    return amount < request.amount && request.taken !== null;
  }

  /** Frees the units, or `some`, at once. The queue is tried when the returned event is processed. */
  release(request: UnitRequest | null, some?: number): Event<void> {
    const { engine } = this.monitor;
    const event = new Event<void>(engine.env);
    event._waiter = this;
    trigger(event, undefined);
    this.#releasing++;
    if (request !== null && request.taken !== null) {
      if (some === undefined) this.deallocate(request);
      else {
        this.holders.shrink(request, some);
        this.#markFree();
      }
      this.report("release", request);
      if ((some ?? request.amount) > 1) this.#severalFreed = true;
      if (request.owner !== engine.current.active) this.holders.areHandedOn = true;
    }
    return event;
  }

  get _isInert(): boolean {
    return true;
  }

  /** A release event's turn has come. */
  _notify(): void {
    const all = --this.#releasing === 0 || this.#severalFreed;
    this.#severalFreed = false;
    if (this.isUnwanted && this.supply.outages === null) return;
    this.#try(all);
    this.monitor.engine.runRetries();
  }

  /** A release event that is cancelled must not strand the queue. */
  _cancelled(): void {
    this.#releasing--;
    this.retryLater();
  }

  /** Undoes a grant, unless its units are gone already. */
  takeBack(request: UnitRequest): void {
    if (request.taken === null) return;
    this.deallocate(request);
    this.retryLater();
  }

  reorder(request: UnitRequest, priority: number): void {
    const waits = request.isWaiting && request.whole === null;
    if (waits) this.queue.remove(request);
    this.holders.rerank(request, priority);
    if (waits) this.queue.add(request);
    this.retryLater();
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
    this.monitor.listener?.("state", null);
  }

  /** Evicts or grants, as a new capacity demands. */
  adapt(): void {
    const { holders, supply } = this;
    // An outage that has yet to fire lets holders finish.
    while (this.preemptive && holders.count > supply.leftAfter(supply.outages?.begun ?? 0)) {
      evict(this, holders.worst!, null);
    }
    this.retryNow();
  }

  /** A part of a `requestAll` is reported in the name of the whole. */
  report(change: Change, request: UnitRequest): void {
    this.monitor.listener?.(change, request.whole ?? request);
  }

  retry(): void {
    this.#try(true);
  }

  whyNever(amount: number): string | undefined {
    const { most, capacity } = this.supply;
    if (amount <= this.supply.mostAvailable) return undefined;
    if (amount <= most) return `it cannot be met until an outage of ${this.monitor.quoted} ends`;
    return `it can never be met, as the capacity of ${this.monitor.quoted} is ` +
      (most > capacity ? `at most ${most}` : most);
  }

  needsShifts(): boolean {
    return needsShifts(this);
  }

  waiting(): ClaimEvent[] {
    return inQueueOrder([this, ...this.sets].flatMap(({ queue }): ClaimEvent[] => queue.toArray()));
  }

  /** Joint claims are listed by their sets. */
  override waits(owners: Map<unknown, Process[]>): Wait[] {
    const outages = this.supply.outages?.queue.toArray() ?? [];
    const holders = outages.length === 0 ? [] : ownersOf(this.holders.toArray());
    return [
      ...this.queue.toArray().map((request) => this.waitOf(request, owners)),
      ...outages.map((outage) => ({ ...this.waitOf(outage, owners), holders })),
    ];
  }

  /** Whoever began an outage is in the way too. A holder on overtime is not. */
  protected override inTheWay(): ClaimEvent[] {
    return [...this.holders.crew(), ...this.holdings("outage")];
  }

  #markFree(): void {
    const isFree = this.hasFree(1);
    for (const { demand, index } of this.memberships) demand.mark(index, isFree);
  }

  /**
   * Grants the head request, or `all` that fit. One grant a try is SimPy's order. The last try of
   * a series takes all, which changes that order nowhere, and leaves no request of several units
   * or with `preempt: false` stranded behind one that has just gone.
   */
  #try(all: boolean): void {
    this.supply.outages?.serve();
    if (this.sets.length > 0) return grantInTurn(this);
    if (this.preemptive === true) return serve(this.queue, all);
    const { queue } = this;
    for (let head = queue.first; head !== null && this.hasFree(head.amount); head = queue.first) {
      queue.remove(head);
      this.allocate(head);
      head.grantWith(head);
      if (all === false) return;
    }
  }
}
