import { invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Model } from "../model/model.ts";
import type { Origin } from "../shared/origin.ts";
import { type By, Stretches } from "../shared/stretches.ts";
import type { MetricReading, Outcome } from "../shared/task.ts";
import { ProfileRecorder } from "./profile_recorder.ts";

/** One metric of one replication. */
export interface MetricSource {
  origin: Origin;
  read(): number | null;
  /** What it is in a replication that never reaches it, where that is known. */
  untouched?: number | null;
  /** Where it can be pooled: how many observations it has, and for a quantile, their points. */
  count?(): number;
  points?(): number[];
  profile?: ProfileRecorder;
}

/** The metrics of one replication, by name, and the time that they cover. */
export class MetricSet {
  /** When measuring began: at 0, and again when the warm-up ends. */
  start = 0;
  /** When time averages ended, in a run that drains. */
  closedAt = Infinity;
  readonly #sources = new Map<string, MetricSource>();
  /** The metrics that give way to one of the model's own. */
  readonly #added = new Set<string>();

  constructor(readonly env: Environment, readonly model: Model) {}

  /** A figure that is recorded after real input or output has a time that no seed repeats. */
  admit(): void {
    this.env._engine.bridge?.admit("async code recorded a figure");
  }

  get sources(): Iterable<MetricSource> {
    return this.#sources.values();
  }

  add(name: string, source: MetricSource): void {
    if (typeof name !== "string" || name === "") throw invalid("add metric", "name", name, "text");
    if (this.#added.delete(name)) this.#sources.delete(name);
    if (this.#sources.has(name)) {
      throw new TicklessError(
        `Cannot add metric ${show(name)}: there is one already, so choose another name`,
      );
    }
    this.#sources.set(name, source);
  }

  /** For a metric that is newer than models which may have one of that name. */
  offer(name: string, source: MetricSource): void {
    if (this.#sources.has(name)) return;
    this.#sources.set(name, source);
    this.#added.add(name);
  }

  /** Gives a metric a profile, unless it has one. If it `isLate`, that leaves out what it has seen. */
  profile(
    name: string,
    source: MetricSource,
    by: By,
    kind: "mean" | "timeAverage" | "total",
    isLate: boolean,
  ): ProfileRecorder {
    const { warner } = this.env._engine;
    if (source.profile !== undefined) {
      if (!isSame(by, source.origin.by!)) {
        const what = `a second profile of ${show(name)} is ignored`;
        warner.warn("option", what, "give each profile a metric of its own");
      }
      return source.profile;
    }
    if (isLate) {
      const what = `the profile of ${show(name)} leaves out what came before by was first given`;
      warner.warn("option", what, "give it where the metric is made");
    }
    const stretches = new Stretches(name, by, this.model);
    source.origin.by = typeof by === "string" ? by : { ...by };
    source.profile = new ProfileRecorder(stretches, kind, isLate ? this.env.now : this.start);
    source.profile.close(this.closedAt);
    return source.profile;
  }

  /**
   * What JSON cannot carry is changed here, so that results are the same wherever they are made.
   * Unless anything `wasMeasured`, no metric has a value.
   */
  read(
    wasMeasured: boolean,
    noteNotFinite: (name: string) => void,
  ): Pick<Outcome, "metrics" | "origins" | "untouched" | "added" | "own"> {
    const [metrics, origins, own]: [MetricReading[], Origin[], string[]] = [[], [], []];
    const untouched: Outcome["untouched"] = [];
    for (const [name, source] of this.#sources) {
      const value = wasMeasured ? source.read() : null;
      if (value !== null && typeof value !== "number") {
        throw invalid(`read metric ${show(name)}`, "its value", value, "a number, or null");
      }
      if (value !== null && !Number.isFinite(value)) noteNotFinite(name);
      const finite = Number.isFinite(value) ? value! + 0 : null;
      if (finite === null || source.count === undefined) metrics.push([name, finite]);
      else if (source.points === undefined) metrics.push([name, finite, source.count()]);
      else metrics.push([name, finite, source.count(), source.points()]);
      const { origin } = source;
      origins.push(origin);
      if (origin.facility === undefined) own.push(name);
      if (source.untouched === undefined) continue;
      untouched.push([name, source.untouched, origin.figure === "level"]);
    }
    return { metrics, origins: JSON.stringify(origins), untouched, added: [...this.#added], own };
  }

  /** Call it once, at the end. */
  finishProfiles(hasEnded: boolean): Outcome["profiles"] {
    const profiles: Outcome["profiles"] = [];
    for (const [name, { profile }] of this.#sources) {
      if (profile) profiles.push([name, profile.finish(this.env.now, hasEnded)]);
    }
    return profiles.length > 0 ? profiles : undefined;
  }
}

function isSame(a: By, b: By): boolean {
  if (typeof a === "string" || typeof b === "string") return a === b;
  return a?.every === b.every && a.period === b.period;
}
