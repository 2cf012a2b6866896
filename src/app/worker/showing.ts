// One replication, run at the pace of whoever watches it.
import { secondsIn } from "../../data/table/times.ts";
import type { Model } from "../../experiment/model/model.ts";
import { fromText } from "../../experiment/model/params.ts";
import { refusalOf } from "../../experiment/model/where.ts";
import type { Stats } from "../../experiment/model/stats.ts";
import { describeMetrics } from "../../experiment/results/descriptions.ts";
import { Origins } from "../../experiment/results/values.ts";
import { rankMetrics } from "../../experiment/results/headline.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import { ReplicationRunner } from "../../experiment/replication/runner.ts";
import type { Task } from "../../experiment/shared/task.ts";
import { bridgeOf } from "../../kernel/async/bridge.ts";
import type { Driven } from "../../kernel/async/drive.ts";
import { wallNow } from "../../kernel/async/host.ts";
import { runPart } from "../../kernel/run.ts";
import { Atlas } from "./atlas.ts";
import { Courses } from "./courses.ts";
import { describeFault } from "./faults.ts";
import { Flows } from "./flows.ts";
import { paceOf } from "./pace.ts";
import type { Frame, History, Opening } from "./protocol.ts";

/** How long one frame may take, and the trial run, in milliseconds. */
const [FRAME, TRIAL] = [25, 1500];
/** The trial ends after this many records, so that a layout is the same on any machine. */
const TRIAL_RECORDS = 40_000;
/** A model whose clock has stood still for this many milliseconds of work is taken to spin. */
const STANDSTILL = 4000;

/** Finds the layout and the pace in a trial run, and then builds the run that is shown. */
export function* begin(
  model: Model,
  task: Task,
): Driven<{ showing: Showing; opening: Opening } | { refusal: string }> {
  try {
    const refusal = refusalOf(model, fromText(model.params, task.params));
    if (refusal !== undefined) return { refusal };
    const trialOf = (isAsync: boolean) =>
      new Showing(model, task, new Flows(new Atlas(model), new Courses(1)), isAsync);
    let trial = trialOf(false);
    let found = yield* trial.tryOut();
    // Its first async claim has been put down to the process that called the function.
    if (trial.hasTurnedAsync) found = yield* (trial = trialOf(true)).tryOut();
    const pace = model.picture?.speed ?? found;
    const seconds = secondsIn(model.timeUnit.trim().toLowerCase());
    const span = Math.min(10 * pace, model.warmUp + model.duration);
    const courses = new Courses(span, seconds);
    const flows = new Flows(trial.atlas, courses, trial.hasFoundNothing);
    const showing = new Showing(model, task, flows, trial.beganAsync);
    return { showing, opening: { frame: yield* showing.advance(0), pace } };
  } catch (error) {
    return { refusal: describeFault(error) };
  }
}

export class Showing {
  readonly beganAsync: boolean;
  readonly #model: Model;
  readonly #flows: Flows;
  readonly #replication: ReplicationRunner;
  #end: number;
  /** The metrics that the model works out itself, which mean nothing before the end. */
  readonly #late = new Set<string>();
  #isOver = false;
  #error: string | undefined;
  #events = 1;
  #stillFor = 0;
  #edition = "";
  #figures: Frame["figures"] = [];
  #figuredAt = NaN;

  constructor(model: Model, task: Task, flows: Flows, isAsync = false) {
    this.#model = model;
    this.#flows = flows;
    this.#end = model.warmUp + model.duration;
    const setup: Model["setup"] = (context) =>
      model.setup(Object.assign(context, { stats: this.#overhear(context.stats) }));
    this.#replication = new ReplicationRunner({ ...model, setup }, task, flows.observer);
    // Compare shows these mistakes, with the rest of the warnings.
    const engine = this.#replication.env._engine;
    engine.warner.listener = () => {};
    flows.follow(engine);
    if (isAsync) bridgeOf(engine);
    try {
      this.#replication.setUp();
    } catch (error) {
      engine.bridge?.leave();
      throw error;
    }
    this.beganAsync = engine.bridge !== null;
  }

  get hasTurnedAsync(): boolean {
    return !this.beganAsync && this.#replication.env._engine.bridge !== null;
  }

  get atlas(): Atlas {
    return this.#flows.atlas;
  }

  get hasFoundNothing(): boolean {
    return this.#flows.floor.stations.size === 0;
  }

  /** Gives the pace at which the eye can follow. */
  *tryOut(): Driven<number> {
    const [flows, { env }, deadline] = [this.#flows, this.#replication, wallNow() + TRIAL];
    yield env._engine;
    while (!this.#isOver && flows.records < TRIAL_RECORDS && wallNow() < deadline) {
      this.#step(Infinity, 16);
      yield env._engine;
      flows.floor.noteSpots();
      if (this.hasTurnedAsync) break;
    }
    env._engine.bridge?.leave();
    flows.endStep();
    const time = this.#isOver ? flows.latest : env.now;
    const length = this.#isOver && !this.#error ? time : this.#end;
    return paceOf({ time, length, moves: flows.traffic.count, records: flows.records });
  }

  *advance(to: number): Driven<Frame> {
    const [{ env }, start] = [this.#replication, wallNow()];
    const before = env.now;
    yield env._engine;
    for (let now = start; !this.#isOver && env.now < to && now < start + FRAME;) {
      this.#step(to, this.#events);
      yield env._engine;
      const taken = -now + (now = wallNow());
      this.#events = taken < 2 ? Math.min(2 * this.#events, 1024) : 1;
    }
    this.#stillFor = env.now > before ? 0 : this.#stillFor + wallNow() - start;
    if (this.#stillFor > STANDSTILL) {
      this.#fail(
        `Its clock stands still at ${+env.now.toPrecision(7)}, as it does in a loop of timeout(0)`,
      );
    }
    return this.#frame();
  }

  hearRejection(reason: unknown): void {
    this.#replication.env._engine.bridge?.hearRejection(reason);
  }

  history(): History {
    return this.#flows.floor.courses.history(this.#replication.env.now);
  }

  /** A few events, in the same stretches as `ReplicationRunner.measure` has, so with the same figures. */
  #step(to: number, events: number): void {
    const [{ env, recorder }, { warmUp, drain }] = [this.#replication, this.#model];
    const until = Math.min(to, env.now < warmUp ? warmUp : this.#end);
    try {
      const state = runPart(env, until, this.#end === Infinity, events);
      if (state === "reached" && until === warmUp) recorder.reset();
      if (state === "reached" && until === this.#end && drain) {
        recorder.closeTimeAverages();
        this.#end = Infinity;
      }
      if (state !== "over" && env.now < this.#end) return;
      this.#isOver = true;
      this.#replication.checkEnd();
    } catch (error) {
      this.#fail(describeFault(error));
    }
  }

  #fail(message: string): void {
    this.#error ??= message;
    this.#isOver = true;
  }

  #overhear(stats: Stats): Stats {
    const { floor } = this.#flows;
    return {
      ...stats,
      level: (name, initial, options) => {
        const level = stats.level(name, initial, options);
        floor.addLevel(name, level);
        return level;
      },
      // A watched facility is shown even if nobody ever comes to it.
      watch: (subject, options) => {
        stats.watch(subject, options);
        floor.stationOf(subject);
        return subject;
      },
      metric: (name, read) => {
        this.#late.add(name);
        stats.metric(name, typeof read === "function" ? () => this.#isOver ? read() : null : read);
      },
    };
  }

  #frame(): Frame {
    const [{ floor, atlas, traffic, dotOf }, { now: time }] = [this.#flows, this.#replication.env];
    this.#flows.endStep();
    const [figures, readings] = [this.#readFigures(), floor.read(time, dotOf)];
    const hasGrown = this.#edition !== (this.#edition = `${atlas.edition} ${floor.hidden}`);
    return {
      time,
      readings,
      moves: traffic.take(),
      chart: hasGrown ? atlas.chart(floor.hidden) : undefined,
      figures,
      isOver: this.#isOver,
      error: this.#error,
    };
  }

  #readFigures(): Frame["figures"] {
    const [{ env: { now }, recorder }, { warmUp }] = [this.#replication, this.#model];
    if (this.#error) return [];
    if (now === this.#figuredAt && !this.#isOver) return this.#figures;
    try {
      const outcome = { seconds: 0, ...recorder.read(!this.#isOver || now > warmUp || !warmUp) };
      const values = new Map(outcome.metrics!.map(([name, value]) => [name, value]));
      const catalogue = new Origins();
      catalogue.add(outcome);
      const { headline } = rankMetrics(new Plan(this.#model, {}), catalogue.origins);
      const descriptions = describeMetrics(this.#model, catalogue.origins);
      this.#figuredAt = now;
      return this.#figures = headline.map((name) => [
        name,
        this.#late.has(name) && !this.#isOver ? undefined : values.get(name),
        descriptions[name],
      ]);
    } catch (error) {
      this.#fail(describeFault(error));
      return [];
    }
  }
}
