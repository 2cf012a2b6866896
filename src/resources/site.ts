import { show } from "../checks/text.ts";
import type { Blocker, Wait } from "../kernel/blocked.ts";
import type { Engine, Unsettled } from "../kernel/engine.ts";
import type { Process } from "../kernel/process.ts";
import type { Ticket } from "./ticket.ts";

/** What a probe hears of. `pass` is a claim that another of its choices has served. `change` is any that comes with no claim, such as a new capacity. */
export type Happening =
  | "queue"
  | "grant"
  | "deliver"
  | "withdraw"
  | "pass"
  | "undo"
  | "release"
  | "evict"
  | "change";

/** Called after each change to a facility. Statistics and traces are built on it. */
export type Probe = (happening: Happening, claim: Ticket | null) => void;

/** The state of one facility, which its kinds of claim work on. */
export interface Keeper extends Unsettled {
  readonly site: Site;
  readonly queueLength: number;
  /** Of those, the puts. */
  readonly putsWaiting?: number;
  /** Whether something waits that is not counted there. */
  readonly hasOtherWaiters?: boolean;
  /** The claims that wait, in the order of service. */
  waiting(): Ticket[];
  /** What `env.blocked()` lists here, if that is not each of `waiting()`. */
  waits?(waitsOn: (keeper: Keeper, claim: Ticket) => Wait): Wait[];
  /** The processes that hold what they wait for. */
  owners?(): Process[];
}

/** Where claims are made: what every facility has, whatever it keeps. */
export class Site implements Blocker {
  /** Typed to suit the kind of any claim, which is only ever made on a keeper of its own. */
  keeper!: never;
  probe: Probe | null = null;
  /** Whether `env.blocked()` knows of it. */
  listed = false;
  readonly madeAt: number;

  constructor(readonly engine: Engine, readonly facility: { readonly name: string }) {
    this.madeAt = engine.readClock();
  }

  /** Its name, for messages. */
  get quoted(): string {
    return show(this.facility.name);
  }

  keep<K extends Keeper>(keeper: K): K {
    return this.keeper = keeper as never;
  }

  addProbe(probe: Probe, place: "first" | "last" = "last"): void {
    if (this.probe === null) return void (this.probe = probe);
    const [earlier, later] = place === "first" ? [probe, this.probe] : [this.probe, probe];
    this.probe = (happening, claim) => {
      earlier(happening, claim);
      later(happening, claim);
    };
  }

  /** Grants every claim that fits, here and wherever that leads. */
  settleNow(): void {
    this.engine.unsettle(this.keeper);
    this.engine.settle();
  }

  /** Ends a call that put `claim` in a queue and tried that queue. */
  joined<C extends Ticket>(claim: C): C {
    if (claim.isWaiting) {
      if (!this.listed) this.engine.blockers.add(this);
      this.probe?.("queue", claim);
    }
    this.engine.settle();
    return claim;
  }

  hasWaiters(): boolean {
    const keeper: Keeper = this.keeper;
    return keeper.queueLength > 0 || keeper.hasOtherWaiters === true;
  }

  waits(owners: Map<unknown, Process[]>): Wait[] {
    const waitsOn = (keeper: Keeper, claim: Ticket): Wait => {
      if (!owners.has(keeper)) owners.set(keeper, keeper.owners?.() ?? []);
      const reason = claim.kind.whyNever(claim.site.keeper, claim);
      const holders = owners.get(keeper)!;
      return { claim, resource: keeper.site.facility, since: claim.since, holders, reason };
    };
    const keeper: Keeper = this.keeper;
    return keeper.waits?.(waitsOn) ?? keeper.waiting().map((claim) => waitsOn(keeper, claim));
  }

  tellObserver(happening: Happening, claim: Ticket | null): void {
    if (claim === null || happening === "deliver" || happening === "change") return;
    const type = happening === "undo" || happening === "pass" ? "withdraw" : happening;
    const { engine, facility: resource } = this;
    engine.observer!({ type, time: engine.readClock(), process: claim.process, claim, resource });
  }
}
