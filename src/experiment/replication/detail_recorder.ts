import type { Environment } from "../../kernel/environment.ts";
import type { Facility } from "../../resources/facility.ts";
import { type Hold, Holds } from "../../stats/holds.ts";
import { Watch } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";
import { Slices } from "../shared/slices.ts";
import { type Recording, SLICES } from "../shared/recording.ts";
import { countsOf, type CourseSet } from "./course_set.ts";

/** These bound a timeline's size. */
const TIMELINE_HOLDS = 60;
const TIMELINE_UNITS = 30;

interface Subject {
  /** Its own watch, reset for each slice. */
  slice: Watch;
  holds?: Holds;
  recording: Recording;
}

/** Records each slice of a replication. */
export class DetailRecorder {
  readonly #subjects = new Map<Facility, Subject>();
  readonly slices: Slices;

  constructor(
    readonly env: Environment,
    readonly model: Model,
    readonly watches: Map<Facility, Watch>,
    readonly withTimelines: boolean,
    readonly courses: CourseSet | undefined,
  ) {
    this.slices = new Slices(SLICES, model.warmUp + model.duration);
  }

  /** Takes up the subjects that the model has begun to watch. */
  followNew(): void {
    for (const subject of this.watches.keys()) this.#follow(subject);
    this.courses?.followNew();
  }

  endSlice(): void {
    for (const { slice, recording } of this.#subjects.values()) {
      recording.queueLength[this.slices.done] = slice.queueLength;
      recording.inUse[this.slices.done] = slice.inUse;
      slice.reset();
    }
    this.slices.advance();
  }

  finish(): Recording[] {
    const [isOpenEnded, end] = [this.model.duration === Infinity, this.env.now];
    if (isOpenEnded) this.endSlice();
    return [...this.#subjects].map(([subject, { slice, holds, recording }]) => {
      if (isOpenEnded) {
        const { span } = this.slices;
        recording.open = {
          span,
          end,
          queueLength: slice.stillWaiting,
          inUse: subject._monitor.readState().inUse,
        };
      }
      holds?.close();
      if (holds !== undefined) {
        recording.timeline!.to = Math.min(holds.window.to, isOpenEnded ? end : Infinity);
        if (holds.unitsLeftOut > 0) recording.timeline!.unitsLeftOut = holds.unitsLeftOut;
      }
      return { ...recording, waits: countsOf(this.watches.get(subject)!.wait) };
    });
  }

  #follow(subject: Facility): void {
    if (this.#subjects.has(subject)) return;
    const empty = () => this.slices.newSeries();
    const waits = { range: 0, counts: [] };
    const recording = { name: subject.name, queueLength: empty(), inUse: empty(), waits };
    const holds = this.withTimelines && subject._monitor.core.contents === "units"
      ? this.#startTimeline(subject, recording)
      : undefined;
    this.#subjects.set(subject, { slice: new Watch(subject), holds, recording });
  }

  /** The timeline begins after the warm-up, and ends once it is full. */
  #startTimeline(resource: Facility, recording: Recording): Holds {
    const { warmUp, duration } = this.model;
    const window = { from: warmUp, to: warmUp + duration, units: TIMELINE_UNITS };
    const timeline = recording.timeline = { from: window.from, to: window.to, holds: [] as Hold[] };
    return new Holds(resource._monitor, window, (hold) => {
      if (timeline.holds.push(hold) === TIMELINE_HOLDS) window.to = hold.to;
    });
  }
}
