import type { Facility } from "../../resources/facility.ts";
import type { Tally } from "../../stats/tally.ts";
import { isStorage, type Watch } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";
import type { BinCounts, RunCourses } from "../shared/course.ts";
import { WAIT_BINS } from "../shared/recording.ts";
import { CourseRecorder } from "./course_recorder.ts";
import { GroupedTally, ProfiledLevel } from "./instruments.ts";
import type { Recorder } from "./recorder.ts";

/** Of watches, of levels and of tallies. They bound the size of an outcome, and of a report. */
const [MOST_WATCHES, MOST_LEVELS, MOST_TALLIES] = [24, 12, 12];

interface NamedCourse {
  metric: string;
  of?: string;
  course: CourseRecorder;
  capacity?: number;
}

/** The courses of one replication's watches and levels, and the spread of its tallies. */
export class CourseSet {
  readonly #followed: NamedCourse[] = [];
  readonly #watches = new Set<Facility>();
  #levels = 0;

  constructor(readonly model: Model, readonly recorder: Recorder) {}

  /** Takes up what the model has made since, with what its headline names first. */
  followNew(): void {
    const { watches, metrics: { env } } = this.recorder;
    if (this.#watches.size < Math.min(watches.size, MOST_WATCHES)) {
      for (const subject of this.#leadingFirst([...watches.keys()], ({ name }) => name)) {
        if (this.#watches.size === MOST_WATCHES || this.#watches.has(subject)) continue;
        this.#watches.add(subject);
        this.#followWatch(subject, watches.get(subject)!);
      }
    }
    if (this.#levels === MOST_LEVELS) return;
    for (const [metric, level] of this.#instruments(ProfiledLevel)) {
      if (level.course !== undefined || this.#levels === MOST_LEVELS) continue;
      const course = level.course = new CourseRecorder(this.model, env.now);
      course.set(env.now, level.value);
      this.#followed.push({ metric, course });
      this.#levels++;
    }
  }

  finish(): RunCourses {
    const { now } = this.recorder.metrics.env;
    const tallies = this.#instruments(GroupedTally);
    const stays = [...this.#watches].flatMap((subject): [string, Tally][] => {
      const tally = this.recorder.staysIn(subject);
      return tally ? [[`${subject.name}.stay`, tally]] : [];
    });
    return {
      courses: this.#followed.map(({ course, capacity, ...names }) => ({
        ...names,
        ...course.finish(now),
        ...Number.isFinite(capacity) && { capacity },
      })),
      spreads: [...tallies.slice(0, MOST_TALLIES), ...stays]
        .map(([metric, tally]) => [metric, countsOf(tally)]),
      leftOut: Math.max(tallies.length - MOST_TALLIES, 0) +
        this.#instruments(ProfiledLevel).length - this.#levels,
    };
  }

  #instruments<T>(Kind: abstract new (...args: never[]) => T): [string, T][] {
    const all = [...this.recorder.instruments].filter(([, each]) => each instanceof Kind);
    return this.#leadingFirst(all as [string, T][], ([name]) => name);
  }

  #leadingFirst<T>(all: T[], nameOf: (each: T) => string): T[] {
    const { headline = [] } = this.model;
    const leads = (each: T) => +headline.some((name) => `${name}.`.startsWith(`${nameOf(each)}.`));
    return all.sort((a, b) => leads(b) - leads(a));
  }

  #followWatch(subject: Facility, { puts }: Watch): void {
    const { name: of, _monitor: monitor, _monitor: { core } } = subject;
    const { env } = this.recorder.metrics;
    const follow = (figure: string) => {
      const course = new CourseRecorder(this.model, env.now);
      return this.#followed[this.#followed.push({ metric: `${of}.${figure}`, of, course }) - 1];
    };
    const [held, queue, blocked] = [
      follow(isStorage(subject) ? "contents" : "inUse"),
      follow("queueLength"),
      puts && follow("puts.queueLength"),
    ];
    held.capacity = monitor.readState().capacity;
    const note = () => {
      const [{ inUse, rate, capacity }, now] = [monitor.readState(), monitor.engine.readClock()];
      if (capacity !== held.capacity) held.capacity = NaN;
      held.course.set(now, inUse, rate);
      queue.course.set(now, core.countWaiting(false));
      blocked?.course.set(now, core.countWaiting(true));
    };
    note();
    monitor.listen(note);
  }
}

export function countsOf(tally: Tally): BinCounts {
  const [least, most] = [tally.min ?? 0, tally.max ?? 0];
  const first = least < 0 ? -WAIT_BINS / 2 : 0;
  let range = 2 ** -40;
  while (range <= (first < 0 ? 2 : 1) * Math.max(most, -least) && range < 2 ** 1000) range *= 2;
  const min = range * first / WAIT_BINS;
  const bins = tally.histogram({ min, max: min + range, bins: WAIT_BINS });
  return { range, counts: bins.map(({ count }) => count), ...first < 0 && { first } };
}
