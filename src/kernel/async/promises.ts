// `env.promise` and `env.fromPromise`.

import { checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessTypeError } from "../../checks/errors.ts";
import { callOff, grantStatusOf, holdsOffInterrupts } from "../call_off.ts";
import { belongsTo } from "../combination.ts";
import type { Environment } from "../environment.ts";
import { Event } from "../event.ts";
import { AWAITED, CANCELLED, KEEP, PROCESSED } from "../flags.ts";
import { Interrupt } from "../interrupt.ts";
import { receive, trigger, triggerFailure } from "../lifecycle.ts";
import { kindOf, whyNotAnEvent } from "../misuse.ts";
import { cancelledError, type Process, type ProcessGenerator, sendInterrupt } from "../process.ts";
import { addWaiter, outlasts, removeWaiter, type Waiter } from "../waiters.ts";
import { type Bridge, bridgeOf } from "./bridge.ts";

/** Options for `env.promise()`. */
export interface PromiseOptions {
  /** Withdraws a claim, cancels a timeout or interrupts the generator, and rejects with its reason. */
  signal?: AbortSignal;
}

const OPTIONS = ["signal"];

/** @internal */
export function promiseOf(env: Environment, source: unknown, options?: PromiseOptions) {
  const engine = env._engine;
  const signal = options === undefined ? undefined : signalOf(options);
  const isEvent = belongsTo(engine, source);
  if (!isEvent) checkGenerator(source);
  if (!isEvent && signal?.aborted) return Promise.reject(signal.reason);
  const event = isEvent ? source as Event : env.process(source as ProcessGenerator);
  const bridge = bridgeOf(engine);
  bridge.admit("async code called env.promise()");
  bridge.ownership.takeOver(event);
  return new Promise((resolve, reject) => {
    const waiter = new AsyncWaiter(bridge, event, resolve, reject);
    waiter.start(signal, !isEvent);
  });
}

function signalOf(options: PromiseOptions): AbortSignal | undefined {
  checkOptions("make promise", options, OPTIONS);
  const { signal } = options;
  if (signal === undefined || typeof signal?.addEventListener === "function") return signal;
  throw invalid("make promise", "signal", signal, "an AbortSignal");
}

/** What a function gives is left for `env.process` to check. */
function checkGenerator(source: unknown): void {
  const kind = kindOf(source);
  if (/^(Generator|GeneratorFunction|Function)$/.test(kind)) return;
  const why = /^Async|^Promise$/.test(kind)
    ? "it is async already, so await it as it is"
    : whyNotAnEvent(source, "");
  throw new TicklessTypeError(`Cannot make promise: ${why}`);
}

/** Settles a promise when its event happens. */
class AsyncWaiter implements Waiter {
  #signal: AbortSignal | null = null;
  /** Whether the event is a process that was started for this promise. */
  #isOwn = false;
  #interrupt: Interrupt | null = null;
  /** The step in which the race with the signal began. */
  #firstStep = 0;

  constructor(
    readonly bridge: Bridge,
    readonly event: Event,
    readonly resolve: (value: unknown) => void,
    readonly reject: (reason: unknown) => void,
  ) {}

  get _isAsync(): boolean {
    return true;
  }

  start(signal: AbortSignal | undefined, isOwn: boolean): void {
    const { event, bridge: { engine } } = this;
    this.#count(1);
    event._flags |= AWAITED;
    if ((event._flags & CANCELLED) !== 0) return this.#settle(true, cancelledError(event));
    if ((event._flags & PROCESSED) !== 0) {
      // Its value is now in other hands, so no race may take it back.
      event._flags |= KEEP;
      return this.#settle(receive(event), event.value);
    }
    this.#firstStep = engine.steps;
    if (signal?.aborted && !keepsGrant(event)) return this.#giveUp(signal);
    if (signal !== undefined) {
      [this.#signal, this.#isOwn] = [signal, isOwn];
      signal.addEventListener("abort", this);
    }
    addWaiter(event, this);
  }

  /** The signal is aborted. A grant that is on its way is delivered, so that nothing is lost. */
  handleEvent(): void {
    const [{ event }, signal] = [this, this.#signal!];
    this.bridge.admit("a signal was aborted");
    if (this.#isOwn) {
      this.#interrupt = new Interrupt(signal.reason, undefined, null);
      sendInterrupt(event as Process, this.#interrupt);
    } else if (!holdsOffInterrupts(event)) this.#giveUp(signal);
  }

  _notify(event: Event, failed: boolean, value: unknown): void {
    const isAbort = failed && value === this.#interrupt && value !== null;
    this.#settle(failed && receive(event), isAbort ? this.#signal!.reason : value);
  }

  _cancelled(event: Event): void {
    callOff(event, null, Infinity, "left");
    this.#settle(true, cancelledError(event));
  }

  /** The event has lost a race with the signal, so what it was granted meanwhile is taken back. */
  #giveUp(signal: AbortSignal): void {
    removeWaiter(this.event, this);
    callOff(this.event, null, this.#firstStep, "lost");
    this.bridge.engine.runRetries();
    this.#settle(true, signal.reason);
  }

  #settle(failed: boolean, outcome: unknown): void {
    this.#signal?.removeEventListener("abort", this);
    this.#count(-1);
    this.bridge.isStirred = true;
    if (failed) this.reject(outcome);
    else this.resolve(outcome);
  }

  #count(change: number): void {
    this.bridge.waits += change;
    if (this.event.constructor === Event) this.bridge.plainWaits += change;
  }
}

/** Whether the event has a grant that cannot be undone, which would be lost unless delivered. */
function keepsGrant(event: Event): boolean {
  const status = !outlasts(event, null) && grantStatusOf(event);
  return status === "final" || status === "built on";
}

/** @internal */
export function eventOf<T>(env: Environment, promise: PromiseLike<T>): Event<T> {
  if (typeof promise?.then !== "function") {
    const cure = typeof promise === "function" ? "; if it is an async function, call it" : "";
    throw invalid("make event", "the argument", promise, `a promise${cure}`);
  }
  const [bridge, event] = [bridgeOf(env._engine), new Event<T>(env)];
  bridge.admit("async code called env.fromPromise()");
  bridge.pending.set(event, env.now);
  const settleWith = (settle: typeof trigger) => (outcome: unknown) => {
    bridge.pending.delete(event);
    if (event.state !== "idle") return;
    // Between two runs it may settle as it likes, but a replication has only one.
    if (bridge.isMidRun || env._engine.isReplication) {
      bridge.admit("a promise of env.fromPromise() settled");
    }
    bridge.hasHeard = true;
    settle(event, outcome);
  };
  Promise.resolve(promise).then(settleWith(trigger), settleWith(triggerFailure));
  return event;
}
