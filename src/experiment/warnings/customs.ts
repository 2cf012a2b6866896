// Who uses a store or container, which tells a backlog from an idle pool, and a jam from a pause.

import type { Process } from "../../kernel/process.ts";
import type { Keeper, Site } from "../../resources/site.ts";
import { Ticket } from "../../resources/ticket.ts";

/** A pool of consumers is among the first to be served, so later processes need no remembering. */
const MOST_REGULARS = 1000;

/** The processes that one side of a store or container has served: its puts, or its gets. */
export class Custom {
  readonly regulars = new Set<Process>();
  #firstServed = Infinity;
  #hasReturns = false;

  constructor(readonly site: Site, readonly role: "put" | "get") {
    site.addProbe((happening, claim) => {
      if (happening !== "deliver" || this.isCrowded || claim!.kind.role !== role) return;
      const { owner } = claim!;
      this.#firstServed = Math.min(this.#firstServed, site.engine.now);
      if (owner === null) return;
      this.#hasReturns ||= this.regulars.has(owner);
      this.regulars.add(owner);
    });
  }

  get isCrowded(): boolean {
    return this.regulars.size >= MOST_REGULARS;
  }

  /**
   * The claims that wait, less those of idle consumers or producers: processes that have come back
   * for more, and beside those, any that have stood by from the start.
   */
  backlog(): Ticket[] {
    const waiting = (this.site.keeper as Keeper).waiting()
      .filter(({ kind }) => kind.role === this.role);
    const isRegular = ({ owner }: Ticket) => this.regulars.has(owner!);
    const isPool = this.#hasReturns || waiting.some(isRegular) || this.#firstServed === Infinity;
    const start = this.#firstServed === Infinity ? 0 : this.#firstServed;
    return waiting.filter((claim) => !isRegular(claim) && !(isPool && claim.since <= start));
  }
}

/**
 * Describes processes that wait to put into full stores which only they take from, if there are
 * any. `takers` has the gets of each watched store and container.
 */
export function findJam(takers: Custom[]): string[] | undefined {
  const bySite = new Map(takers.map((custom) => [custom.site, custom]));
  const putOf = ({ target }: Process) =>
    target instanceof Ticket && target.isWaiting && target.kind.role === "put" ? target : undefined;
  const jammed = new Set(takers.flatMap(({ regulars }) => [...regulars]).filter(putOf));
  for (let before = Infinity; jammed.size < before;) {
    before = jammed.size;
    const isBlocked = ({ regulars, isCrowded }: Custom) =>
      regulars.size > 0 && !isCrowded && [...regulars].every((taker) => jammed.has(taker));
    const blocked = new Set(takers.filter(isBlocked));
    for (const process of jammed) {
      if (!blocked.has(bySite.get(putOf(process)!.site)!)) jammed.delete(process);
    }
  }
  if (jammed.size === 0) return undefined;
  return [...jammed].map((process) => {
    const put = putOf(process)!;
    return `${process._describe()} has waited since ${put.since} for ${put._describe()}`;
  });
}
