// Sets a log beside the model. A log is one correlated path, so its own standard error means nothing:
// it is compared with the spread of the model's paths of the same length. The rates of hits and false
// alarms are in docs/validation.md.

import { TicklessTypeError } from "../../checks/errors.ts";
import { abridge, escapeControls } from "../../checks/text.ts";
import type { Path, PathRequest } from "../shared/path.ts";
import type { Plan } from "../shared/plan.ts";
import type { Outcome, Task } from "../shared/task.ts";
import { momentsOf } from "../results/sample.ts";
import { type Band, bandOf } from "./band.ts";
import { compareCourses, type Course, weekOf } from "./course.ts";
import { type Occupancy, occupancyOf, WEEK } from "./occupancy.ts";
import { comparing, type MetricLog } from "./read_logs.ts";

export interface ComparedFigure extends Band {
  observed: number;
  agrees: boolean;
}

/** One log beside the model. `check --json` prints it. */
export interface Comparison {
  metric: string;
  /** How many values, or stays, the log has. */
  count: number;
  /** For stays: the model times between which the log is taken to be complete. */
  period?: { from: number; to: number };
  /** How many of the model's paths it is set against. */
  paths: number;
  /** Their length as a share of the log's. Below 1, the bands are wider than they need be. */
  pathLength: number;
  /** `null` if the model recorded too little to compare. */
  mean: ComparedFigure | null;
  p90: ComparedFigure | null;
  course?: Course;
}

const [PATHS, FEWEST_PATHS] = [40, 10];
/** A path is as many replications, end to end, as it takes to match the log, up to this many. */
const MOST_JOINED = 25;
/** The values of one path, for the sake of memory. */
const MOST_VALUES = 100_000;
/** The chances that a true model is said to differ in one figure, and in a course. */
const [OF_FIGURE, OF_COURSE] = [0.006, 0.003];
/** A figure within this share of the model's agrees, however long the log. */
const SLIGHT = 0.02;

type RunTasks = (tasks: Task[]) => Promise<(Outcome | undefined)[]>;

/** A log, and the paths that the model has given for it so far. */
class Pairing {
  readonly request: PathRequest;
  /** The replications of each path. */
  readonly pieces: Path[][];
  readonly #occupancy: Occupancy | undefined;
  readonly #logged: Path;

  constructor(readonly log: MetricLog, { model }: Plan, paths: number) {
    const { metric } = log;
    this.#occupancy = "stays" in log ? occupancyOf(metric, log.stays, model) : undefined;
    this.#logged = "values" in log ? log : this.#occupancy!.path;
    this.request = this.#occupancy?.request ?? { metric, count: this.#wanted };
    this.pieces = Array.from({ length: paths }, () => []);
  }

  get #wanted(): number {
    return Math.min(this.#logged.values.length, MOST_VALUES);
  }

  /** Within a few percent is near enough to spare a further round. */
  get isShort(): boolean {
    const lengths = this.pieces.flat().map(({ values }) => values.length);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    return total > 0 && total < 0.95 * this.#wanted * this.pieces.length;
  }

  /** `error` is its share of the chances of a false alarm. */
  compare(error: number): Comparison {
    const [{ log }, logged, occupancy] = [this, this.#logged, this.#occupancy];
    const joined = (pieces: Path[], of: (piece: Path) => number[]) =>
      pieces.flatMap(of).slice(0, this.#wanted);
    const paths = this.pieces.filter((pieces) => pieces.some(({ values }) => values.length > 0));
    const lengths = paths.map((pieces) => joined(pieces, ({ values }) => values).length);
    const { from = 0, width = 0 } = occupancy?.grid ?? {};
    const about = {
      metric: log.metric,
      count: "stays" in log ? log.stays.length : log.values.length,
      ...occupancy && { period: { from, to: from + width * logged.values.length } },
      paths: paths.length,
      pathLength: momentsOf(lengths).mean / logged.values.length || 0,
    };
    if (paths.length < FEWEST_PATHS) return { ...about, mean: null, p90: null };

    const figure = (of: (path: Path) => number[], sum: (values: number[]) => number, grain = 0) => {
      const all = paths.map((pieces) => sum(joined(pieces, of)));
      return figureOf(sum(of(logged)), all, OF_FIGURE * error, grain);
    };
    const spotsOf = ({ values, ends = values }: Path) => ends;
    const hours = occupancy?.hours;
    const perHour = Math.ceil(logged.values.length / WEEK);
    const course = hours && compareCourses(
      weekOf(logged.values, hours.logged, Infinity),
      paths.map((pieces) =>
        weekOf(
          pieces.flatMap(({ values }) => values),
          pieces.flatMap(({ values }) => hours.modelled.slice(0, values.length)),
          perHour,
        )
      ),
      OF_COURSE * error,
    );
    return {
      ...about,
      mean: figure(({ values }) => values, (values) => momentsOf(values).mean),
      p90: figure(spotsOf, ninetieth, grainOf(spotsOf(logged))),
      ...course && { course },
    };
  }
}

/** `metrics` are all that the model has made. After a signal, there is no comparison. */
export async function compareLogs(
  logs: MetricLog[],
  plan: Plan,
  metrics: string[],
  run: RunTasks,
): Promise<Comparison[]> {
  const paths = Math.max(PATHS, Math.min(plan.last, 5 * PATHS));
  const pairings = logs.map((log) => new Pairing(log, plan, paths));
  let short = pairings;
  for (let round = 0; round < MOST_JOINED && short.length > 0; round++) {
    const requests = short.map(({ request }) => request);
    const tasks = plan.tasks(round * paths + 1, (round + 1) * paths);
    const outcomes = await run(tasks.map((task) => ({ ...task, paths: requests })));
    if (outcomes.includes(undefined)) return [];
    for (const { log, pieces } of short) {
      outcomes.forEach((outcome, at) => {
        const [, path] = outcome!.paths?.find(([metric]) => metric === log.metric) ?? [];
        if (path !== undefined) pieces[at].push(path);
      });
      if (round === 0) checkKind(log, pieces.flat()[0], metrics);
    }
    short = short.filter(({ isShort }) => isShort);
  }
  return pairings.map((each) => each.compare(1 / pairings.length));
}

function checkKind(log: MetricLog, path: Path | undefined, metrics: string[]): void {
  if (path !== undefined && "stays" in log === "ends" in path) return;
  const problem = path?.ends
    ? "it is counted over time, so give { from, to } for each stay, not numbers"
    : path
    ? "it is a mean of values, so give numbers, not stays"
    : metrics.includes(log.metric)
    ? "a log can be set only beside a tally, a wait, a level, or a watch's inUse, contents or " +
      "queueLength. Name the one that this metric comes from"
    : "the model has no such metric. Its metrics are: " +
      (escapeControls(abridge(metrics, 50, String).join(", ")) || "none");
  throw new TicklessTypeError(`Cannot ${comparing(log.metric)}: ${problem}`);
}

function figureOf(observed: number, paths: number[], error: number, grain: number): ComparedFigure {
  const band = bandOf(paths, error);
  const slack = Math.max(SLIGHT * Math.abs(band.model), grain);
  const floor = paths.every((value) => value >= 0) ? 0 : -Infinity;
  const low = Math.max(Math.min(band.low, band.model - slack), floor);
  const high = Math.max(band.high, band.model + slack);
  return { observed, model: band.model, low, high, agrees: observed >= low && observed <= high };
}

function ninetieth(values: number[]): number {
  return Float64Array.from(values).sort()[Math.ceil(0.9 * values.length) - 1];
}

/** A percentile of whole numbers moves in whole steps. */
function grainOf(values: number[]): number {
  return values.every(Number.isInteger) ? 1 : 0;
}
