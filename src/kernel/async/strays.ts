// Async code that model time has no hold on: it waits for the real world, or for nothing at all.

import { TicklessError } from "../../checks/errors.ts";
import { abridge } from "../../checks/text.ts";
import { printWith } from "../../checks/warner.ts";
import { processesWaitingOn, type Wait } from "../blocked.ts";
import { Combination } from "../combination.ts";
import type { Engine } from "../engine.ts";
import type { Event } from "../event.ts";
import { AWAITED } from "../flags.ts";
import { Process } from "../process.ts";
import type { Revocable } from "../revocable.ts";
import { waitersOf } from "../waiters.ts";
import type { Bridge } from "./bridge.ts";
import { real, REPLACED } from "./host.ts";
import { nextTurn } from "./turns.ts";

export const UNHEARD = "A promise was rejected, and nothing handled it: ";
const CURE = "real input, output and timers have no model time. Read data before the run, stand " +
  "in for a service with env.promise(), and call installTimers(env) of @tickless/sim/testing";
const NOT_TRIGGERED = "async code was left waiting for an event that nothing triggered";
const TRIGGER = "trigger it, or if it may never come, race it with env.firstOf() or give a signal";

export function cameFromOutside(what: string): Error {
  return new TicklessError(
    `Cannot keep model time: ${what} after waiting for something outside the model, and ${CURE}`,
  );
}

export function beganUnseen(): Error {
  return new TicklessError(
    "Cannot keep model time: the model's first env.promise() or env.fromPromise() came after an " +
      "await that the run knew nothing of, so events have gone ahead of it. Where the async code " +
      "is started, pass its promise to env.fromPromise(), or call installTimers(env) first. If it " +
      "waits for real input or output, do that before the run",
  );
}

export function unheard(reason: unknown): Error {
  const error = new TicklessError(UNHEARD + textOf(reason), { cause: reason });
  if (reason instanceof Error && reason.stack) error.stack = UNHEARD + reason.stack;
  return error;
}

function textOf(value: unknown): string {
  try {
    return String(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

/**
 * Call it when a run has come to its end unhalted. It throws if async code is left waiting in vain.
 * Unless the run `isFinal`, whoever runs it may yet release a unit.
 */
export function checkNoneStranded(bridge: Bridge, isFinal: boolean): void {
  const { engine } = bridge;
  const awaited = awaitedPromises(bridge);
  if (engine.peek(false) < Infinity) {
    // Each call that is under way in the model waits for a timer or an event.
    const waits = bridge.waits + (bridge.timers?.size ?? 0) - awaited.filter(isAwaited).length;
    if (bridge.hasHeard || awaited.length <= waits) return;
    const cure = `look for a deadlock among its locks. Also, ${CURE}`;
    return engine.warner.warn(
      "promise",
      "in a run, no promise of env.fromPromise() has settled",
      cure,
    );
  }
  const claims = engine.waitRegistry.waits().filter(({ claim }) => isAwaited(claim));
  if (awaited.length > 0) throw leftWaiting(bridge, linesOf(claims));
  if (!isFinal) return;
  // As for processes, a server that waits for its next item has ended well.
  const requests = claims.filter(({ claim, reason }) =>
    (claim as Revocable).role === "request" && reason === undefined
  );
  if (requests.length === 0) {
    // It is no error, as the promise may have lost a Promise.race(), which nobody can see.
    if (bridge.plainWaits > 0) engine.warner.warn("promise", NOT_TRIGGERED, TRIGGER);
    return;
  }
  throw new TicklessError(
    `Cannot finish the run: no event is left at time ${engine.now}, and async code waits for ` +
      "units that are never released. Release each request, as with using, and request resources " +
      `in one order. A holder may also await something outside the model: ${CURE}` +
      listed(linesOf(requests)),
  );
}

export function leftWaiting(bridge: Bridge, more: string[] = []): Error {
  const lines = abridge(awaitedPromises(bridge), 5, (event) => {
    const who = processesWaitingOn(event)[0]?._describe() ?? "the model";
    return `${who} has waited since ${bridge.pending.get(event)} for a promise`;
  });
  return new TicklessError(
    `Cannot finish the run: no event is left at time ${bridge.engine.now}, so nothing in the ` +
      `model will settle a promise that it waits for. Look for one that is never resolved; ${CURE}` +
      listed([...lines, ...more]),
  );
}

/** The pending events of `fromPromise`, less those that have lost a race or were left. */
export function awaitedPromises({ pending }: Bridge): Event[] {
  return [...pending.keys()].filter((event) =>
    event.state === "idle" && (event._waiter !== null || (event._flags & AWAITED) === 0)
  );
}

function linesOf(waits: Wait[]): string[] {
  return abridge(
    waits,
    5,
    ({ claim, since }) => `async code has waited since ${since} for ${claim._describe()}`,
  );
}

const listed = (lines: string[]) => lines.map((line) => `\n  ${line}`).join("");

/** Whether async code waits for the event, directly or through operators and processes. */
function isAwaited(event: Event): boolean {
  const events = new Set([event]);
  for (const each of events) {
    for (const waiter of waitersOf(each)) {
      if (waiter._isAsync) return true;
      if (waiter instanceof Process) events.add(waiter);
      else if (waiter instanceof Combination) events.add(waiter.event);
    }
  }
  return false;
}

/** Until the function that it gives is called, a call of the real `setTimeout` is warned of. */
export function watchRealTimers({ warner }: Engine): () => void {
  const before = globalThis.setTimeout;
  const watched: typeof before = new Proxy(before, {
    apply(target, self, args) {
      warner.warn("promise", "the model called the real setTimeout", CURE);
      return Reflect.apply(target, self, args);
    },
    get: (target, key) => key === REPLACED ? real(target) : Reflect.get(target, key),
  });
  Reflect.set(globalThis, "setTimeout", watched);
  return () => globalThis.setTimeout === watched && Reflect.set(globalThis, "setTimeout", before);
}

/** Every replication of a model would have the same to say. */
let hasWarnedOfReplication = false;

/** Async code has come back to a model that is over. That is sound only if another run follows. */
export function warnIfNeverRun(bridge: Bridge, what: string): void {
  const { engine, engine: { steps } } = bridge;
  bridge.isFinished = false;
  if (engine.isReplication && hasWarnedOfReplication) return;
  hasWarnedOfReplication ||= engine.isReplication;
  const tell = printWith((message) =>
    void nextTurn().then(() => !engine.running && engine.steps === steps && console.warn(message))
  );
  tell({ kind: "promise", what: `when the run was over, ${what}`, cure: CURE });
}
