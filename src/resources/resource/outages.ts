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
  readonly #asked = new UnitSum();
  readonly #fired = new UnitSum();
  /** The place of each in the order of `all`, and the latest place of any that has fired. */
  readonly #places = new Map<OutageClaim, number>();
  #added = 0;
  #lastFired = 0;
  /** Those that have fired, and keep fewer units than they ask. Some may have ended since. */
  #short: OutageClaim[] = [];
  #firstShort = 0;
  #kept = 0;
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
    this.#places.set(outage, ++this.#added);
    this.#asked.add(outage);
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
    const { queue } = this;
    for (let first; (first = queue.first)?.isWaiting && first.fits(); first.grant()) {
      queue.remove(first);
    }
    if (queue.size === 0 || !this.#mayAnyFit()) return;
    for (const outage of queue.toArray()) {
      if (!outage.isWaiting || !outage.fits()) continue;
      queue.remove(outage);
      outage.grant();
    }
  }

  /** Spares a search of those that wait. Only one that evicts, and so is ahead, fits otherwise. */
  #mayAnyFit(): boolean {
    const [asked, fired] = [this.#asked, this.#fired];
    return this.queue.first!.rank < 0 ||
      (asked.finite > fired.finite && areUnitsFree(this.pool, { ask: 1 })) ||
      (asked.endless > fired.endless && areUnitsFree(this.pool, { ask: Infinity }));
  }

  begin(outage: OutageClaim): OutageClaim {
    const place = this.#places.get(outage)!;
    this.#fired.add(outage);
    // Only one that fires out of turn can take units from another.
    if (place > this.#lastFired || this.#fired.total <= this.pool.supply.capacity) {
      this.#short.push(outage);
      this.#fillShort();
    } else this.shareUnits();
    this.#lastFired = Math.max(this.#lastFired, place);
    this.#recount();
    return outage;
  }

  remove(outage: OutageClaim): void {
    if (!this.all.has(outage)) return;
    this.#keep(outage, 0);
    for (const each of [this.all, this.#places, this.#asked, this.#fired]) each.delete(outage);
    this.#fillShort();
    this.#recount();
    this.pool.retryLater();
  }

  /** Shares the capacity among those that have fired, so that each shows on units of its own. */
  shareUnits(): void {
    let left = this.pool.supply.capacity;
    [this.#short, this.#firstShort] = [[], 0];
    for (const outage of this.all.keys()) {
      if (!this.#fired.has(outage)) continue;
      const share = Math.min(outage.ask, left);
      this.#keep(outage, share === Infinity ? 0 : share);
      if (share < Infinity) left -= share;
      if (share < outage.ask) this.#short.push(outage);
    }
  }

  /** Gives the units that no outage keeps to those that are short of them, the earliest first. */
  #fillShort(): void {
    for (; this.#firstShort < this.#short.length; this.#firstShort++) {
      const outage = this.#short[this.#firstShort];
      if (!this.all.has(outage)) continue;
      const left = this.pool.supply.capacity - this.#kept + this.all.get(outage)!;
      const share = Math.min(outage.ask, left);
      this.#keep(outage, share === Infinity ? 0 : share);
      if (share < outage.ask) break;
    }
    if (this.#short.length <= 2 * this.all.size) return;
    this.#short = this.#short.slice(this.#firstShort).filter((outage) => this.all.has(outage));
    this.#firstShort = 0;
  }

  #keep(outage: OutageClaim, share: number): void {
    if (this.all.get(outage) === share) return;
    const { units } = this.pool.holders;
    if (outage.taken !== null) units.giveBack(outage.taken);
    outage.taken = share > 0 ? units.take(share) : null;
    this.#kept += share - this.all.get(outage)!;
    this.all.set(outage, share);
  }

  #recount(): void {
    this.pool.supply.out = this.#asked.total;
    this.begun = this.#fired.total;
    this.pool.noteSupply();
  }
}

/** The units of some outages. Those of all units are counted apart, as Infinity cannot be undone. */
class UnitSum {
  finite = 0;
  endless = 0;
  readonly #outages = new Set<OutageClaim>();

  get total(): number {
    return this.endless > 0 ? Infinity : this.finite;
  }

  has(outage: OutageClaim): boolean {
    return this.#outages.has(outage);
  }

  add(outage: OutageClaim): void {
    this.#outages.add(outage);
    this.#count(outage, 1);
  }

  delete(outage: OutageClaim): void {
    if (this.#outages.delete(outage)) this.#count(outage, -1);
  }

  #count({ ask }: OutageClaim, sign: number): void {
    if (ask === Infinity) this.endless += sign;
    else this.finite += sign * ask;
  }
}

function areUnitsFree({ supply, holders }: UnitPool, { ask }: { ask: number }): boolean {
  if (ask === Infinity) return holders.total === 0;
  return holders.count <= supply.leftAfter(supply.outages!.begun + ask);
}
