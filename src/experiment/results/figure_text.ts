// A figure as a reader sees it: in percent or with its unit, and beside its target.

import type { Estimate } from "../shared/estimate.ts";
import { type MetricDescription, unitText, withUnit } from "./descriptions.ts";
import type { Results } from "./results.ts";
import { formatEstimate } from "./wording.ts";

export type MeanAndWidth = Pick<Estimate, "mean" | "halfWidth">;

/** How one metric is written. Results that the releases stored have only names. */
export class MetricText {
  readonly description: MetricDescription;
  readonly label: string;
  /** "minutes", "£", or nothing. */
  readonly unit: string;
  /** What a figure is multiplied by, for a reader: 100 for a share. */
  readonly scale: number;

  constructor(
    { metrics = {}, timeUnit }: Pick<Results["model"], "metrics" | "timeUnit">,
    name: string,
  ) {
    this.description = Object.hasOwn(metrics, name) ? metrics[name] : { kind: "value" };
    this.label = this.description.label ?? name;
    this.unit = unitText(this.description.unit, timeUnit);
    this.scale = this.description.unit === "share" ? 100 : 1;
  }

  /** The mean and `± halfWidth`, for two columns. A share is in percent; other units are left out. */
  cells({ mean, halfWidth }: MeanAndWidth, signed = false): [string, string] {
    const scaled = (x: number | null) =>
      x && (this.scale === 1 ? x : Number((100 * x).toPrecision(15)));
    const cells = formatEstimate({ mean: scaled(mean), halfWidth: scaled(halfWidth) }, signed);
    if (this.scale === 1 || mean === null) return cells;
    return [`${cells[0]}%`, cells[1] && `${cells[1]}%`];
  }

  /** "20.3 ± 0.7 minutes". */
  estimate(interval: MeanAndWidth, signed = false): string {
    const text = this.cells(interval, signed).join(" ").trim();
    return interval.mean === null ? text : withUnit(text, this.unit);
  }

  /** A number that is exact, such as a target: "90%", or "£20". */
  value(value: number, digits = 12): string {
    const text = String(Number((value * this.scale).toPrecision(digits)));
    const isOne = text === "1" && this.description.unit === "time";
    return withUnit(
      this.scale === 1 ? text : `${text}%`,
      isOne ? this.unit.replace(/(?<=\w{3})s$/, "") : this.unit,
    );
  }

  /** "at least 90%". */
  get target(): string | undefined {
    const { atLeast, atMost } = this.description.target ?? {};
    const bounds = [
      ...atLeast === undefined ? [] : [`at least ${this.value(atLeast)}`],
      ...atMost === undefined ? [] : [`at most ${this.value(atMost)}`],
    ];
    return bounds.join(" and ") || undefined;
  }

  /** "target at least 90%: met". */
  targetNote(estimate: MeanAndWidth): string | undefined {
    const verdict = this.verdict(estimate);
    return verdict && `target ${this.target}: ${verdict}`;
  }

  /** It is `met` or `missed` only if its whole interval is on that side. */
  verdict({ mean, halfWidth }: MeanAndWidth): "met" | "missed" | "too close to tell" | undefined {
    if (this.description.target === undefined || mean === null) return undefined;
    const { atLeast = -Infinity, atMost = Infinity } = this.description.target;
    const slack = 1e-12 * Math.abs(mean);
    const [low, high] = [mean - (halfWidth ?? 0), mean + (halfWidth ?? 0)];
    if (low + slack >= atLeast && high - slack <= atMost) return "met";
    return high < atLeast || low > atMost ? "missed" : "too close to tell";
  }
}
