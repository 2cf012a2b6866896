import type { Event } from "../kernel/event.ts";
import type { Process } from "../kernel/process.ts";
import type { Facility } from "./facility.ts";

/** The options that every claim takes. */
export interface ClaimOptions {
  /** Lower is served first, and equals in their order of arrival. Default 0. */
  priority?: number;
  /** Stay in the queue after an interrupt, or after losing a `firstOf`. */
  keep?: boolean;
  /** It has waited since this earlier time, which counts in its wait and not in the order. */
  since?: number;
}

/**
 * A request, put, get or wait: an event that is triggered when it is granted. One that still waits
 * is withdrawn by `cancel()`, by an interrupt, by losing a `firstOf`, and at the end of `using`.
 */
export interface Claim<T = unknown> extends Event<T>, Disposable {
  /** The process that made it, if one did. */
  readonly process: Process | undefined;
  /** When it began to wait. */
  readonly since: number;
  /** Withdraws the claim. Throws if it was granted, and returns false if it was withdrawn before. */
  cancel(): boolean;
  /** Withdraws the claim if it still waits. */
  [Symbol.dispose](): void;
}

/** A request on a facility of your own. `using` releases it. */
export interface FacilityRequest<T = unknown> extends Claim<T> {
  /** Lower is served first. A change keeps the time waited. */
  priority: number;
  /** Gives back what it holds, or withdraws it if it still waits. Returns the release event. */
  release(): Event<void>;
}

/** How a queue serves claims that ask for an `A`, and get a `V`. */
export interface ClaimRules<A = void, V = void> {
  /**
   * A `request` holds what it gets until it is released. A `get` takes for good, and a `put` adds.
   * The rest stand in no other's way: a `wait` takes nothing; an `activity` is under way until it
   * is granted; and an `outage` holds as a request does, but is no customer.
   */
  role: "request" | "get" | "put" | "wait" | "activity" | "outage";
  /** Whether it can be granted now. It must change nothing. */
  fits(ask: A): boolean;
  /** Carries out the grant, and returns the claim's value. */
  take(ask: A): V;
  /** Reverses `take`, on a release or after a lost race. Waits and activities need none. */
  giveBack?(ask: A, value: V): void;
  /**
   * Whether a lost race can still undo the grant. By default a get can while there is room for it,
   * and a put until a get is granted or `stateChanged()` is called.
   */
  canGiveBack?(ask: A, value: V): boolean;
  /** It has left its queue ungranted: it was cancelled, interrupted, or lost a race. */
  withdraw?(ask: A): void;
  /** Once the first in the queue fits, the cheapest of its priority that fits is served. */
  cost?(ask: A): number;
  /** Whether it may come to fit with no other claim's help, or an activity is moving. For warnings. */
  isComing?(ask: A): boolean;
  /** For an activity that moves something: out of which facility, and into which. Pictures ask. */
  route?(ask: A): { from?: Facility; to?: Facility };
  /** What is waited for, in messages. `name` is the facility's, in quotes. */
  describe?(ask: A, name: string): string;
  /** Why it can never be met as things stand, if it cannot. `env.blocked()` shows it. */
  whyNever?(ask: A): string | undefined;
}

/** What `claimQueue()` gives a {@linkcode Facility}. */
export interface ClaimQueue<A, C extends Claim = Claim> {
  /** How many claims it has. One that `take` is serving still counts. */
  readonly size: number;
  /** Makes a claim, and grants it at once if it is first and fits. */
  claim(ask: A, options?: ClaimOptions): C;
}
