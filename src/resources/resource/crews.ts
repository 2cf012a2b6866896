import type { Crew } from "../../checks/endless_plan.ts";
import type { UnitRequest } from "./unit_pool.ts";

/** For units beyond those of the crews, as after `capacity` was set. It ends at the next change. */
const SPARE: Crew = { to: -Infinity, size: Infinity };

/** Which crew works for which holder, where the lines of a rota overlap and end apart. */
export class Crews {
  /** The free units of each crew on duty. The one that stays longest comes first, and is asked first. */
  #free = new Map<Crew, number>();
  /** The units that each holder has of each crew on duty. The rest of its units are on overtime. */
  readonly #shares = new Map<UnitRequest, Map<Crew, number>>();

  /** Puts these crews on duty, and tells how many units each holder had of those who have left. */
  change(crews: readonly Crew[], onLeave: (request: UnitRequest, units: number) => void): void {
    const inOrder = [...crews.toSorted((a, b) => b.to - a.to), SPARE];
    this.#free = new Map(inOrder.map((crew) => [crew, this.#free.get(crew) ?? crew.size]));
    for (const [request, shares] of this.#shares) {
      for (const [crew, units] of shares) {
        if (crew !== SPARE && this.#free.has(crew)) continue;
        shares.delete(crew);
        onLeave(request, units);
      }
      if (shares.size === 0) this.#shares.delete(request);
    }
  }

  allocate(request: UnitRequest): void {
    const shares = new Map<Crew, number>();
    let wanted = request.amount;
    for (const [crew, free] of this.#free) {
      const units = Math.min(free, wanted);
      if (units === 0) continue;
      shares.set(crew, units);
      this.#free.set(crew, free - units);
      wanted -= units;
    }
    this.#shares.set(request, shares);
  }

  /** How many of a holder's units are of crews on duty. */
  onDuty(request: UnitRequest): number {
    let units = 0;
    for (const share of this.#shares.get(request)?.values() ?? []) units += share;
    return units;
  }

  /** Frees all but `kept` units. Those who should leave soonest go first. */
  keep(request: UnitRequest, kept: number): void {
    const shares = this.#shares.get(request);
    if (kept === 0) this.#shares.delete(request);
    for (const [crew, units] of shares ?? []) {
      const staying = Math.min(units, kept);
      kept -= staying;
      this.#free.set(crew, this.#free.get(crew)! + units - staying);
      if (staying > 0) shares!.set(crew, staying);
      else shares!.delete(crew);
    }
  }
}
