import type { Facility } from "../../resources/facility.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import type { StatsOptions } from "../model/stats.ts";
import { type Figure, type Origin, queueOf } from "../shared/origin.ts";
import type { By } from "../shared/stretches.ts";
import { waitingAt } from "../warnings/unfinished.ts";
import type { MetricSet, MetricSource } from "./metric_set.ts";
import { TallyFigures, withSlack } from "./tally_figures.ts";

/** The metrics of one queue of a watched facility: its puts, or its other claims. */
export class QueueMetrics {
  readonly #name: string;
  readonly #wait: TallyFigures;
  readonly #length: MetricSource;
  /** By limit: the share served within it, and how many had waited longer when measuring began. */
  readonly #servedWithin = new Map<number, { source: MetricSource; lateAtStart: number }>();

  constructor(
    readonly metrics: MetricSet,
    readonly subject: Facility,
    readonly queue: QueueWatch,
    readonly arePuts: boolean,
  ) {
    const origin = this.#origin("wait");
    this.#name = queueOf(origin)!;
    this.#wait = new TallyFigures(metrics, `${this.#name}.wait`, queue.wait, origin);
    this.#length = { origin: this.#origin("queueLength"), read: () => queue.queueLength };
  }

  publish(how: "add" | "offer"): void {
    const [{ metrics, queue }, name] = [this, this.#name];
    metrics[how](`${name}.queueLength`, this.#length);
    metrics[how](`${name}.wait`, this.#wait.source);
    for (const figure of ["served", "gaveUp", "stillWaiting"] as const) {
      metrics[how](`${name}.${figure}`, {
        origin: this.#origin(figure),
        read: () => queue[figure],
      });
    }
  }

  publishNewer(): void {
    for (const [limit, { source }] of this.#servedWithin) {
      source.origin.pooled = this.#wait.source.origin.pooled;
      this.metrics.offer(`${this.#name}.servedWithin${limit}`, source);
    }
  }

  ask(options: StatsOptions): void {
    const hadProfile = this.#length.profile !== undefined;
    this.#wait.ask(options);
    if (options.by !== undefined && !hadProfile) this.#profile(options.by);
    for (const limit of this.#wait.options.within!) {
      if (!this.#servedWithin.has(limit)) this.#countServedWithin(limit);
    }
  }

  reset(now: number): void {
    this.#length.profile?.reset(now);
    this.#wait.source.profile?.reset(now);
    for (const [limit, each] of this.#servedWithin) each.lateAtStart = this.#countLate(limit);
  }

  #origin(figure: Figure): Origin {
    return { figure, facility: this.subject.name, puts: this.arePuts || undefined };
  }

  #profile(by: By): void {
    const [{ metrics, queue, subject: { _monitor: monitor } }, waits] = [this, this.#wait.source];
    queue._onWait = (since, wait, count) => waits.profile!.add(since, count * wait, count);
    const isLate = queue.queueLength! > 0;
    const name = `${this.#name}.queueLength`;
    const profile = metrics.profile(name, this.#length, by, "timeAverage", isLate);
    const note = () => profile.set(metrics.env.now, queue.stillWaiting);
    note();
    monitor.listen(note);
    monitor.core.tellOfSharedQueues();
  }

  /** One who still waits counts from when it is too late for them, and not before. */
  #countServedWithin(limit: number): void {
    const { queue } = this;
    const inTime = queue.wait._countWithin(withSlack(limit))!;
    const count = () => queue.served + queue.gaveUp + this.#countLate(limit) - each.lateAtStart;
    const read = () => count() > 0 ? Math.min(inTime.count / count(), 1) : null;
    const origin = { ...this.#origin("servedWithin"), detail: limit };
    const each = { source: { origin, read, count, untouched: null }, lateAtStart: 0 };
    this.#servedWithin.set(limit, each);
  }

  #countLate(limit: number): number {
    const [{ now }, monitor] = [this.metrics.env, this.subject._monitor];
    const claims = monitor.core.waiting().filter(({ role, since }) =>
      (role === "put") === this.arePuts && now - since > withSlack(limit)
    );
    return waitingAt(monitor, claims).reduce((sum, { share }) => sum + share, 0);
  }
}
