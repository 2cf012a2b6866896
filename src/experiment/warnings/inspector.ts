import { abridge, show } from "../../checks/text.ts";
import type { Bridge } from "../../kernel/async/bridge.ts";
import { awaitedPromises } from "../../kernel/async/strays.ts";
import { cureFor, describeWaits } from "../../kernel/blocked.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Facility } from "../../resources/facility.ts";
import { isClaim } from "../../resources/monitor.ts";
import { Clients, findJam } from "./clients.ts";
import { findGridlock } from "./gridlock.ts";
import type { Level } from "../../stats/level.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import { TimeAverage } from "../../stats/time_average.ts";
import { isStorage, type Watch } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";
import type { Evidence, Stalled, Stranded } from "../shared/evidence.ts";
import { BacklogMeter, LONG_STALL, type Waiting, waitingAt } from "./unfinished.ts";
import { Trends } from "./unstable.ts";
import type { BareWarning } from "../shared/warning.ts";

/** Besides those that are watched. A model may make a resource for each customer. */
const MOST_STRANDED = 10;

/** Looks on during one replication, and keeps what may come to a warning. */
export class Inspector {
  readonly warnings: BareWarning[] = [];
  readonly trends: Trends;
  readonly #env: Environment;
  /** When a run with a set end came to have nothing left to happen. */
  dryAt: number | undefined;
  readonly #warmUp: number;
  readonly #end: number;
  readonly #isOpenEnded: boolean;
  readonly #shouldSettle: boolean;
  readonly #backlogs: BacklogMeter[] = [];
  readonly #jobs: TimeAverage[] = [];
  readonly #watched: Facility[] = [];
  readonly #takers: Clients[] = [];
  readonly #notFinite: string[] = [];
  #promises: TimeAverage | undefined;

  constructor(env: Environment, { warmUp, duration, drain, steadyState = true }: Model) {
    this.#shouldSettle = steadyState && !drain;
    this.#end = warmUp + duration;
    this.#env = env;
    this.#warmUp = warmUp;
    this.#isOpenEnded = duration === Infinity;
    this.trends = new Trends(warmUp, warmUp + duration);
  }

  followLevel(name: string, level: Level, since: number): void {
    const about = { subject: `The level ${show(name)}`, name, isQueue: false };
    this.trends.follow(about, () => level.mean, since, level.value);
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
    this.#watched.push(subject);
    if (isStorage(subject)) this.#followStorage(subject, watch);
    else this.#followQueue(subject.name, "", watch, () => waitingAt(subject._monitor));
    if (subject._monitor.core.contents === "jobs") this.#followJobs(subject);
  }

  /** Call it as a slice ends. A library's own queue shows only in the promises that are pending. */
  countPromises(bridge: Bridge): void {
    const [env, count] = [this.#env, awaitedPromises(bridge).length];
    if (this.#promises !== undefined) return this.#promises.set(count, env.now);
    const promises = this.#promises = new TimeAverage(count, env.now);
    this.#jobs.push(promises);
    const about = {
      subject: "The number of promises that env.fromPromise() waits for",
      isQueue: true,
      cure: "Look for too much load, a lock or connection that is not given back, or a promise " +
        "that is never settled.",
    };
    this.trends.follow(about, () => promises.mean(env.now), env.now);
  }

  noteNotFinite(metric: string): void {
    this.#notFinite.push(metric);
  }

  /** Call it just before the metrics are reset. */
  endWarmUp(): void {
    this.trends.carryOver(this.#env.now);
    for (const each of [...this.#backlogs, ...this.#jobs]) each.reset(this.#env.now);
  }

  read(wasMeasured: boolean): Evidence {
    const env = this.#env;
    const isDry = env.peek() === Infinity;
    const evidence = { warnings: this.warnings, deadlock: this.#describeDeadlock() };
    if (!wasMeasured) return { ...evidence, endedInWarmUp: true };
    const end = Math.min(env.now, this.#end);
    // A model in which no time passes has nothing to dilute.
    const isIdle = isDry && this.dryAt && !this.#isClosed() && !this.#isFlowing();
    const busyUntil = isIdle ? Math.max(this.dryAt!, this.#warmUp) : end;
    return {
      ...evidence,
      span: { length: end - this.#warmUp, idle: end - busyUntil, isOpenEnded: this.#isOpenEnded },
      // The figures of a run that has ended by itself depend on no duration.
      trends: !this.#shouldSettle || (isDry && this.#isOpenEnded) ? [] : this.trends.read(),
      backlogs: this.#backlogs.map((backlog) => backlog.read(env.now)),
      stranded: isDry && evidence.deadlock === undefined ? this.#countStranded() : [],
      stalled: this.#findStalled(env.now - LONG_STALL * (env.now - this.#warmUp)),
      notFinite: this.#notFinite,
    };
  }

  /** Those who wait for a shift, or for their next item, are not held up. */
  #findStalled(before: number): Stalled[] {
    return this.#watched.flatMap(({ name: subject, _monitor: { core } }) => {
      if (core.contents === "units" || core.queueLength === 0) return [];
      const stalled = core.waits(new Map()).find(({ claim, since, reason }) =>
        reason !== undefined && since < before && isClaim(claim) && claim.role !== "wait" &&
        !(claim.role === "get" && core.contents === "items")
      );
      return stalled ? [{ subject, since: stalled.since, reason: stalled.reason! }] : [];
    });
  }

  /** Nothing is meant to happen once every shift is over. */
  #isClosed(): boolean {
    const staffed = this.#watched.filter(({ _monitor }) => _monitor.core.contents === "units");
    return staffed.length > 0 &&
      staffed.every(({ _monitor }) => _monitor.readState().capacity === 0);
  }

  /** An endless flow needs no events. */
  #isFlowing(): boolean {
    return this.#watched.some(({ _monitor: monitor }) =>
      monitor.readState().rate ||
      monitor.core.waits(new Map()).some(({ claim }) =>
        isClaim(claim) && claim.role === "activity" && monitor.core.isComing(claim)
      )
    );
  }

  #describeDeadlock(): string | undefined {
    const cycle = findGridlock(this.#env);
    if (cycle !== undefined) return `${describeWaits(cycle, 4).join("; ")}. ${cureFor(cycle)}`;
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
    const all = [...new Map([...watched, ...requests])].filter(([, count]) => count > 0)
      .map(([subject, count]) => ({ subject, count }));
    const names = new Set(watched.map(([subject]) => subject));
    const kept = all.filter(({ subject }) => names.has(subject)).length + MOST_STRANDED;
    const rest = all.splice(kept);
    if (rest.length === 0) return all;
    const count = rest.reduce((sum, each) => sum + each.count, 0);
    return [...all, { subject: "", count, resources: rest.length }];
  }

  #followQueue(name: string, side: string, queue: QueueWatch, waiting: () => Waiting[]): void {
    const { now } = this.#env;
    const about = { subject: `The queue of ${show(name + side)}`, name, isQueue: true };
    this.trends.follow(about, () => queue.queueLength, now);
    this.#backlogs.push(new BacklogMeter(name + side, queue, waiting, now));
  }

  /** Jobs that share a capacity pile up inside, and never queue. */
  #followJobs({ name, _monitor: monitor }: Facility): void {
    const [env, count] = [this.#env, () => monitor.core.countUnits()!.held];
    const jobs = new TimeAverage(count(), env.now);
    monitor.listen(() => jobs.set(count(), env.now));
    this.#jobs.push(jobs);
    const about = { subject: `The number of jobs on ${monitor.quoted}`, name, isQueue: true };
    this.trends.follow(about, () => jobs.mean(env.now), env.now);
  }

  #followStorage({ name, _monitor: monitor }: Facility, watch: Watch): void {
    const gets = new Clients(monitor, false);
    this.#takers.push(gets);
    this.#followQueue(name, "", watch, () => waitingAt(monitor, gets.backlog()));
    const puts = new Clients(monitor, true);
    if (watch.puts) {
      this.#followQueue(name, ".puts", watch.puts, () => waitingAt(monitor, puts.backlog()));
    }
    const about = { subject: `What ${monitor.quoted} holds`, name, isQueue: false };
    this.trends.follow(about, () => watch.inUse, this.#env.now);
  }
}
