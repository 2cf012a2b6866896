// A deadlock in a model that still runs. A cycle of waits is not enough there: one of its processes
// may give up later, or be served by a unit that someone else frees.

import { type Blocked, cycleAmong, processesWaitingOn } from "../../kernel/blocked.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Event } from "../../kernel/event.ts";
import { Process } from "../../kernel/process.ts";
import { Timeout } from "../../kernel/timeout.ts";
import { isClaim, type Standstill } from "../../resources/monitor.ts";

/** The waits of a cycle that only an interrupt could break, if there is one. */
export function findGridlock(env: Environment): Blocked[] | undefined {
  const waits = env.blocked().filter(({ holders }) => holders.length > 0);
  if (waits.length === 0) return undefined;
  const stuck = new Set(waits.map(({ process }) => process));
  // A process that waits for a stuck one is stuck with it.
  const helpers = new Map<Process, Process[]>();
  for (const process of stuck) {
    for (const parent of processesWaitingOn(process)) {
      stuck.add(parent);
      if (!helpers.get(parent)?.push(process)) helpers.set(parent, [process]);
    }
  }
  if (cycleAmong(waits, helpers) === undefined) return undefined;

  let standstill: Standstill;
  for (let before = Infinity; stuck.size < before;) {
    before = stuck.size;
    // Facilities remember their answers for each one, so every round needs a new one.
    standstill = { stuck };
    for (const process of stuck) if (canHappen(process.target!, standstill)) stuck.delete(process);
  }
  return cycleAmong(
    waits.filter(({ process, claim }) => stuck.has(process) && !canHappen(claim, standstill)),
    new Map([...helpers].filter(([parent]) => stuck.has(parent))),
  );
}

function canHappen(event: Event, standstill: Standstill): boolean {
  if (event instanceof Timeout) return event.state !== "cancelled" && event.time < Infinity;
  if (event.state !== "idle") return event.state !== "cancelled";
  if (event instanceof Process) return !standstill.stuck.has(event);
  if (isClaim(event)) return event.canBeGranted(standstill);
  const combination = event._combination;
  if (!combination) return true;
  const possible = [...new Set(combination.operands)].filter((each) => canHappen(each, standstill));
  return combination.canBeMetBy(possible.length);
}
