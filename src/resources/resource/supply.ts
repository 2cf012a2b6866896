import type { Outages } from "./outages.ts";
import type { Shifts } from "./shifts.ts";

/** How many units a resource has, now and later. */
export class Supply {
  /** The capacity less the units out. The pool keeps it up to date. */
  available: number;
  /** The units of all outages together, which may be more than there are. */
  out = 0;
  shifts: Shifts | null = null;
  outages: Outages | null = null;

  constructor(public capacity: number) {
    this.available = capacity;
  }

  leftAfter(out: number, capacity: number = this.capacity): number {
    return out >= capacity ? 0 : capacity - out;
  }

  /** The highest capacity that it has now, or that its plan has yet to set. */
  get most(): number {
    return Math.max(this.capacity, this.shifts?.toCome.most ?? 0);
  }

  /** The most that a shift to come makes available, if no outage ends. */
  get mostAvailable(): number {
    return this.leftAfter(this.out, this.most);
  }

  /** The most of `units` that a shift to come leaves free, if `held` of this crew's stay held. */
  mostFreeBeside(held: number, units: number = this.mostAvailable): number {
    return this.shifts?.hasOvertime && this.shifts.nextTime < Infinity ? units : units - held;
  }
}
