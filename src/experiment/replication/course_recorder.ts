import type { Model } from "../model/model.ts";
import { hourIn } from "../model/time_unit.ts";
import { addTo, type CourseRecording, FORTNIGHT, widened } from "../shared/course.ts";
import { FEWEST_WEEKS, MOST_WEEKS, type RangeSums, type TiltedSums } from "../shared/course.ts";
import { SLICES } from "../shared/recording.ts";
import { Stretches } from "../shared/stretches.ts";

/** Integrates a quantity that jumps, or changes at a rate, over the run and over a typical week. */
export class CourseRecorder {
  readonly #model: Model;
  readonly #end: number;
  #width: number;
  #slices: (TiltedSums | null)[] = [];
  readonly #week: { stretches: Stretches; end: number; hours: (RangeSums | null)[] } | undefined;
  #hourEnd = -Infinity;
  #row = 0;
  #value = 0;
  #rate = 0;
  #since: number;

  constructor(model: Model, now: number) {
    const [{ warmUp, duration }, hour = NaN] = [model, hourIn(model.timeUnit)];
    [this.#model, this.#since, this.#end] = [model, now, warmUp + duration];
    this.#width = widthFor(this.#end, 24 * hour);
    if (!(duration >= FEWEST_WEEKS * 168 * hour && duration < Infinity)) return;
    const folded = Math.min(duration, MOST_WEEKS * 168 * hour);
    const by = { every: hour, period: FORTNIGHT * hour };
    this.#week = {
      stretches: new Stretches("", by, { ...model, duration: folded }),
      end: warmUp + folded,
      hours: new Array(FORTNIGHT).fill(null),
    };
  }

  set(now: number, value: number, rate = 0): void {
    if (value === this.#value && rate === 0 && this.#rate === 0) return;
    this.#extend(now);
    [this.#value, this.#rate] = [value, rate];
  }

  finish(now: number): Pick<CourseRecording, "width" | "slices" | "open" | "hours"> {
    this.#extend(now);
    const open = this.#end === Infinity && { end: now, value: this.#value };
    return {
      width: this.#width,
      slices: Array.from(this.#slices, (slice) => slice ?? null),
      ...open && { open },
      ...this.#week && { hours: this.#week.hours },
    };
  }

  #extend(now: number): void {
    const end = Math.min(now, this.#end);
    while (this.#end === Infinity && end > SLICES * this.#width) {
      [this.#slices, this.#width] = [widened(this.#slices), 2 * this.#width];
    }
    const width = this.#width;
    for (let index = Math.floor(this.#since / width); this.#since < end;) {
      const from = this.#since;
      if (from >= (index + 1) * width) index++;
      const hour = this.#hourAt(from);
      const to = Math.min(end, (index + 1) * width, this.#hourEnd);
      const [time, first] = [to - from, this.#value];
      const last = this.#value += this.#rate * time;
      this.#since = to;
      // A sliver that is left by rounding has no value of its own.
      if (time <= 1e-14 * to) continue;
      const area = time * (first + last) / 2;
      const piece: RangeSums = [time, area, Math.min(first, last), Math.max(first, last)];
      const slice = this.#slices[index] ??= [0, 0, Infinity, -Infinity, 0];
      addTo(slice, piece);
      slice[4] += (area * (from - index * width) + time * time * (first + 2 * last) / 6) / width;
      if (hour) addTo(hour, piece);
    }
  }

  /** The sums of the hour that `time` counts in, if it does. `#hourEnd` is when that changes. */
  #hourAt(time: number): RangeSums | undefined {
    const [week, { warmUp }] = [this.#week, this.#model];
    if (week === undefined || time < warmUp || time >= week.end) {
      this.#hourEnd = week && time < warmUp ? warmUp : Infinity;
      return undefined;
    }
    if (time >= this.#hourEnd) {
      this.#row = week.stretches.indexAt(time) % FORTNIGHT;
      this.#hourEnd = week.stretches.endAfter(time);
    }
    return week.hours[this.#row] ??= [0, 0, Infinity, -Infinity];
  }
}

/** Slices too wide to show a day's or a week's cycle are whole ones, or they would beat against it. */
function widthFor(end: number, day: number): number {
  if (end === Infinity) return 2 ** -20;
  const days = end / SLICES / day;
  if (!(days > 0.25)) return end / SLICES;
  return day * (days <= 1.75 ? 1 : 7 * Math.ceil(days / 14));
}
