import type { RunCourses } from "./course.ts";
import type { Evidence } from "./evidence.ts";
import type { Path, PathRequest } from "./path.ts";
import type { Recording } from "./recording.ts";
import type { ProfileSums } from "./stretches.ts";
import type { Trajectory } from "./trajectory.ts";

/** One replication of one scenario. It is plain JSON, so that it can go to any worker. */
export interface Task {
  scenario: number;
  /** The scenario's name. The first release gave none. */
  name?: string;
  /** Stands for the scenario in what is stored, where its number depends on earlier outcomes. */
  key?: string;
  /** Counts from 1. */
  replication: number;
  seed: number;
  /** As text, because JSON has no `Infinity`. */
  params: [string, string][];
  debug: boolean;
  /** What to record for a report. */
  details: "none" | "series" | "timelines";
  /** In seconds. */
  timeLimit?: number;
  /** In place of the model's, as text. */
  times?: [warmUp: string, duration: string];
  /** Whether anyone hears the model's log, and the folder where a long one waits. */
  log?: boolean;
  logFolder?: string;
  /** The number of the draw, if the model's inputs are to be drawn anew. */
  draw?: number;
  /** An input, or a record of them, to multiply. */
  scale?: [name: string, factor: number];
  /** For a check: records the trajectory of each metric, and keeps what debug mode warns of. */
  check?: boolean;
  /** The metrics whose trajectories a check must have, however many others there are. */
  follow?: string[];
  /** For a check against a log. */
  paths?: PathRequest[];
}

/** A metric's value. Where it can be pooled: of how many observations, and a quantile's points. */
export type MetricReading = [name: string, value: number | null, count?: number, points?: number[]];

export type Untouched = [name: string, value: number | null, isLevel: boolean];

/** Figures that tell how an input came out in a draw. They mean something only beside other draws'. */
export type InputShift = [name: string, ...figures: number[]];

/** What a task gave. Also plain JSON. */
export interface Outcome {
  seconds: number;
  metrics?: MetricReading[];
  /** The `Origin` of each of those, as JSON. Most outcomes have the same text, and can share it. */
  origins?: string;
  profiles?: [metric: string, sums: ProfileSums][];
  /** What each tally, level and counter would give in a replication that never reached it. */
  untouched?: Untouched[];
  /** Metrics that we added. If any replication has its own of that name, ours is dropped. */
  added?: string[];
  /** The metrics that come from no watch. */
  own?: string[];
  /** The scenario's name, if the model read it. */
  named?: string;
  shifts?: InputShift[];
  /** With `shifts`: the names at the top of its inputs that it read. */
  inputsRead?: string[];
  log?: Spooled;
  trajectory?: Trajectory;
  paths?: [metric: string, Path][];
  audit?: Audited;
  evidence?: Evidence;
  recordings?: Recording[];
  courses?: RunCourses;
  error?: { message: string; stack: string };
  /** If the error is debug mode's, which stopped a model that would never have ended. */
  spun?: boolean;
  /** If the error came from the machine or the clock, and so another try might end otherwise. */
  cutShort?: "time" | "death";
}

/** What a check saw of mistakes in one replication. */
export interface Audited {
  /** The keys of each `Random` that the model made itself, and drew from as it ran. */
  ownSeeds: string[];
  tookTimesForGaps: boolean;
  /** The metrics that lost to the warm-up what `setup` had added. */
  erased: string[];
}

/** Where spooled text is. A `key` is in Redis. */
export interface Spooled {
  text?: string;
  file?: string;
  key?: string;
  /** Why its end is missing. */
  cut?: string;
}
