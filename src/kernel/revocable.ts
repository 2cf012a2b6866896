import type { Event } from "./event.ts";

/**
 * How firm a grant is. A `forceful` one can be given back, but not without a trace. An `entangled`
 * one was made in this step, but another grant has built on it.
 */
export type Firmness = "none" | "undoable" | "forceful" | "entangled" | "final";

/**
 * Why an event is called off: its waiter `left`, or it `lost` a race. It is `spare` if it lost to
 * a claim, so that its process was served all the same.
 */
export type Reason = "left" | "lost" | "spare";

/** All that the kernel knows of a claim: an event whose grant takes something, and can be undone. */
export interface Revocable<T = unknown> extends Event<T> {
  /** Its turn in the agenda has come. */
  deliver(): void;

  /** Ends its wait. */
  withdraw(why: Reason): void;

  /** Gives back the grant, if that is possible, and it was made in step `since` or later. */
  undo(since: number): void;

  firmness(): Firmness;

  /** Whether it has given its process units, items or room. */
  hasServed(): boolean;

  /** Whether it is a mistake to make it and never wait for it. */
  needsWaiter(): boolean;

  /** Whether it still holds anything of a facility. */
  holds(facility: object): boolean;

  /** Whether what it was granted has been taken away again, so that nothing is left to deliver. */
  isVoid(): boolean;
}
