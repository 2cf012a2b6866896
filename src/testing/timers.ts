import { checkFunction, checkOptions, checkPositive, invalid } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { type Bridge, bridgeOf, type ModelTimers } from "../kernel/async/bridge.ts";
import { real, REPLACED } from "../kernel/async/host.ts";
import { Environment } from "../kernel/environment.ts";
import type { Timeout } from "../kernel/timeout.ts";

/** Options for {@linkcode installTimers}. */
export interface InstallTimersOptions {
  /** How many milliseconds one unit of model time is. Default 1. */
  millisecondsPerUnit?: number;
  /** What `Date` reads at model time 0. Default Monday 1 January 2024, 00:00 UTC. */
  startDate?: Date | number;
}

/** What {@linkcode installTimers} gives. Declare it with `using`, or call `dispose()`. */
export interface InstalledTimers extends Disposable {
  /** Puts the real timers back, and cancels those of the model that are still set. */
  dispose(): void;
}

/**
 * Until it is disposed, `setTimeout`, `setInterval`, `AbortSignal.timeout`, `Date` and
 * `performance.now` follow the model's clock. Called in a model's `setup`, it lasts for that
 * replication.
 *
 * @example
 * ```ts
 * import { Environment } from "@tickless/sim";
 * import { installTimers } from "@tickless/sim/testing";
 *
 * const env = new Environment();
 * using _timers = installTimers(env);
 * setTimeout(() => console.log(env.now), 60_000); // 60000, at once
 * await env.runAsync();
 * ```
 */
export function installTimers(
  env: Environment,
  options: InstallTimersOptions = {},
): InstalledTimers {
  const action = "install timers";
  if (!(env instanceof Environment)) throw invalid(action, "env", env, "an Environment");
  checkOptions(action, options, ["millisecondsPerUnit", "startDate"]);
  const { millisecondsPerUnit = 1, startDate = START } = options;
  checkPositive(action, "millisecondsPerUnit", millisecondsPerUnit);
  const start = startDate instanceof Date ? startDate.getTime() : startDate;
  if (!Number.isInteger(start)) {
    throw invalid(action, "startDate", startDate, "a Date, or whole milliseconds since 1970");
  }
  if (real(Date.now) !== Date.now) {
    throw new TicklessError(
      "Cannot install timers: they follow a model's clock already. Dispose of those first, as " +
        "with using timers = installTimers(env)",
    );
  }
  const clock = new ModelClock(bridgeOf(env._engine), millisecondsPerUnit, start);
  const dispose = () => clock.dispose();
  return { dispose, [Symbol.dispose]: dispose };
}

/** Not 0, which libraries take for "long ago": p-queue then limits no rate. */
const START = Date.UTC(2024, 0, 1);
/** Far above the host's own, which may be cleared through ours. */
const FIRST_ID = 2 ** 30;
/** As in a browser, a chain of timers with no delay gets one from this depth on, or polling would spin. */
const MOST_NESTED = 5;
/** Keeps rounding from costing `Date.now()` a whole millisecond. */
const MARGIN = 1e-6;

type Action = (...args: unknown[]) => void;
type Replacement = [owner: object, name: string, standIn: unknown];

class ModelClock implements ModelTimers {
  readonly set = new Map<number, ModelTimer>();
  /** The timer that fired last, and when. */
  last = { depth: 0, time: NaN };
  isDisposed = false;
  readonly #standIns: Replacement[];
  #undo: (() => void)[] = [];
  #ids = FIRST_ID;

  constructor(
    readonly bridge: Bridge,
    readonly millisecondsPerUnit: number,
    readonly start: number,
  ) {
    this.#standIns = this.#makeStandIns();
    bridge.timers = this;
    this.swapIn();
  }

  get size(): number {
    return this.set.size;
  }

  swapIn(): void {
    if (this.#undo.length === 0) this.#undo = this.#standIns.map(replace);
  }

  swapOut(): void {
    for (const undo of this.#undo.splice(0).reverse()) undo();
  }

  dispose(): void {
    if (this.isDisposed) return;
    const { engine } = this.bridge;
    if (engine.isReplication && engine.steps === 0) {
      const cure = "in setup, call installTimers(env) with no using";
      engine.warner.warn("promise", "the timers were disposed of before the run began", cure);
    }
    this.isDisposed = true;
    this.bridge.timers = null;
    this.swapOut();
    for (const timer of this.set.values()) timer.close();
  }

  #start(action: unknown, delay: unknown, args: unknown[], repeats: boolean): ModelTimer {
    checkFunction("set timer", "the callback", action);
    this.bridge.admit("async code set a timer");
    const { last, bridge: { engine } } = this;
    const asked = Math.max(Number(delay) || 0, 0);
    const depth = asked === 0 && last.time === engine.readClock() ? last.depth + 1 : 0;
    const milliseconds = asked || (repeats || depth > MOST_NESTED ? 1 : 0);
    const fire = () => (action as Action)(...args);
    return new ModelTimer(this, this.#ids++, fire, milliseconds, repeats, depth).refresh();
  }

  #makeStandIns(): Replacement[] {
    const now = () => this.bridge.engine.readClock() * this.millisecondsPerUnit;
    const dateNow = () => this.start + Math.floor(now() + MARGIN);
    /** A library may keep a stand-in, which is the real thing again once it is swapped out. */
    const standIn = (owner: object, name: string, act: (...args: unknown[]) => unknown) => {
      const original = real(Reflect.get(owner, name));
      const call = (...args: unknown[]) =>
        this.#undo.length > 0 ? act(...args) : Reflect.apply(
          real(Reflect.get(owner, name)),
          owner === scope ? undefined : owner,
          args,
        );
      return [owner, name, Object.assign(call, { [REPLACED]: original })] satisfies Replacement;
    };
    const scope = globalThis;
    const clear = (original: (id: number) => void) => (id: unknown) => {
      const timer = id instanceof ModelTimer ? id : this.set.get(Number(id));
      if (timer === undefined) original(id as number);
      else timer.close();
    };
    const date = new Proxy(Date, {
      construct: (target, args, kind) =>
        Reflect.construct(target, args.length > 0 ? args : [Date.now()], kind),
      apply: (target) => String(new target(Date.now())),
    });
    return [
      standIn(scope, "setTimeout", (act, delay, ...args) => this.#start(act, delay, args, false)),
      standIn(scope, "setInterval", (act, delay, ...args) => this.#start(act, delay, args, true)),
      standIn(scope, "clearTimeout", clear(clearTimeout)),
      standIn(scope, "clearInterval", clear(clearInterval)),
      standIn(AbortSignal, "timeout", (delay) => this.#signalAfter(delay)),
      standIn(Date, "now", dateNow),
      standIn(performance, "now", now),
      [scope, "Date", date],
    ];
  }

  #signalAfter(delay: unknown): AbortSignal {
    if (!(typeof delay === "number" && delay >= 0)) {
      throw invalid("make signal", "the delay", delay, "a number, 0 or more");
    }
    const controller = new AbortController();
    const abort = () =>
      controller.abort(new DOMException("The operation timed out.", "TimeoutError"));
    this.#start(abort, delay, [], false);
    return controller.signal;
  }
}

/** Gives the function that undoes it. */
function replace([owner, name, value]: Replacement): () => void {
  const [before, wasOwn] = [Reflect.get(owner, name), Object.hasOwn(owner, name)];
  const put = (value: unknown) =>
    Reflect.set(owner, name, value) ||
    Reflect.defineProperty(owner, name, { value, writable: true, configurable: true });
  put(value);
  return () => wasOwn || owner === globalThis ? put(before) : Reflect.deleteProperty(owner, name);
}

const UNNEEDED = { isNeeded: () => false };

/** It has the methods of Node's timers, and converts to a number, as a browser's is. */
class ModelTimer {
  readonly #clock: ModelClock;
  readonly #id: number;
  readonly #action: () => void;
  readonly #delay: number;
  readonly #repeats: boolean;
  readonly #depth: number;
  #timeout: Timeout | null = null;
  #hasRef = true;
  #isClosed = false;

  constructor(
    clock: ModelClock,
    id: number,
    action: () => void,
    milliseconds: number,
    repeats: boolean,
    depth: number,
  ) {
    [this.#clock, this.#id, this.#action] = [clock, id, action];
    this.#delay = milliseconds / clock.millisecondsPerUnit;
    [this.#repeats, this.#depth] = [repeats, depth];
  }

  /** Starts its delay anew. */
  refresh(): this {
    if (this.#isClosed || this.#clock.isDisposed) return this;
    this.#setFor(this.#clock.bridge.engine.readClock() + this.#delay);
    return this;
  }

  /** It no longer keeps a run going. */
  unref(): this {
    this.#hasRef = false;
    if (this.#timeout) this.#clock.bridge.engine.moveToBackground(this.#timeout, UNNEEDED);
    return this;
  }

  ref(): this {
    if (this.#hasRef) return this;
    this.#hasRef = true;
    if (this.#timeout) this.#setFor(this.#timeout.time);
    return this;
  }

  hasRef(): boolean {
    return this.#hasRef;
  }

  close(): this {
    this.#isClosed = true;
    this.#unset();
    return this;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.toPrimitive](): number {
    return this.#id;
  }

  #setFor(time: number): void {
    this.#timeout?.cancel();
    this.#timeout = this.#clock.bridge.engine.callAt(time, 0, () => this.#fire());
    this.#clock.set.set(this.#id, this);
    if (!this.#hasRef) this.unref();
  }

  #unset(): void {
    this.#timeout?.cancel();
    this.#timeout = null;
    this.#clock.set.delete(this.#id);
  }

  #fire(): void {
    this.#clock.last = { depth: this.#depth, time: this.#clock.bridge.engine.now };
    this.#unset();
    if (this.#repeats) this.refresh();
    this.#action();
  }
}
