import type { Pool } from "../resources/resource/pool.ts";
import type { Resource } from "../resources/resource/resource.ts";
import type { Held } from "../resources/resource/units.ts";
import type { Happening } from "../resources/site.ts";
import type { Ticket } from "../resources/ticket.ts";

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
  readonly #open = new Map<Ticket, Hold[]>();

  constructor(
    readonly resource: Resource,
    readonly window: { from: number; to: number; units: number },
    readonly onHold: (hold: Hold) => void,
  ) {
    for (const request of (resource._site.keeper as Pool).holders.toArray()) this.#begin(request);
  }

  note(happening: Happening, claim: Ticket | null): void {
    const request = claim?.requests?.find(({ site }) => site === this.resource._site) ?? claim!;
    if (happening === "grant") this.#begin(request);
    else if (request?.taken === null) this.#end(request, happening === "evict");
  }

  /** Ends the holds that still last. */
  close(): void {
    for (const request of this.#open.keys()) this.#end(request, false);
  }

  #begin(request: Ticket): void {
    const held = request.taken as Held;
    const from = Math.max(request.site.engine.env.now, this.window.from);
    const holder = request.owner?.name ?? "held";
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

  #end(request: Ticket, evicted: boolean): void {
    const { now } = request.site.engine.env;
    const to = Math.min(now, this.window.to);
    for (const hold of this.#open.get(request) ?? []) {
      if (to > hold.from) this.onHold({ ...hold, to, evicted: evicted && to === now });
    }
    this.#open.delete(request);
  }
}
