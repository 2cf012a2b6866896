import { TicklessError } from "../../checks/errors.ts";
import { Combination } from "../combination.ts";
import type { Engine } from "../engine.ts";
import type { Event } from "../event.ts";
import { PROCESSED } from "../flags.ts";
import type { Run } from "../run.ts";
import type { Waiter } from "../waiters.ts";
import { hearRejections, wallNow } from "./host.ts";
import { Ownership } from "./ownership.ts";
import { cameFromOutside, unheard, warnIfNeverRun, watchRealTimers } from "./strays.ts";
import { nextTurn, takeTurns, TURNS_ARE_EXCLUSIVE } from "./turns.ts";

/** A burst grows while it takes less than this many milliseconds, up to this many turns. */
const [QUICK, MOST_TURNS] = [2, 256];
/** How many rounds of promise callbacks a model gets in which to show that it is async. */
const ROUNDS = 40;

/** What `installTimers` put in place of the host's timers. */
export interface ModelTimers {
  /** How many are set. */
  readonly size: number;
  swapIn(): void;
  swapOut(): void;
}

/** What an environment has once async code takes part in it. */
export class Bridge {
  /** The events of `fromPromise` whose promises are pending, and when each was made. */
  readonly pending: Map<Event, number> = new Map();
  readonly ownership: Ownership;
  timers: ModelTimers | null = null;
  /** How many promises of `env.promise` are pending. */
  waits = 0;
  /** How many of those wait for an event of `env.event()`. */
  plainWaits = 0;
  /** Whether any promise of `fromPromise` has settled. */
  hasHeard = false;
  /** Set when one of our promises is settled. */
  isStirred = false;
  /** Whether a run is under way, though it may be between two of its parts. */
  isMidRun = false;
  /** A real-time run lets outside code in. */
  isRealtime = false;
  /** Whether the last run went on until nothing was left, or was a replication. */
  isFinished = false;
  /** Between bursts, whatever runs was not set off by the model. */
  #isOutside = false;
  /** The event that was triggered last, when the last burst ended. */
  #lastDue: Event | null = null;
  #turns = 2;

  constructor(readonly engine: Engine) {
    this.ownership = new Ownership(engine);
    if (engine.running && !engine.halted) engine.halted = engine.haltedForBridge = true;
    this.isFinished = !engine.running && engine.steps > 0;
  }

  /** Async code acts on the model. `what` it did goes into a message, if it came from outside. */
  admit(what: string): void {
    if (this.isFinished) warnIfNeverRun(this, what);
    if (!this.#isOutside || !this.isMidRun || this.isRealtime) return;
    if (!this.engine.failures.any) this.engine.raise(cameFromOutside(what));
  }

  /** As `run.step`, and on past the events that cannot have started any promise callback. */
  step(run: Run, bounded = false): boolean {
    const { engine } = this;
    while (true) {
      const { firstUrgent, firstDue: event } = engine.current;
      const isInert = firstUrgent === null && event !== null && runsNoModelCode(event._waiter);
      this.isStirred = false;
      if (!run.step(bounded)) return false;
      if (!isInert || (event._flags & PROCESSED) === 0 || this.isStirred) break;
    }
    // The callbacks are a step of their own: no race in them may undo a grant of this one.
    engine.steps++;
    return true;
  }

  /**
   * Calls `turn` a number of times, and lets all promise callbacks run before and after each call.
   * False once `turn` has returned false.
   */
  async burst(turn: () => boolean, most: number = MOST_TURNS): Promise<boolean> {
    const { engine } = this;
    let began: number | undefined;
    let hasMore = true;
    let thrown: [unknown] | undefined;
    let stopHearing: (() => void) | undefined;
    let stopWatching: (() => void) | undefined;
    const begin = () => {
      began = wallNow();
      this.enter();
      if (!TURNS_ARE_EXCLUSIVE) return;
      stopHearing = hearRejections((reason) => this.hearRejection(reason));
      if (!this.isRealtime && this.timers === null) stopWatching = watchRealTimers(engine);
    };
    await new Promise<void>((resolve) =>
      takeTurns(Math.min(this.#turns, most), () => {
        try {
          if (began === undefined) begin();
          return hasMore = turn();
        } catch (error) {
          thrown = [error];
          return false;
        }
      }, () => {
        stopWatching?.();
        this.leave();
        resolve();
      })
    );
    this.#turns = wallNow() - began! < QUICK
      ? Math.min(2 * this.#turns, MOST_TURNS)
      : Math.ceil(this.#turns / 4);
    // Bun tells of rejections only once a round of its event loop is over.
    if ("Bun" in globalThis) await nextTurn();
    stopHearing?.();
    if (thrown) throw thrown[0];
    return hasMore;
  }

  /** Fails the run, as nothing handled a rejection that the model's code made. */
  hearRejection(reason: unknown): void {
    if (!this.engine.failures.any) this.engine.raise(unheard(reason));
  }

  /** The model's code is about to run. */
  enter(): void {
    if (this.#isOutside && this.#lastDue !== this.engine.current.lastDue) {
      this.admit("code released a unit or triggered an event");
    }
    this.#isOutside = false;
    this.timers?.swapIn();
  }

  /** The model's code and all its promise callbacks have run. */
  leave(): void {
    if (!this.#isOutside) this.#lastDue = this.engine.current.lastDue;
    this.#isOutside = true;
    if (this.engine.isReplication) this.timers?.swapOut();
  }

  beginRun(isRealtime = false): void {
    if (!this.isMidRun) this.#isOutside = false;
    this.isMidRun = true;
    this.isRealtime = isRealtime;
    this.isFinished = false;
  }

  endRun(isFinished: boolean): void {
    [this.isMidRun, this.isFinished] = [false, isFinished];
    this.leave();
  }
}

export function bridgeOf(engine: Engine): Bridge {
  return engine.bridge ??= new Bridge(engine);
}

function runsNoModelCode(waiter: Waiter | null): boolean {
  return waiter === null || waiter._isInert === true || waiter instanceof Combination;
}

/**
 * Whether the model is async, once the callbacks that are under way have had time to show it. This
 * takes no turn of the host, so a model with no promise does not notice.
 */
export async function turnsAsync(engine: Engine): Promise<boolean> {
  for (let round = 0; round < ROUNDS && !engine.bridge; round++) await null;
  return !!engine.bridge;
}

export function needsRunAsync(): Error {
  return new TicklessError(
    "Cannot run: the model uses env.promise(), env.fromPromise() or installTimers(), and promise " +
      "callbacks cannot run inside a synchronous call. Use await env.runAsync()",
  );
}
