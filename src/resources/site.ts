import { show } from "../checks/text.ts";
import type { Blocked, Blocker } from "../kernel/blocked.ts";
import type { Engine, Unsettled } from "../kernel/engine.ts";
import type { Process } from "../kernel/process.ts";
import type { Ticket } from "./ticket.ts";

/** What a probe hears of. `change` is any that comes with no claim, such as a new capacity. */
export type Happening =
  | "queue"
  | "grant"
  | "deliver"
  | "withdraw"
  | "undo"
  | "release"
  | "evict"
  | "change";

/** Called after each change to a facility. Statistics and traces are built on it. */
export type Probe = (happening: Happening, claim: Ticket | null) => void;

/** The state of one facility, which its kinds of claim work on. */
export interface Keeper extends Unsettled {
  readonly queueLength: number;
  /** Of those, the puts. */
  readonly putsWaiting?: number;
  /** The claims that wait, queue by queue. */
  waiting(): Ticket[];
  /** Of those, the ones that this facility keeps waiting, if that is not all. */
  blocking?(): Ticket[];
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

  addProbe(probe: Probe): void {
    const earlier = this.probe;
    this.probe = earlier === null ? probe : (happening, claim) => {
      earlier(happening, claim);
      probe(happening, claim);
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
    return (this.keeper as Keeper).queueLength > 0;
  }

  waits(): Omit<Blocked, "process">[] {
    const keeper: Keeper = this.keeper;
    const holders = keeper.owners?.() ?? [];
    return (keeper.blocking?.() ?? keeper.waiting()).map((claim) => ({
      claim,
      resource: this.facility,
      since: claim.since,
      holders,
      reason: claim.kind.whyNever(claim.site.keeper, claim),
    }));
  }
}
