// What each station has held over time: the exact mean, least and most in each slice of time.
import type { History, Slice } from "./protocol.ts";
import type { Station } from "./stations.ts";

const SLICES = 120;
/** By width in seconds: the steps that lead to a minute, an hour and a week. All others double. */
const FACTORS: Record<number, number> = { 1: 5, 5: 3, 60: 5, 300: 3, 3600: 3, 86_400: 7 };

interface SliceTotals {
  area: number;
  time: number;
  low: number;
  high: number;
}

class SlicedValue {
  slices: (SliceTotals | undefined)[] = [];
  value = 0;
  rate = 0;

  constructor(public since: number) {}

  extend(to: number, width: number): void {
    for (let index = Math.floor(this.since / width); this.since < to; index++) {
      const end = Math.min(to, (index + 1) * width);
      const [time, first] = [end - this.since, this.value];
      if (time <= 0) continue;
      // Rounding must not take a tank below empty, or above full.
      if (this.rate !== 0) this.value = Math.max(+(first + this.rate * time).toPrecision(12), 0);
      const last = this.value;
      const [low, high] = [Math.min(first, last), Math.max(first, last)];
      this.#add(index, { area: time * (first + last) / 2, time, low, high });
      this.since = end;
    }
  }

  merge(factor: number): void {
    this.slices.splice(0).forEach((sums, at) => sums && this.#add(Math.floor(at / factor), sums));
  }

  read(count: number): (Slice | null)[] {
    return Array.from({ length: count }, (_, index) => {
      if (this.slices[index] === undefined) return null;
      const { area, time, low, high } = this.slices[index];
      return { mean: Math.min(Math.max(area / time, low), high), low, high };
    });
  }

  #add(index: number, more: SliceTotals): void {
    const sums = this.slices[index];
    if (sums === undefined) return void (this.slices[index] = more);
    sums.area += more.area;
    sums.time += more.time;
    [sums.low, sums.high] = [Math.min(sums.low, more.low), Math.max(sums.high, more.high)];
  }
}

/** Its size never grows: its slices widen whenever all are full. */
export class Courses {
  /** The width of a slice, in seconds if there are any. */
  #size: number;
  readonly #lines = new Map<string, [amount: SlicedValue, waiting: SlicedValue]>();

  /**
   * Its slices cover about `span` at first. They divide a day, or are whole days or weeks, as
   * any other width would beat against those cycles and show one that is not there. `unit` is the
   * model's, in seconds.
   */
  constructor(span: number, readonly unit?: number) {
    const size = 2 ** Math.ceil(Math.log2(span / SLICES * (unit ?? 1)));
    this.#size = unit ? Math.min(size, 1) : size;
  }

  get #width(): number {
    return this.#size / (this.unit ?? 1);
  }

  /** It is like this from `time` on. */
  note({ id, amount, waiting, rate = 0 }: Station, time: number): void {
    if (!this.#lines.has(id)) this.#lines.set(id, [new SlicedValue(time), new SlicedValue(time)]);
    const [held, queue] = this.#lines.get(id)!;
    this.#set(held, time, amount, rate);
    this.#set(queue, time, waiting, 0);
  }

  history(now: number): History {
    this.#reach(now);
    const [width, count] = [this.#width, Math.floor(now / this.#width)];
    const lines = [...this.#lines].map(([id, courses]) => {
      for (const course of courses) course.extend(now, width);
      return { id, amount: courses[0].read(count), waiting: courses[1].read(count) };
    });
    return { width, lines };
  }

  #set(course: SlicedValue, time: number, value: number, rate: number): void {
    if (value === course.value && rate === 0 && course.rate === 0) return;
    this.#reach(time);
    course.extend(time, this.#width);
    [course.value, course.rate] = [value, rate];
  }

  #reach(time: number): void {
    while (time > SLICES * this.#width) {
      const factor = this.unit && FACTORS[this.#size] || 2;
      for (const courses of this.#lines.values()) for (const each of courses) each.merge(factor);
      this.#size *= factor;
    }
  }
}
