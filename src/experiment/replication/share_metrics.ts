import { TicklessRangeError } from "../../checks/errors.ts";
import type { Facility } from "../../resources/facility.ts";
import { TimeAverage } from "../../stats/time_average.ts";
import type { By } from "../shared/stretches.ts";
import { MOST_GROUPS } from "./instruments.ts";
import type { MetricSet, MetricSource } from "./metric_set.ts";

interface Share {
  average: TimeAverage;
  source: MetricSource;
}

/** `NAME.SHARE` for each of the `shares` that a facility tells of, such as the values of a state. */
export class ShareMetrics {
  readonly #shares = new Map<string, Share>();
  #latest: Readonly<Record<string, number>> = {};
  #start: number;
  #by: By | undefined;

  constructor(readonly metrics: MetricSet, readonly subject: Facility) {
    this.#start = metrics.env.now;
    this.#note();
    subject._monitor.listen((change) => change !== "deliver" && this.#note());
  }

  profile(by: By): void {
    this.#by = by;
    for (const [name, share] of this.#shares) this.#profile(name, share);
  }

  reset(now: number): void {
    this.#start = now;
    for (const { average, source } of this.#shares.values()) {
      average.reset(now);
      source.profile?.reset(now);
    }
  }

  #note(): void {
    const [before, { shares = {} }] = [this.#latest, this.subject._monitor.readState()];
    this.#latest = { ...shares };
    for (const name in before) if (!Object.hasOwn(shares, name)) this.#set(name, 0);
    for (const name in shares) this.#set(name, shares[name]);
  }

  #set(name: string, value: number): void {
    const now = Math.min(this.metrics.env.now, this.metrics.closedAt);
    const share = this.#shares.get(name) ?? this.#add(name);
    share?.average.set(value, now);
    share?.source.profile?.set(now, value);
  }

  #add(detail: string): Share | undefined {
    const { metrics, subject: { name: facility, _monitor: { engine, quoted } } } = this;
    if (detail === "" || this.#shares.size === MOST_GROUPS) {
      const error = new TicklessRangeError(
        `Cannot watch ${quoted}: ${
          detail === "" ? "its value has no name" : `it has had over ${MOST_GROUPS} values`
        }. Give it a few values, such as "working" and "broken"; for an amount, use stats.level`,
      );
      // A grant may be half done.
      if (!engine.running) throw error;
      return void (engine.failures.any || engine.raise(error));
    }
    const average = new TimeAverage(0, this.#start);
    const read = () => average.mean(Math.min(metrics.env.now, metrics.closedAt));
    const source: MetricSource = {
      origin: { figure: "share", facility, detail },
      read,
      untouched: 0,
    };
    const share = { average, source };
    this.#shares.set(detail, share);
    metrics.offer(`${facility}.${detail}`, source);
    if (this.#by !== undefined) this.#profile(detail, share);
    return share;
  }

  #profile(detail: string, { average, source }: Share): void {
    const { metrics } = this;
    const isLate = average.area(metrics.env.now) > 0;
    metrics.profile(`${this.subject.name}.${detail}`, source, this.#by!, "timeAverage", isLate)
      .set(metrics.env.now, average.value);
  }
}
