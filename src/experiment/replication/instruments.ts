// The tallies, levels and counters that `stats` hands to a model.

import { checkFinite, invalid } from "../../checks/arguments.ts";
import { TicklessRangeError } from "../../checks/errors.ts";
import { noteOptions } from "../../checks/options.ts";
import { show } from "../../checks/text.ts";
import { Level } from "../../stats/level.ts";
import { Tally } from "../../stats/tally.ts";
import type { Counter, MetricTally, RecordOptions, StatsOptions } from "../model/stats.ts";
import type { Origin } from "../shared/origin.ts";
import type { By } from "../shared/stretches.ts";
import type { CourseRecorder } from "./course_recorder.ts";
import type { MetricSet, MetricSource } from "./metric_set.ts";
import { TallyFigures } from "./tally_figures.ts";

/** More groups or states than this are the numbers of customers, or amounts. */
export const MOST_GROUPS = 1000;
const RECORD_OPTIONS = ["group", "at"];

export class GroupedTally extends Tally implements MetricTally {
  readonly source: MetricSource;
  readonly #figures: TallyFigures;
  readonly #groups = new Map<string, GroupedTally>();

  constructor(metrics: MetricSet, name: string, origin: Origin = { figure: "tally" }) {
    super();
    this._warner = metrics.env._engine.warner;
    this.#figures = new TallyFigures(metrics, name, this, origin);
    this.source = this.#figures.source;
    this.source.untouched = null;
  }

  ask(options: StatsOptions): void {
    this.#figures.ask(options);
    for (const group of this.#groups.values()) group.ask(options);
  }

  override record(value: number, options?: RecordOptions | number): void {
    // As in `values.forEach(tally.record, tally)`, a number is no options.
    if (typeof options === "object" && options !== null) return this.#recordWith(value, options);
    this.#count(value, undefined);
    if (typeof options === "string") noteOptions(this._warner!, "record", options, RECORD_OPTIONS);
  }

  override reset(): void {
    super.reset();
    this.source.profile?.reset(this.#figures.metrics.env.now);
    for (const group of this.#groups.values()) group.reset();
  }

  #count(value: number, at: number | undefined): void {
    this.#figures.metrics.admit();
    super.record(value);
    this.source.profile?.add(at ?? this.#figures.metrics.env.now, value, 1);
  }

  #recordWith(value: number, options: RecordOptions): void {
    noteOptions(this._warner!, "record", options, RECORD_OPTIONS);
    const { group, at } = options;
    if (at !== undefined) checkFinite("record", "at", at);
    if (group !== undefined) this.#groupOf(group).#count(value, at);
    this.#count(value, at);
  }

  #groupOf(given: string | number | boolean): GroupedTally {
    const detail = typeof given === "object" ? "" : String(given);
    let group = this.#groups.get(detail);
    if (group !== undefined) return group;
    const { metrics, name, options } = this.#figures;
    const action = `record in ${show(name)}`;
    if (detail === "" || typeof given === "function") {
      throw invalid(action, "group", given, "a name, a number or a boolean");
    }
    if (this.#groups.size === MOST_GROUPS) {
      throw new TicklessRangeError(
        `Cannot ${action}: it has over ${MOST_GROUPS} groups. Group by a kind, and keep a row ` +
          "for each one with log()",
      );
    }
    group = new GroupedTally(metrics, `${name}.${detail}`, { figure: "group", of: name, detail });
    this.#groups.set(detail, group);
    metrics.offer(`${name}.${detail}`, group.source);
    group.ask(options);
    return group;
  }
}

/** One that is first reached in mid-run has had its initial value all along. */
export class ProfiledLevel extends Level {
  readonly source: MetricSource;
  /** For a report. */
  course: CourseRecorder | undefined;
  readonly #metrics: MetricSet;

  constructor(metrics: MetricSet, initial: number) {
    super(metrics.env, initial);
    this._cover(metrics.start, metrics.closedAt);
    this.#metrics = metrics;
    this.source = { origin: { figure: "level" }, read: () => this.mean, untouched: initial + 0 };
  }

  profile(name: string, by: By): void {
    const { env: { now }, start } = this.#metrics;
    const isLate = this.min < this.max && now > start;
    const isNew = this.source.profile === undefined;
    const profile = this.#metrics.profile(name, this.source, by, "timeAverage", isLate);
    if (isNew) profile.set(isLate ? now : start, this.value);
  }

  override set(value: number): void {
    this.#metrics.admit();
    super.set(value);
    this.source.profile?.set(this.#metrics.env.now, value);
    this.course?.set(this.#metrics.env.now, value);
  }

  override reset(): void {
    super.reset();
    this.source.profile?.reset(this.#metrics.env.now);
  }
}

export class ProfiledCounter implements Counter {
  value = 0;
  readonly source: MetricSource;
  readonly #metrics: MetricSet;

  constructor(metrics: MetricSet) {
    this.#metrics = metrics;
    this.source = { origin: { figure: "counter" }, read: () => this.value, untouched: 0 };
  }

  profile(name: string, by: By): void {
    this.#metrics.profile(name, this.source, by, "total", this.value !== 0);
  }

  add(amount = 1): void {
    this.#metrics.admit();
    this.value += checkFinite("add to counter", "the amount", amount);
    this.source.profile?.add(this.#metrics.env.now, amount, 0);
  }

  reset(): void {
    this.value = 0;
    this.source.profile?.reset(this.#metrics.env.now);
  }
}
