import type { BareWarning } from "./warning.ts";

/** What one replication saw that may come to a warning. Plain JSON, of bounded size. */
export interface Evidence {
  /** Warnings that need no other replication to confirm them. */
  warnings?: BareWarning[];
  trends?: Trend[];
  backlogs?: Backlog[];
  stranded?: Stranded[];
  stalled?: Stalled[];
  /** Who waits for whom, and the cure. */
  deadlock?: string;
  /** The metrics that were infinite or NaN. */
  notFinite?: string[];
  endedInWarmUp?: boolean;
  /** The time that its time averages cover, and how much of that came after its last event. */
  span?: { length: number; idle: number; isOpenEnded: boolean };
}

/** How something that has a time average developed over one replication, warm-up included. */
export interface Trend {
  /** As a message names it. */
  subject: string;
  /** The name of its level or facility. */
  name?: string;
  isQueue: boolean;
  /** In place of the usual advice. */
  cure?: string;
  /** Its mean in each quarter of the run. */
  quarters: number[];
  /** Whether it never came back down: each quarter's low is above that of the one before last. */
  stayedUp: boolean;
  /** Its rise after the warm-up, at the pace of a whole run. */
  lateRise: number;
  /** The mean step from one slice to the next, in standard errors. */
  steadiness: number;
}

/** Who was left in one queue at the end of one replication. */
export interface Backlog {
  /** How many wait at the end. Outcomes of the releases lack it. */
  waiting?: number;
  /** The name that its metrics begin with. */
  subject: string;
  served: number;
  gaveUp: number;
  /** The sum of the waits of those served. */
  waited: number;
  /** How many more wait at the end than did when measuring began. */
  left: number;
  /** What they would add to `waited`, if the queue went on moving at its pace so far. */
  owed: number;
}

/** Claims that still waited when nothing was left to happen. */
export interface Stranded {
  subject: string;
  count: number;
  /** In place of a subject: how many further resources they waited for. */
  resources?: number;
}

/** Work on a facility that could get no further for a long time, up to the end. */
export interface Stalled {
  subject: string;
  since: number;
  reason: string;
}
