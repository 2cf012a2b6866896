import type { Event } from "../kernel/event.ts";
import type { Process } from "../kernel/process.ts";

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
