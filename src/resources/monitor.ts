// What a facility tells its readers. With facility.ts, claim.ts and core.ts, this is all of
// resources/ that statistics, warnings, traces and the app may import.

import { checkOptions, invalid } from "../checks/arguments.ts";
import { show } from "../checks/text.ts";
import type { Engine } from "../kernel/engine.ts";
import type { Event } from "../kernel/event.ts";
import { REVOCABLE } from "../kernel/flags.ts";
import type { Process } from "../kernel/process.ts";
import type { Claim } from "./claim.ts";
import type { Core } from "./core.ts";
import type { Facility, FacilityState } from "./facility.ts";

/**
 * A `wait` takes nothing, so it can lose a race at any time. So can an `activity`, and a `clock`,
 * which like a timeout also outlasts an interrupt.
 */
export type Role = "request" | "get" | "put" | "wait" | "activity" | "outage" | "clock";

/** `pass` is a claim that another of its alternatives has served. `state` comes with no claim. */
export type Change =
  | "queue"
  | "grant"
  | "deliver"
  | "withdraw"
  | "pass"
  | "undo"
  | "release"
  | "evict"
  | "state";

export type Listener = (change: Change, claim: ClaimView | null) => void;

/** Supposes that the `stuck` processes never move again, and that all others do. */
export interface Standstill {
  readonly stuck: ReadonlySet<Process>;
}

/** A claim, as readers see it. */
export interface ClaimView extends Claim {
  readonly monitor: Monitor;
  readonly role: Role;
  readonly priority: number;
  readonly isWaiting: boolean;
  /** While it is being withdrawn: whether its process goes unserved. */
  readonly isGivingUp: boolean;
  /** Whether it carries on a job that was evicted. */
  readonly isResumed: boolean;
  /** The step in which it was granted, or -1. */
  readonly grantStep: number;
  /** The time of its grant. To save work, only a resource or a facility with a listener sets it. */
  readonly grantedAt: number | null;
  readonly amount: number;
  readonly unit: number | undefined;
  /** Of a joint claim: a request on each resource. */
  readonly requests: ClaimView[] | undefined;
  /** The numbered units that it holds, as ranges in rising order. */
  readonly units: readonly { start: number; end: number }[];
  holds(facility: object): boolean;
  canBeGranted(standstill: Standstill): boolean;
}

export function isClaim(event: Event | undefined): event is ClaimView {
  return event !== undefined && (event._flags & REVOCABLE) !== 0;
}

const STATE_FIELDS = ["inUse", "capacity", "down", "rate", "shares"];

/** Tells a facility's listeners of each change. With none, a change costs one comparison. */
export class Monitor<C extends Core = Core> {
  /** The core sets it. */
  core!: C;
  listener: Listener | null = null;
  readonly madeAt: number;
  #hasBeenRead = false;

  constructor(readonly engine: Engine, readonly facility: Facility) {
    this.madeAt = engine.readClock();
  }

  /** The facility's name, for messages. */
  get quoted(): string {
    return show(this.facility.name);
  }

  listen(listener: Listener, place: "first" | "last" = "last"): void {
    if (this.listener === null) return void (this.listener = listener);
    const [a, b] = place === "first" ? [listener, this.listener] : [this.listener, listener];
    this.listener = (change, claim) => {
      a(change, claim);
      b(change, claim);
    };
  }

  /** `facility.readState()`, checked. In a run an error must wait, as a grant may be half done. */
  readState(): FacilityState {
    try {
      const state = this.facility.readState();
      if (!this.#hasBeenRead && state) {
        checkOptions(`read the state of ${this.quoted}`, state, STATE_FIELDS);
        this.#hasBeenRead = true;
      }
      if (Number.isFinite(state?.inUse) && state.capacity >= 0) {
        if ((state.down ?? 0) >= 0 && Number.isFinite(state.rate ?? 0)) return state;
      }
      const expected = "numbers: { inUse, capacity }, and perhaps down and rate";
      const fields = Object.entries(state ?? {}).map(([key, value]) => `${key}: ${show(value)}`);
      throw invalid(`read ${this.quoted}`, "its state", `{ ${fields.join(", ")} }`, expected);
    } catch (error) {
      if (!this.engine.running) throw error;
      if (!this.engine.failures.any) this.engine.raise(error);
      return { inUse: 0, capacity: 0 };
    }
  }

  tellObserver(change: Change, claim: ClaimView | null): void {
    if (claim === null || change === "deliver" || change === "state") return;
    const type = change === "undo" || change === "pass" ? "withdraw" : change;
    const { engine, facility: resource } = this;
    engine.observer!({ type, time: engine.readClock(), process: claim.process, claim, resource });
  }
}
