import type { Pool } from "../resources/resource/pool.ts";
import type { Resource } from "../resources/resource/resource.ts";
import type { Held } from "../resources/resource/units.ts";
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
  /** Set where the unit was out of service, and `holder` is who began the outage. */
  outage?: true;
}

/** @internal Turns a resource's grants, releases and outages into holds, clipped to a window of time. */
export class Holds {
  readonly #open = new Map<Ticket, Hold[]>();

  constructor(
    readonly resource: Resource,
    readonly window: { from: number; to: number; units: number },
    readonly onHold: (hold: Hold) => void,
  ) {
    const { holders, supply }: Pool = resource._site.keeper;
    const syncOutages = () => {
      if (supply.outages === null) return;
      const open = [...this.#open.keys()].filter(({ kind }) => kind.role === "outage");
      for (const outage of [...open, ...supply.outages.all.keys()]) this.#sync(outage, false);
    };
    for (const request of holders.toArray()) this.#sync(request, false);
    syncOutages();
    // Ahead of the observer, so that a trace has each hold before the counters that it changes.
    resource._site.addProbe((happening, claim) => {
      if (claim === null) return syncOutages();
      for (const request of claim.requests ?? [claim]) {
        if (request.site === resource._site) this.#sync(request, happening === "evict");
      }
    }, "first");
  }

  /** Ends the holds that still last. */
  close(): void {
    for (const holds of this.#open.values()) for (const hold of holds) this.#end(hold, false);
    this.#open.clear();
  }

  /** Ends the holds on units that the request has no more, and begins any on new ones. */
  #sync(request: Ticket, evicted: boolean): void {
    const units = new Set<number>();
    const held = request.taken as Held | null ?? [];
    for (
      const { start, end } of typeof held === "number" ? [{ start: held, end: held + 1 }] : held
    ) {
      for (let unit = start; unit < Math.min(end, this.window.units); unit++) units.add(unit);
    }
    const holds: Hold[] = [];
    for (const hold of this.#open.get(request) ?? []) {
      if (units.delete(hold.unit)) holds.push(hold);
      else this.#end(hold, evicted);
    }
    const from = Math.max(this.resource._site.engine.now, this.window.from);
    const holder = request.owner?.name ?? "held";
    const outage = request.kind.role === "outage" && { outage: true as const };
    for (const unit of units) {
      holds.push({ unit, from, to: from, holder, evicted: false, ...outage });
    }
    if (holds.length > 0) this.#open.set(request, holds);
    else this.#open.delete(request);
  }

  #end(hold: Hold, evicted: boolean): void {
    const { now } = this.resource._site.engine;
    const to = Math.min(now, this.window.to);
    if (to > hold.from) this.onHold({ ...hold, to, evicted: evicted && to === now });
  }
}
