import { TicklessError, TicklessTypeError } from "../../checks/errors.ts";
import { collectNotices, noticesOf } from "../../data/notices.ts";
import { wallNow } from "../../kernel/async/host.ts";
import { checkNoneStranded } from "../../kernel/async/strays.ts";
import { findDeadlock } from "../../kernel/blocked.ts";
import { Environment } from "../../kernel/environment.ts";
import { kindOf } from "../../kernel/misuse.ts";
import type { Observer } from "../../kernel/observer.ts";
import { runPart } from "../../kernel/run.ts";
import { Random } from "../../random/random.ts";
import { logTo } from "../model/log.ts";
import type { InputShift, Outcome, Task } from "../shared/task.ts";
import { TrajectoryRecorder } from "./trajectory_recorder.ts";
import { Inspector } from "../warnings/inspector.ts";
import { Plans } from "../warnings/plans.ts";
import { Audit } from "./audit.ts";
import { CourseSet } from "./course_set.ts";
import { DetailRecorder } from "./detail_recorder.ts";
import type { Model } from "../model/model.ts";
import { fromText, guarded, withChanges } from "../model/params.ts";
import { PathRecorder } from "./path_recorder.ts";
import { givenInputs, notingReads, warningsOfInputs } from "./given_inputs.ts";
import { Recorder } from "./recorder.ts";

/** The most events between two looks at the clock. While events are slow, there are fewer. */
const MOST_EVENTS = 2048;
/** A model that takes this many events to drain, and so many times those before, never will. */
const [LEAST_DRAIN, DRAIN_FACTOR] = [2_000_000, 20];
/** So many replications keep their courses for a report, which are large. */
const COURSES = 20;

type RunState = ReturnType<typeof runPart>;

/** One replication's model, and all that looks on. */
export class ReplicationRunner {
  readonly env: Environment;
  readonly inspector: Inspector;
  /** Only for a check. */
  readonly audit: Audit | undefined;
  readonly #plans: Plans;
  readonly #model: Model;
  readonly #task: Task;
  readonly #recorder: Recorder;
  readonly #paths: PathRecorder | undefined;
  #trajectory: TrajectoryRecorder | undefined;
  #events = 1;
  #looked = wallNow();
  /** The scenario's name, once the model has read it. */
  named: string | undefined;
  /** If its inputs were drawn anew: how. */
  shifts: InputShift[] | undefined;
  /** If so: the names at the top of its inputs that it has read. */
  readonly inputsRead = new Set<string>();

  constructor(model: Model, task: Task, observer?: Observer) {
    const [warmUp, duration] = task.times?.map(Number) ?? [model.warmUp, model.duration];
    this.#model = task.times ? { ...model, warmUp, duration } : model;
    this.#task = task;
    const warn = (text: string) =>
      void this.inspector.warnings.push({ kind: "debug", message: sentenceOf(text) });
    this.env = new Environment({
      debug: task.debug && task.check ? { warn } : task.debug,
      observer,
    });
    this.inspector = new Inspector(this.env, this.#model);
    this.#recorder = new Recorder(this.env, this.#model, this.inspector);
    const engine = this.env._engine;
    engine.isReplication = true;
    this.#plans = new Plans(this.#model, engine.warner);
    engine.onPlan = (plan) => this.#plans.note(plan);
    this.#paths = task.paths && new PathRecorder(this.env, this.#recorder, warmUp, task.paths);
    this.audit = task.check ? new Audit(this.env, this.#recorder, task) : undefined;
    if (task.check && engine.debugger) engine.debugger.horizon = warmUp + duration;
  }

  /** For a caller that runs the model at a pace of its own. */
  get recorder(): Recorder {
    return this.#recorder;
  }

  /** Builds the model, ready to run. `writeLog` takes the lines of its log. */
  setUp(writeLog?: (line: string) => void): void {
    const notices = [...noticesOf(this.#model.setup)];
    const stopCollecting = collectNotices(notices);
    const random = new Random(this.#task.seed);
    try {
      this.#callSetup(random, writeLog);
    } finally {
      stopCollecting();
      this.inspector.warnings.push(...warningsOfInputs(this.#model, notices, random._hasBusyDays));
    }
  }

  #callSetup(random: Random, writeLog?: (line: string) => void): void {
    const [{ env }, model, task] = [this, this.#model, this.#task];
    const params = withChanges(model.params, fromText(model.params, task.params));
    random._warnThrough(env._engine.warner, (sampler, plan) => {
      this.#plans.note(plan);
      return this.audit?.watchArrivals(sampler) ?? sampler;
    });
    const readName = () => this.named = task.name ?? "base";
    const { inputs, shifts } = givenInputs(model.inputs ?? {}, task);
    this.shifts = shifts;
    const result = model.setup({
      env,
      inputs: shifts ? notingReads(inputs, this.inputsRead) : inputs,
      params: guarded(params, env._engine.warner),
      random: random.stream(`replication ${task.replication}`),
      stats: (this.#paths ?? this.#recorder).stats,
      log: logTo(writeLog, env),
      replication: task.replication,
      get scenario() {
        return readName();
      },
    });
    if (env.now !== 0) {
      throw new TicklessError("Cannot set up model: setup ran it, so leave out env.run()");
    }
    if (!/Promise|Generator/.test(kindOf(result))) return;
    throw new TicklessTypeError(
      "Cannot set up model: setup must be a plain function. Start processes with env.process(), " +
        "and read files at the top of the module",
    );
  }

  /** Runs the model to its end, and reads its metrics. It yields between events, often. */
  *measure(): Generator<void, Omit<Outcome, "seconds">> {
    const [{ env, inspector }, model, recorder] = [this, this.#model, this.#recorder];
    const { details: wanted, replication } = this.#task;
    const hasCourses = wanted === "timelines" || (wanted === "series" && replication <= COURSES);
    const courses = hasCourses ? new CourseSet(model, recorder) : undefined;
    const details = wanted === "none"
      ? undefined
      : new DetailRecorder(env, model, recorder.watches, wanted === "timelines", courses);
    if (this.#task.check) {
      this.#trajectory = new TrajectoryRecorder(recorder, this.#plans, this.#task.follow);
      this.audit?.endSetUp();
    }

    const warmedUp = yield* this.#runTo(model.warmUp, details);
    if (warmedUp && model.warmUp > 0) {
      inspector.endWarmUp();
      this.#trajectory?.carryOver();
      this.#paths?.reset();
      recorder.reset();
    }
    const isAtEnd = warmedUp && (yield* this.#runTo(model.warmUp + model.duration, details));
    if (isAtEnd && model.drain) yield* this.#drain();
    env._engine.debugger?.warnOfForgotten();
    this.checkEnd();

    const wasMeasured = model.warmUp === 0 || env.now > model.warmUp;
    const metrics = recorder.read(wasMeasured);
    return {
      ...metrics,
      profiles: recorder.metrics.finishProfiles(
        env.peek() === Infinity && (!isAtEnd || !!model.drain),
      ),
      ...this.#paths && wasMeasured && { paths: this.#paths.finish() },
      ...this.audit && { audit: this.audit.read(wasMeasured && model.warmUp > 0) },
      evidence: inspector.read(wasMeasured),
      recordings: details?.finish(),
      ...courses && { courses: courses.finish() },
      trajectory: this.#trajectory?.finish(env.peek() === Infinity),
    };
  }

  /** A run to a time does not look for who is stuck, and its figures would pass for sound ones. */
  checkEnd(): void {
    const [{ env }, { bridge, halted }] = [this, this.env._engine];
    const deadlock = env.peek() === Infinity && findDeadlock(env);
    if (deadlock) throw deadlock;
    if (bridge !== null && !halted) checkNoneStranded(bridge, true);
  }

  /** Most slices of a short run have no event. Async code and errors need a run to show them. */
  #isQuietUntil(time: number): boolean {
    const engine = this.env._engine;
    if (engine.bridge !== null || engine.failures.any) return false;
    const next = engine.peek(false);
    return next >= time && next < Infinity;
  }

  /** Runs slice by slice, which changes no result. False if the model ended before `time`. */
  *#runTo(time: number, details: DetailRecorder | undefined): Generator<void, boolean> {
    const [{ env, inspector, inspector: { trends } }, trajectory] = [this, this.#trajectory];
    // A run cannot be asked to stop where it stands.
    if (this.#paths?.next === env.now) this.#paths.endSlice();
    while (env.now < time) {
      details?.followNew();
      const until = Math.min(
        time,
        trends.slices.next,
        details?.slices.next ?? time,
        trajectory?.next ?? time,
        this.#paths?.next ?? time,
      );
      if (this.#isQuietUntil(until)) env._engine.advanceTo(until);
      else if ((yield* this.#runPart(until, inspector.dryAt === undefined)) === "over") {
        if (env._engine.halted || this.#model.duration === Infinity) return false;
        inspector.dryAt = env.now;
        if ((yield* this.#runPart(until, false)) === "over") return false;
      }
      if (until === trends.slices.next) {
        trends.endSlice(until);
        if (env._engine.bridge !== null) inspector.countPromises(env._engine.bridge);
      }
      if (until === details?.slices.next) details.endSlice();
      if (until === this.#paths?.next) this.#paths.endSlice();
      if (until === trajectory?.next) trajectory.endSlice(env.peek() === Infinity);
    }
    return true;
  }

  *#runPart(until: number, endsWhenIdle: boolean, lastStep = Infinity): Generator<void, RunState> {
    const { env } = this;
    let state: RunState;
    while ((state = runPart(env, until, endsWhenIdle, this.#events)) === "paused") {
      if (env._engine.steps > lastStep) break;
      if (env._engine.bridge !== null) {
        yield;
        continue;
      }
      const isQuick = wallNow() - this.#looked < 10;
      this.#events = isQuick ? Math.min(2 * this.#events, MOST_EVENTS) : 1;
      yield;
      this.#looked = wallNow();
    }
    return state;
  }

  *#drain(): Generator<void, void> {
    const { env, env: { now: end } } = this;
    this.#recorder.closeTimeAverages();
    const most = LEAST_DRAIN + DRAIN_FACTOR * env._engine.steps;
    if ((yield* this.#runPart(Infinity, true, most)) !== "paused") return;
    throw new TicklessError(
      `Cannot drain the model: it shows no sign of emptying after its duration. At time ${end}, ` +
        `end its arrivals and any other endless loop, as with while (env.now < ${end}); or leave ` +
        "out drain",
    );
  }
}

function sentenceOf(warning: string): string {
  return `${warning.replace(/^Tickless: (.)/, (_, first) => first.toUpperCase())}.`;
}

export function describeError(error: unknown): { message: string; stack: string } {
  if (!(error instanceof Error)) return { message: String(error), stack: String(error) };
  const stack = error.stack ?? String(error);
  const where = /^Raised (.*)$/m.exec(stack)?.[1];
  return { message: where === undefined ? String(error) : `${error} (${where})`, stack };
}
