// Who uses a store or container, which tells a backlog from an idle pool, and a jam from a pause.

import type { Process } from "../../kernel/process.ts";
import { type ClaimView, isClaim, type Monitor } from "../../resources/monitor.ts";

/** A pool of consumers is among the first to be served, so later processes need no remembering. */
const MOST_REGULARS = 1000;

/** The processes that one side of a store or container has served: its puts, or its gets. */
export class Clients {
  readonly regulars = new Set<Process>();
  #firstServed = Infinity;
  #hasReturns = false;

  constructor(readonly monitor: Monitor, readonly arePuts: boolean) {
    monitor.listen((change, claim) => {
      if (change !== "deliver" || this.areMany || !this.#isOurs(claim!)) return;
      const { process } = claim!;
      this.#firstServed = Math.min(this.#firstServed, monitor.engine.now);
      if (process === undefined) return;
      this.#hasReturns ||= this.regulars.has(process);
      this.regulars.add(process);
    });
  }

  get areMany(): boolean {
    return this.regulars.size >= MOST_REGULARS;
  }

  /**
   * The claims that wait, less those of idle consumers or producers: processes that have come back
   * for more, and beside those, any that have stood by from the start.
   */
  backlog(): ClaimView[] {
    const waiting = this.monitor.core.waiting().filter((claim) => this.#isOurs(claim));
    const isRegular = ({ process }: ClaimView) => this.regulars.has(process!);
    const isPool = this.#hasReturns || waiting.some(isRegular) || this.#firstServed === Infinity;
    const start = this.#firstServed === Infinity ? 0 : this.#firstServed;
    return waiting.filter((claim) => !isRegular(claim) && !(isPool && claim.since <= start));
  }

  #isOurs({ role }: ClaimView): boolean {
    return (role === "put") === this.arePuts;
  }
}

/**
 * Describes processes that wait to put into full stores which only they take from, if there are
 * any. `takers` has the gets of each watched store and container.
 */
export function findJam(takers: Clients[]): string[] | undefined {
  const byMonitor = new Map(takers.map((clients) => [clients.monitor, clients]));
  const putOf = ({ target }: Process) =>
    isClaim(target) && target.isWaiting && target.role === "put" &&
      !target.monitor.core.isComing(target)
      ? target
      : undefined;
  const jammed = new Set(takers.flatMap(({ regulars }) => [...regulars]).filter(putOf));
  for (let before = Infinity; jammed.size < before;) {
    before = jammed.size;
    const isBlocked = ({ regulars, areMany }: Clients) =>
      regulars.size > 0 && !areMany && [...regulars].every((taker) => jammed.has(taker));
    const blocked = new Set(takers.filter(isBlocked));
    for (const process of jammed) {
      if (!blocked.has(byMonitor.get(putOf(process)!.monitor)!)) jammed.delete(process);
    }
  }
  if (jammed.size === 0) return undefined;
  return [...jammed].map((process) => {
    const put = putOf(process)!;
    return `${process._describe()} has waited since ${put.since} for ${put._describe()}`;
  });
}
