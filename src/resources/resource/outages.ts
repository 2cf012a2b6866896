import { checkCount, checkOptions, invalid } from "../../checks/arguments.ts";
import type { Event } from "../../kernel/event.ts";
import { EVICTING } from "../../kernel/flags.ts";
import { ClaimEvent, newQueue } from "../claim_event.ts";
import { defineKind } from "../claim_kind.ts";
import { outlookOf } from "./outlook.ts";
import { evict } from "./preemption.ts";
import type { UnitPool, UnitRequest } from "./unit_pool.ts";
import { type HeldUnits, rangesOf } from "./units.ts";

/** Options for `resource.outage()`. */
export interface OutageOptions {
  /** How many units. Default: all, however many the resource comes to have. */
  amount?: number;
  /** Whether holders are evicted, or else finish first. Default: `resource.preemptive`. */
  evict?: boolean;
}

/**
 * Units that are out of service. As an event, it fires once they are free of holders. Until then it
 * waits as a claim does, so an interrupt or a lost `firstOf` ends it.
 */
export interface Outage extends Event<Outage>, Disposable {
  /** Puts the units back in service. A second call does nothing. */
  end(): void;
  /** Calls `end()`. */
  [Symbol.dispose](): void;
}

/** @internal It asks for an amount of units, and takes those that it keeps from others. */
export type OutageClaim = ClaimEvent<UnitPool, number, HeldUnits>;

const OUTAGE = defineKind<OutageClaim>({
  method: { name: "outage", options: ["amount", "evict"] },
  role: "outage",
  queue: ({ supply }) => supply.outages!.queue,
  fits: (pool, outage) => (outage._flags & EVICTING) !== 0 || areUnitsFree(pool, outage),
  take: ({ supply }, outage) => supply.outages!.begin(outage),
  giveBack: ({ supply }, outage) => supply.outages!.remove(outage),
  left: ({ supply }, outage) => supply.outages!.remove(outage),
  release({ supply, monitor }, outage) {
    if (outage.isWaiting) outage.cancel();
    else if (supply.outages!.all.has(outage)) {
      supply.outages!.remove(outage);
      outage.report("release");
      monitor.engine.runRetries();
    }
    return outage as Event<void>;
  },
  units: ({ taken }) => rangesOf(taken),
  canBeGranted(pool, { ask }, standstill) {
    const { held, evicts } = outlookOf(pool, standstill);
    return evicts || (ask === Infinity ? held === 0 : pool.supply.outages!.willHaveRoom(ask, held));
  },
  describe: ({ monitor }, { ask }) =>
    `an outage of ${ask === Infinity ? "" : `${ask} of `}${monitor.quoted}`,
});

/** @internal The outages of one resource. */
export class Outages {
  /** Those whose units still have holders. */
  readonly queue = newQueue<OutageClaim>();
  /** Each one that has not ended, with the number of units that it keeps. */
  readonly all: Map<OutageClaim, number> = new Map();
  /** The units of those that have fired. */
  begun = 0;
  /** Requests that got their units by eviction while an outage waited. */
  readonly latecomers = new Set<UnitRequest>();

  constructor(readonly pool: UnitPool) {}

  add(options: OutageOptions): OutageClaim {
    const { pool, pool: { monitor } } = this;
    const action = "begin outage";
    checkOptions(action, options, OUTAGE.method.options);
    const { amount = Infinity, evict: evicts = pool.preemptive } = options;
    if (amount !== Infinity) checkCount(action, "amount", amount);
    if (typeof evicts !== "boolean") throw invalid(action, "evict", evicts, "true or false");

    const outage = new ClaimEvent(OUTAGE, monitor, amount);
    monitor.engine.debugger?.noteRequest(outage);
    // The units that it frees are its own, not those of an earlier outage that waits.
    if (evicts) outage.rank = -1;
    if (this.queue.size === 0) this.latecomers.clear();
    this.all.set(outage, 0);
    this.queue.add(outage);
    this.#recount();
    // After a cut, more may be held than there are. It takes only its own units from those.
    const mostLeft = pool.holders.count - amount;
    while (evicts && pool.holders.count > mostLeft && !areUnitsFree(pool, outage)) {
      outage._flags |= EVICTING;
      evict(pool, pool.holders.firstToGo(amount === Infinity), outage.owner);
    }
    this.serve();
    return pool.joined(outage);
  }

  /** How many units are down. One is not while its holder finishes. */
  get down(): number {
    const { supply, holders } = this.pool;
    const held = Math.min(holders.count, supply.leftAfter(this.begun));
    return Math.min(supply.out, supply.capacity) - Math.max(held - supply.available, 0);
  }

  /** The units of holders who were there before the outages that wait. */
  get heldFromBefore(): number {
    const { holders } = this.pool;
    let held = holders.count;
    for (const request of this.latecomers) {
      if (request.taken === null) this.latecomers.delete(request);
      else held -= holders.onDuty(request);
    }
    return Math.max(held, 0);
  }

  /** How many units of the outages that wait still have such a holder. */
  get finishing(): number {
    if (this.queue.size === 0) return 0;
    const { supply, holders } = this.pool;
    const held = Math.min(holders.count, supply.leftAfter(this.begun));
    return Math.min(Math.max(held - supply.available, 0), this.heldFromBefore);
  }

  /** Whether a shift to come would free the units of one that waits. */
  get needsShifts(): boolean {
    return this.queue.toArray().some(({ ask }) =>
      ask !== Infinity &&
      this.willHaveRoom(this.begun + ask, this.pool.holders.count)
    );
  }

  /** Whether any shift, this one or one to come, can have `out` units out beside those `held`. */
  willHaveRoom(out: number, held: number): boolean {
    const { supply } = this.pool;
    return supply.mostFreeBeside(held, supply.leftAfter(out, supply.most)) >= 0;
  }

  /** Fires those whose units are free. */
  serve(): void {
    if (this.queue.size === 0) return;
    for (const outage of this.queue.toArray()) {
      if (!outage.isWaiting || !outage.fits()) continue;
      this.queue.remove(outage);
      outage.grant();
    }
  }

  begin(outage: OutageClaim): OutageClaim {
    this.#recount(outage);
    return outage;
  }

  remove(outage: OutageClaim): void {
    if (!this.all.has(outage)) return;
    this.#keep(outage, 0);
    this.all.delete(outage);
    this.#recount();
    this.pool.retryLater();
  }

  /** Shares the capacity among those that have fired, so that each shows on units of its own. */
  shareUnits(firing?: OutageClaim): void {
    let left = this.pool.supply.capacity;
    for (const outage of this.all.keys()) {
      if (outage.isWaiting && outage !== firing) continue;
      const share = Math.min(outage.ask, left);
      this.#keep(outage, share === Infinity ? 0 : share);
      if (share < Infinity) left -= share;
    }
  }

  #keep(outage: OutageClaim, share: number): void {
    if (this.all.get(outage) === share) return;
    const { units } = this.pool.holders;
    if (outage.taken !== null) units.giveBack(outage.taken);
    outage.taken = share > 0 ? units.take(share) : null;
    this.all.set(outage, share);
  }

  #recount(firing?: OutageClaim): void {
    const { supply } = this.pool;
    supply.out = this.begun = 0;
    for (const outage of this.all.keys()) {
      supply.out += outage.ask;
      if (!outage.isWaiting || outage === firing) this.begun += outage.ask;
    }
    this.shareUnits(firing);
    this.pool.noteSupply();
  }
}

function areUnitsFree({ supply, holders }: UnitPool, { ask }: OutageClaim): boolean {
  if (ask === Infinity) return holders.total === 0;
  return holders.count <= supply.leftAfter(supply.outages!.begun + ask);
}
