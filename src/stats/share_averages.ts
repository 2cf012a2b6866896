import { TicklessRangeError } from "../checks/errors.ts";
import { TimeAverage } from "./time_average.ts";

const MOST_SHARES = 1000;

/** The time average of each of a facility's `shares`. One that is left out counts as 0. */
export class ShareAverages {
  readonly averages = new Map<string, TimeAverage>();
  /** Why they are incomplete, if they are. */
  fault: string | undefined;
  #latest: Readonly<Record<string, number>> = {};
  #start: number;

  constructor(now: number, readonly onSet?: (name: string, average: TimeAverage) => void) {
    this.#start = now;
  }

  note(shares: Readonly<Record<string, number>>, now: number): void {
    for (const name in this.#latest) if (!Object.hasOwn(shares, name)) this.#set(name, 0, now);
    for (const name in shares) this.#set(name, shares[name], now);
    this.#latest = { ...shares };
  }

  /** `quoted` is the facility's name. */
  errorFor(quoted: string): Error {
    return new TicklessRangeError(
      `Cannot watch ${quoted}: ${this.fault}. Give it a few values, such as "working" and ` +
        '"broken"; for an amount, use stats.level',
    );
  }

  reset(now: number): void {
    this.#start = now;
    for (const average of this.averages.values()) average.reset(now);
  }

  #set(name: string, value: number, now: number): void {
    let average = this.averages.get(name);
    if (average === undefined) {
      if (name === "") this.fault = "its value has no name";
      if (this.averages.size === MOST_SHARES) this.fault = `it has had over ${MOST_SHARES} values`;
      if (this.fault !== undefined) return;
      this.averages.set(name, average = new TimeAverage(0, this.#start));
    }
    average.set(value, now);
    this.onSet?.(name, average);
  }
}
