// What really happened, for `check` to set beside the model.

import type { DateLike } from "../../data/time/moment.ts";

/** One stay in a log. Its ends are model times or, if the model has a calendar, dates. */
export interface ObservedStay {
  /** When it began. */
  from: number | DateLike;
  /** When it ended. None, if it had not ended when the log was taken. */
  to?: number | DateLike | null;
}

/**
 * By metric: the logged values of a tally or a wait, in the model's units; or the stays that a level
 * counts, or a watch's `inUse`, `contents` or `queueLength`.
 */
export type Observed = Readonly<Record<string, readonly number[] | readonly ObservedStay[]>>;
