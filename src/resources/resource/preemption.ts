import { Interrupt, type InterruptSource } from "../../kernel/interrupt.ts";
import { type Process, sendInterrupt } from "../../kernel/process.ts";
import { FIRST_KIND_FLAG, FORCEFUL, type Ticket, VOID } from "../ticket.ts";
import type { Pool } from "./pool.ts";
import type { Resource } from "./resource.ts";

/** @internal A request made with `preempt: false`. */
export const POLITE: number = FIRST_KIND_FLAG;
/** @internal A request whose eviction no longer concerns its process. */
export const FORGOTTEN: number = FIRST_KIND_FLAG << 1;

/** The `cause` of the `Interrupt` that an evicted holder gets. */
export interface Preemption {
  /** The process whose request or outage evicted it. `undefined` after a cut in capacity. */
  by: Process | undefined;
  /** When the holder was granted its units. */
  usageSince: number;
  /** What it was evicted from. */
  resource: Resource;
}

/** @internal */
export class Eviction implements InterruptSource {
  constructor(readonly claim: Ticket) {}

  isStale(): boolean {
    return (this.claim._flags & FORGOTTEN) !== 0;
  }

  uncaught(where: string): string {
    return `Nothing caught an eviction from ${this.claim._describe()} ${where}; catch the ` +
      "Interrupt, or hold the resource with use()";
  }
}

/** @internal */
export function canEvictFor(pool: Pool, request: Ticket): boolean {
  const { worst } = pool.holders;
  if (worst === null || worst.rank <= request.rank || (request._flags & POLITE) !== 0) return false;
  return isEnough(pool, worst, request) || victimsFor(pool, request) !== null;
}

function shortfall({ holders, supply }: Pool, request: Ticket): number {
  return holders.count + request.amount - supply.available;
}

function isEnough(pool: Pool, victim: Ticket, request: Ticket): boolean {
  return pool.holders.onDuty(victim) >= shortfall(pool, request) && !isOwn(victim, request);
}

/** The holders to evict so that `request` fits, worst first; or null if no eviction would do. */
function victimsFor(pool: Pool, request: Ticket): Ticket[] | null {
  const { holders } = pool;
  let short = shortfall(pool, request);
  const seen: Ticket[] = [];
  const candidates: Ticket[] = [];
  while (short > 0 && (holders.worst?.rank ?? -Infinity) > request.rank) {
    const holder = holders.worst!;
    holders.unlist(holder);
    seen.push(holder);
    if (isOwn(holder, request)) continue;
    candidates.push(holder);
    short -= holders.onDuty(holder);
  }
  while (seen.length > 0) holders.list(seen.pop()!);
  if (short > 0) return null;

  // A large holder, found late, can make smaller ones needless. The best of those are spared.
  const victims: Ticket[] = [];
  for (const holder of candidates.reverse()) {
    if (short + holders.onDuty(holder) <= 0) short += holders.onDuty(holder);
    else victims.push(holder);
  }
  return victims.reverse();
}

function isOwn(holder: Ticket, request: Ticket): boolean {
  return holder.owner !== null && holder.owner === request.owner;
}

/** @internal */
export function evictFor(pool: Pool, request: Ticket): void {
  request._flags |= FORCEFUL;
  const worst = pool.holders.worst!;
  if (isEnough(pool, worst, request)) evict(pool, worst, request.owner);
  else {
    for (const victim of victimsFor(pool, request)!) {
      // Evicting one can call off a race, which gives back another.
      if (victim.taken !== null) evict(pool, victim, request.owner);
    }
  }
  if (pool.hasFree(request.amount + 1)) pool.unsettle();
}

/** @internal */
export function evict(pool: Pool, holder: Ticket, evictor: Process | null): void {
  const claim = holder.asked as Ticket | null ?? holder;
  const by = evictor ?? undefined;
  pool.unseat(holder);
  if (pool.supply.outages !== null) pool.unsettle();
  pool.report("evict", holder);
  claim._flags |= VOID;
  const resource = pool.site.facility as Resource;
  const cause: Preemption = { by, usageSince: holder.grantedAt!, resource };
  if (holder.owner !== null) {
    sendInterrupt(holder.owner, new Interrupt(cause, by, new Eviction(claim)));
  }
  // A grant that has yet to be delivered never will be.
  if (claim.state !== "scheduled") return;
  for (const part of claim.requests ?? []) {
    if (part.taken === null) continue;
    const other: Pool = part.site.keeper;
    other.takeBack(part);
    other.report("undo", part);
  }
  claim._cancel();
}
