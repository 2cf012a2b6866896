// What a resource can still grant, given its shifts to come and its outages.

import { type ClaimEvent, isAhead } from "../claim_event.ts";
import type { Standstill } from "../monitor.ts";
import type { UnitPool } from "./unit_pool.ts";

/** Whether a shift to come could serve someone who waits. */
export function needsShifts(pool: UnitPool): boolean {
  const { holders, supply, queue: { first: head } } = pool;
  if (!pool.hasWaiters()) return false;
  if (willEvict(pool, holders.count) || supply.outages?.needsShifts) return true;
  if (head !== null) {
    const outranks = pool.preemptive && (holders.worst?.rank ?? -Infinity) > head.rank;
    if (head.amount <= supply.mostFreeBeside(outranks ? 0 : holders.count)) return true;
  }
  const willBeFree = ({ supply, holders }: UnitPool) => supply.mostFreeBeside(holders.count) > 0;
  return pool.sets.some(({ queue, demands }) =>
    queue.size > 0 && demands.every(({ pools }) => pools.some(willBeFree))
  );
}

/** Whether a shift to come has no room for `held` units, and takes them away. */
function willEvict({ supply, preemptive }: UnitPool, held: number): boolean {
  const { shifts, outages } = supply;
  if (shifts === null || shifts.hasOvertime || !preemptive) return false;
  return supply.leftAfter(outages?.begun ?? 0, shifts.toCome.least) < held;
}

export function canEverGrant(pool: UnitPool, request: ClaimEvent, standstill: Standstill): boolean {
  const { free, jam } = outlookOf(pool, standstill);
  return request.amount <= free && (jam === undefined || isAhead(request, jam));
}

interface Outlook {
  /** The units of stuck processes, and whether a shift to come takes them away. */
  held: number;
  evicts: boolean;
  /** The most units that can come free. */
  free: number;
  /** The first request that will block the queue for good. */
  jam: ClaimEvent | undefined;
}

const outlooks = new WeakMap<Standstill, Map<UnitPool, Outlook>>();

export function outlookOf(pool: UnitPool, standstill: Standstill): Outlook {
  const known = outlooks.get(standstill) ?? new Map<UnitPool, Outlook>();
  if (known.has(pool)) return known.get(pool)!;
  const { holders, supply, queue } = pool;
  const isStuck = ({ owner }: ClaimEvent) => standstill.stuck.has(owner!);
  const holding = holders.areHandedOn ? [] : holders.crew().filter(isStuck);
  const held = holding.reduce((sum, { amount }) => sum + amount, 0);
  const outages = [...supply.outages?.all.keys() ?? []].filter(isStuck);
  const inService = supply.leftAfter(outages.reduce((sum, { ask }) => sum + ask, 0), supply.most);
  const evicts = willEvict(pool, held);
  const free = supply.mostFreeBeside(evicts ? 0 : held, inService);
  const jam = queue.toArray().find((each) => each.amount > free && isStuck(each));
  outlooks.set(standstill, known.set(pool, { held, evicts, free, jam }));
  return known.get(pool)!;
}
