import { Heap } from "../schedulers/heap.ts";

/** The units from `start` up to, but not including, `end`. */
export interface UnitRange {
  start: number;
  end: number;
  slot: number;
}

/** The units that one request holds: the index of a single one, or ranges in rising order. */
export type Held = number | UnitRange[];

/**
 * Hands out a resource's units, lowest free first. Ranges keep a large `amount` cheap.
 *
 * Invariant: the free units are those in `#gaps`, and all from `#top` up.
 */
export class Units {
  #gaps: Heap<UnitRange> | null = null;
  #top = 0;

  take(amount: number): Held {
    return amount === 1 && this.#gaps === null ? this.#top++ : this.#takeRanges(amount);
  }

  giveBack(held: Held): void {
    if (typeof held === "number") this.#free(held, held + 1);
    else for (const { start, end } of held.toReversed()) this.#free(start, end);
  }

  #takeRanges(amount: number): Held {
    const ranges: UnitRange[] = [];
    for (let needed = amount; needed > 0;) {
      const gap = this.#gaps?.first;
      const start = gap?.start ?? this.#top;
      const end = Math.min(start + needed, gap?.end ?? Infinity);
      if (gap === undefined) this.#top = end;
      else if (end < gap.end) gap.start = end;
      else if (this.#gaps!.size === 1) this.#gaps = null;
      else this.#gaps!.remove(gap);
      if (amount === 1) return start;
      needed -= end - start;
      if (ranges.at(-1)?.end === start) ranges.at(-1)!.end = end;
      else ranges.push({ start, end, slot: 0 });
    }
    return ranges;
  }

  #free(start: number, end: number): void {
    if (end === this.#top) this.#top = start;
    else (this.#gaps ??= new Heap(isLower)).add({ start, end, slot: 0 });
  }
}

function isLower(a: UnitRange, b: UnitRange): boolean {
  return a.start < b.start;
}
