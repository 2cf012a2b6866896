import { checkFinite, checkFunction, checkNotNegative, checkOptions } from "../checks/arguments.ts";
import { BucketScheduler } from "../schedulers/bucket_scheduler.ts";
import { checkEmptyScheduler, type Scheduler } from "../schedulers/scheduler.ts";
import { eventOf, promiseOf, type PromiseOptions } from "./async/promises.ts";
import type { Blocked } from "./blocked.ts";
import { ALL, ANY, Condition } from "./condition.ts";
import { Debugger, type DebugOptions } from "./debugger.ts";
import { Engine } from "./engine.ts";
import { Event } from "./event.ts";
import { notAGenerator } from "./misuse.ts";
import type { Observer } from "./observer.ts";
import type { AllOf, AnyOf, FirstOf, Operands } from "./operators.ts";
import { Process, type ProcessGenerator } from "./process.ts";
import { Race } from "./race.ts";
import { Run } from "./run.ts";
import { configureTimeout, Timeout, type TimeoutOptions } from "./timeout.ts";
import { runAsync, runRealtime } from "./wall_clock.ts";
import type { RunAsyncOptions, RunRealtimeOptions } from "./wall_clock.ts";

const PROCESS_OPTIONS = ["name"];
const ASYNC_FUNCTION = Object.getPrototypeOf(async function () {});

/** Options for a new {@linkcode Environment}. */
export interface EnvironmentOptions {
  /** Where the clock starts. Default 0. */
  initialTime?: number;
  /** The future event list: a new one, for this environment alone. Default `BucketScheduler`. */
  scheduler?: Scheduler;
  /** Warn of forgotten timeouts and units never released, and stop a model that spins. */
  debug?: boolean | DebugOptions;
  /** Told of everything that processes and claims do. */
  observer?: Observer;
}

/**
 * A model's clock, and the events and processes that run on it. Environments share nothing.
 *
 * @example
 * ```ts
 * import { Environment } from "@tickless/sim";
 *
 * const env = new Environment();
 * env.process(function* () {
 *   while (true) {
 *     console.log(`tick at ${env.now}`);
 *     yield env.timeout(2);
 *   }
 * });
 * env.run(5); // ticks at 0, 2 and 4
 * ```
 */
export class Environment {
  /** @ignore @internal */ declare readonly _engine: Engine;

  /** Makes an environment with nothing scheduled. */
  constructor(options: EnvironmentOptions = {}) {
    const action = "create environment";
    checkOptions(action, options, ["initialTime", "scheduler", "debug", "observer"]);
    const { initialTime = 0, scheduler = new BucketScheduler(), debug, observer } = options;
    checkEmptyScheduler(action, scheduler);
    if (observer !== undefined) checkFunction(action, "observer", observer);
    const engine = new Engine(checkFinite(action, "initialTime", initialTime), scheduler);
    this._engine = engine;
    engine.env = this;
    if (debug) engine.debugger = new Debugger(engine, debug === true ? {} : debug);
    if (observer === undefined && !debug) return;
    engine.observer = (record) => {
      try {
        engine.debugger?.observe(record);
        observer?.(record);
      } catch (error) {
        engine.raise(error);
      }
    };
  }

  /** The model time. */
  get now(): number {
    return this._engine.readClock();
  }

  /** The process whose code is running, if one is. */
  get activeProcess(): Process | undefined {
    return this._engine.current.active ?? undefined;
  }

  /** Makes an idle event, to trigger with `succeed()` or `fail()`. */
  event<T = unknown>(): Event<T> {
    return new Event<T>(this);
  }

  /** Makes an event that happens `delay` from now. With a delay of `Infinity` it never does. */
  timeout<T = void>(delay: number, value?: T, options?: TimeoutOptions): Timeout<T> {
    if (!(typeof delay === "number" && delay >= 0)) {
      checkNotNegative("create timeout", "delay", delay);
    }
    const engine = this._engine;
    const timeout = new Timeout<T>(engine, engine.readClock() + delay);
    if (value !== undefined || options !== undefined) configureTimeout(timeout, value, options);
    engine.addTimeout(timeout);
    engine.debugger?.noteTimeout(timeout, delay);
    return timeout;
  }

  /** Starts a process in this instant, once the code that is running has yielded. */
  process<T>(
    body: ProcessGenerator<T> | (() => ProcessGenerator<T>),
    options?: { name?: string },
  ): Process<T> {
    if (options !== undefined) checkOptions("start process", options, PROCESS_OPTIONS);
    let name = options?.name;
    if (typeof body === "function") {
      if (Object.getPrototypeOf(body) === ASYNC_FUNCTION) throw notAGenerator(body);
      name ??= body.name || undefined;
      body = body();
    }
    const process = new Process(this._engine, body, name);
    this._engine.addUrgent(process);
    return process;
  }

  /** Waits for all the events, and gives their values in the same shape. */
  allOf<const O extends Operands>(events: O): AllOf<O> {
    const event: AllOf<O> = new Event(this);
    new Condition(event, events, ALL).start();
    return event;
  }

  /** Waits for any of the events. The others go on, claims too; for a race, use `firstOf`. */
  anyOf<const O extends Operands>(events: O): AnyOf<O> {
    const event: AnyOf<O> = new Event(this);
    new Condition(event, events, ANY).start();
    return event;
  }

  /**
   * Races the events, gives `{ key, value }` of the winner, and calls off the losers.
   *
   * @example
   * ```ts
   * import { Environment, Store } from "@tickless/sim";
   *
   * const env = new Environment();
   * const inbox = new Store<string>(env);
   * env.process(function* () {
   *   const first = yield* env.firstOf({ mail: inbox.get(), bored: env.timeout(10) });
   *   console.log(first.key === "mail" ? first.value.toUpperCase() : "No mail today");
   * });
   * env.run();
   * ```
   */
  firstOf<R extends Readonly<Record<string, Event>>>(events: R): FirstOf<R> {
    const event: FirstOf<R> = new Event(this);
    new Race(event, events).start();
    this._engine.debugger?.noteUnawaited(event);
    return event;
  }

  /**
   * For async code: a promise of the event's value, or of what the generator returns, which is
   * started as a process. Run such a model with `runAsync()`.
   *
   * @example
   * ```ts
   * import { Environment, Resource } from "@tickless/sim";
   *
   * const env = new Environment();
   * const database = new Resource(env);
   * async function query(name: string) {
   *   await env.promise(database.use(5));
   *   console.log(`${name} is answered at ${env.now}`);
   * }
   * query("Ada");
   * query("Grace");
   * await env.runAsync();
   * ```
   */
  promise<T>(
    source: Event<T> | ProcessGenerator<T> | (() => ProcessGenerator<T>),
    options?: PromiseOptions,
  ): Promise<T> {
    return promiseOf(this, source, options) as Promise<T>;
  }

  /** An event that happens when the promise settles, so that a process can wait for async code. */
  fromPromise<T>(promise: PromiseLike<T>): Event<T> {
    return eventOf(this, promise);
  }

  /** Runs until an event is processed, and returns its value (`undefined` after a `stop()`). */
  run<T>(until: Event<T>): T;
  /** Runs every event before the time `until` and leaves the clock there, or runs them all. */
  run(until?: number): void;
  run(until?: number | Event): unknown {
    return new Run(this, until).complete();
  }

  /** As `run()`, at full speed, but pausing for the host, and for the model's async code. */
  runAsync<T = void>(options: RunAsyncOptions & { until?: number | Event<T> } = {}): Promise<T> {
    return runAsync(this, options) as Promise<T>;
  }

  /**
   * As `run()`, paced by the wall clock. While it sleeps, outside code can trigger events, make
   * claims and start processes; they take the model time that matches the wall clock.
   */
  runRealtime<T = void>(
    options: RunRealtimeOptions & { until?: number | Event<T> } = {},
  ): Promise<T> {
    return runRealtime(this, options) as Promise<T>;
  }

  /** Processes one event. False if there was none. */
  step(): boolean {
    const run = new Run(this, undefined);
    try {
      const stepped = run.step();
      this._engine.failures.throwFirst();
      return stepped;
    } finally {
      run.close(this._engine.debugger !== null && this.peek() === Infinity);
    }
  }

  /** The time of the next event, or `Infinity`. */
  peek(): number {
    return this._engine.peek(false);
  }

  /** Ends the run after the current event. Another `run()` goes on from there. */
  stop(): void {
    this._engine.wake?.();
    this._engine.halted = true;
    this._engine.haltedForBridge = false;
  }

  /** Each process that waits on a claim: on what, since when, and who holds it. */
  blocked(): Blocked[] {
    return this._engine.waitRegistry.blocked().map(({ choices: _, ...blocked }) => blocked);
  }
}
