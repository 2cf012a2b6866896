import { modulo } from "../../data/time/clock.ts";
import type { Weighted } from "../../stats/sketch.ts";
import { thin } from "../shared/pooling.ts";
import { BAND, type ProfileSums, type Stretches } from "../shared/stretches.ts";

type Folded = Required<Pick<ProfileSums, "totals" | "weights" | "singles">>;

/**
 * One profile of one replication: a total and a weight for each stretch. A `mean` is weighed by its
 * observations, a `timeAverage` by time, and a `total` by how much of the stretch was measured.
 */
export class ProfileRecorder {
  readonly #stretches: Stretches;
  readonly #kind: "mean" | "timeAverage" | "total";
  #start = 0;
  #first = 0;
  #totals: number[] = [];
  #weights: number[] = [];
  /** By row: observations that count under a time before measuring began. */
  #earlier = new Map<number, [total: number, weight: number]>();
  /** A time average has had this value and rate since then. */
  #value = 0;
  #rate = 0;
  #since = 0;
  #closedAt = Infinity;

  constructor(stretches: Stretches, kind: "mean" | "timeAverage" | "total", start: number) {
    this.#stretches = stretches;
    this.#kind = kind;
    this.reset(start);
  }

  reset(now: number): void {
    this.#value += this.#rate * (now - this.#since);
    this.#start = this.#since = now;
    this.#first = this.#stretches.indexAt(now);
    [this.#totals, this.#weights, this.#earlier] = [[], [], new Map()];
  }

  add(time: number, total: number, weight: number): void {
    const [index, { rows }] = [this.#stretches.indexAt(time), this.#stretches];
    if (time >= this.#start && index >= this.#first) return this.#addTo(index, total, weight);
    if (rows === undefined) return;
    const [before, count] = this.#earlier.get(modulo(index, rows)) ?? [0, 0];
    this.#earlier.set(modulo(index, rows), [before + total, count + weight]);
  }

  /** For a time average: from `now` on, the value changes at `rate`. */
  set(now: number, value: number, rate = 0): void {
    if (value === this.#value && rate === 0 && this.#rate === 0) return;
    this.#integrateTo(now);
    if (now < this.#closedAt) [this.#value, this.#rate] = [value, rate];
  }

  /** A time average ends here. Later counts join the stretches of a period, and add none. */
  close(now: number): void {
    const isPeriodicTotal = this.#kind === "total" && this.#stretches.rows !== undefined;
    if (this.#kind === "timeAverage" || isPeriodicTotal) this.#closedAt = now;
  }

  /** Call it once, at the end. If the run `hasEnded` by itself, a series stays as it was left. */
  finish(now: number, hasEnded: boolean): ProfileSums {
    const [stretches, kind, end] = [this.#stretches, this.#kind, Math.min(now, this.#closedAt)];
    const isSeries = stretches.rows === undefined;
    const goesOn = isSeries && hasEnded && kind !== "mean" && this.#closedAt === Infinity;
    if (kind !== "mean") {
      this.#integrateTo(end);
      [this.#value, this.#rate] = [this.#value + this.#rate * (end - this.#since), 0];
      if (goesOn) this.#integrateTo(stretches.startOf(stretches.indexAt(end) + 1));
    }
    const [totals, weights] = [this.#totals, this.#weights];
    if (isSeries) {
      const last = stretches.indexAt(end);
      const isAtEdge = stretches.startOf(last) >= end && !totals[last - this.#first];
      const length = last - this.#first + Number(!isAtEdge);
      return {
        ...{ first: this.#first, end },
        totals: Array.from({ length }, (_, at) => totals[at] ?? 0),
        weights: Array.from({ length }, (_, at) => kind === "total" ? 1 : weights[at] ?? 0),
        ...goesOn && { after: this.#value },
      };
    }
    const isComplete = kind === "total" && hasEnded;
    const cut = (isComplete ? [this.#start] : [this.#start, end])
      .filter((time) => kind !== "mean" && !this.#isEdge(time))
      .map((time) => stretches.indexAt(time) - this.#first);
    const rows = stretches.rows!;
    const folded = kind === "total" ? this.#foldTotals(rows, cut, hasEnded) : this.#fold(rows, cut);
    return { first: 0, end, ...folded, ...isComplete && { after: 0 } };
  }

  /**
   * A count in part of a stretch says nothing of the rest, and is never scaled up. A row is of its
   * whole stretches, or else of what was counted in it.
   */
  #foldTotals(rows: number, cut: number[], hasEnded: boolean): Folded {
    const [{ areDays, every }, weights] = [this.#stretches, this.#weights];
    const last = hasEnded ? weights.findLastIndex((time) => time > 0) : -1;
    weights.forEach((time, at) =>
      weights[at] = time > 0 && (areDays || at === last) && !cut.includes(at) ? 1 : time / every
    );
    const isWhole = (at: number) => weights[at] > 0 && !cut.includes(at);
    for (const at of cut) {
      const hasWhole = weights.some((_, other) => (other - at) % rows === 0 && isWhole(other));
      if (hasWhole) weights[at] = this.#totals[at] = 0;
    }
    const folded = this.#fold(rows, cut);
    folded.totals.forEach((total, row) => {
      if (folded.singles[row].length > 0) return;
      const count = Math.max(Math.ceil(folded.weights[row] - 1e-9), Number(total !== 0));
      if (count > 0) [folded.weights[row], folded.singles[row]] = [count, [total / count, count]];
    });
    return folded;
  }

  /** Lays the periods over each other. The stretches that are `cut` short are no whole ones. */
  #fold(rows: number, cut: number[]): Folded {
    const [totals, weights] = [0, 1].map((at) =>
      Array.from({ length: rows }, (_, row) => this.#earlier.get(row)?.[at] ?? 0)
    );
    const singles = totals.map((): Weighted[] => []);
    this.#weights.forEach((weight, at) => {
      const row = modulo(this.#first + at, rows);
      totals[row] += this.#totals[at];
      weights[row] += weight;
      if (weight > 0 && !cut.includes(at)) singles[row].push([this.#totals[at] / weight, 1]);
    });
    return {
      totals,
      weights,
      singles: singles.map((each) => thin(each.sort(([a], [b]) => a - b), BAND)),
    };
  }

  #isEdge(time: number): boolean {
    const stretches = this.#stretches;
    return time - stretches.startOf(stretches.indexAt(time)) <= 1e-9 * stretches.every;
  }

  #integrateTo(now: number): void {
    const [stretches, end] = [this.#stretches, Math.min(now, this.#closedAt)];
    while (this.#since < end) {
      const from = this.#since;
      const edge = stretches.endAfter(from);
      // A sliver that is left by rounding is no stretch.
      const to = edge < end - 1e-9 * stretches.every ? edge : end;
      const area = (this.#value + this.#rate * (to - from) / 2) * (to - from);
      this.#addTo(Math.max(stretches.indexAt(from), this.#first), area, to - from);
      this.#value += this.#rate * (to - from);
      this.#since = to;
    }
  }

  #addTo(index: number, total: number, weight: number): void {
    const [at, totals, weights] = [index - this.#first, this.#totals, this.#weights];
    if (at >= totals.length) this.#stretches.checkCount(at);
    while (at >= totals.length) weights[totals.push(0) - 1] = 0;
    totals[at] += total;
    weights[at] += weight;
  }
}
