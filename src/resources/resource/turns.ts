// Whose turn it is on a resource that joint claims wait for too.

import { isAhead, type Ticket } from "../ticket.ts";
import type { Pool } from "./pool.ts";
import { Team } from "./team.ts";

/** Grants all that fits on a resource, in order. */
export function grantInTurn(pool: Pool): void {
  for (let claim = firstThatFits(pool); claim !== null; claim = firstThatFits(pool)) {
    grantOrRival(claim, pool);
  }
}

/**
 * Grants a waiting claim that fits, unless that would overtake one that could be served on another
 * of its resources. Then that one goes first. `trying` is a resource that is being tried already.
 */
export function grantOrRival(claim: Ticket, trying: Pool | null): void {
  const keeper = claim.site.keeper as Pool | Team;
  const pools = keeper instanceof Team ? keeper.assign(claim)! : [keeper];
  const rival = rivalOf(claim, pools);
  if (rival !== null) return grantOrRival(rival, trying);
  keeper.queue.remove(claim);
  for (const other of pools) if (other !== trying) other.unsettle();
  if (keeper instanceof Team) keeper.noteDequeued();
  claim.grant();
}

/** A claim that is ahead of this one on any of the resources, and could be served. */
export function rivalOf(claim: Ticket, pools: readonly Pool[]): Ticket | null {
  for (const pool of pools) {
    const first = firstThatFits(pool);
    if (first !== null && isAhead(first, claim)) return first;
  }
  return null;
}

function firstThatFits(pool: Pool): Ticket | null {
  const head = pool.queue.first;
  let first = head !== null && head.fits() ? head : null;
  if (!pool.hasFree(1)) return first;
  for (const team of pool.teams) {
    const claim = team.queue.first;
    if (claim === null || (first !== null && isAhead(first, claim))) continue;
    if (team.assign(claim) !== null) first = claim;
  }
  return first;
}
