import { ABANDONED, EVICTED, EVICTING, NO_PREEMPT } from "../../kernel/flags.ts";
import { Interrupt, type InterruptSource } from "../../kernel/interrupt.ts";
import { type Process, sendInterrupt } from "../../kernel/process.ts";
import type { ClaimEvent } from "../claim_event.ts";
import type { UnitPool, UnitRequest } from "./unit_pool.ts";
import type { Resource } from "./resource.ts";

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
  constructor(readonly claim: ClaimEvent) {}

  isStale(): boolean {
    return (this.claim._flags & ABANDONED) !== 0;
  }

  uncaught(where: string): string {
    return `Nothing caught an eviction from ${this.claim._describe()} ${where}; catch the ` +
      "Interrupt, or hold the resource with use()";
  }
}

/** @internal */
export function canEvictFor(pool: UnitPool, request: UnitRequest): boolean {
  const { worst } = pool.holders;
  if (worst === null || worst.rank <= request.rank || (request._flags & NO_PREEMPT) !== 0) {
    return false;
  }
  return isEnough(pool, worst, request) || victimsFor(pool, request) !== null;
}

function shortfall({ holders, supply }: UnitPool, request: UnitRequest): number {
  return holders.count + request.amount - supply.available;
}

/** A quick test that one victim will do. It may miss such a case. */
function isEnough(pool: UnitPool, victim: UnitRequest, request: UnitRequest): boolean {
  if (pool.supply.outages?.queue.size) return false;
  return pool.holders.onDuty(victim) >= shortfall(pool, request) && !isOwn(victim, request);
}

/** The holders to evict so that `request` fits, worst first; or null if no eviction would do. */
function victimsFor(pool: UnitPool, request: UnitRequest): UnitRequest[] | null {
  const { holders } = pool;
  const { outages } = pool.supply;
  // Those who finish on the units of an outage are not in the way, and evicting them frees nothing.
  const finishing = outages?.finishing ?? 0;
  let short = shortfall(pool, request) - finishing;
  let spare = finishing > 0 ? outages!.heldFromBefore - finishing : Infinity;
  const seen: UnitRequest[] = [];
  const candidates: [holder: UnitRequest, frees: number][] = [];
  while (short > 0 && (holders.worst?.rank ?? -Infinity) > request.rank) {
    const holder = holders.worst!;
    holders.listed.remove(holder);
    seen.push(holder);
    if (isOwn(holder, request)) continue;
    let frees = holders.onDuty(holder);
    if (!outages?.latecomers.has(holder)) spare -= frees = Math.min(frees, spare);
    candidates.push([holder, frees]);
    short -= frees;
  }
  while (seen.length > 0) holders.listed.add(seen.pop()!);
  if (short > 0) return null;

  // A large holder, found late, can make smaller ones needless. The best of those are spared.
  const victims: UnitRequest[] = [];
  for (const [holder, frees] of candidates.reverse()) {
    if (short + frees <= 0) short += frees;
    else victims.push(holder);
  }
  return victims.reverse();
}

function isOwn(holder: UnitRequest, request: UnitRequest): boolean {
  return holder.owner !== null && holder.owner === request.owner;
}

/** @internal */
export function evictFor(pool: UnitPool, request: UnitRequest): void {
  request._flags |= EVICTING;
  const worst = pool.holders.worst!;
  if (isEnough(pool, worst, request)) evict(pool, worst, request.owner);
  else {
    for (const victim of victimsFor(pool, request)!) {
      // Evicting one can call off a race, which gives back another.
      if (victim.taken !== null) evict(pool, victim, request.owner);
    }
  }
  if (pool.supply.outages?.queue.size) pool.supply.outages.latecomers.add(request);
  if (pool.hasFree(request.amount + 1)) pool.retryLater();
}

/** @internal */
export function evict(pool: UnitPool, holder: UnitRequest, evictor: Process | null): void {
  const claim = holder.whole ?? holder;
  const by = evictor ?? undefined;
  pool.deallocate(holder);
  if (pool.supply.outages !== null) pool.retryLater();
  pool.report("evict", holder);
  claim._flags |= EVICTED;
  const resource = pool.monitor.facility as Resource;
  const cause: Preemption = { by, usageSince: holder.grantedAt!, resource };
  if (holder.owner !== null) {
    sendInterrupt(holder.owner, new Interrupt(cause, by, new Eviction(claim)));
  }
  // A grant that has yet to be delivered never will be.
  if (claim.state !== "scheduled") return;
  for (const part of claim.requests ?? []) {
    if (part.taken === null) continue;
    part.kind.giveBack!(part.monitor.core, part);
    part.monitor.listener?.("undo", claim);
  }
  claim._cancel();
}
