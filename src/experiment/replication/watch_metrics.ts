import type { Facility } from "../../resources/facility.ts";
import { Tally } from "../../stats/tally.ts";
import { isStorage, Watch } from "../../stats/watch.ts";
import type { StatsOptions } from "../model/stats.ts";
import type { Figure } from "../shared/origin.ts";
import type { By } from "../shared/stretches.ts";
import type { MetricSet, MetricSource } from "./metric_set.ts";
import { QueueMetrics } from "./queue_metrics.ts";
import { ShareMetrics } from "./share_metrics.ts";
import { TallyFigures } from "./tally_figures.ts";

/** The metrics of one watched facility, from what it says of itself. */
export class WatchMetrics {
  readonly watch: Watch;
  readonly since: number;
  /** Whether it has nothing but shares to tell of, as a `State`. */
  readonly isState: boolean;
  readonly #holds: "inUse" | "contents" | undefined;
  readonly #held: MetricSource;
  readonly #queue: QueueMetrics | undefined;
  readonly #puts: QueueMetrics | undefined;
  readonly #shares: ShareMetrics | undefined;
  readonly #stay: TallyFigures | undefined;
  readonly #quantiles = new Set<number>();
  #wasBounded: boolean;
  #abandonedBefore: number | undefined;

  constructor(readonly metrics: MetricSet, readonly subject: Facility) {
    const watch = this.watch = new Watch(subject);
    const { name, _monitor: monitor, _monitor: { core } } = subject;
    const hasShares = monitor.readState().shares !== undefined;
    this.since = metrics.env.now;
    this.#holds = isStorage(subject)
      ? "contents"
      : core.contents === "nothing"
      ? undefined
      : "inUse";
    this.#held = this.#source(this.#holds ?? "inUse", () => watch.inUse);
    this.isState = hasShares && this.#holds === undefined;
    this.#wasBounded = this.#isBounded;
    if (!this.#wasBounded && this.#holds === "inUse") this.#held.origin.unlimited = true;
    this.#abandonedBefore = core.countAbandoned();

    if (this.#holds !== undefined) {
      metrics.add(`${name}.utilization`, this.#source("utilization", () => watch.utilization));
    }
    if (this.#holds === "contents") metrics.offer(`${name}.contents`, this.#held);
    // Nobody queues for a tank: its flows all run at once.
    const hasQueue = !core.takes("activity") || core.takes("request") || core.takes("get");
    if (!this.isState && hasQueue) {
      (this.#queue = new QueueMetrics(metrics, subject, watch, false)).publish("add");
    }
    if (watch.puts) {
      this.#puts = new QueueMetrics(metrics, subject, watch.puts, true);
      if (this.#wasBounded) this.#puts.publish("add");
      else monitor.listen((change) => this.#wasBounded ||= change === "state" && this.#isBounded);
    }
    if (hasShares) this.#shares = new ShareMetrics(metrics, subject);
    if (core.contents === "items") this.#stay = this.#timeItems();
  }

  /** The options are from `readOptions`. */
  ask(options: StatsOptions): void {
    const { by, quantiles = [], pooled } = options;
    this.#queue?.ask(options);
    if (this.#isBounded) this.#puts?.ask(options);
    this.#stay?.ask({ by, pooled });
    for (const p of quantiles) this.#quantiles.add(p);
    if (by === undefined) return;
    this.#shares?.profile(by);
    if (this.#holds !== undefined && this.#held.profile === undefined) this.#profileHeld(by);
  }

  /** The metrics that only what happened in the run calls for. */
  publishLate(): void {
    const { metrics, watch, subject: { name, _monitor: monitor } } = this;
    if (monitor.readState().down !== undefined && metrics.closedAt === Infinity) {
      metrics.offer(`${name}.down`, { ...this.#source("down", () => watch.down), untouched: 0 });
    }
    if (this.#wasBounded) this.#puts?.publish("offer");
  }

  /** These come after the metrics of the releases, which keeps their columns in place. */
  publishNewer(): void {
    const { metrics, subject: { name, _monitor: { core } } } = this;
    if (this.#holds === "inUse") metrics.offer(`${name}.inUse`, this.#held);
    if (this.#stay !== undefined) metrics.offer(`${name}.stay`, this.#stay.source);
    this.#stay?.ask({ quantiles: [...this.#quantiles] });
    this.#queue?.publishNewer();
    this.#puts?.publishNewer();
    if (this.#abandonedBefore === undefined) return;
    const read = () => core.countAbandoned()! - this.#abandonedBefore!;
    metrics.offer(`${name}.abandoned`, this.#source("abandoned", read));
  }

  reset(): void {
    const { now } = this.metrics.env;
    this.watch.reset();
    this.#stay?.tally.reset();
    this.#abandonedBefore = this.subject._monitor.core.countAbandoned();
    for (const each of [this.#queue, this.#puts, this.#shares]) each?.reset(now);
    for (const source of [this.#held, this.#stay?.source]) source?.profile?.reset(now);
  }

  /** How long items stayed, if it holds items. */
  get stays(): Tally | undefined {
    return this.#stay?.tally;
  }

  get #isBounded(): boolean {
    return this.subject._monitor.readState().capacity < Infinity;
  }

  #source(figure: Figure, read: () => number | null): MetricSource {
    return { origin: { figure, facility: this.subject.name }, read };
  }

  #profileHeld(by: By): void {
    const { metrics, subject: { name, _monitor: monitor } } = this;
    const isLate = this.watch.inUse! > 0;
    const profile = metrics.profile(
      `${name}.${this.#holds}`,
      this.#held,
      by,
      "timeAverage",
      isLate,
    );
    const note = () => {
      const { inUse, rate } = monitor.readState();
      profile.set(metrics.env.now, inUse, rate);
    };
    note();
    monitor.listen(note);
  }

  #timeItems(): TallyFigures {
    const { metrics, subject: { name: facility, _monitor: { core } } } = this;
    const tally = new Tally();
    const stay = new TallyFigures(metrics, `${facility}.stay`, tally, { figure: "stay", facility });
    core.timeItems((since, lasted, count) => {
      if (count > 0) tally.record(lasted);
      else if (since + lasted >= metrics.start) tally._forget(lasted);
      else return;
      stay.source.profile?.add(since, count * lasted, count);
    });
    return stay;
  }
}
