import type { Event } from "../kernel/event.ts";
import type { Queue, Ticket } from "./ticket.ts";

/** A method that makes claims, and the options that it takes. */
export interface Call {
  name: string;
  options: readonly string[];
}

/** One kind of claim, on a facility whose state is kept in a `K`. */
export interface Kind<K = never> {
  call: Call;
  /**
   * The first three serve their process. A `signal` takes nothing, so it can lose a race at any
   * time. So can a `clock`, which like a timeout also outlasts an interrupt.
   */
  role: "request" | "get" | "put" | "outage" | "signal" | "clock";
  /** Where it waits. */
  queue(keeper: K): Queue;
  fits(keeper: K, claim: Ticket): boolean;
  /** Carries out the grant, and returns the claim's value. */
  take(keeper: K, claim: Ticket): unknown;
  canGiveBack(keeper: K, claim: Ticket): boolean;
  /** Reverses `take`. */
  giveBack(keeper: K, claim: Ticket): void;
  /** It has left its queue ungranted. By default, those that it kept waiting are tried. */
  left: ((keeper: K, claim: Ticket, wasFirst: boolean) => void) | null;
  /** Its turn in the agenda has come, and its waiter is about to be told. */
  delivering: ((keeper: K) => void) | null;
  /** For a claim that holds what it got until it is released. */
  holding: Holding<K> | null;
  describe(keeper: K, claim: Ticket): string;
  /** Why it can never be met as things stand, if it cannot. */
  whyNever(keeper: K, claim: Ticket): string | undefined;
}

/** What a request can do beyond other claims. */
export interface Holding<K> {
  release(keeper: K, claim: Ticket, amount: number | undefined): Event<void>;
  reprioritize(keeper: K, claim: Ticket, priority: number): void;
  /** For a claim on several resources: a request for each. */
  parts?(keeper: K, claim: Ticket): Ticket[];
}

type Essentials = "call" | "role" | "queue" | "fits" | "take" | "describe";

/** Fills in the defaults, which also gives every kind the same shape. */
export function defineKind<K>(given: Pick<Kind<K>, Essentials> & Partial<Kind<K>>): Kind<K> {
  const { call, role, queue, fits, take, describe } = given;
  const { canGiveBack = () => true, giveBack = () => {}, whyNever = () => undefined } = given;
  const { left = null, delivering = null, holding = null } = given;
  return {
    ...{ call, role, queue, fits, take, canGiveBack, giveBack },
    ...{ left, delivering, holding, describe, whyNever },
  };
}

export function claimCall(name: string, ...more: string[]): Call {
  return { name, options: ["priority", "keep", ...more, "since"] };
}
