import { invalid } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { abridge, show } from "../checks/text.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Scheduler, SchedulerItem } from "../schedulers/scheduler.ts";
import { Atomic } from "./atomic.ts";
import type { Component } from "./component.ts";
import { NO_MESSAGES, type Port } from "./port.ts";
import { flatten, translated } from "./routes.ts";

/** An atomic model's place in the schedule. Its `rank` is the age of its next transition. */
export class ScheduledAtomic implements SchedulerItem {
  time = Infinity;
  rank = 0;
  slot = 0;
  previous: SchedulerItem | null = null;
  next: SchedulerItem | null = null;
  lastTransition = 0;
  /** The time advance that it gave after that transition. */
  advance = Infinity;
  isImminent = false;
  hasInput = false;
  readonly advances: Advances = { all: 0, tiny: 0 };

  constructor(readonly model: Atomic, readonly sequence: number) {}
}

/** Counts of time advances above 0, and of those that `epsilon` blurs. */
interface Advances {
  all: number;
  tiny: number;
}

export interface NetworkOptions {
  env: Environment;
  scheduler: Scheduler;
  epsilon: number;
  maxAge: number;
  /** Called when the time of the next step may have changed. */
  onChange(): void;
}

/** The flattened models of one simulation, and the step of Parallel DEVS. */
export class Network {
  /** The model whose `output()` is running. */
  sender: Component | null = null;
  /** The model whose code is running, for the location of an error. */
  current: Component | null = null;
  stepping = false;
  /** The time of the latest step is (#time, age). */
  age = 0;
  #time = NaN;
  readonly #settings: NetworkOptions;
  #version = 0;
  #entries = 0;
  readonly #advances: Advances = { all: 0, tiny: 0 };
  /** Messages from outside, for the next step. */
  #inputs: [Port, unknown][] = [];
  #affected: ScheduledAtomic[] = [];
  readonly #filled: Port[] = [];

  constructor(settings: NetworkOptions) {
    this.#settings = settings;
  }

  get nextTime(): number {
    const { env, scheduler } = this.#settings;
    return this.#inputs.length > 0 ? env.now : scheduler.readFirst()?.time ?? Infinity;
  }

  beginChange(model: Component): void {
    if (!this.stepping) return this.forgetRoutes();
    throw new TicklessError(
      `Cannot change ${show(model.path)} during a step: do it between steps, from a process that ` +
        "waits for a message, or after step() or run()",
    );
  }

  forgetRoutes(): void {
    this.#version++;
  }

  attach(root: Component): void {
    const { env, scheduler } = this.#settings;
    const models = root._all();
    const entries = models.filter((model) => model instanceof Atomic).map((model) => {
      const entry = new ScheduledAtomic(model, this.#entries++);
      this.#noteTransition(entry, env.now);
      // A model that is new at this time goes before any zero-time step that has yet to come.
      this.#retime(entry, this.#time === env.now ? this.age : -1);
      return entry;
    });
    for (const model of models) model._network = this;
    for (const entry of entries) scheduler.schedule(entry.model._entry = entry);
    this.#settings.onChange();
  }

  detach(root: Component): void {
    for (const model of root._all()) {
      model._network = null;
      for (const port of model._ports) port._routesVersion = -1;
      if (!(model instanceof Atomic)) continue;
      this.#settings.scheduler.unschedule(model._entry!);
      model._entry = null;
    }
    this.#settings.onChange();
  }

  inject(port: Port, message: unknown): void {
    this.#inputs.push([port, message]);
    this.#settings.onChange();
  }

  /** Outputs first, then one transition for each model that is imminent or has input. */
  step(): void {
    const { env: { now }, scheduler } = this.#settings;
    this.stepping = true;
    const imminent = this.#beginStep(now);
    const affected = this.#affected = [...imminent];
    for (const entry of imminent) entry.isImminent = true;
    if (this.#inputs.length > 0) {
      for (const [port, message] of this.#inputs.splice(0)) {
        this.current = port._owner;
        if (port._owner._network === this) this.route(port, message);
      }
    }
    for (const { model } of imminent) (this.sender = this.current = model).output();
    this.sender = null;

    for (const entry of affected) {
      const model = this.current = entry.model;
      if (!entry.isImminent) model.external(now - entry.lastTransition);
      else if (entry.hasInput) model.confluent();
      else model.internal();
      entry.isImminent = entry.hasInput = false;
      this.#noteTransition(entry, now);
    }
    this.current = null;
    scheduler.massReschedule(affected, this.#retimeAfterStep);

    for (const port of this.#filled) {
      if (port._listener?.state === "idle") port._listener.succeed(port._bag as unknown[]);
      port._bag = NO_MESSAGES;
    }
    this.#filled.length = 0;
    this.stepping = false;
  }

  route(source: Port, message: unknown): void {
    if (source._routesVersion !== this.#version) {
      source._routes = flatten(source);
      source._routesVersion = this.#version;
    }
    for (const route of source._routes) {
      const { to, receiver } = route;
      const arrived = translated(route, message);
      if (to._bag !== NO_MESSAGES) (to._bag as unknown[]).push(arrived);
      else {
        to._bag = [arrived];
        this.#filled.push(to);
      }
      if (receiver === null || receiver.hasInput) continue;
      receiver.hasInput = true;
      if (!receiver.isImminent) this.#affected.push(receiver);
    }
  }

  /**
   * Sets the age of the step, and returns its imminent models in an order that no scheduler
   * changes.
   */
  #beginStep(now: number): ScheduledAtomic[] {
    const { scheduler, epsilon, maxAge } = this.#settings;
    const first = scheduler.readFirst();
    const isDue = first !== undefined && first.time - now <= epsilon;
    const age = this.age = isDue ? first.rank : this.#time === now ? this.age + 1 : 0;
    this.#time = now;
    const imminent = !isDue ? [] : (scheduler.getImminent(now, epsilon) as ScheduledAtomic[])
      .filter(({ rank }) => rank === age).sort((a, b) => a.sequence - b.sequence);
    if (age <= maxAge) return imminent;
    const looping = [
      ...imminent.map(({ model }) => model),
      ...this.#inputs.map(([port]) => port._owner),
    ];
    throw new TicklessError(
      `Stopped after more than ${maxAge} steps at time ${now}, in a zero-time loop through ` +
        `${abridge(looping, 10, ({ path }) => show(path)).join(", ")}. Give it a time advance ` +
        "above 0, or raise maxAge",
    );
  }

  #noteTransition(entry: ScheduledAtomic, now: number): void {
    const advance = entry.model.timeAdvance();
    if (!(typeof advance === "number" && advance >= 0)) {
      throw invalid(`schedule ${show(entry.model.path)}`, "its time advance", advance, "0 or more");
    }
    entry.lastTransition = now;
    entry.advance = advance;
    if (advance === 0 || advance === Infinity) return;
    entry.advances.all++;
    this.#advances.all++;
    if (advance < 10 * this.#settings.epsilon) this.#noteTiny(entry);
  }

  /** A random advance can be tiny by chance, so it takes a share of them to give a warning. */
  #noteTiny({ advances: own, model }: ScheduledAtomic): void {
    const { env, epsilon } = this.#settings;
    const overall = this.#advances;
    own.tiny++;
    overall.tiny++;
    if (overall.tiny < overall.all / 10 && (own.tiny < 3 || own.tiny < own.all / 100)) return;
    env._engine.warner.warn(
      "option",
      `a time advance of ${show(model.path)} is too small for an epsilon of ${epsilon}, so that ` +
        "different times count as one",
      "give the Simulator a smaller epsilon, or count in a smaller unit",
    );
  }

  /** An advance too small to move the clock counts as zero, so that its loop is caught. */
  #retime(entry: ScheduledAtomic, age: number): void {
    entry.time = entry.lastTransition + entry.advance;
    entry.rank = entry.time === entry.lastTransition ? age + 1 : 0;
  }

  readonly #retimeAfterStep = (item: SchedulerItem): void =>
    this.#retime(item as ScheduledAtomic, this.age);
}
