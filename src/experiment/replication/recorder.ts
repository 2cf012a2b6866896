import { checkFunction } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { noteOptions } from "../../checks/options.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Facility } from "../../resources/facility.ts";
import { isStorage, type Watch } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";
import type { ProfileOptions, Stats } from "../model/stats.ts";
import { isTimeAverage } from "../shared/origin.ts";
import type { Inspector } from "../warnings/inspector.ts";
import { GroupedTally, ProfiledCounter, ProfiledLevel } from "./instruments.ts";
import { MetricSet } from "./metric_set.ts";
import { readOptions } from "./tally_figures.ts";
import { WatchMetrics } from "./watch_metrics.ts";

type Instrument = GroupedTally | ProfiledLevel | ProfiledCounter;

/** The `stats` of one replication. */
export class Recorder {
  readonly watches = new Map<Facility, Watch>();
  readonly instruments = new Map<string, Instrument>();
  readonly stats: Stats;
  readonly metrics: MetricSet;
  readonly #inspector: Inspector;
  readonly #watched = new Map<Facility, WatchMetrics>();

  constructor(env: Environment, model: Model, inspector: Inspector) {
    const metrics = this.metrics = new MetricSet(env, model);
    const { warner } = env._engine;
    this.#inspector = inspector;
    this.stats = {
      tally: (name, options) => {
        const tally = this.#existing(name, GroupedTally) ??
          this.#keep(name, new GroupedTally(metrics, name));
        if (options !== undefined) tally.ask(readOptions(options, warner));
        return tally;
      },
      level: (name, initial = 0, options) => {
        const level = this.#existing(name, ProfiledLevel) ?? this.#level(name, initial);
        return this.#profiled(name, level, options);
      },
      counter: (name, options) => {
        const counter = this.#existing(name, ProfiledCounter) ??
          this.#keep(name, new ProfiledCounter(metrics));
        return this.#profiled(name, counter, options);
      },
      metric: (name, read) => {
        checkFunction("add metric", "read", read);
        metrics.add(name, { origin: { figure: "metric" }, read: () => read() });
      },
      watch: (subject, options) => {
        const watched = this.#watched.get(subject) ?? this.#watch(subject);
        if (options !== undefined) watched.ask(readOptions(options, warner));
        return subject;
      },
    };
  }

  staysIn(subject: Facility): WatchMetrics["stays"] {
    return this.#watched.get(subject)?.stays;
  }

  reset(): void {
    this.metrics.start = this.metrics.env.now;
    for (const each of [...this.instruments.values(), ...this.#watched.values()]) each.reset();
  }

  /** Ends the time averages, for a run that goes on to drain. */
  closeTimeAverages(): void {
    const { metrics } = this;
    this.#publish();
    const now = metrics.closedAt = metrics.env.now;
    for (const each of this.instruments.values()) {
      if (each instanceof ProfiledLevel) each._cover(undefined, now);
    }
    for (const source of metrics.sources) {
      source.profile?.close(now);
      if (!isTimeAverage(source.origin)) continue;
      const value = source.read();
      source.read = () => value;
    }
  }

  read(wasMeasured: boolean): ReturnType<MetricSet["read"]> {
    this.#publish();
    return this.metrics.read(wasMeasured, (name) => this.#inspector.noteNotFinite(name));
  }

  /** Each metric that is a mean, or a rate, as a total and a weight that grow until a reset. */
  *sums(): Generator<[metric: string, total: number, weight: number]> {
    const { env: { now }, start } = this.metrics;
    for (const [name, each] of this.instruments) {
      const weight = each instanceof GroupedTally ? each.count : now - start;
      yield [
        name,
        each instanceof ProfiledCounter ? each.value : (each.mean ?? 0) * weight,
        weight,
      ];
    }
    for (const [subject, { watch, since, isState }] of this.#watched) {
      if (isState) continue;
      const [{ name }, time] = [subject, now - Math.max(start, since)];
      const held = `${name}.${isStorage(subject) ? "contents" : "inUse"}`;
      yield [held, (watch.inUse ?? 0) * time, time];
      for (const [prefix, queue] of [[name, watch], [`${name}.puts`, watch.puts]] as const) {
        if (queue === undefined) continue;
        yield [`${prefix}.queueLength`, (queue.queueLength ?? 0) * time, time];
        yield [`${prefix}.wait`, (queue.wait.mean ?? 0) * queue.served, queue.served];
      }
    }
  }

  #publish(): void {
    for (const each of this.#watched.values()) each.publishLate();
    for (const each of this.#watched.values()) each.publishNewer();
  }

  #existing<T>(name: string, Kind: abstract new (...args: never[]) => T): T | undefined {
    const instrument = this.instruments.get(name);
    return instrument instanceof Kind ? instrument : undefined;
  }

  #keep<T extends Instrument>(name: string, instrument: T): T {
    this.metrics.add(name, instrument.source);
    this.instruments.set(name, instrument);
    return instrument;
  }

  #level(name: string, initial: number): ProfiledLevel {
    const level = this.#keep(name, new ProfiledLevel(this.metrics, initial));
    this.#inspector.followLevel(name, level, this.metrics.start);
    return level;
  }

  #profiled<T extends ProfiledLevel | ProfiledCounter>(name: string, each: T, options: unknown): T {
    // As in `names.map(stats.counter)`, an index or an array is no options.
    if (!options || typeof options === "number" || Array.isArray(options)) return each;
    noteOptions(this.metrics.env._engine.warner, "stats.level or stats.counter", options, ["by"]);
    const { by } = options as ProfileOptions;
    if (by !== undefined) each.profile(name, by);
    return each;
  }

  #watch(subject: Facility): WatchMetrics {
    if (subject?._monitor && subject._monitor.engine !== this.metrics.env._engine) {
      throw new TicklessError(
        `Cannot watch ${subject._monitor.quoted}: make it with the env that setup is given`,
      );
    }
    const watched = new WatchMetrics(this.metrics, subject);
    this.#watched.set(subject, watched);
    if (watched.isState) return watched;
    this.watches.set(subject, watched.watch);
    this.#inspector.followWatch(subject, watched.watch);
    return watched;
  }
}
