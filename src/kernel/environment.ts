import { checkFinite, checkFunction, checkNotNegative, checkOptions } from "../checks/arguments.ts";
import { Warner } from "../checks/warner.ts";
import { BucketScheduler } from "../schedulers/bucket_scheduler.ts";
import { checkEmptyScheduler, type Scheduler } from "../schedulers/scheduler.ts";
import { Agenda } from "./agenda.ts";
import { AllOf } from "./all_of.ts";
import { AnyOf } from "./any_of.ts";
import { type Blocked, Blockers } from "./blocked.ts";
import { Debugger, type DebugOptions } from "./debugger.ts";
import { Event } from "./event.ts";
import { Failures } from "./failures.ts";
import { FirstOf } from "./first_of.ts";
import { kindOf, notAGenerator } from "./misuse.ts";
import type { Observer } from "./observer.ts";
import type { Operands } from "./operands.ts";
import { Process, type ProcessGenerator } from "./process.ts";
import { Run } from "./run.ts";
import { Timeout, type TimeoutOptions } from "./timeout.ts";
import {
  runAsync,
  type RunAsyncOptions,
  runRealtime,
  type RunRealtimeOptions,
} from "./wall_clock.ts";

const PROCESS_OPTIONS = ["name"];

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
  /** @ignore @internal */ readonly _agenda: Agenda;
  /** @ignore @internal */ readonly _failures: Failures = new Failures();
  /** @ignore @internal */ readonly _blockers: Blockers = new Blockers();
  /** @ignore @internal */ readonly _warner: Warner = new Warner();
  /** @ignore @internal */ readonly _debugger: Debugger | null;
  /** @ignore @internal */ readonly _observer: Observer | null;
  /** @ignore @internal */ _running = false;
  /** @ignore @internal Counts of processes. */ _started = 0;
  /** @ignore @internal */ _ended = 0;
  /** @ignore @internal Numbers claims in their order of arrival. */ _claims = 0;
  /** @ignore @internal Numbers whatever takes claims, for its default name. */ _facilities = 0;
  /** Queues to try again. They wait here so that a race is called off whole before any grant. */
  readonly #unsettled: { _retry(): void }[] = [];
  #settling = false;

  /** Makes an environment with nothing scheduled. */
  constructor(options: EnvironmentOptions = {}) {
    const action = "create environment";
    checkOptions(action, options, ["initialTime", "scheduler", "debug", "observer"]);
    const { initialTime = 0, scheduler = new BucketScheduler(), debug, observer } = options;
    checkEmptyScheduler(action, scheduler);
    if (observer !== undefined) checkFunction(action, "observer", observer);
    this._agenda = new Agenda(checkFinite(action, "initialTime", initialTime), scheduler);
    this._debugger = debug ? new Debugger(this, debug === true ? {} : debug) : null;
    this._observer = observer === undefined && !debug ? null : (record) => {
      try {
        this._debugger?.observe(record);
        observer?.(record);
      } catch (error) {
        this._raise(error);
      }
    };
  }

  /** The model time. */
  get now(): number {
    const agenda = this._agenda;
    if (agenda.wake !== null) agenda.wake();
    return agenda.now;
  }

  /** The process whose code is running, if one is. */
  get activeProcess(): Process | undefined {
    return this._agenda.instant.active ?? undefined;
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
    const timeout = new Timeout(this, this.now + delay, 0, value as T);
    if (options !== undefined) timeout._configure(options);
    this._agenda.addTimeout(timeout);
    if (this._debugger !== null) this._debugger.noteTimeout(timeout, delay);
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
      if (kindOf(body) === "AsyncFunction") throw notAGenerator(body);
      name ??= body.name || undefined;
      body = body();
    }
    if (typeof body?.throw !== "function" || body[Symbol.iterator] === undefined) {
      throw notAGenerator(body);
    }
    const process = new Process(this, body, name);
    this._agenda.addUrgent(process);
    return process;
  }

  /** Waits for all the events, and gives their values in the same shape. */
  allOf<const O extends Operands>(events: O): AllOf<O> {
    return new AllOf(this, events);
  }

  /** Waits for any of the events. The others go on, claims too; for a race, use `firstOf`. */
  anyOf<const O extends Operands>(events: O): AnyOf<O> {
    return new AnyOf(this, events);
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
    const race = new FirstOf(this, events);
    if (this._debugger !== null) this._debugger.noteUnawaited(race);
    return race;
  }

  /** Runs until an event is processed, and returns its value (`undefined` after a `stop()`). */
  run<T>(until: Event<T>): T;
  /** Runs every event before the time `until` and leaves the clock there, or runs them all. */
  run(until?: number): void;
  run(until?: number | Event): unknown {
    return new Run(this, until).complete();
  }

  /** As `run()`, at full speed, but pausing every few milliseconds for the host. */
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
      this._failures.throwFirst();
      return stepped;
    } finally {
      run.close(this._debugger !== null && this.peek() === Infinity);
    }
  }

  /** The time of the next event, or `Infinity`. */
  peek(): number {
    return this._agenda.peek(false);
  }

  /** Ends the run after the current event. Another `run()` goes on from there. */
  stop(): void {
    this._agenda.wake?.();
    this._agenda.halted = true;
  }

  /** Each process that waits on a claim: on what, since when, and who holds it. */
  blocked(): Blocked[] {
    return this._blockers.blocked();
  }

  /** @ignore @internal A timeout at exactly `time`, which `now + (time - now)` can miss. */
  _timeoutAt(time: number, priority: number): Timeout<void> {
    this._agenda.wake?.();
    const timeout = new Timeout<void>(this, Math.max(time, this._agenda.now), priority, undefined);
    this._agenda.addTimeout(timeout);
    return timeout;
  }

  /** @ignore @internal Has `run()` throw `error` after the current event. */
  _raise(error: unknown, event?: Event): void {
    this._failures.add(error, this.now, event);
    this.stop();
  }

  /** @ignore @internal Has the next `_settle()` grant whatever fits in a queue. */
  _unsettle(queue: { _retry(): void }): void {
    this.#unsettled.push(queue);
  }

  /** @ignore @internal */
  _settle(): void {
    if (this.#unsettled.length > 0 && !this.#settling) this.#retryQueues();
  }

  #retryQueues(): void {
    const unsettled = this.#unsettled;
    this.#settling = true;
    for (let index = 0; index < unsettled.length; index++) unsettled[index]._retry();
    while (unsettled.length > 0) unsettled.pop();
    this.#settling = false;
  }
}
