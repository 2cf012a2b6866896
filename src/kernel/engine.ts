import type { PlanNote } from "../checks/endless_plan.ts";
import { Warner } from "../checks/warner.ts";
import { Agenda } from "./agenda.ts";
import type { Bridge } from "./async/bridge.ts";
import { WaitRegistry } from "./blocked.ts";
import type { Debugger } from "./debugger.ts";
import type { Environment } from "./environment.ts";
import type { Event } from "./event.ts";
import { Failures } from "./failures.ts";
import { Context } from "./context.ts";
import type { Interrupt } from "./interrupt.ts";
import type { Observer } from "./observer.ts";
import type { Process } from "./process.ts";
import { configureTimeout, Timeout } from "./timeout.ts";
import { Callback } from "./waiters.ts";

/** A queue in which a claim may have come to fit. */
export interface Retryable {
  /** Grants every claim that fits. */
  retry(): void;
}

/** The inside of an environment: all that the kernel and the layers above it may touch. */
export class Engine extends Agenda {
  /** Set by the environment, as are the two below. */
  env!: Environment;
  debugger: Debugger | null = null;
  observer: Observer | null = null;
  /** With an observer, this hears of each facility as it is made, before that is ready for use. */
  onFacility: ((facility: object) => void) | null = null;
  /** Hears of each plan that a resource follows. */
  onPlan: ((plan: PlanNote) => void) | null = null;
  readonly failures: Failures = new Failures();
  readonly waitRegistry: WaitRegistry = new WaitRegistry();
  readonly warner: Warner = new Warner();
  /** Interrupts that wait for their process's next yield, because a grant was on its way. */
  readonly heldInterrupts: Map<Process, Interrupt[]> = new Map();
  context: Context = new Context(this, 0, 0);
  running = false;
  /** Null until async code takes part. */
  bridge: Bridge | null = null;
  /** The run was halted only because the model became async, and so must be run another way. */
  haltedForBridge = false;
  /** Its runner shares the thread, so `installTimers` holds only while the model's code runs. */
  isReplication = false;
  // How many of each there have been.
  timeouts = 0;
  processes = 0;
  endedProcesses = 0;
  claims = 0;
  unnamedFacilities = 0;
  /** While set, `runRetries` leaves the queues to whoever set it. */
  holdsRetries = false;
  /** Queues to try again. They wait here so that a race is called off whole before any grant. */
  readonly #retries: (Retryable | null)[] = [];
  #retryCount = 0;

  renewContext(): void {
    this.context = new Context(this, this.timeouts, this.processes);
  }

  /** A timeout at exactly `time`, which `now + (time - now)` can miss. */
  timeoutAt(time: number, priority: number): Timeout<void> {
    const timeout = new Timeout<void>(this, Math.max(time, this.readClock()));
    if (priority !== 0) configureTimeout(timeout, undefined, { priority });
    this.addTimeout(timeout);
    return timeout;
  }

  callAt(time: number, priority: number, action: () => void): Timeout<void> {
    const timeout = this.timeoutAt(time, priority);
    timeout._waiter = new Callback(action);
    return timeout;
  }

  /** Has `run()` throw `error`, which may be the failure of `event`, after the current event. */
  raise(error: unknown, event?: Event): void {
    this.failures.add(error, this.readClock(), event);
    this.halted = true;
  }

  /** Has the next `runRetries()` grant whatever fits in a queue. */
  retryLater(queue: Retryable): void {
    this.#retries[this.#retryCount++] = queue;
  }

  runRetries(): void {
    if (this.#retryCount > 0 && !this.holdsRetries) this.#retryQueues();
  }

  #retryQueues(): void {
    const retries = this.#retries;
    this.holdsRetries = true;
    for (let index = 0; index < this.#retryCount; index++) {
      retries[index]!.retry();
      retries[index] = null;
    }
    this.#retryCount = 0;
    this.holdsRetries = false;
  }
}
