import type { ClaimView, Monitor } from "../resources/monitor.ts";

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
  /** How many units were in use beyond those of the window. */
  unitsLeftOut = 0;
  readonly #open = new Map<ClaimView, Hold[]>();

  constructor(
    readonly monitor: Monitor,
    readonly window: { from: number; to: number; units: number },
    readonly onHold: (hold: Hold) => void,
  ) {
    const syncOutages = () => {
      const open = [...this.#open.keys()].filter(({ role }) => role === "outage");
      for (const outage of [...open, ...monitor.core.holdings("outage")]) this.#sync(outage, false);
    };
    for (const request of monitor.core.holdings("request")) this.#sync(request, false);
    syncOutages();
    // Ahead of the observer, so that a trace has each hold before the counters that it changes.
    monitor.listen((change, claim) => {
      if (claim === null) return syncOutages();
      for (const request of claim.requests ?? [claim]) {
        if (request.monitor === monitor) this.#sync(request, change === "evict");
      }
    }, "first");
  }

  /** Ends the holds that still last. */
  close(): void {
    for (const holds of this.#open.values()) for (const hold of holds) this.#end(hold, false);
    this.#open.clear();
  }

  /** Ends the holds on units that the request has no more, and begins any on new ones. */
  #sync(request: ClaimView, evicted: boolean): void {
    const units = new Set<number>();
    for (const { start, end } of request.units) {
      this.unitsLeftOut = Math.max(this.unitsLeftOut, end - this.window.units);
      for (let unit = start; unit < Math.min(end, this.window.units); unit++) units.add(unit);
    }
    const holds: Hold[] = [];
    for (const hold of this.#open.get(request) ?? []) {
      if (units.delete(hold.unit)) holds.push(hold);
      else this.#end(hold, evicted);
    }
    const from = Math.max(this.monitor.engine.now, this.window.from);
    const holder = request.process?.name ?? "held";
    const outage = request.role === "outage" && { outage: true as const };
    for (const unit of units) {
      holds.push({ unit, from, to: from, holder, evicted: false, ...outage });
    }
    if (holds.length > 0) this.#open.set(request, holds);
    else this.#open.delete(request);
  }

  #end(hold: Hold, evicted: boolean): void {
    const { now } = this.monitor.engine;
    const to = Math.min(now, this.window.to);
    if (to > hold.from) this.onHold({ ...hold, to, evicted: evicted && to === now });
  }
}
