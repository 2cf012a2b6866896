// Finds a mean wait that leaves out too many. The rates of hits and false alarms are in
// docs/validation.md.

import { show } from "../../checks/text.ts";
import type { ClaimView, Monitor } from "../../resources/monitor.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import { estimate } from "../shared/estimate.ts";
import { type BareWarning, roughly, someOf } from "../shared/warning.ts";
import type { Backlog, Stalled, Stranded } from "../shared/evidence.ts";

/** A claim whose wait has yet to count, with the chance that it will count at this facility. */
export interface Waiting {
  since: number;
  share: number;
}

/** A paused job has had its wait, and one with a choice of resources may be served by another. */
export function waitingAt({ core }: Monitor, claims: ClaimView[] = core.waiting()): Waiting[] {
  return claims.filter(({ isResumed }) => !isResumed)
    .map((claim) => ({ since: claim.since, share: core.shareOf(claim) }))
    .filter(({ share }) => share > 0);
}

/** Compares a queue at the end with that queue when measuring began. */
export class BacklogMeter {
  #start: number;
  #atStart = { count: 0, waited: 0 };

  constructor(
    readonly subject: string,
    readonly queue: QueueWatch,
    readonly waiting: () => Waiting[],
    now: number,
  ) {
    this.#start = now;
  }

  /** Those who wait now are served in the measured time, and make up for as many at its end. */
  reset(now: number): void {
    this.#start = now;
    this.#atStart = this.#census(now);
  }

  read(now: number): Backlog {
    const { served, gaveUp, wait } = this.queue;
    const gap = (now - this.#start) / Math.max(served + gaveUp, 1);
    const [start, end] = [this.#atStart, this.#census(now)].map(({ count, waited }) => ({
      count,
      total: waited + gap * count * count / 2,
    }));
    const [left, owed] = [end.count - start.count, end.total - start.total];
    return {
      subject: this.subject,
      served,
      waited: served * (wait.mean ?? 0),
      waiting: end.count,
      left,
      owed,
      gaveUp,
    };
  }

  #census(now: number): { count: number; waited: number } {
    const claims = this.waiting();
    return {
      count: claims.reduce((sum, { share }) => sum + share, 0),
      waited: claims.reduce((sum, { since, share }) => sum + share * (now - since), 0),
    };
  }
}

/** How much longer the mean wait would have to be, with those left counted in. */
const LEAST_BIAS = 0.2;
/** So many left for each one served needs no second replication to confirm it. */
const CLEARLY_MANY = 0.25;

/** `backlogs` are of one queue, one from each replication. */
export function judgeBacklogs(backlogs: Backlog[]): BareWarning | undefined {
  const [served, gaveUp, waited, left, owed] =
    (["served", "gaveUp", "waited", "left", "owed"] as const).map((key) =>
      backlogs.reduce((sum, backlog) => sum + backlog[key], 0) / backlogs.length
    );
  const isTooLow = served === 0 ||
    (waited + owed) / (served + left) > (1 + LEAST_BIAS) * waited / served;
  // Where many more have given up, those left are mostly about to.
  if (!(left > gaveUp / 5 && isTooLow)) return undefined;
  const { halfWidth } = estimate(backlogs.map((backlog) => backlog.left));
  const isMany = left >= Math.max(CLEARLY_MANY * served, 3);
  if (!isMany && left <= 1.5 * (halfWidth ?? Infinity)) return undefined;

  const { subject } = backlogs[0];
  const waiting = estimate(backlogs.map((each) => each.waiting ?? each.left)).mean!;
  return {
    kind: "unfinished",
    message: `${show(`${subject}.wait`)} is too low: it counts the ${roughly(served)} who were ` +
      `served in a replication, and leaves out ${roughly(waiting)} who still wait at the end. ` +
      "To see them all, end the arrivals at the duration and add drain: true; or else run " +
      "longer, or add capacity.",
  };
}

/** It takes no test: their waits are endless. `stranded` are of one queue, from `total` replications. */
export function judgeStranded(stranded: Stranded[], total: number): BareWarning {
  const mean = stranded.reduce((sum, { count }) => sum + count, 0) / stranded.length;
  const [{ subject, resources }] = stranded;
  const what = resources ? `${resources} more resource${resources > 1 ? "s" : ""}` : show(subject);
  return {
    kind: "unfinished",
    message: `In ${someOf(stranded.length, total)}, ${roughly(mean)} still waited for ` +
      `${what} when nothing was left to serve them, and the waits leave them ` +
      "out. Look for a unit that is never released, a claim that is too large, or a shift or " +
      "supply that ends too soon.",
  };
}

/** A share of the run that is more than a night of a day, or a weekend of a week. */
export const LONG_STALL = 0.4;

/** `stalled` are of one facility, from `total` replications. In a few, it may be a long repair. */
export function judgeStalled(stalled: Stalled[], total: number): BareWarning | undefined {
  if (2 * stalled.length < total) return undefined;
  const [{ subject, since, reason }] = stalled;
  return {
    kind: "unfinished",
    message: `In ${someOf(stalled.length, total)}, work on ${show(subject)} was held up for over ` +
      `${100 * LONG_STALL}% of the run, to its end. In the first it waited from ${
        roughly(since)
      }: ${reason}. ` +
      "Look for a stop that is never ended, or a supply that runs out.",
  };
}
