import type { Event } from "../kernel/event.ts";
import type { AnyQueue, ClaimEvent } from "./claim_event.ts";
import type { Core } from "./core.ts";
import type { ClaimView, Role, Standstill } from "./monitor.ts";

/** A method that makes claims, and the options that it takes. */
export interface ClaimMethod {
  name: string;
  options: readonly string[];
}

/** How claims of the type `E` behave. `C` is the core that they are made on. */
export interface ClaimKind<E extends ClaimEvent = ClaimEvent, C = E["monitor"]["core"]> {
  method: ClaimMethod;
  role: Role;
  queue(core: C): AnyQueue;
  fits(core: C, claim: E): boolean;
  /** Carries out the grant, and returns the claim's value. */
  take(core: C, claim: E): unknown;
  describe(core: C, claim: E): string;
  /** By default it can. */
  canGiveBack?(core: C, claim: E): boolean;
  /** Reverses `take`. */
  giveBack?(core: C, claim: E): void;
  /** It has left its queue ungranted. By default, those that it kept waiting are tried. */
  left?(core: C, claim: E, wasFirst: boolean): void;
  /** Its turn in the agenda has come, and its waiter is about to be told. */
  delivering?(core: C): void;
  /** Why it can never be met as things stand, if it cannot. */
  whyNever?(core: C, claim: E): string | undefined;
  /** By default it can. */
  canBeGranted?(core: C, claim: E, standstill: Standstill): boolean;

  // For claims that hold what they got until they are released.
  release?(core: C, claim: E, amount: number | undefined): Event<void>;
  reprioritize?(core: C, claim: E, priority: number): void;
  units?(claim: E): ClaimView["units"];
  /** Of a joint claim: a request on each resource. */
  parts?(claim: E): ClaimEvent<Core>[];
}

/** Gives every kind the same fields in the same order, which keeps V8's reads of them fast. */
export function defineKind<E extends ClaimEvent>(kind: ClaimKind<E>): ClaimKind<E> {
  const { method, role, queue, fits, take, describe, canGiveBack, giveBack, left } = kind;
  const { delivering, whyNever, canBeGranted, release, reprioritize, units, parts } = kind;
  return {
    ...{ method, role, queue, fits, take, describe, canGiveBack, giveBack, left },
    ...{ delivering, whyNever, canBeGranted, release, reprioritize, units, parts },
  };
}

export function claimMethod(name: string, ...more: string[]): ClaimMethod {
  return { name, options: ["priority", "keep", ...more, "since"] };
}
