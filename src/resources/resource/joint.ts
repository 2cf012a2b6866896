// The claim that `requestAll` and `requestAny` make.

import { abridge } from "../../checks/text.ts";
import type { Wait } from "../../kernel/blocked.ts";
import * as FLAGS from "../../kernel/flags.ts";
import { claimCall, defineKind, type Kind } from "../kind.ts";
import type { Happening, Keeper } from "../site.ts";
import { FIRST_KIND_FLAG, SPARE, type Ticket } from "../ticket.ts";
import * as parting from "./parts.ts";
import type { Pool } from "./pool.ts";
import { isInTheWay, type Need, Team } from "./team.ts";
import { grantOrRival, rivalOf } from "./turns.ts";

const { partsOf, poolOf, releaseAll, seatAll } = parting;
const { CANCELLED } = FLAGS;

/** It has been in the queues of all its choices. */
const QUEUED = FIRST_KIND_FLAG << 3;

/** A team as a facility of its own, which passes on to its resources what concerns them. */
export class JointTeam extends Team implements Keeper {
  constructor(needs: readonly Need[], listed: readonly unknown[]) {
    super(needs, listed);
    this.site.keep(this);
    this.site.probe = this.hasChoice
      ? (happening, claim) => this.#reportChoice(happening, claim!)
      : (happening, claim) => {
        for (let i = 0; i < this.pools.length; i++) this.pools[i].site.probe?.(happening, claim);
      };
  }

  get queueLength(): number {
    return this.queue.size;
  }

  join(claim: Ticket): Ticket {
    const { pools, site } = this;
    site.engine.debugger?.noteRequest(claim);
    if (this.hasChoice === true) return this.#joinWithChoice(claim);
    if (areFreeAndUnwanted(pools)) return claim.grant();
    this.enqueue(claim);
    if (!pools[0].isFullForAll) pools[0].site.settleNow();
    return site.joined(claim);
  }

  #joinWithChoice(claim: Ticket): Ticket {
    for (let chosen = this.assign(claim); chosen !== null; chosen = this.assign(claim)) {
      const rival = rivalOf(claim, chosen, null);
      if (rival === null) return this.site.joined(claim.grant());
      grantOrRival(rival, null, null);
    }
    claim._flags |= QUEUED;
    this.enqueue(claim);
    return this.site.joined(claim);
  }

  retry(): void {}

  waiting(): Ticket[] {
    return this.queue.toArray();
  }

  /** An entry for each resource in a claim's way, or for the first if it is about to be granted. */
  waits(waitsOn: (keeper: Keeper, claim: Ticket) => Wait): Wait[] {
    return this.waiting().flatMap((claim) => {
      const unmet = this.needs.filter(({ pools }) =>
        pools.every((pool) => isInTheWay(pool, claim, 1))
      );
      if (unmet.length === 0) {
        const isShort = this.assign(claim) === null;
        return (isShort ? this.pools : [this.pools[0]]).map((pool) => waitsOn(pool, claim));
      }
      return unmet.flatMap(({ pools }) => {
        const waits = pools.map((pool) => waitsOn(pool, claim));
        if (pools.length > 1) { for (const wait of waits) wait.choices = waits; }
        return waits;
      });
    });
  }

  /** It waits on all its choices, and is served only by those that it gets. */
  #reportChoice(happening: Happening, claim: Ticket): void {
    const parts = claim.taken as Ticket[] | null ?? [];
    parts.forEach(({ site }, index) => {
      if (parts.findIndex((each) => each.site === site) === index) site.probe?.(happening, claim);
    });
    if (happening === "deliver" || happening === "undo" || (claim._flags & QUEUED) === 0) return;
    if (happening === "withdraw" && this.isResident && (claim._flags & SPARE) === 0) this.gaveUp++;
    if (this.isResident && this.site.engine.observer === null) return;
    for (const { site } of this.pools) {
      if (parts.some((part) => part.site === site)) continue;
      const heard = happening === "grant" ? "pass" : happening;
      if (this.isResident) site.tellObserver(heard, claim);
      else site.probe?.(heard, claim);
    }
  }
}

function areFreeAndUnwanted(pools: readonly Pool[]): boolean {
  for (let i = 0; i < pools.length; i++) {
    if (!pools[i].hasFree(1) || !pools[i].isUnwanted) return false;
  }
  return true;
}

export const JOINT: Kind<Team> = defineKind<Team>({
  call: claimCall("requestAll"),
  role: "request",
  queue: ({ queue }) => queue,
  fits: (team, claim) => team.assign(claim) !== null,
  take(team, claim) {
    seatAll(team, claim);
    return claim;
  },
  giveBack: (team, claim) => partsOf(team, claim).forEach((part) => poolOf(part).takeBack(part)),
  left(team, claim) {
    team.noteDequeued();
    for (const part of claim.taken as Ticket[] | null ?? []) part._flags |= CANCELLED;
  },
  holding: {
    parts: partsOf,
    release(team, claim, amount) {
      if (amount !== undefined && amount !== team.needs.length) {
        const cure = "release its requests one by one";
        team.site.engine.warner.warn("option", "a requestAll ignores the amount to release", cure);
      }
      if (claim.isWaiting) claim.cancel();
      return releaseAll(team, claim);
    },
    reprioritize(team, claim, priority) {
      if (claim.isWaiting) team.queue.remove(claim);
      claim.rank = priority;
      if (claim.isWaiting) team.queue.add(claim);
      for (const part of partsOf(team, claim)) poolOf(part).reorder(part, priority);
      if (claim.isWaiting && team.hasChoice) { for (const pool of team.pools) pool.unsettle(); }
    },
  },
  describe({ needs }) {
    const names = needs.map(({ pools }) => {
      const some = abridge(pools, 4, ({ site }) => site.quoted).join(", ");
      return pools.length === 1 ? some : needs.length === 1 ? `any of ${some}` : `(any of ${some})`;
    });
    return `a unit ${needs.length === 1 && needs[0].pools.length > 1 ? "" : "each "}of ${
      names.join(", ")
    }`;
  },
  whyNever: ({ needs }) =>
    needs.map(({ pools }) =>
      pools.every((pool) => pool.whyNever(1)) ? pools[0].whyNever(1) : undefined
    )
      .find(Boolean),
});
