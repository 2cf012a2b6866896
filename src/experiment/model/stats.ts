import { checkFinite, checkFunction, invalid } from "../../checks/arguments.ts";
import { show } from "../../checks/text.ts";
import type { Environment } from "../../kernel/environment.ts";
import { Level } from "../../stats/level.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import { Tally } from "../../stats/tally.ts";
import { Watch, type Watchable } from "../../stats/watch.ts";

/** A running total. */
export interface Counter {
  /** The total since the warm-up. */
  readonly value: number;
  /** Adds `amount`, by default 1. */
  add(amount?: number): void;
}

/**
 * Makes a model's metrics, each of which gives one number a replication. All are reset when the
 * warm-up ends. Asking again for a tally, level or counter gives the same one.
 */
export interface Stats {
  /** The metric is the mean of what is recorded. */
  tally(name: string): Tally;
  /** The metric is the time average. */
  level(name: string, initial?: number): Level;
  /** The metric is the total. */
  counter(name: string): Counter;
  /** The metric is what `read` gives at the end, such as a quantile or a ratio; `null` for none. */
  metric(name: string, read: () => number | null): void;
  /**
   * Returns `subject`, and adds `NAME.utilization`, `.queueLength`, `.wait`, `.served`, `.gaveUp`
   * and `.stillWaiting`. A store or container with a capacity has the last five for `NAME.puts`
   * too.
   */
  // deno-lint-ignore no-explicit-any
  watch<W extends Watchable<any>>(subject: W): W;
}

class Total implements Counter {
  value = 0;

  add(amount = 1): void {
    this.value += checkFinite("add to counter", "the amount", amount);
  }

  reset(): void {
    this.value = 0;
  }
}

/** @internal The metrics of one replication. */
export class Recorder {
  readonly watches = new Map<Watchable, Watch>();
  readonly #readers = new Map<string, () => number | null>();
  readonly #instruments = new Map<string, { reset(): void }>();
  readonly stats: Stats;

  constructor(env: Environment) {
    this.stats = {
      tally: (name) => this.#instrument(name, Tally, () => new Tally(), (tally) => tally.mean),
      level: (name, initial) =>
        this.#instrument(name, Level, () => new Level(env, initial), (level) => level.mean),
      counter: (name) => this.#instrument(name, Total, () => new Total(), (total) => total.value),
      metric: (name, read) => this.#add(name, read),
      watch: (subject) => {
        if (subject?._environment && subject._environment !== env) {
          throw new Error(
            `Cannot watch ${subject._quoted()}: make it with the env that setup is given`,
          );
        }
        if (!this.watches.has(subject)) this.#watch(subject);
        return subject;
      },
    };
  }

  reset(): void {
    for (const each of [...this.#instruments.values(), ...this.watches.values()]) each.reset();
  }

  /**
   * What JSON cannot carry is changed here, so that results are the same wherever they are made.
   */
  read(): [string, number | null][] {
    return [...this.#readers].map(([name, read]) => {
      const value = read();
      if (value === null || typeof value === "number") {
        return [name, Number.isFinite(value) ? value! + 0 : null];
      }
      throw invalid(`read metric ${show(name)}`, "its value", value, "a number, or null");
    });
  }

  #add(name: string, read: () => number | null): void {
    if (typeof name !== "string" || name === "") throw invalid("add metric", "name", name, "text");
    checkFunction("add metric", "read", read);
    if (this.#readers.has(name)) {
      throw new Error(
        `Cannot add metric ${show(name)}: there is one already, so choose another name`,
      );
    }
    this.#readers.set(name, read);
  }

  #instrument<T extends { reset(): void }>(
    name: string,
    Kind: abstract new (...args: never[]) => T,
    make: () => T,
    read: (instrument: T) => number | null,
  ): T {
    const existing = this.#instruments.get(name);
    if (existing instanceof Kind) return existing;
    const instrument = make();
    this.#add(name, () => read(instrument));
    this.#instruments.set(name, instrument);
    return instrument;
  }

  #watch(subject: Watchable): void {
    const watch = new Watch(subject);
    this.#add(`${subject.name}.utilization`, () => watch.utilization);
    this.#addQueue(subject.name, watch);
    if (watch.puts && subject.capacity < Infinity) {
      this.#addQueue(`${subject.name}.puts`, watch.puts);
    }
    this.watches.set(subject, watch);
  }

  #addQueue(name: string, queue: QueueWatch): void {
    for (const figure of ["queueLength", "wait", "served", "gaveUp", "stillWaiting"] as const) {
      this.#add(`${name}.${figure}`, () => figure === "wait" ? queue.wait.mean : queue[figure]);
    }
  }
}
