import type { Claim } from "../resources/claim.ts";
import type { Happening } from "../resources/facility.ts";
import type { Request } from "../resources/request.ts";
import { JointRequest } from "../resources/request_all.ts";
import type { Resource } from "../resources/resource.ts";

/** A stretch of time for which one process held one unit. */
export interface Hold {
  /** The unit's index. */
  unit: number;
  /** When the hold began, or the window did. */
  from: number;
  /** When it ended, or the window did. */
  to: number;
  /** The name of the process. */
  holder: string;
  /** Whether it ended in an eviction. */
  evicted: boolean;
}

/** @internal Turns a resource's grants and releases into holds, clipped to a window of time. */
export class Holds {
  readonly #open = new Map<Request, Hold[]>();

  constructor(
    readonly resource: Resource,
    readonly window: { from: number; to: number; units: number },
    readonly onHold: (hold: Hold) => void,
  ) {
    for (const request of resource._holders.toArray()) this.#begin(request);
  }

  note(happening: Happening, claim: Claim | null): void {
    const request = claim instanceof JointRequest
      ? claim.requests.find(({ _facility }) => _facility === this.resource)!
      : claim as Request;
    if (happening === "grant") this.#begin(request);
    else if (request?._units === null) this.#end(request, happening === "evict");
  }

  /** Ends the holds that still last. */
  close(): void {
    for (const request of this.#open.keys()) this.#end(request, false);
  }

  #begin(request: Request): void {
    const held = request._units!;
    const from = Math.max(request._env.now, this.window.from);
    const holder = request._owner?.name ?? "held";
    const holds: Hold[] = [];
    for (
      const { start, end } of typeof held === "number" ? [{ start: held, end: held + 1 }] : held
    ) {
      for (let unit = start; unit < Math.min(end, this.window.units); unit++) {
        holds.push({ unit, from, to: from, holder, evicted: false });
      }
    }
    this.#open.set(request, holds);
  }

  #end(request: Request, evicted: boolean): void {
    const { now } = request._env;
    const to = Math.min(now, this.window.to);
    for (const hold of this.#open.get(request) ?? []) {
      if (to > hold.from) this.onHold({ ...hold, to, evicted: evicted && to === now });
    }
    this.#open.delete(request);
  }
}
