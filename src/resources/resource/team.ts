import { Site } from "../site.ts";
import { isAhead, newQueue, type Queue, type Ticket } from "../ticket.ts";
import type { Pool } from "./pool.ts";

/** One unit, from the first of these resources that can give it. */
export class Need {
  /** For a resident team: a bit for each resource that has a free unit. */
  #free: Int32Array | null = null;

  constructor(readonly pools: readonly Pool[]) {}

  /** From now on, each resource says when it fills or comes free. */
  keepTrack(): void {
    this.#free = new Int32Array((this.pools.length >> 5) + 1);
    this.pools.forEach((pool, index) => {
      pool.memberships.push({ need: this, index });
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
 * so a try looks at the first of each team, however many wait.
 *
 * Invariant: it is in the `teams` of each of its pools while it has a claim. A large one that is
 * used again becomes _resident_: it stays there, and keeps its queue's figures for all its pools,
 * so that a claim costs the same however many they are.
 */
export class Team {
  readonly queue: Queue = newQueue();
  readonly site: Site;
  /** Each of its resources, once. */
  readonly pools: readonly Pool[];
  readonly hasChoice: boolean;
  /**
   * With no choice: the order in which a grant tries its resources. Teams that wait for the same
   * ones, however listed, share that of the first to wait, and seeds' results depend on it.
   */
  turnOrder: readonly Pool[];
  isResident = false;
  /** While resident: how many claims gave up. */
  gaveUp = 0;
  #area = 0;
  #length = 0;
  #since = 0;

  /** `listed` is a copy of what the user asked for. */
  constructor(readonly needs: readonly Need[], readonly listed: readonly unknown[]) {
    this.pools = this.turnOrder = [...new Set(needs.flatMap(({ pools }) => pools))];
    this.hasChoice = listed.some(Array.isArray);
    const { engine, facility } = this.pools[0].site;
    this.site = new Site(engine, facility);
  }

  /** Whether each of its resources has a free unit. */
  get isFree(): boolean {
    const { pools } = this;
    for (let i = 0; i < pools.length; i++) if (!pools[i].hasFree(1)) return false;
    return true;
  }

  enqueue(claim: Ticket): void {
    this.queue.add(claim);
    if (this.isResident === true) return this.#noteLength();
    if (this.queue.size === 1) this.turnOrder = this.#waitingTwin()?.turnOrder ?? this.pools;
    for (let i = 0; i < this.pools.length; i++) {
      const pool = this.pools[i];
      pool.jointsWaiting++;
      if (this.queue.size === 1) pool.teams.push(this);
    }
  }

  /** Call it when a claim has been taken from the queue. */
  noteDequeued(): void {
    if (this.isResident) return this.#noteLength();
    for (let i = 0; i < this.pools.length; i++) {
      const pool = this.pools[i];
      pool.jointsWaiting--;
      if (this.queue.size > 0) continue;
      const last = pool.teams.pop()!;
      if (last !== this) pool.teams[pool.teams.indexOf(this)] = last;
    }
  }

  moveIn(): void {
    this.isResident = true;
    this.#noteLength();
    for (const need of this.needs) need.keepTrack();
    for (const pool of this.pools) {
      if (this.queue.size === 0) pool.teams.push(this);
      pool.residents.push(this);
      pool.jointsWaiting -= this.queue.size;
      pool.site.probe?.("change", null);
    }
  }

  /** While resident: the integral of its queue's length. */
  area(now: number): number {
    return this.#area + this.#length * (now - this.#since);
  }

  /** The resource that would meet each need, if all can be met now. */
  assign(claim: Ticket): readonly Pool[] | null {
    if (!this.hasChoice) {
      for (let i = 0; i < this.pools.length; i++) {
        if (isInTheWay(this.pools[i], claim, 1)) return null;
      }
      return this.pools;
    }
    const chosen: Pool[] = [];
    for (let need = 0; need < this.needs.length; need++) {
      if (!this.#place(claim, need, chosen, null)) return null;
    }
    return chosen;
  }

  /** Where needs overlap, an earlier one moves to its next choice to make room for a later one. */
  #place(claim: Ticket, index: number, chosen: Pool[], tried: Set<Pool> | null): boolean {
    const need = this.needs[index];
    for (let at = need.nextFrom(0); at < need.pools.length; at = need.nextFrom(at + 1)) {
      const pool = need.pools[at];
      let units = 1;
      for (const other of chosen) if (other === pool) units++;
      if (isInTheWay(pool, claim, units)) continue;
      chosen[index] = pool;
      return true;
    }
    for (let other = 0; other < chosen.length; other++) {
      const pool = chosen[other];
      if (other === index || tried?.has(pool) || !need.pools.includes(pool)) continue;
      (tried ??= new Set()).add(pool);
      const moves = (each: Pool, at: number) =>
        each === pool && at !== index && this.#place(claim, at, chosen, tried);
      if (!chosen.some(moves)) continue;
      chosen[index] = pool;
      return true;
    }
    return false;
  }

  /** Another team that waits for just these resources. */
  #waitingTwin(): Team | undefined {
    const { pools } = this;
    let { teams } = pools[0];
    for (let i = 1; i < pools.length; i++) {
      if (pools[i].teams.length < teams.length) teams = pools[i].teams;
    }
    return teams.length === 0 ? undefined : twinAmong(teams, pools);
  }

  #noteLength(): void {
    const now = this.site.engine.readClock();
    this.#area = this.area(now);
    this.#since = now;
    this.#length = this.queue.size;
  }
}

function twinAmong(teams: readonly Team[], pools: readonly Pool[]): Team | undefined {
  return teams.find((team) =>
    !team.hasChoice && team.pools.length === pools.length &&
    pools.every((pool) => team.pools.includes(pool))
  );
}

/** Whether a resource is too full for a joint claim, or has a request ahead of it. */
export function isInTheWay(pool: Pool, claim: Ticket, units: number): boolean {
  if (!pool.hasFree(units)) return true;
  return pool.queue.size > 0 && isAhead(pool.queue.first!, claim);
}
