import type { Event } from "../../kernel/event.ts";
import type { Claim, ClaimOptions } from "../claim.ts";

/** Options for `resource.request()`. */
export interface RequestOptions extends ClaimOptions {
  /** How many units, granted all at once. Default 1. */
  amount?: number;
  /** Whether it may evict holders of a preemptive resource. Default true. */
  preempt?: boolean;
}

/** A claim on units of a {@linkcode Resource}. Its value is itself. `using` releases it. */
export interface Request extends Claim<Request> {
  /** How many units it asks for. */
  readonly amount: number;
  /** The index of the unit that it holds now (the lowest, if several), counting from 0. */
  readonly unit: number | undefined;
  /** Lower is served first, and evicted last. A change keeps the time waited. */
  priority: number;
  /** Gives the units back, or withdraws the request if it still waits. Returns the release event. */
  release(): Event<void>;
}

/** The claim that {@linkcode requestAll} makes. Its value is itself. `using` releases it. */
export interface JointRequest extends Claim<JointRequest> {
  /** A request for each resource, in order. Read its `unit`, or release it ahead of the rest. */
  readonly requests: readonly Request[];
  /** Lower is served first, and evicted last. A change keeps the time waited. */
  priority: number;
  /** Gives every unit back, or withdraws the claim if it still waits. Returns the release event. */
  release(): Event<void>;
}
