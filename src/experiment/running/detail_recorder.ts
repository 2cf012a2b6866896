import type { Environment } from "../../kernel/environment.ts";
import { Resource } from "../../resources/resource.ts";
import { type Hold, Holds } from "../../stats/holds.ts";
import { Watch, type Watchable } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";

/** These bound a recording's size, however long the run. */
export const SLICES = 112;
export const WAIT_BINS = 128;
const TIMELINE_HOLDS = 60;
const TIMELINE_UNITS = 30;

/** What one replication recorded of one watched resource, for a report. */
export interface Recording {
  name: string;
  /** Time averages over equal slices of the whole run. */
  queueLength: (number | null)[];
  inUse: (number | null)[];
  /** Bins from 0 to `range`, a power of two, so that those of two replications merge exactly. */
  waits: { range: number; counts: number[] };
  timeline?: { from: number; to: number; holds: Hold[] };
}

interface Subject {
  /** Its own watch, reset for each slice. */
  slice: Watch;
  holds?: Holds;
  recording: Recording;
}

/** Runs a replication in slices, which changes no result, and records each. */
export class DetailRecorder {
  readonly #subjects = new Map<Watchable, Subject>();
  #slices = 0;

  constructor(
    readonly env: Environment,
    readonly model: Model,
    readonly watches: Map<Watchable, Watch>,
    readonly withTimelines: boolean,
  ) {}

  /** False if the model stopped before `time`. */
  runTo(time: number): boolean {
    const total = this.model.warmUp + this.model.duration;
    while (this.env.now < time) {
      for (const subject of this.watches.keys()) this.#follow(subject);
      const sliceEnd = total * ((this.#slices + 1) / SLICES);
      const until = Math.min(sliceEnd, time);
      this.env.run(until);
      if (this.env.now < until) return false;
      if (until < sliceEnd) break;
      for (const { slice, recording } of this.#subjects.values()) {
        recording.queueLength[this.#slices] = slice.queueLength;
        recording.inUse[this.#slices] = slice.inUse;
        slice.reset();
      }
      this.#slices++;
    }
    return true;
  }

  finish(): Recording[] {
    return [...this.#subjects].map(([subject, { holds, recording }]) => {
      holds?.close();
      if (holds !== undefined) recording.timeline!.to = holds.window.to;
      const { wait } = this.watches.get(subject)!;
      let range = 2 ** -40;
      while (range <= (wait.max ?? 0)) range *= 2;
      const bins = wait.histogram({ min: 0, max: range, bins: WAIT_BINS });
      return { ...recording, waits: { range, counts: bins.map(({ count }) => count) } };
    });
  }

  #follow(subject: Watchable): void {
    if (this.#subjects.has(subject)) return;
    const empty = () => new Array(SLICES).fill(null);
    const waits = { range: 0, counts: [] };
    const recording = { name: subject.name, queueLength: empty(), inUse: empty(), waits };
    const holds = this.withTimelines && subject instanceof Resource
      ? this.#startTimeline(subject, recording)
      : undefined;
    this.#subjects.set(subject, { slice: new Watch(subject), holds, recording });
  }

  /** The timeline begins after the warm-up, and ends once it is full. */
  #startTimeline(resource: Resource, recording: Recording): Holds {
    const { warmUp, duration } = this.model;
    const window = { from: warmUp, to: warmUp + duration, units: TIMELINE_UNITS };
    const timeline = recording.timeline = { from: window.from, to: window.to, holds: [] as Hold[] };
    const holds = new Holds(resource, window, (hold) => {
      if (timeline.holds.push(hold) === TIMELINE_HOLDS) window.to = hold.to;
    });
    resource._addProbe((happening, claim) => holds.note(happening, claim));
    return holds;
  }
}
