import { Heap } from "../../schedulers/heap.ts";

/** The units from `start` up to, but not including, `end`. */
export interface UnitRange {
  start: number;
  end: number;
  slot: number;
}

/** The units that one request holds: the index of a single one, or ranges in rising order. */
export type HeldUnits = number | UnitRange[];

/** The units below this are kept as the bits of a small integer, which allocates nothing. */
const LOW = 30;

/**
 * Hands out a resource's units, lowest free first. Ranges keep a large `amount` cheap.
 *
 * Invariant: the free units are the bits of `#low`, those in `#gaps`, and all from `#top` up.
 */
export class Units {
  #low = (1 << LOW) - 1;
  #gaps: Heap<UnitRange> | null = null;
  #top = LOW;

  take(amount: number): HeldUnits {
    if (amount !== 1) return this.#takeRanges(amount);
    return this.#low !== 0 ? this.#takeLow() : this.#takeHigh();
  }

  giveBack(held: HeldUnits): void {
    if (typeof held !== "number") this.#freeRanges(held);
    else if (held < LOW) this.#low |= 1 << held;
    else this.#free(held, held + 1);
  }

  /** Gives back the highest `amount` of the units, and takes them out of `held`. */
  giveBackSome(held: HeldUnits, amount: number): void {
    while (amount > 0 && typeof held !== "number") {
      const last = held.at(-1)!;
      const start = Math.max(last.start, last.end - amount);
      amount -= last.end - start;
      this.#free(start, last.end);
      if ((last.end = start) === last.start) held.pop();
    }
  }

  #takeLow(): number {
    const lowest = this.#low & -this.#low;
    this.#low ^= lowest;
    return 31 - Math.clz32(lowest);
  }

  #takeHigh(): number {
    const gap = this.#gaps?.first;
    const unit = gap?.start ?? this.#top;
    this.#occupy(gap, unit + 1);
    return unit;
  }

  #takeRanges(amount: number): UnitRange[] {
    const ranges: UnitRange[] = [];
    for (let needed = amount; needed > 0;) {
      const [isLow, gap] = [this.#low !== 0, this.#gaps?.first];
      const start = isLow ? this.#takeLow() : gap?.start ?? this.#top;
      const end = isLow ? start + 1 : Math.min(start + needed, gap?.end ?? Infinity);
      if (!isLow) this.#occupy(gap, end);
      needed -= end - start;
      if (ranges.at(-1)?.end === start) ranges.at(-1)!.end = end;
      else ranges.push({ start, end, slot: 0 });
    }
    return ranges;
  }

  #occupy(gap: UnitRange | undefined, end: number): void {
    if (gap === undefined) this.#top = end;
    else if (end < gap.end) gap.start = end;
    else this.#gaps!.remove(gap);
  }

  #freeRanges(ranges: UnitRange[]): void {
    for (const { start, end } of ranges.toReversed()) this.#free(start, end);
  }

  #free(start: number, end: number): void {
    for (; start < LOW && start < end; start++) this.#low |= 1 << start;
    if (start === end) return;
    if (end === this.#top) this.#top = start;
    else (this.#gaps ??= new Heap(isLower)).add({ start, end, slot: 0 });
  }
}

export function rangesOf(held: HeldUnits | null): readonly { start: number; end: number }[] {
  return typeof held === "number" ? [{ start: held, end: held + 1 }] : held ?? [];
}

function isLower(a: UnitRange, b: UnitRange): boolean {
  return a.start < b.start;
}
