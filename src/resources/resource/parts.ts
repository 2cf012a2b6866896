// The parts of a joint claim: a request on each of its resources, kept in its `taken`.
//
// Most claims are never asked for theirs, so they are made late. Until then a granted claim is
// _whole_: its `slot`, which no queue needs any more, has a few bits for the unit of each resource.

import type { Event } from "../../kernel/event.ts";
import * as FLAGS from "../../kernel/flags.ts";
import { defineKind } from "../kind.ts";
import { Ticket } from "../ticket.ts";
import { type Pool, REQUEST } from "./pool.ts";
import type { Team } from "./team.ts";

const { CANCELLED, PROCESSED, SCHEDULED } = FLAGS;

/** The bits hold a unit plus 1, or 0 once it is released. Six of them fit a small integer. */
const BITS = 5;
const MASK = (1 << BITS) - 1;
const MOST_IN_A_WHOLE = 6;

/** With a choice, it has none until it is granted. */
export function partsOf(team: Team, claim: Ticket): Ticket[] {
  if (claim.taken !== null) return claim.taken as Ticket[];
  if (team.hasChoice) return [];
  const parts = makeParts(team.pools, claim);
  if (claim.grantStep < 0) return parts;
  parts.forEach((part, index) => {
    const unit = unitOf(claim, index);
    if (unit >= 0) poolOf(part).holders.replaceWhole(unit, part);
    part.grantedAt = claim.grantedAt;
    markGranted(part);
  });
  return parts;
}

export const poolOf = (part: Ticket): Pool => part.site.keeper;

/** Takes a unit of each resource for a claim that fits. */
export function seatAll(team: Team, claim: Ticket): void {
  const { pools } = team;
  if (claim.taken !== null || team.hasChoice === true || !canSeatWhole(pools)) {
    return seatParts(team, claim);
  }
  let units = 0;
  for (let i = 0; i < pools.length; i++) units |= pools[i].seatWhole(claim) + 1 << BITS * i;
  claim.slot = units;
  claim.grantedAt = team.site.engine.now;
}

/** Returns the last resource's release event. */
export function releaseAll({ needs }: Team, claim: Ticket): Event<void> {
  let event!: Event<void>;
  for (let i = 0; i < needs.length; i++) {
    // Whoever hears of one release may ask for the parts.
    const parts = claim.taken as Ticket[] | null;
    const unit = parts === null && claim.grantStep >= 0 ? unitOf(claim, i) : -1;
    if (unit >= 0) {
      claim.slot &= ~(MASK << BITS * i);
      event = needs[i].pools[0].releaseWhole(claim, unit);
    } else if (parts === null) event = needs[i].pools[0].release(null);
    else event = poolOf(parts[i]).release(parts[i]);
  }
  return event;
}

function canSeatWhole(pools: readonly Pool[]): boolean {
  for (let i = 0; i < pools.length; i++) if (!pools[i].holders.admitsWhole) return false;
  return pools.length <= MOST_IN_A_WHOLE;
}

function unitOf(whole: Ticket, index: number): number {
  return (whole.slot >> BITS * index & MASK) - 1;
}

function seatParts(team: Team, claim: Ticket): void {
  const parts = team.hasChoice ? makeParts(team.assign(claim)!, claim) : partsOf(team, claim);
  for (let i = 0; i < parts.length; i++) {
    poolOf(parts[i]).seat(parts[i]);
    markGranted(parts[i]);
  }
}

function markGranted(part: Ticket): void {
  part._value = part;
  part._flags |= SCHEDULED | PROCESSED;
}

function makeParts(pools: readonly Pool[], claim: Ticket): Ticket[] {
  const parts = new Array<Ticket>(pools.length);
  for (let index = 0; index < pools.length; index++) {
    const part = parts[index] = new Ticket(PART, pools[index].site, claim);
    part._flags |= claim._flags & CANCELLED;
    part.owner = claim.owner;
    part.since = claim.since;
    part.rank = claim.rank;
    part.arrival = claim.arrival;
  }
  return claim.taken = parts;
}

/** One resource's share of a joint claim, which is its `asked`. It waits in no queue of its own. */
const PART = defineKind<Pool>({
  ...REQUEST,
  queue(): never {
    throw new Error("Cannot cancel a part of a requestAll: cancel or release the whole");
  },
  holding: {
    release(pool, part, amount) {
      if (part.isWaiting) (part.asked as Ticket).cancel();
      return REQUEST.holding!.release(pool, part, amount);
    },
    reprioritize(_, part, priority) {
      (part.asked as Ticket).priority = priority;
    },
  },
});
