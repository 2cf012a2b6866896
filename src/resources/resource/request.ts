import type { Event } from "../../kernel/event.ts";
import type { Claim, ClaimOptions } from "../claim.ts";
import type { Resource } from "./resource.ts";

/** Options for `resource.request()`. */
export interface RequestOptions extends ClaimOptions {
  /** How many units, granted all at once. Default 1. */
  amount?: number;
  /** Whether it may evict holders of a preemptive resource. Default true. */
  preempt?: boolean;
}

/** A claim on units of a {@linkcode Resource}. Its value is itself. `using` releases it. */
export interface Request extends Claim<Request> {
  /** What it was made on. For a `requestAny`, the one that serves it, and `undefined` until then. */
  readonly resource: Resource;
  /** How many units it asks for, less any that it has given back ahead of the rest. */
  readonly amount: number;
  /** The index of the unit that it holds now (the lowest, if several), counting from 0. */
  readonly unit: number | undefined;
  /** Lower is served first, and evicted last. A change keeps the time waited. */
  priority: number;
  /**
   * Gives back `amount` of its units, by default all, or withdraws the request if it still waits.
   * Returns the release event.
   */
  release(amount?: number): Event<void>;
}

/** The claim that {@linkcode requestAll} makes. Its value is itself. `using` releases it. */
export interface JointRequest extends Claim<JointRequest> {
  /**
   * A request for each resource, in order; where there is a choice, once it is granted. Read its
   * `resource` and `unit`, or release it ahead of the rest.
   */
  readonly requests: readonly Request[];
  /** Lower is served first, and evicted last. A change keeps the time waited. */
  priority: number;
  /** Gives every unit back, or withdraws the claim if it still waits. Returns the release event. */
  release(): Event<void>;
}
