// Finds a mean wait that leaves out too many. The rates of hits and false alarms are in
// docs/validation.md.

import { show } from "../../checks/text.ts";
import type { Ticket } from "../../resources/ticket.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import { estimate } from "../results/estimate.ts";
import { type Doubt, roughly } from "./warning.ts";

/** Who was left in one queue at the end of one replication. */
export interface Backlog {
  /** The name that its metrics begin with. */
  subject: string;
  served: number;
  /** The sum of the waits of those served. */
  waited: number;
  /** How many more wait at the end than did when measuring began. */
  left: number;
  /** What they would add to `waited`, if the queue went on moving at its pace so far. */
  owed: number;
  /** Whether nothing was left to happen, so that more time would not serve them. */
  isStranded: boolean;
}

/** Compares a queue at the end with that queue when measuring began. */
export class BacklogMeter {
  #start: number;
  #atStart = { count: 0, waited: 0 };

  constructor(
    readonly subject: string,
    readonly queue: QueueWatch,
    readonly waiting: () => Ticket[],
    now: number,
  ) {
    this.#start = now;
  }

  /** Those who wait now are served in the measured time, and make up for as many at its end. */
  reset(now: number): void {
    this.#start = now;
    this.#atStart = this.#census(now);
  }

  read(now: number, isStranded: boolean): Backlog {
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
      left,
      owed,
      isStranded,
    };
  }

  #census(now: number): { count: number; waited: number } {
    const claims = this.waiting();
    return {
      count: claims.length,
      waited: claims.reduce((sum, claim) => sum + now - claim.since, 0),
    };
  }
}

/** How much longer the mean wait would have to be, with those left counted in. */
const LEAST_BIAS = 0.2;
/** So many left for each one served needs no second replication to confirm it. */
const CLEARLY_MANY = 0.25;

/** `backlogs` are of one queue, one from each replication. */
export function judgeBacklogs(backlogs: Backlog[]): Doubt | undefined {
  const [served, waited, left, owed] = (["served", "waited", "left", "owed"] as const).map((key) =>
    backlogs.reduce((sum, backlog) => sum + backlog[key], 0) / backlogs.length
  );
  const isTooLow = served === 0 ||
    (waited + owed) / (served + left) > (1 + LEAST_BIAS) * waited / served;
  if (!(left > 0 && isTooLow)) return undefined;
  const { halfWidth } = estimate(backlogs.map((backlog) => backlog.left));
  const isMany = left >= Math.max(CLEARLY_MANY * served, 3);
  if (!isMany && left <= 1.5 * (halfWidth ?? Infinity)) return undefined;

  const { subject } = backlogs[0];
  return {
    kind: "unfinished",
    message: `${show(`${subject}.wait`)} is too low: it counts the ${roughly(served)} who were ` +
      `served in a replication, and leaves out ${roughly(left)} who still wait at the end. ` +
      (backlogs.every(({ isStranded }) => isStranded)
        ? "Nothing is left to serve them, so look for a unit that is never released, or a " +
          "shift or supply that ends too soon."
        : "To see them all, end the arrivals and use duration: Infinity; or else run longer, or " +
          "add capacity."),
  };
}
