import { Sketch } from "./sketch.ts";

/** The running figures of weighted values. Welford's updates keep them stable. */
export class Summary {
  weight = 0;
  mean = 0;
  /** The weighted sum of squared distances from the mean. */
  squares = 0;
  min = Infinity;
  max = -Infinity;
  readonly sketch = new Sketch();

  add(value: number, weight: number): void {
    const distance = value - this.mean;
    this.weight += weight;
    this.mean += distance * (weight / this.weight);
    this.squares += weight * distance * (value - this.mean);
    this.sketch.add(value, weight);
  }

  reach(value: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }
}
