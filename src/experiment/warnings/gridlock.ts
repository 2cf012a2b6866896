// A deadlock in a model that still runs. A cycle of waits is not enough there: one of its processes
// may give up later, or be served by a unit that someone else frees.

import { type Blocked, cycleAmong, processesWaitingOn } from "../../kernel/blocked.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Event } from "../../kernel/event.ts";
import { Process } from "../../kernel/process.ts";
import { Timeout } from "../../kernel/timeout.ts";
import { Team } from "../../resources/resource/team.ts";
import { isAhead, Ticket } from "../../resources/ticket.ts";
import type { Pool } from "../../resources/resource/pool.ts";

/** The waits of a cycle that only an interrupt could break, if there is one. */
export function findGridlock(env: Environment): Blocked[] | undefined {
  const waits = env.blocked().filter(({ holders }) => holders.length > 0);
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

  let outlook: Outlook;
  for (let before = Infinity; stuck.size < before;) {
    before = stuck.size;
    outlook = new Outlook(stuck);
    for (const process of stuck) if (outlook.canHappen(process.target!)) stuck.delete(process);
  }
  return cycleAmong(
    waits.filter(({ process, claim }) => stuck.has(process) && !outlook.canHappen(claim)),
    new Map([...helpers].filter(([parent]) => stuck.has(parent))),
  );
}

interface Prospect {
  /** The units of stuck processes, and whether a shift to come takes them away. */
  held: number;
  willEvict: boolean;
  /** The most units that can come free. */
  free: number;
  /** The first request that will block the queue for good. */
  jam: Ticket | undefined;
}

/** What can still happen, if the `stuck` processes never move and all others do. */
class Outlook {
  readonly #prospects = new Map<Pool, Prospect>();

  constructor(readonly stuck: ReadonlySet<Process>) {}

  canHappen(event: Event): boolean {
    if (event instanceof Timeout) return event.state !== "cancelled" && event.time < Infinity;
    if (event.state !== "idle") return event.state !== "cancelled";
    if (event instanceof Process) return !this.stuck.has(event);
    if (event instanceof Ticket && event.kind.role === "request") {
      const keeper = event.site.keeper as Pool | Team;
      const needs = keeper instanceof Team ? keeper.needs : [{ pools: [keeper] }];
      return needs.every(({ pools }) => pools.some((pool) => this.#canGrant(pool, event)));
    }
    if (event instanceof Ticket && event.kind.role === "outage") {
      const pool: Pool = event.site.keeper;
      const { held, willEvict } = this.#prospectOf(pool);
      if (event.asked === Infinity) return willEvict || held === 0;
      return willEvict || pool.supply.outages!.willHaveRoom(event.asked as number, held);
    }
    const combination = event._combination;
    if (!combination) return true;
    const possible = [...new Set(combination.operands)].filter((each) => this.canHappen(each));
    return combination.canBeMetBy(possible.length);
  }

  #canGrant(pool: Pool, request: Ticket): boolean {
    const { free, jam } = this.#prospectOf(pool);
    return request.amount <= free && (jam === undefined || isAhead(request, jam));
  }

  #prospectOf(pool: Pool): Prospect {
    if (this.#prospects.has(pool)) return this.#prospects.get(pool)!;
    const { holders, supply, queue } = pool;
    const isStuck = ({ owner }: Ticket) => this.stuck.has(owner!);
    const held = holders.areHandedOn
      ? 0
      : holders.crew().filter(isStuck).reduce((sum, { amount }) => sum + amount, 0);
    const out = [...supply.outages?.all.keys() ?? []].filter(isStuck)
      .reduce((sum, { asked }) => sum + (asked as number), 0);
    const willEvict = pool.willEvict(held);
    const free = pool.mostFreeBeside(willEvict ? 0 : held, supply.leftAfter(out, supply.most));
    const jam = queue.toArray().find((each) => each.amount > free && isStuck(each));
    this.#prospects.set(pool, { held, willEvict, free, jam });
    return this.#prospects.get(pool)!;
  }
}
