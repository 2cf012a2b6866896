import type { Facility } from "../../resources/facility.ts";
import { ShareAverages } from "../../stats/share_averages.ts";
import type { TimeAverage } from "../../stats/time_average.ts";
import type { By } from "../shared/stretches.ts";
import type { MetricSet, MetricSource } from "./metric_set.ts";

/** `NAME.SHARE` for each of the `shares` that a facility tells of, such as the values of a state. */
export class ShareMetrics {
  readonly #shares: ShareAverages;
  readonly #sources = new Map<string, MetricSource>();
  #by: By | undefined;

  constructor(readonly metrics: MetricSet, readonly subject: Facility) {
    this.#shares = new ShareAverages(metrics.env.now, (name, average) => {
      const source = this.#sources.get(name) ?? this.#add(name, average);
      source.profile?.set(this.#now, average.value);
    });
    this.#note();
    subject._monitor.listen((change) => change !== "deliver" && this.#note());
  }

  profile(by: By): void {
    this.#by = by;
    for (const [name, average] of this.#shares.averages) this.#profile(name, average);
  }

  reset(now: number): void {
    this.#shares.reset(now);
    for (const { profile } of this.#sources.values()) profile?.reset(now);
  }

  get #now(): number {
    return Math.min(this.metrics.env.now, this.metrics.closedAt);
  }

  #note(): void {
    const monitor = this.subject._monitor;
    this.#shares.note(monitor.readState().shares ?? {}, this.#now);
    if (this.#shares.fault === undefined || monitor.engine.failures.any) return;
    const error = this.#shares.errorFor(monitor.quoted);
    // A grant may be half done.
    if (!monitor.engine.running) throw error;
    monitor.engine.raise(error);
  }

  #add(detail: string, average: TimeAverage): MetricSource {
    const facility = this.subject.name;
    const source: MetricSource = {
      origin: { figure: "share", facility, detail },
      read: () => average.mean(this.#now),
      untouched: 0,
    };
    this.#sources.set(detail, source);
    this.metrics.offer(`${facility}.${detail}`, source);
    if (this.#by !== undefined) this.#profile(detail, average);
    return source;
  }

  #profile(detail: string, average: TimeAverage): void {
    const [{ metrics }, source] = [this, this.#sources.get(detail)!];
    const isLate = average.area(this.#now) > 0;
    metrics.profile(`${this.subject.name}.${detail}`, source, this.#by!, "timeAverage", isLate)
      .set(metrics.env.now, average.value);
  }
}
