// Records what a log of the real system holds, for `check` to compare the two.

import type { Environment } from "../../kernel/environment.ts";
import type { Facility } from "../../resources/facility.ts";
import type { Tally } from "../../stats/tally.ts";
import { isStorage } from "../../stats/watch.ts";
import type { RecordOptions, Stats } from "../model/stats.ts";
import type { Path, PathRequest } from "../shared/path.ts";
import type { Recorder } from "./recorder.ts";

/** Something that is counted over time. */
interface Count {
  value(): number;
  /** Since measuring began. */
  mean(): number | null;
}

interface GrowingPath extends PathRequest {
  path?: Path;
  source?: Count;
  /** How many slices have ended. -1 until the first has begun. */
  done: number;
  /** The integral up to the start of the current slice. */
  before: number;
}

export class PathRecorder {
  /** What the model gets in place of the recorder's own. */
  readonly stats: Stats;
  readonly #env: Environment;
  readonly #recorder: Recorder;
  readonly #warmUp: number;
  readonly #tallies = new Set<Tally>();
  readonly #followed: Map<string, GrowingPath>;

  constructor(env: Environment, recorder: Recorder, warmUp: number, requests: PathRequest[]) {
    [this.#env, this.#recorder, this.#warmUp] = [env, recorder, warmUp];
    this.#followed = new Map(
      requests.map((each) => [each.metric, { ...each, done: -1, before: 0 }]),
    );
    const { stats } = recorder;
    this.stats = {
      ...stats,
      tally: (name, ...rest) => {
        const tally = stats.tally(name, ...rest);
        this.#followTally(name, tally);
        return tally;
      },
      level: (name, ...rest) => {
        const level = stats.level(name, ...rest);
        this.#followCount(name, { value: () => level.value, mean: () => level.mean });
        return level;
      },
      watch: (subject, ...rest) => {
        stats.watch(subject, ...rest);
        this.#followWatch(subject);
        return subject;
      },
    };
  }

  /** When a slice next begins or ends. */
  get next(): number {
    let next = Infinity;
    for (const each of this.#followed.values()) next = Math.min(next, nextOf(each));
    return next;
  }

  /** Call it when the metrics are reset. */
  reset(): void {
    for (const { path } of this.#followed.values()) if (path && !path.ends) path.values.length = 0;
  }

  endSlice(): void {
    const { now } = this.#env;
    for (const each of this.#followed.values()) {
      if (nextOf(each) > now) continue;
      const integral = now > this.#warmUp ? (each.source?.mean() ?? 0) * (now - this.#warmUp) : 0;
      if (each.done++ >= 0 && each.source) {
        each.path!.values.push((integral - each.before) / each.grid!.width);
        each.path!.ends!.push(each.source.value());
      }
      each.before = integral;
    }
  }

  /** Only of the metrics that have a path. One of the wrong kind is empty. */
  finish(): [metric: string, Path][] {
    return [...this.#followed].flatMap(([metric, { path }]) => path ? [[metric, path]] : []);
  }

  #followWatch(subject: Facility): void {
    const [watch, { name, _monitor: monitor }] = [this.#recorder.watches.get(subject), subject];
    if (watch === undefined) return;
    const stays = this.#recorder.staysIn(subject);
    if (stays !== undefined) this.#followTally(`${name}.stay`, stays);
    this.#followCount(`${name}.${isStorage(subject) ? "contents" : "inUse"}`, {
      value: () => monitor.readState().inUse,
      mean: () => watch.inUse,
    });
    for (const [prefix, queue] of [[name, watch], [`${name}.puts`, watch.puts]] as const) {
      if (queue === undefined) continue;
      this.#followTally(`${prefix}.wait`, queue.wait);
      this.#followCount(`${prefix}.queueLength`, {
        value: () => queue.stillWaiting,
        mean: () => queue.queueLength,
      });
    }
  }

  /** It takes the place of the tally's own method, so that no other run pays for it. */
  #followTally(name: string, tally: Tally): void {
    if (this.#tallies.has(tally)) return;
    this.#tallies.add(tally);
    const isAsked = (metric: string) => metric === name || metric.startsWith(`${name}.`);
    if (![...this.#followed.keys()].some(isAsked)) return;
    this.#note(name);
    const record: (value: number, options?: RecordOptions) => void = tally.record.bind(tally);
    tally.record = (value: number, options?: RecordOptions) => {
      record(value, options);
      this.#note(name, value);
      if (options?.group !== undefined) this.#note(`${name}.${options.group}`, value);
    };
  }

  #note(metric: string, value?: number): void {
    const each = this.#followed.get(metric);
    if (each === undefined) return;
    const { values } = each.path ??= { values: [] };
    if (value !== undefined && !each.grid && values.length < each.count) values.push(value);
  }

  /** One that is first reached in mid-run has had its value all along. */
  #followCount(metric: string, source: Count): void {
    const each = this.#followed.get(metric);
    if (each === undefined || each.path !== undefined) return;
    const past = () => new Array<number>(Math.max(each.done, 0)).fill(source.value());
    each.path = { values: past(), ends: past() };
    if (each.grid === undefined) return;
    each.source = source;
    const start = each.grid.from + each.done * each.grid.width;
    if (each.done >= 0) each.before = source.value() * (start - this.#warmUp);
  }
}

function nextOf({ grid, done, count }: GrowingPath): number {
  return grid && done < count ? grid.from + (done + 1) * grid.width : Infinity;
}
