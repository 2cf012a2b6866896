import type { Event } from "./event.ts";
import type { Interrupt } from "./interrupt.ts";
import type { Process } from "./process.ts";

/** Something that a process did, or that was done to it. */
export type ProcessRecord =
  & { time: number; process: Process }
  & (
    | { type: "start" | "end" }
    | { type: "wait"; event: Event }
    | { type: "interrupt"; interrupt: Interrupt }
  );

/** Something that happened to a claim. */
export interface ClaimRecord {
  /** `"queue"` comes only if the claim has to wait. `"withdraw"` after `"grant"` undoes it. */
  type: "queue" | "grant" | "withdraw" | "release" | "evict";
  /** The model time. */
  time: number;
  /** The process that made the claim, if one did. */
  process: Process | undefined;
  /** The request, put, get or wait. */
  claim: Event;
  /** What it was made on. A `requestAll` gives a record for each of its resources. */
  resource: { readonly name: string };
}

/** What an {@linkcode Observer} is told. Later releases may add types, so ignore unknown ones. */
export type TraceRecord = ProcessRecord | ClaimRecord;

/** Told of everything that processes and claims do, as it happens. It must not act on the model. */
export type Observer = (record: TraceRecord) => void;
