/** A value for each slice, or `null` where there is none. */
export type SliceSeries = (number | null)[];

/** Where the slices of an open-ended run first end. It only decides how often they double. */
const FIRST_SPAN = 2 ** -20;

/**
 * Cuts a run into equal slices, for series of bounded size. If the run has no set end, the slices
 * double in width whenever all are full.
 */
export class Slices {
  /** The time that all the slices cover. */
  span: number;
  /** How many are complete. */
  done = 0;
  readonly #isOpenEnded: boolean;
  readonly #series: SliceSeries[] = [];

  /** `count` must be even. */
  constructor(readonly count: number, end: number) {
    this.#isOpenEnded = end === Infinity;
    this.span = this.#isOpenEnded ? FIRST_SPAN : end;
  }

  /** When the current slice ends. */
  get next(): number {
    return this.span * ((this.done + 1) / this.count);
  }

  newSeries(): SliceSeries {
    const series = new Array(this.count).fill(null);
    this.#series.push(series);
    return series;
  }

  /** Call it once each series has its value at the index `done`. */
  advance(): void {
    if (++this.done < this.count || !this.#isOpenEnded) return;
    this.span *= 2;
    this.done /= 2;
    for (const series of this.#series) series.splice(0, this.count, ...halved(series));
  }
}

/** The same series in slices of twice the width. */
export function halved(series: SliceSeries): SliceSeries {
  return series.map((_, index) => {
    const [first = null, second = null] = [series[2 * index], series[2 * index + 1]];
    return first === null || second === null ? first ?? second : (first + second) / 2;
  });
}
