import type { Wait, WaitSource } from "../kernel/blocked.ts";
import type { Retryable } from "../kernel/engine.ts";
import type { Process } from "../kernel/process.ts";
import type { ClaimEvent } from "./claim_event.ts";
import type { Facility } from "./facility.ts";
import type { ClaimView, Monitor, Role } from "./monitor.ts";

export type OnStay = (since: number, lasted: number, count: number) => void;

/** The inside of a facility: its queues, and what readers may ask of them. */
export abstract class Core implements Retryable, WaitSource {
  readonly monitor: Monitor<this>;
  /** Whether `env.blocked()` knows of it. */
  isRegistered = false;

  constructor(monitor: Monitor) {
    monitor.core = this;
    this.monitor = monitor as Monitor<this>;
  }

  abstract get queueLength(): number;
  /** The claims that wait, in the order of service. */
  abstract waiting(): ClaimEvent[];
  /** Grants every claim that fits. */
  abstract retry(): void;

  /** What it holds, which decides how it is drawn. Only `units` are numbered. */
  get contents(): "units" | "jobs" | "items" | "amount" | "nothing" {
    return "nothing";
  }

  /** Of a joint claim's core: it needs one facility from each of these lists. */
  get needs(): Facility[][] | undefined {
    return undefined;
  }

  /** Of an activity that moves something: out of which facility, and into which. */
  routeOf(_claim: ClaimView): { from?: Facility; to?: Facility } | undefined {
    return undefined;
  }

  /** Whether it has a queue for claims of this role. */
  takes(_role: Role): boolean {
    return false;
  }

  /** Whether claims of this role count in its queues, and so in the figures of a watch. */
  counts(role: Role): boolean {
    return role !== "outage";
  }

  /** Whether a claim that waits is known to need no other claim's help. */
  isComing(_claim: ClaimView): boolean {
    return false;
  }

  /** How many puts wait, or else how many other claims, less those in `sharedQueues()`. */
  countWaiting(puts: boolean): number {
    return puts ? 0 : this.queueLength;
  }

  /** Its `inUse`, if a claim changes nothing else of its state, or else -1. It spares a reading. */
  inUseAlone(): number {
    return -1;
  }

  /** Running totals of the claims that are counted once for many facilities. */
  sharedQueues(): { area: number; waiting: number; gaveUp: number } {
    return { area: 0, waiting: 0, gaveUp: 0 };
  }

  /** How much of a waiting claim falls to this facility, where others could serve it instead. */
  shareOf(_claim: ClaimView): number {
    return 1;
  }

  /** From now on, its listeners hear of each change in `sharedQueues()` too. */
  tellOfSharedQueues(): void {}

  /** Where it holds `items`: tells how long each stayed, with a `count` of -1 if it comes back. */
  timeItems(_onStay: OnStay): void {}

  /** Where it holds `jobs`: how many have left unfinished. */
  countAbandoned(): number | undefined {
    return undefined;
  }

  /** The requests that hold something now, or else the outages. */
  holdings(_role: "request" | "outage"): ClaimView[] {
    return [];
  }

  /** Where it holds units or jobs: how many, and how many more a request could get now. */
  countUnits(): { held: number; free: number } | undefined {
    return undefined;
  }

  /** After a change that no claim made. */
  changed(): void {
    this.monitor.listener?.("state", null);
    this.retryNow();
  }

  retryLater(): void {
    this.monitor.engine.retryLater(this);
  }

  /** Grants every claim that fits, here and wherever that leads. */
  retryNow(): void {
    this.retryLater();
    this.monitor.engine.runRetries();
  }

  /** Ends a call that put `claim` in a queue and tried that queue. */
  joined<C extends ClaimEvent>(claim: C): C {
    const { engine, listener } = this.monitor;
    if (claim.isWaiting) {
      if (!this.isRegistered) engine.waitRegistry.add(this);
      listener?.("queue", claim);
    }
    engine.runRetries();
    return claim;
  }

  // What `env.blocked()` asks.

  hasWaiters(): boolean {
    return this.queueLength > 0;
  }

  waits(owners: Map<unknown, Process[]>): Wait[] {
    return this.waiting().map((claim) => this.waitOf(claim, owners));
  }

  waitOf(claim: ClaimEvent, owners: Map<unknown, Process[]>): Wait {
    if (!owners.has(this)) owners.set(this, ownersOf(this.inTheWay()));
    const reason = claim.kind.whyNever?.(claim.monitor.core, claim);
    const holders = owners.get(this)!;
    return { claim, resource: this.monitor.facility, since: claim.since, holders, reason };
  }

  /** The claims that hold what others wait for. */
  protected inTheWay(): ClaimView[] {
    return this.holdings("request");
  }
}

export function ownersOf(claims: ClaimView[]): Process[] {
  return [...new Set(claims.flatMap(({ process }) => process ?? []))];
}
