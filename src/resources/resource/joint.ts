// The claim that `requestAll` and `requestAny` make.

import { TicklessError } from "../../checks/errors.ts";
import { abridge } from "../../checks/text.ts";
import type { Wait } from "../../kernel/blocked.ts";
import type { Event } from "../../kernel/event.ts";
import { CANCELLED, PROCESSED, QUEUED, SCHEDULED } from "../../kernel/flags.ts";
import type { Process } from "../../kernel/process.ts";
import type { ClaimOptions } from "../claim.ts";
import { ClaimEvent } from "../claim_event.ts";
import { claimMethod, defineKind } from "../claim_kind.ts";
import type { Facility } from "../facility.ts";
import type { Change, ClaimView } from "../monitor.ts";
import { canEverGrant } from "./outlook.ts";
import { type Demand, isInTheWay, type JointClaim, ResourceSet } from "./resource_set.ts";
import { grantOrRival, rivalOf } from "./turns.ts";
import { REQUEST, type UnitPool, type UnitRequest } from "./unit_pool.ts";

/** Makes the claims on a set, and passes on to each resource's listeners what concerns them. */
export class JointCore extends ResourceSet {
  constructor(demands: readonly Demand[], listed: readonly unknown[]) {
    super(demands, listed);
    this.monitor.listener = this.hasAlternatives
      ? (change, claim) => this.#reportChoice(change, claim!)
      : (change, claim) => {
        for (let i = 0; i < this.pools.length; i++) this.pools[i].monitor.listener?.(change, claim);
      };
  }

  get queueLength(): number {
    return this.queue.size;
  }

  override get needs(): Facility[][] {
    return this.demands.map(({ pools }) => pools.map(({ monitor }) => monitor.facility));
  }

  claim(options: ClaimOptions | undefined): JointClaim {
    const { pools, monitor } = this;
    const parts = this.hasAlternatives ? [] : new Array<UnitRequest>(pools.length);
    const claim: JointClaim = new ClaimEvent(JOINT, monitor, parts).configure(options);
    monitor.engine.debugger?.noteRequest(claim);
    if (this.hasAlternatives === true) return this.#joinWithChoice(claim);
    makeParts(claim, pools);
    if (areFreeAndUnwanted(pools)) return claim.grant();
    this.enqueue(claim);
    if (!pools[0].isFullForAll) pools[0].retryNow();
    return this.joined(claim);
  }

  #joinWithChoice(claim: JointClaim): JointClaim {
    for (let chosen = this.assign(claim); chosen !== null; chosen = this.assign(claim)) {
      const rival = rivalOf(claim, chosen, null);
      if (rival === null) return this.joined(claim.grant());
      grantOrRival(rival, null, null);
    }
    claim._flags |= QUEUED;
    this.enqueue(claim);
    return this.joined(claim);
  }

  retry(): void {}

  waiting(): JointClaim[] {
    return this.queue.toArray();
  }

  /** An entry for each resource in a claim's way, or for the first if it is about to be granted. */
  override waits(owners: Map<unknown, Process[]>): Wait[] {
    return this.waiting().flatMap((claim) => {
      const unmet = this.demands.filter(({ pools }) =>
        pools.every((pool) => isInTheWay(pool, claim, 1))
      );
      if (unmet.length === 0) {
        const isShort = this.assign(claim) === null;
        return (isShort ? this.pools : [this.pools[0]]).map((pool) => pool.waitOf(claim, owners));
      }
      return unmet.flatMap(({ pools }) => {
        const waits = pools.map((pool) => pool.waitOf(claim, owners));
        if (pools.length > 1) { for (const wait of waits) wait.choices = waits; }
        return waits;
      });
    });
  }

  /** It waits on all its choices, and is served only by those that it gets. */
  #reportChoice(change: Change, claim: ClaimView): void {
    const parts = claim.requests!;
    parts.forEach(({ monitor }, index) => {
      if (parts.findIndex((each) => each.monitor === monitor) === index) {
        monitor.listener?.(change, claim);
      }
    });
    if (change === "deliver" || change === "undo" || (claim._flags & QUEUED) === 0) return;
    if (change === "withdraw" && this.isIndexed && claim.isGivingUp) {
      this.gaveUp++;
    }
    if (this.isIndexed && this.monitor.engine.observer === null) return;
    for (const { monitor } of this.pools) {
      if (parts.some((part) => part.monitor === monitor)) continue;
      const heard = change === "grant" ? "pass" : change;
      if (this.isIndexed) monitor.tellObserver(heard, claim);
      else monitor.listener?.(heard, claim);
    }
  }
}

function areFreeAndUnwanted(pools: readonly UnitPool[]): boolean {
  for (let i = 0; i < pools.length; i++) {
    if (!pools[i].hasFree(1) || !pools[i].isUnwanted) return false;
  }
  return true;
}

function makeParts(claim: JointClaim, pools: readonly UnitPool[]): void {
  for (let index = 0; index < pools.length; index++) {
    const part = claim.ask[index] = new ClaimEvent(PART, pools[index].monitor, null);
    part.whole = claim;
    part.owner = claim.owner;
    part.since = claim.since;
    part.rank = claim.rank;
    part.arrival = claim.arrival;
  }
}

/** One resource's share of a joint claim. It waits in no queue of its own. */
const PART = defineKind<UnitRequest>({
  ...REQUEST,
  queue(): never {
    throw new TicklessError("Cannot cancel a part of a requestAll: cancel or release the whole");
  },
  release(pool, part, amount) {
    if (part.isWaiting) part.whole!.cancel();
    return REQUEST.release!(pool, part, amount);
  },
  reprioritize: (_, part, priority) => void (part.whole!.priority = priority),
});

export const JOINT = defineKind<JointClaim>({
  method: claimMethod("requestAll"),
  role: "request",
  queue: ({ queue }) => queue,
  fits: (set, claim) => set.assign(claim) !== null,
  take(set, claim) {
    if (set.hasAlternatives) makeParts(claim, set.assign(claim)!);
    for (let index = 0; index < claim.ask.length; index++) {
      const part = claim.ask[index];
      part.monitor.core.allocate(part);
      part._value = part;
      part._flags |= SCHEDULED | PROCESSED;
    }
    return claim;
  },
  giveBack: (_, { ask: parts }) => parts.forEach((part) => part.monitor.core.takeBack(part)),
  left(set, { ask: parts }) {
    set.noteDequeued();
    for (const part of parts) part._flags |= CANCELLED;
  },
  parts: ({ ask }) => ask,
  release({ demands, monitor }, claim, amount) {
    if (amount !== undefined && amount !== demands.length) {
      const cure = "release its requests one by one";
      monitor.engine.warner.warn("option", "a requestAll ignores the amount to release", cure);
    }
    if (claim.isWaiting) claim.cancel();
    const { ask: parts } = claim;
    let event!: Event<void>;
    for (let i = 0; i < demands.length; i++) {
      event = parts.length === 0
        ? demands[i].pools[0].release(null)
        : parts[i].monitor.core.release(parts[i]);
    }
    return event;
  },
  reprioritize(set, claim, priority) {
    if (claim.isWaiting) set.queue.remove(claim);
    claim.rank = priority;
    if (claim.isWaiting) set.queue.add(claim);
    for (const part of claim.ask) part.monitor.core.reorder(part, priority);
    if (claim.isWaiting && set.hasAlternatives) set.pools.forEach((pool) => pool.retryLater());
  },
  canBeGranted: ({ demands }, claim, standstill) =>
    demands.every(({ pools }) => pools.some((pool) => canEverGrant(pool, claim, standstill))),
  describe({ demands }) {
    const names = demands.map(({ pools }) => {
      const some = abridge(pools, 4, ({ monitor }) => monitor.quoted).join(", ");
      return pools.length === 1
        ? some
        : demands.length === 1
        ? `any of ${some}`
        : `(any of ${some})`;
    });
    return `a unit ${demands.length === 1 && demands[0].pools.length > 1 ? "" : "each "}of ${
      names.join(", ")
    }`;
  },
  whyNever: ({ demands }) =>
    demands.map(({ pools }) =>
      pools.every((pool) => pool.whyNever(1)) ? pools[0].whyNever(1) : undefined
    )
      .find(Boolean),
});
