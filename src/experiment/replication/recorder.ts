import { checkFinite, checkFunction, invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Facility } from "../../resources/facility.ts";
import { Level } from "../../stats/level.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import { Tally } from "../../stats/tally.ts";
import { isStorage, Watch } from "../../stats/watch.ts";
import type { Outcome, Untouched } from "../shared/task.ts";
import type { Inspector } from "../warnings/inspector.ts";
import { figuresOf } from "./figures.ts";
import type { Counter, Stats, StatsOptions } from "../model/stats.ts";

class Total implements Counter {
  value = 0;

  add(amount = 1): void {
    this.value += checkFinite("add to counter", "the amount", amount);
  }

  reset(): void {
    this.value = 0;
  }
}

/** The metrics of one replication. */
export class Recorder {
  readonly watches = new Map<Facility, Watch>();
  readonly stats: Stats;
  readonly #env: Environment;
  readonly #inspector: Inspector;
  readonly #readers = new Map<string, () => number | null>();
  readonly #instruments = new Map<string, { reset(): void }>();
  readonly #untouched: Untouched[] = [];
  /** The metrics that give way to one of the model's own. */
  readonly #added = new Set<string>();
  /** The metrics that come from watches. */
  readonly #watched = new Set<string>();
  /** The quantiles and shares that were asked for. */
  readonly #figures = new Set<string>();
  readonly #watchedSince = new Map<Facility, number>();
  /** Stores and containers that were given a capacity after their watch began. */
  readonly #bounded = new Set<Facility>();
  /** When measuring began: at 0, and again when the warm-up ends. */
  #start = 0;

  constructor(env: Environment, inspector: Inspector) {
    this.#env = env;
    this.#inspector = inspector;
    this.stats = {
      tally: (name, options) => {
        const tally = this.#existing(name, Tally) ?? this.#tally(name);
        if (options !== undefined) this.#offerFigures(name, tally, options);
        return tally;
      },
      level: (name, initial) => this.#existing(name, Level) ?? this.#level(name, initial),
      counter: (name) => this.#existing(name, Total) ?? this.#counter(name),
      metric: (name, read) => this.#add(name, read),
      watch: (subject, options) => {
        if (subject?._monitor && subject._monitor.engine !== env._engine) {
          throw new TicklessError(
            `Cannot watch ${subject._monitor.quoted}: make it with the env that setup is given`,
          );
        }
        if (!this.watches.has(subject)) this.#watch(subject);
        if (options !== undefined) this.#offerWaits(subject, options);
        return subject;
      },
    };
  }

  reset(): void {
    this.#start = this.#env.now;
    for (const each of [...this.#instruments.values(), ...this.watches.values()]) each.reset();
  }

  /**
   * What JSON cannot carry is changed here, so that results are the same wherever they are made.
   * Unless anything `wasMeasured`, no metric has a value.
   */
  read(wasMeasured: boolean): Pick<Outcome, "metrics" | "untouched" | "added" | "own"> {
    for (const [subject, watch] of this.watches) this.#offerLate(subject, watch);
    const metrics = [...this.#readers].map(([name, read]): [string, number | null] => {
      const value = wasMeasured ? read() : null;
      if (value !== null && typeof value !== "number") {
        throw invalid(`read metric ${show(name)}`, "its value", value, "a number, or null");
      }
      if (value === null || Number.isFinite(value)) {
        return [name, value === null ? null : value + 0];
      }
      this.#inspector.noteNotFinite(name);
      return [name, null];
    });
    const figures = [...this.#figures].filter((name) => this.#added.has(name));
    return {
      metrics,
      untouched: [...this.#untouched, ...figures.map((name): Untouched => [name, null, false])],
      added: [...this.#added],
      own: metrics.map(([name]) => name).filter((name) => !this.#watched.has(name)),
    };
  }

  /** Each metric that is a mean, or a rate, as a total and a weight that grow until a reset. */
  *sums(): Generator<[metric: string, total: number, weight: number]> {
    const { now } = this.#env;
    for (const [name, each] of this.#instruments) {
      const weight = each instanceof Tally ? each.count : now - this.#start;
      const total = each instanceof Total ? each.value : ((each as Tally).mean ?? 0) * weight;
      yield [name, total, weight];
    }
    for (const [subject, watch] of this.watches) {
      const time = now - Math.max(this.#start, this.#watchedSince.get(subject)!);
      const { name } = subject;
      yield [
        `${name}.${isStorage(subject) ? "contents" : "inUse"}`,
        (watch.inUse ?? 0) * time,
        time,
      ];
      for (const [prefix, queue] of [[name, watch], [`${name}.puts`, watch.puts]] as const) {
        if (queue === undefined) continue;
        yield [`${prefix}.queueLength`, (queue.queueLength ?? 0) * time, time];
        yield [`${prefix}.wait`, (queue.wait.mean ?? 0) * queue.served, queue.served];
      }
    }
  }

  #existing<T>(name: string, Kind: abstract new (...args: never[]) => T): T | undefined {
    const instrument = this.#instruments.get(name);
    return instrument instanceof Kind ? instrument : undefined;
  }

  #tally(name: string): Tally {
    const tally = new Tally();
    tally._warner = this.#env._engine.warner;
    return this.#keep(name, tally, () => tally.mean, null);
  }

  #counter(name: string): Total {
    const total = new Total();
    return this.#keep(name, total, () => total.value, 0);
  }

  /** A level that is first reached in mid-run has had its initial value all along. */
  #level(name: string, initial = 0): Level {
    const level = new Level(this.#env, initial);
    level._backdate(this.#start);
    this.#keep(
      name,
      level,
      () => level.mean,
      initial + 0,
      true,
    );
    this.#inspector.followLevel(name, level, this.#start);
    return level;
  }

  #keep<T extends { reset(): void }>(
    name: string,
    instrument: T,
    read: () => number | null,
    untouched: number | null,
    isLevel = false,
  ): T {
    this.#add(name, read);
    this.#instruments.set(name, instrument);
    this.#untouched.push([name, untouched, isLevel]);
    return instrument;
  }

  #add(name: string, read: () => number | null): void {
    if (typeof name !== "string" || name === "") throw invalid("add metric", "name", name, "text");
    checkFunction("add metric", "read", read);
    if (this.#added.delete(name)) {
      this.#readers.delete(name);
      this.#watched.delete(name);
    }
    if (this.#readers.has(name)) {
      throw new TicklessError(
        `Cannot add metric ${show(name)}: there is one already, so choose another name`,
      );
    }
    this.#readers.set(name, read);
  }

  /** For a metric that is newer than models which may have one of that name. */
  #offer(name: string, read: () => number | null): boolean {
    if (this.#readers.has(name)) return false;
    this.#readers.set(name, read);
    this.#added.add(name);
    return true;
  }

  /** Gives the names that were new. */
  #offerFigures(name: string, tally: Tally, options: StatsOptions | number): string[] {
    const names = figuresOf(tally, options, this.#env._engine.warner)
      .flatMap(([suffix, read]) =>
        this.#offer(`${name}.${suffix}`, read) ? `${name}.${suffix}` : []
      );
    for (const each of names) this.#figures.add(each);
    return names;
  }

  #offerWaits(subject: Facility, options: StatsOptions | number): void {
    const { wait, puts } = this.watches.get(subject)!;
    const names = this.#offerFigures(`${subject.name}.wait`, wait, options);
    if (puts && isBounded(subject)) {
      names.push(...this.#offerFigures(`${subject.name}.puts.wait`, puts.wait, options));
    }
    for (const name of names) this.#watched.add(name);
  }

  /** Adds a metric of a watch. False if it gave way. */
  #addWatched(name: string, read: () => number | null, givesWay = false): boolean {
    if (!givesWay) this.#add(name, read);
    else if (!this.#offer(name, read)) return false;
    this.#watched.add(name);
    return true;
  }

  #watch(subject: Facility): void {
    const watch = new Watch(subject);
    this.#watchedSince.set(subject, this.#env.now);
    this.#addWatched(`${subject.name}.utilization`, () => watch.utilization);
    if (isStorage(subject)) this.#addWatched(`${subject.name}.contents`, () => watch.inUse, true);
    this.#addQueue(subject.name, watch);
    if (watch.puts && isBounded(subject)) {
      this.#addQueue(`${subject.name}.puts`, watch.puts);
    } else if (watch.puts) {
      subject._monitor.listen((_, claim) =>
        claim === null && isBounded(subject) && this.#bounded.add(subject)
      );
    }
    this.watches.set(subject, watch);
    this.#inspector.followWatch(subject, watch);
  }

  /** The metrics that only what happened in the run calls for. */
  #offerLate(subject: Facility, watch: Watch): void {
    const { name } = subject;
    if (subject._monitor.readState().down !== undefined) {
      if (this.#addWatched(`${name}.down`, () => watch.down, true)) {
        this.#untouched.push([`${name}.down`, 0, false]);
      }
    }
    if (watch.puts && this.#bounded.has(subject)) this.#addQueue(`${name}.puts`, watch.puts, true);
  }

  #addQueue(name: string, queue: QueueWatch, givesWay = false): void {
    for (const figure of ["queueLength", "wait", "served", "gaveUp", "stillWaiting"] as const) {
      const read = () => figure === "wait" ? queue.wait.mean : queue[figure];
      this.#addWatched(`${name}.${figure}`, read, givesWay);
    }
  }
}

function isBounded({ _monitor }: Facility): boolean {
  return _monitor.readState().capacity < Infinity;
}
