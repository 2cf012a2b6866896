/** Observations in order, with equal ones counted together. */
export class Sample {
  readonly size: number;
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** About the mean, over the size. */
  readonly sd: number;

  /** `values` rise, and each was seen `counts` times. */
  constructor(readonly values: Float64Array, readonly counts: Float64Array) {
    this.size = counts.reduce((sum, count) => sum + count, 0);
    const [min, max] = [this.min, this.max] = [values[0], values.at(-1)!];
    const mean = this.mean = min + this.average((x) => x - min);
    const width = max - min || 1;
    this.sd = width * Math.sqrt(this.average((x) => (x - mean) / width * ((x - mean) / width)));
  }

  static of(observations: Float64Array): Sample {
    const values = observations.toSorted();
    const counts = new Float64Array(values.length);
    let last = -1;
    for (const value of values) {
      if (value !== values[last]) values[++last] = value + 0;
      counts[last]++;
    }
    return new Sample(values.subarray(0, last + 1), counts.subarray(0, last + 1));
  }

  map(rising: (x: number) => number): Sample {
    return new Sample(this.values.map(rising), this.counts);
  }

  average(term: (x: number) => number): number {
    const { values, counts } = this;
    let sum = 0;
    for (let at = 0; at < values.length; at++) sum += counts[at] * term(values[at]);
    return sum / this.size;
  }

  /** A few thousand values for a first search: the outer ones as they are, and the rest in groups. */
  outline(): Sample {
    const { values, counts } = this;
    const [kept, weights]: number[][] = [[], []];
    const widest = Math.ceil(values.length / 1000);
    for (let at = 0; at < values.length;) {
      const fromEnd = Math.min(at, values.length - at);
      const width = Math.max(Math.min(Math.floor(fromEnd / 50), widest), 1);
      kept.push(values[at + (width >> 1)]);
      weights.push(counts.subarray(at, at += width).reduce((sum, count) => sum + count));
    }
    return new Sample(Float64Array.from(kept), Float64Array.from(weights));
  }

  /** The least value that this share of the observations does not exceed. */
  quantile(share: number): number {
    let left = share * this.size;
    return this.values.find((_, at) => (left -= this.counts[at]) <= 0) ?? this.max;
  }

  /** If the values are rounded, the step that they are rounded to. Otherwise 0. */
  get resolution(): number {
    const { values } = this;
    if (values.length > 0.9 * this.size) return 0;
    return values.reduce(
      (least, x, at) => at > 0 ? Math.min(least, x - values[at - 1]) : least,
      Infinity,
    );
  }
}
