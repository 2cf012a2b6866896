import type { Shifts } from "./shifts.ts";

/** How many units a resource has, now and later. */
export class Supply {
  shifts: Shifts | null = null;

  constructor(public capacity: number) {}

  /** The highest capacity that it has now, or that its plan has yet to set. */
  get most(): number {
    return Math.max(this.capacity, this.shifts?.toCome.most ?? 0);
  }

  /** The lowest capacity that its plan has yet to set. */
  get leastToCome(): number {
    return this.shifts?.toCome.least ?? Infinity;
  }
}
