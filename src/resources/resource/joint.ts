// The claim that `requestAll` and `requestAny` make. Its `taken` is a request for each need.

import { abridge } from "../../checks/text.ts";
import type { Wait } from "../../kernel/blocked.ts";
import type { Event } from "../../kernel/event.ts";
import * as FLAGS from "../../kernel/flags.ts";
import { claimCall, defineKind, type Kind } from "../kind.ts";
import type { Happening, Keeper } from "../site.ts";
import { FIRST_KIND_FLAG, SPARE, Ticket } from "../ticket.ts";
import { type Pool, REQUEST } from "./pool.ts";
import { isInTheWay, type Need, Team } from "./team.ts";
import { grantOrRival, rivalOf } from "./turns.ts";

const { CANCELLED, PROCESSED, SCHEDULED } = FLAGS;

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

/** They are made late, as a claim that gives up seldom needs any. With a choice, at the grant. */
function partsOf(team: Team, claim: Ticket): Ticket[] {
  return claim.taken as Ticket[] | null ?? (team.hasChoice ? [] : makeParts(team.pools, claim));
}

function makeParts(pools: readonly Pool[], claim: Ticket): Ticket[] {
  const parts = new Array<Ticket>(pools.length);
  for (let index = 0; index < pools.length; index++) {
    const part = parts[index] = new Ticket(PART, pools[index].site, claim);
    part._flags |= claim._flags & CANCELLED;
    part.owner = claim.owner;
    part.since = claim.since;
    part.rank = claim.rank;
    part.arrival = claim.arrival;
  }
  return claim.taken = parts;
}

const poolOf = (part: Ticket): Pool => part.site.keeper;

export const JOINT: Kind<Team> = defineKind<Team>({
  call: claimCall("requestAll"),
  role: "request",
  queue: ({ queue }) => queue,
  fits: (team, claim) => team.assign(claim) !== null,
  take(team, claim) {
    const parts = team.hasChoice ? makeParts(team.assign(claim)!, claim) : partsOf(team, claim);
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      poolOf(part).seat(part);
      part._value = part;
      part._flags |= SCHEDULED | PROCESSED;
    }
    return claim;
  },
  giveBack: (team, claim) => partsOf(team, claim).forEach((part) => poolOf(part).takeBack(part)),
  left(team, claim) {
    team.noteDequeued();
    for (const part of claim.taken as Ticket[] | null ?? []) part._flags |= CANCELLED;
  },
  holding: {
    parts: partsOf,
    release({ needs, site }, claim, amount) {
      if (amount !== undefined && amount !== needs.length) {
        const cure = "release its requests one by one";
        site.engine.warner.warn("option", "a requestAll ignores the amount to release", cure);
      }
      if (claim.isWaiting) claim.cancel();
      const parts = claim.taken as Ticket[] | null;
      let event!: Event<void>;
      for (let i = 0; i < needs.length; i++) {
        event = parts === null
          ? needs[i].pools[0].release(null)
          : poolOf(parts[i]).release(parts[i]);
      }
      return event;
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

/** One resource's share of a joint claim, which is its `asked`. It waits in no queue of its own. */
const PART = defineKind<Pool>({
  ...REQUEST,
  queue(): never {
    throw new Error("Cannot cancel a part of a requestAll: cancel or release the whole");
  },
  holding: {
    release(pool, part, amount) {
      if (part.isWaiting) (part.asked as Ticket).cancel();
      return REQUEST.holding!.release(pool, part, amount);
    },
    reprioritize(_, part, priority) {
      (part.asked as Ticket).priority = priority;
    },
  },
});
