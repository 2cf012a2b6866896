// The figures that a model asks of a tally, or of a watch's waits.

import { noteBoolean, noteOptions } from "../../checks/options.ts";
import { show } from "../../checks/text.ts";
import type { Warner } from "../../checks/warner.ts";
import type { Tally } from "../../stats/tally.ts";
import type { StatsOptions } from "../model/stats.ts";
import type { Origin } from "../shared/origin.ts";
import { thin } from "../shared/pooling.ts";
import type { MetricSet, MetricSource } from "./metric_set.ts";

const OPTIONS = ["quantiles", "within", "by", "pooled"];

/** Bad lists only warn, since these calls once ignored whatever followed their first argument. */
export function readOptions(options: StatsOptions | number, warner: Warner): StatsOptions {
  // As in `resources.map(stats.watch)`.
  if (typeof options === "number" || options === null) return {};
  noteOptions(warner, "stats.tally or stats.watch", options, OPTIONS);
  const listed = (name: "quantiles" | "within", isValid: (x: number) => boolean, cure: string) => {
    const given = options[name] ?? [];
    if (!Array.isArray(given)) {
      warner.warn("option", `the option ${show(name)} is ${show(given)}, and is ignored`, cure);
      return [];
    }
    return given.filter((value) => {
      if (typeof value === "number" && isValid(value)) return true;
      warner.warn("option", `${show(value)} in the option ${show(name)} is ignored`, cure);
    });
  };
  return {
    quantiles: listed("quantiles", (p) => p >= 0 && p <= 1, "list shares, as in [0.5, 0.9]"),
    within: listed("within", Number.isFinite, "list finite numbers, as in [20]"),
    by: options.by,
    pooled: options.pooled === undefined
      ? undefined
      : noteBoolean(warner, "pooled", options.pooled),
  };
}

/** The mean of a tally as a metric, with the quantiles, shares and profile that are asked for. */
export class TallyFigures {
  readonly source: MetricSource;
  readonly #quantiles: number[] = [];
  readonly #limits: number[] = [];

  constructor(
    readonly metrics: MetricSet,
    readonly name: string,
    readonly tally: Tally,
    origin: Origin,
  ) {
    this.source = { origin, read: () => tally.mean, count: () => tally.count };
  }

  /** All that has been asked for so far. */
  get options(): StatsOptions {
    const { by, pooled } = this.source.origin;
    return { quantiles: this.#quantiles, within: this.#limits, by, pooled };
  }

  /** The options are from `readOptions`. */
  ask({ quantiles = [], within = [], by, pooled }: StatsOptions): void {
    const { metrics, name, source, tally } = this;
    if (pooled !== undefined) source.origin.pooled = pooled;
    if (by !== undefined) metrics.profile(name, source, by, "mean", tally.count > 0);
    for (const p of quantiles) {
      if (this.#quantiles.includes(p)) continue;
      this.#quantiles.push(p);
      this.#offer(`p${Number((100 * p).toPrecision(12))}`, "quantile", p, {
        read: () => tally.quantile(p),
        // The least or greatest of all replications would only tell how many there were.
        ...p > 0 && p < 1 && { count: source.count, points: () => thin(tally._sorted(), [p]) },
      });
    }
    for (const limit of within) {
      if (this.#limits.includes(limit)) continue;
      const counted = tally._countWithin(withSlack(limit));
      if (counted === undefined) {
        const what = `within: [${limit}] is ignored, as it came after the first observations`;
        metrics.env._engine.warner.warn(
          "option",
          what,
          "ask for it where the tally or watch is made",
        );
        continue;
      }
      this.#limits.push(limit);
      const read = () => tally.count > 0 ? counted.count / tally.count : null;
      this.#offer(`within${limit}`, "within", limit, { read, count: source.count });
    }
  }

  #offer(
    suffix: string,
    figure: Origin["figure"],
    detail: number,
    readers: Pick<MetricSource, "read" | "count" | "points">,
  ): void {
    const { name, source: { origin: { facility, puts } } } = this;
    const origin = { figure, of: name, detail, facility, puts };
    this.metrics.offer(`${name}.${suffix}`, { origin, untouched: null, ...readers });
  }
}

/** A stay of 20, read off the clock as a difference, can come out a little above 20. */
export function withSlack(limit: number): number {
  return limit + Math.min(1e-9 * Math.abs(limit), 1e-6);
}
