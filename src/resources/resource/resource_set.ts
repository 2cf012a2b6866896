import { type ClaimEvent, isAhead, newQueue } from "../claim_event.ts";
import { Core } from "../core.ts";
import { Monitor } from "../monitor.ts";
import type { UnitPool, UnitRequest } from "./unit_pool.ts";

/** It asks for a request on each resource: its parts. With alternatives, the grant makes them. */
export type JointClaim = ClaimEvent<ResourceSet, UnitRequest[], never>;

/** One unit, from the first of these resources that can give it. */
export class Demand {
  /** For an indexed set: a bit for each resource that has a free unit. */
  #free: Int32Array | null = null;

  constructor(readonly pools: readonly UnitPool[]) {}

  /** From now on, each resource says when it fills or comes free. */
  keepTrack(): void {
    this.#free = new Int32Array((this.pools.length >> 5) + 1);
    this.pools.forEach((pool, index) => {
      pool.memberships.push({ demand: this, index });
      this.mark(index, pool.hasFree(1));
    });
  }

  mark(index: number, isFree: boolean): void {
    if (isFree) this.#free![index >> 5] |= 1 << index;
    else this.#free![index >> 5] &= ~(1 << index);
  }

  /** The first index from `index` on whose resource may be free, or the number of resources. */
  nextFrom(index: number): number {
    const free = this.#free;
    if (free === null) return index;
    let word = index >> 5;
    let bits = free[word] & (-1 << index);
    while (bits === 0 && ++word < free.length) bits = free[word];
    return bits === 0 ? this.pools.length : 32 * word + 31 - Math.clz32(bits & -bits);
  }
}

/**
 * What a `requestAll` asks for, and the claims that wait for just that. They all fit or none does,
 * so a try looks at the first of each set, however many wait.
 *
 * Invariant: it is in the `sets` of each of its pools while it has a claim. A large one that is
 * used again is _indexed_: it stays there, and keeps its queue's figures for all its pools,
 * so that a claim costs the same however many they are.
 */
export abstract class ResourceSet extends Core {
  readonly queue = newQueue<JointClaim>();
  /** Each of its resources, once. */
  readonly pools: readonly UnitPool[];
  readonly hasAlternatives: boolean;
  /**
   * With no alternatives: the order in which a grant tries its resources. Sets that wait for the same
   * ones, however listed, share that of the first to wait, and seeds' results depend on it.
   */
  turnOrder: readonly UnitPool[];
  isIndexed = false;
  /** While indexed: whether a listener must hear of each change in its queue all the same. */
  isHeard = false;
  /** While indexed: how many claims gave up. */
  gaveUp = 0;
  #area = 0;
  #length = 0;
  #since = 0;

  /** `listed` is a copy of what the user asked for. */
  constructor(readonly demands: readonly Demand[], readonly listed: readonly unknown[]) {
    const { engine, facility } = demands[0].pools[0].monitor;
    super(new Monitor(engine, facility));
    this.pools = this.turnOrder = [...new Set(demands.flatMap(({ pools }) => pools))];
    this.hasAlternatives = listed.some(Array.isArray);
  }

  /** Whether each of its resources has a free unit. */
  get isFree(): boolean {
    const { pools } = this;
    for (let i = 0; i < pools.length; i++) if (!pools[i].hasFree(1)) return false;
    return true;
  }

  enqueue(claim: JointClaim): void {
    this.queue.add(claim);
    if (this.isIndexed === true) return this.#noteLength();
    if (this.queue.size === 1) this.turnOrder = this.#waitingTwin()?.turnOrder ?? this.pools;
    for (let i = 0; i < this.pools.length; i++) {
      const pool = this.pools[i];
      pool.jointsWaiting++;
      if (this.queue.size === 1) pool.sets.push(this);
    }
  }

  /** Call it when a claim has been taken from the queue. */
  noteDequeued(): void {
    if (this.isIndexed) return this.#noteLength();
    for (let i = 0; i < this.pools.length; i++) {
      const pool = this.pools[i];
      pool.jointsWaiting--;
      if (this.queue.size > 0) continue;
      const last = pool.sets.pop()!;
      if (last !== this) pool.sets[pool.sets.indexOf(this)] = last;
    }
  }

  index(): void {
    this.isIndexed = true;
    this.#noteLength();
    for (const demand of this.demands) demand.keepTrack();
    for (const pool of this.pools) {
      if (this.queue.size === 0) pool.sets.push(this);
      pool.indexedSets.push(this);
      this.isHeard ||= pool.tellsOfSets;
      pool.jointsWaiting -= this.queue.size;
      pool.monitor.listener?.("state", null);
    }
  }

  /** While indexed: the integral of its queue's length. */
  area(now: number): number {
    return this.#area + this.#length * (now - this.#since);
  }

  /** The share of its claims that `pool` is likely to serve: by the units in service, or to come. */
  shareFor(pool: UnitPool): number {
    const shares = this.demands.filter(({ pools }) => pools.includes(pool)).map(({ pools }) => {
      if (pools.length === 1) return 1;
      for (const units of ["available", "most"] as const) {
        const total = pools.reduce((sum, { supply }) => sum + supply[units], 0);
        if (total > 0 && total < Infinity) return pool.supply[units] / total;
      }
      return 1 / pools.length;
    });
    return Math.max(0, ...shares);
  }

  /** The resource that would meet each demand, if all can be met now. */
  assign(claim: ClaimEvent): readonly UnitPool[] | null {
    if (!this.hasAlternatives) {
      for (let i = 0; i < this.pools.length; i++) {
        if (isInTheWay(this.pools[i], claim, 1)) return null;
      }
      return this.pools;
    }
    const chosen: UnitPool[] = [];
    for (let demand = 0; demand < this.demands.length; demand++) {
      if (!this.#place(claim, demand, chosen, null)) return null;
    }
    return chosen;
  }

  /** Where demands overlap, an earlier one moves to its next alternative to make room for a later one. */
  #place(
    claim: ClaimEvent,
    index: number,
    chosen: UnitPool[],
    tried: Set<UnitPool> | null,
  ): boolean {
    const demand = this.demands[index];
    for (let at = demand.nextFrom(0); at < demand.pools.length; at = demand.nextFrom(at + 1)) {
      const pool = demand.pools[at];
      let units = 1;
      for (const other of chosen) if (other === pool) units++;
      if (isInTheWay(pool, claim, units)) continue;
      chosen[index] = pool;
      return true;
    }
    for (let other = 0; other < chosen.length; other++) {
      const pool = chosen[other];
      if (other === index || tried?.has(pool) || !demand.pools.includes(pool)) continue;
      (tried ??= new Set()).add(pool);
      const moves = (each: UnitPool, at: number) =>
        each === pool && at !== index && this.#place(claim, at, chosen, tried);
      if (!chosen.some(moves)) continue;
      chosen[index] = pool;
      return true;
    }
    return false;
  }

  /** Another set that waits for just these resources. */
  #waitingTwin(): ResourceSet | undefined {
    const { pools } = this;
    let { sets } = pools[0];
    for (let i = 1; i < pools.length; i++) {
      if (pools[i].sets.length < sets.length) sets = pools[i].sets;
    }
    return sets.length === 0 ? undefined : twinAmong(sets, pools);
  }

  #noteLength(): void {
    const now = this.monitor.engine.readClock();
    this.#area = this.area(now);
    this.#since = now;
    this.#length = this.queue.size;
    if (this.isHeard) { for (const pool of this.pools) pool.monitor.listener?.("state", null); }
  }
}

function twinAmong(
  sets: readonly ResourceSet[],
  pools: readonly UnitPool[],
): ResourceSet | undefined {
  return sets.find((set) =>
    !set.hasAlternatives && set.pools.length === pools.length &&
    pools.every((pool) => set.pools.includes(pool))
  );
}

/** Whether a resource is too full for a joint claim, or has a request ahead of it. */
export function isInTheWay(pool: UnitPool, claim: ClaimEvent, units: number): boolean {
  if (!pool.hasFree(units)) return true;
  return pool.queue.size > 0 && isAhead(pool.queue.first!, claim);
}
