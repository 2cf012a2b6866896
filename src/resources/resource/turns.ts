// Whose turn it is on a resource that joint claims wait for too.

import { type AnyQueue, type ClaimEvent, isAhead } from "../claim_event.ts";
import type { UnitPool } from "./unit_pool.ts";
import { ResourceSet } from "./resource_set.ts";

type PoolClaim = ClaimEvent<UnitPool | ResourceSet>;

/** Grants all that fits on a resource, in order. */
export function grantInTurn(pool: UnitPool): void {
  const set = pool.sets[0];
  if (hasPoolsToItself(set)) return serveSet(set);
  for (let claim = firstThatFits(pool); claim !== null; claim = firstThatFits(pool)) {
    grantOrRival(claim, pool, pool);
  }
}

/** Whether nothing else waits for its resources, so that a grant leaves no other queue to try. */
function hasPoolsToItself({ hasAlternatives, pools }: ResourceSet): boolean {
  for (let i = 0; i < pools.length; i++) {
    const { queue, sets, supply } = pools[i];
    if (queue.size > 0 || sets.length > 1 || supply.outages !== null) return false;
  }
  return hasAlternatives === false;
}

function serveSet(set: ResourceSet): void {
  const { queue } = set;
  while (queue.size > 0 && set.isFree) {
    const claim = queue.first!;
    queue.remove(claim);
    set.noteDequeued();
    claim.grant();
  }
}

/**
 * Grants a waiting claim that fits, unless that would overtake one that could be served on another
 * of its resources. Then that one goes first. `trying` is a resource that is being tried already,
 * and `firstOn` one on which the claim is known to be first.
 */
export function grantOrRival(
  claim: PoolClaim,
  trying: UnitPool | null,
  firstOn: UnitPool | null,
): void {
  const { core } = claim.monitor;
  const queue: AnyQueue = core.queue;
  const pools = !(core instanceof ResourceSet)
    ? [core]
    : core.hasAlternatives
    ? core.assign(claim)!
    : core.turnOrder;
  const rival = rivalOf(claim, pools, firstOn);
  if (rival !== null) return grantOrRival(rival, trying, null);
  queue.remove(claim);
  for (let i = 0; i < pools.length; i++) if (pools[i] !== trying) pools[i].retryLater();
  if (core instanceof ResourceSet) core.noteDequeued();
  claim.grant();
}

/** A claim that is ahead of this one on any of the resources but `firstOn`, and could be served. */
export function rivalOf(
  claim: PoolClaim,
  pools: readonly UnitPool[],
  firstOn: UnitPool | null,
): PoolClaim | null {
  for (let i = 0; i < pools.length; i++) {
    const pool = pools[i];
    const first = pool === firstOn ? null : firstThatFits(pool);
    if (first !== null && isAhead(first, claim)) return first;
  }
  return null;
}

function firstThatFits(pool: UnitPool): PoolClaim | null {
  let first: PoolClaim | null = pool.queue.size > 0 && pool.queue.first!.fits()
    ? pool.queue.first
    : null;
  if (!pool.hasFree(1)) return first;
  for (let i = 0; i < pool.sets.length; i++) {
    const set = pool.sets[i];
    const claim = set.queue.first;
    if (claim === null || (first !== null && isAhead(first, claim))) continue;
    if (set.assign(claim) !== null) first = claim;
  }
  return first;
}
