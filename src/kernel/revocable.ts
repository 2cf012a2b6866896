import type { Event } from "./event.ts";
import type { Process } from "./process.ts";

/**
 * Whether a grant can be undone. An `evicting` one can, but not without a trace. One that is
 * `built on` cannot, as a later grant depends on it. One from an earlier step is `final`.
 */
export type GrantStatus = "none" | "undoable" | "evicting" | "built on" | "final";

/**
 * Why an event is called off: its waiter `left`, or it `lost` a race. It is `served` if it lost to
 * a claim, so that its process was served all the same.
 */
export type Reason = "left" | "lost" | "served";

/** All that the kernel knows of a claim: an event whose grant takes something, and can be undone. */
export interface Revocable<T = unknown> extends Event<T> {
  /** The process that made it. */
  owner: Process | null;
  /** Such as "request" or "get". */
  readonly role: string;
  /** The parts of a joint claim. */
  readonly requests: Revocable[] | undefined;

  /** Its turn in the agenda has come. */
  deliver(): void;

  /** Ends its wait. */
  withdraw(why: Reason): void;

  /** Gives back the grant, if that is possible, and it was made in step `firstStep` or later. */
  undo(firstStep: number): void;

  grantStatus(): GrantStatus;

  /** Whether it has given its process units, items or room. */
  hasServed(): boolean;

  /** Whether it is a mistake to make it and never wait for it. */
  mustBeAwaited(): boolean;

  /** Whether it still holds anything of a facility. */
  holds(facility: object): boolean;

  /** Whether what it was granted has been taken away again, so that nothing is left to deliver. */
  wasEvicted(): boolean;
}
