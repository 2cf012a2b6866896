// Whose turn it is on a resource that claims of `requestAll` wait for too.

import type { Site } from "../site.ts";
import { isAhead, type Queue, type Ticket } from "../ticket.ts";
import type { Pool } from "./pool.ts";

/**
 * A set of resources, and the claims of `requestAll` that wait for it. They all fit or none does,
 * so a try looks at the first of each set, however many wait.
 *
 * Invariant: it is in the `teams` of each of its pools while it has a claim.
 */
export interface Team {
  readonly site: Site;
  readonly pools: readonly Pool[];
  readonly queue: Queue;
}

export function enqueue(team: Team, claim: Ticket): void {
  team.queue.add(claim);
  for (const pool of team.pools) {
    pool.jointsWaiting++;
    if (team.queue.size === 1) pool.teams.push(team);
  }
}

/** Call it when a claim has been taken from the team's queue. */
export function noteDequeued(team: Team): void {
  for (const pool of team.pools) {
    pool.jointsWaiting--;
    if (team.queue.size > 0) continue;
    const last = pool.teams.pop()!;
    if (last !== team) pool.teams[pool.teams.indexOf(team)] = last;
  }
}

export function hasTurn({ pools }: Team, claim: Ticket): boolean {
  for (const pool of pools) if (isInTheWay(pool, claim)) return false;
  return true;
}

/** A claim that is about to be granted is put down to its first resource. */
export function isKeptWaitingBy(pool: Pool, team: Team, claim: Ticket): boolean {
  return hasTurn(team, claim) ? pool === team.pools[0] : isInTheWay(pool, claim);
}

function isInTheWay(pool: Pool, claim: Ticket): boolean {
  const head = pool.queue.first;
  return !pool.hasFree(1) || (head !== null && isAhead(head, claim));
}

/** Grants all that fits on a resource, in order. */
export function grantInTurn(pool: Pool): void {
  for (let claim = firstThatFits(pool); claim !== null; claim = firstThatFits(pool)) {
    // A claim that needs other resources too must not overtake one that could be served there.
    for (let rival: Ticket | null = claim; rival !== null; rival = rivalOf(claim)) claim = rival;
    const keeper = claim.site.keeper as Pool | Team;
    keeper.queue.remove(claim);
    for (const other of poolsOf(claim)) if (other !== pool) other.unsettle();
    if ("pools" in keeper) noteDequeued(keeper);
    claim.grant();
  }
}

function firstThatFits(pool: Pool): Ticket | null {
  const head = pool.queue.first;
  let first = head !== null && head.fits() ? head : null;
  if (!pool.hasFree(1)) return first;
  for (const team of pool.teams) {
    const claim = team.queue.first!;
    if ((first === null || isAhead(claim, first)) && hasTurn(team, claim)) first = claim;
  }
  return first;
}

function rivalOf(claim: Ticket): Ticket | null {
  for (const pool of poolsOf(claim)) {
    const first = firstThatFits(pool);
    if (first !== null && isAhead(first, claim)) return first;
  }
  return null;
}

function poolsOf(claim: Ticket): readonly Pool[] {
  const keeper = claim.site.keeper as Pool | Team;
  return "pools" in keeper ? keeper.pools : [keeper];
}
