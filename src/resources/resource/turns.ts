// Whose turn it is on a resource that joint claims wait for too.

import { isAhead, type Ticket } from "../ticket.ts";
import type { Pool } from "./pool.ts";
import { Team } from "./team.ts";

/** Grants all that fits on a resource, in order. */
export function grantInTurn(pool: Pool): void {
  const team = pool.teams[0];
  if (hasPoolsToItself(team)) return serveTeam(team);
  for (let claim = firstThatFits(pool); claim !== null; claim = firstThatFits(pool)) {
    grantOrRival(claim, pool, pool);
  }
}

/** Then its claims have no rivals, and a grant leaves nobody else to try. */
function hasPoolsToItself({ hasChoice, pools }: Team): boolean {
  for (let i = 0; i < pools.length; i++) {
    const { queue, teams, supply } = pools[i];
    if (queue.size > 0 || teams.length > 1 || supply.outages !== null) return false;
  }
  return hasChoice === false;
}

function serveTeam(team: Team): void {
  const { queue } = team;
  while (queue.size > 0 && team.isFree) {
    const claim = queue.first!;
    queue.remove(claim);
    team.noteDequeued();
    claim.grant();
  }
}

/**
 * Grants a waiting claim that fits, unless that would overtake one that could be served on another
 * of its resources. Then that one goes first. `trying` is a resource that is being tried already,
 * and `firstOn` one on which the claim is known to be first.
 */
export function grantOrRival(claim: Ticket, trying: Pool | null, firstOn: Pool | null): void {
  const keeper = claim.site.keeper as Pool | Team;
  const pools = !(keeper instanceof Team)
    ? [keeper]
    : keeper.hasChoice
    ? keeper.assign(claim)!
    : keeper.turnOrder;
  const rival = rivalOf(claim, pools, firstOn);
  if (rival !== null) return grantOrRival(rival, trying, null);
  keeper.queue.remove(claim);
  for (let i = 0; i < pools.length; i++) if (pools[i] !== trying) pools[i].unsettle();
  if (keeper instanceof Team) keeper.noteDequeued();
  claim.grant();
}

/** A claim that is ahead of this one on any of the resources but `firstOn`, and could be served. */
export function rivalOf(
  claim: Ticket,
  pools: readonly Pool[],
  firstOn: Pool | null,
): Ticket | null {
  for (let i = 0; i < pools.length; i++) {
    const pool = pools[i];
    const first = pool === firstOn ? null : firstThatFits(pool);
    if (first !== null && isAhead(first, claim)) return first;
  }
  return null;
}

function firstThatFits(pool: Pool): Ticket | null {
  let first = pool.queue.size > 0 && pool.queue.first!.fits() ? pool.queue.first : null;
  if (!pool.hasFree(1)) return first;
  for (let i = 0; i < pool.teams.length; i++) {
    const team = pool.teams[i];
    const claim = team.queue.first;
    if (claim === null || (first !== null && isAhead(first, claim))) continue;
    if (team.assign(claim) !== null) first = claim;
  }
  return first;
}
