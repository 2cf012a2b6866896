import { EVICTED, EVICTOR, POLITE } from "../kernel/flags.ts";
import { Interrupt } from "../kernel/interrupt.ts";
import type { Process } from "../kernel/process.ts";
import type { Request } from "./request.ts";
import type { Resource } from "./resource.ts";

/** The `cause` of the `Interrupt` that an evicted holder gets. */
export interface Preemption {
  /** The process whose request evicted it. `undefined` after a cut in capacity. */
  by: Process | undefined;
  /** When the holder was granted its units. */
  usageSince: number;
  /** What it was evicted from. */
  resource: Resource;
}

/**
 * @internal The holders to evict so that `request` fits, worst first; or null if no eviction would
 * do.
 */
export function victimsFor(request: Request): Request[] | null {
  const resource = request._facility;
  const holders = resource._holders;
  if ((request._flags & POLITE) !== 0 || !outranksWorst(request)) return null;

  let short = resource.count + request.amount - resource.capacity;
  const { worst } = holders;
  if (worst.amount >= short && !isOwn(worst, request)) return [worst];

  const seen: Request[] = [];
  const candidates: Request[] = [];
  while (short > 0 && outranksWorst(request)) {
    const holder = holders.worst;
    holders.remove(holder);
    seen.push(holder);
    if (isOwn(holder, request)) continue;
    candidates.push(holder);
    short -= holder.amount;
  }
  while (seen.length > 0) holders.add(seen.pop()!);
  if (short > 0) return null;

  // A large holder, found late, can make smaller ones needless. The best of those are spared.
  const victims: Request[] = [];
  for (const holder of candidates.reverse()) {
    if (short + holder.amount <= 0) short += holder.amount;
    else victims.push(holder);
  }
  return victims.reverse();
}

/** @internal */
export function outranksWorst(request: Request): boolean {
  const holders = request._facility._holders;
  return holders.size > 0 && holders.worst._priority > request._priority;
}

function isOwn(holder: Request, request: Request): boolean {
  return holder._owner !== null && holder._owner === request._owner;
}

/** @internal */
export function evictFor(request: Request): void {
  request._flags |= EVICTOR;
  for (const victim of victimsFor(request)!) {
    // Evicting one can call off a race, which gives back another.
    if (victim._units !== null) evict(victim, request._owner);
  }
  if (request._facility._hasFree(request.amount + 1)) request._env._unsettle(request._facility);
}

/** @internal */
export function evict(holder: Request, evictor: Process | null): void {
  const resource = holder._facility;
  const claim = holder._whole ?? holder;
  const by = evictor ?? undefined;
  resource._unseat(holder);
  holder._report("evict");
  claim._flags |= EVICTED;
  const cause: Preemption = { by, usageSince: holder._heldSince, resource };
  holder._owner?._interrupt(new Interrupt(cause, by, claim));
  // A grant that has yet to be delivered never will be.
  if (claim._state === "scheduled") {
    for (const part of holder._whole?.requests ?? []) {
      if (part._units === null) continue;
      part._giveBack();
      part._report("undo");
    }
    claim._cancel();
  }
}
