import type { Hold } from "../../stats/holds.ts";
import type { BinCounts } from "./course.ts";
import type { SliceSeries } from "./slices.ts";

/** These bound a recording's size, however long the run. */
export const SLICES = 112;
export const WAIT_BINS = 128;

/** What one replication recorded of one watched resource, for a report. */
export interface Recording {
  name: string;
  /** Time averages over equal slices of the whole run. */
  queueLength: SliceSeries;
  inUse: SliceSeries;
  /** For a run with no set end: the time that the slices cover, and the values that it left. */
  open?: { span: number; end: number; queueLength: number; inUse: number };
  /** Bins from 0 to `range`, a power of two, so that those of two replications merge exactly. */
  waits: BinCounts;
  timeline?: { from: number; to: number; holds: Hold[]; unitsLeftOut?: number };
}
