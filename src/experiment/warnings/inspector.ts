import { abridge, show } from "../../checks/text.ts";
import { describeWaits } from "../../kernel/blocked.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Facility } from "../../resources/facility.ts";
import { isClaim } from "../../resources/monitor.ts";
import { Clients, findJam } from "./clients.ts";
import { findGridlock } from "./gridlock.ts";
import type { Level } from "../../stats/level.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import { isStorage, type Watch } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";
import type { Evidence, Stranded } from "../shared/evidence.ts";
import { BacklogMeter, type Waiting, waitingAt } from "./unfinished.ts";
import { Trends } from "./unstable.ts";
import type { BareWarning } from "../shared/warning.ts";

const MOST_STRANDED = 10;

/** Looks on during one replication, and keeps what may come to a warning. */
export class Inspector {
  readonly warnings: BareWarning[] = [];
  readonly trends: Trends;
  readonly #env: Environment;
  readonly #warmUp: number;
  readonly #isOpenEnded: boolean;
  readonly #shouldSettle: boolean;
  readonly #backlogs: BacklogMeter[] = [];
  readonly #takers: Clients[] = [];
  readonly #notFinite: string[] = [];

  constructor(env: Environment, { warmUp, duration, steadyState = true }: Model) {
    this.#shouldSettle = steadyState;
    this.#env = env;
    this.#warmUp = warmUp;
    this.#isOpenEnded = duration === Infinity;
    this.trends = new Trends(warmUp, warmUp + duration);
  }

  followLevel(name: string, level: Level, since: number): void {
    this.trends.follow(`The level ${show(name)}`, false, () => level.mean, since, level.value);
  }

  followWatch(subject: Facility, watch: Watch): void {
    if (this.#env.now > Math.max(subject._monitor.madeAt, this.#warmUp)) {
      this.warnings.push({
        kind: "missing",
        message:
          `The figures of ${subject._monitor.quoted} leave out the time before stats.watch was ` +
          "first called for it. Watch it where it is made.",
      });
    }
    if (isStorage(subject)) this.#followStorage(subject, watch);
    else this.#followQueue(subject.name, watch, () => waitingAt(subject._monitor));
  }

  noteNotFinite(metric: string): void {
    this.#notFinite.push(metric);
  }

  /** Call it just before the metrics are reset. */
  endWarmUp(): void {
    this.trends.carryOver(this.#env.now);
    for (const backlog of this.#backlogs) backlog.reset(this.#env.now);
  }

  read(wasMeasured: boolean): Evidence {
    const env = this.#env;
    const isDry = env.peek() === Infinity;
    const evidence = { warnings: this.warnings, deadlock: this.#describeDeadlock() };
    if (!wasMeasured) return { ...evidence, endedInWarmUp: true };
    return {
      ...evidence,
      // The figures of a run that has ended by itself depend on no duration.
      trends: !this.#shouldSettle || (isDry && this.#isOpenEnded) ? [] : this.trends.read(),
      backlogs: this.#backlogs.map((backlog) => backlog.read(env.now)),
      stranded: isDry && evidence.deadlock === undefined ? this.#countStranded() : [],
      notFinite: this.#notFinite,
    };
  }

  #describeDeadlock(): string | undefined {
    const cycle = findGridlock(this.#env);
    if (cycle !== undefined) {
      return `${describeWaits(cycle, 4).join("; ")}. Request the resources in one order, or ` +
        "together with requestAll()";
    }
    const jam = findJam(this.#takers);
    return jam && `${abridge(jam, 4, String).join("; ")}. Only they take from there, so give the ` +
        "loop more room, or let less into it";
  }

  /** A request that nothing can serve, or work that has stalled, is a fault even if not watched. */
  #countStranded(): Stranded[] {
    const requests = new Map<string, number>();
    for (const { claim, resource, reason } of this.#env.blocked()) {
      const isWork = !isClaim(claim) || claim.role === "activity";
      if (isWork ? reason === undefined : claim.role !== "request") continue;
      const length = isWork ? 1 : waitingAt((resource as Facility)._monitor, [claim]).length;
      requests.set(resource.name, (requests.get(resource.name) ?? 0) + length);
    }
    const watched = this.#backlogs.map(({ subject, waiting }) =>
      [subject, waiting().length] as const
    );
    return [...new Map([...watched, ...requests])].filter(([, count]) => count > 0)
      .slice(0, MOST_STRANDED).map(([subject, count]) => ({ subject, count }));
  }

  #followQueue(name: string, queue: QueueWatch, waiting: () => Waiting[]): void {
    const { now } = this.#env;
    this.trends.follow(`The queue of ${show(name)}`, true, () => queue.queueLength, now);
    this.#backlogs.push(new BacklogMeter(name, queue, waiting, now));
  }

  #followStorage({ name, _monitor: monitor }: Facility, watch: Watch): void {
    const gets = new Clients(monitor, false);
    this.#takers.push(gets);
    this.#followQueue(name, watch, () => waitingAt(monitor, gets.backlog()));
    const puts = new Clients(monitor, true);
    if (watch.puts) {
      this.#followQueue(`${name}.puts`, watch.puts, () => waitingAt(monitor, puts.backlog()));
    }
    const subject = `What ${monitor.quoted} holds`;
    this.trends.follow(subject, false, () => watch.inUse, this.#env.now);
  }
}
