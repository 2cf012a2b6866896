// A deadlock in a model that still runs. A cycle of waits is not enough there: one of its processes
// may give up later, or be served by a unit that someone else frees.

import { type Blocked, cycleAmong, processesWaitingOn } from "../kernel/blocked.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Event } from "../kernel/event.ts";
import { FirstOf } from "../kernel/first_of.ts";
import { Operator } from "../kernel/operator.ts";
import { Process } from "../kernel/process.ts";
import { Timeout } from "../kernel/timeout.ts";
import { isAhead } from "./claim.ts";
import { Request } from "./request.ts";
import { JointRequest } from "./request_all.ts";
import type { Resource } from "./resource.ts";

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

/** What can still happen, if the `stuck` processes never move and all others do. */
class Outlook {
  readonly #prospects = new Map<Resource, { free: number; jam: Request | undefined }>();

  constructor(readonly stuck: ReadonlySet<Process>) {}

  canHappen(event: Event): boolean {
    if (event instanceof Timeout) return event.state !== "cancelled" && event.time < Infinity;
    if (event.state !== "idle") return event.state !== "cancelled";
    if (event instanceof Process) return !this.stuck.has(event);
    if (event instanceof Request) return this.#canGrant(event);
    if (event instanceof JointRequest) return event.requests.every((part) => this.#canGrant(part));
    if (!(event instanceof FirstOf || event instanceof Operator)) return true;
    const operands = new Set(event._operands);
    const possible = [...operands].filter((operand) => this.canHappen(operand)).length;
    return event instanceof FirstOf ? possible > 0 : event._canBeMetBy(possible);
  }

  #canGrant(request: Request): boolean {
    const { free, jam } = this.#prospectOf(request._facility);
    return request.amount <= free && (jam === undefined || isAhead(request, jam));
  }

  /** The most units that can come free, and the first request that will block the queue for good. */
  #prospectOf(resource: Resource): { free: number; jam: Request | undefined } {
    if (this.#prospects.has(resource)) return this.#prospects.get(resource)!;
    const isStuck = ({ _owner }: Request) => this.stuck.has(_owner!);
    const held = resource._holders.toArray().filter(isStuck)
      .reduce((sum, { amount }) => sum + amount, 0);
    const free = resource._shifts?.willEvict(held) ? Infinity : resource._mostCapacity() - held;
    const jam = resource._queue.toArray().find((each) => each.amount > free && isStuck(each));
    this.#prospects.set(resource, { free, jam });
    return { free, jam };
  }
}
