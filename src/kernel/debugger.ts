import { checkCount, checkFunction, checkOptions } from "../checks/arguments.ts";
import { SpinError } from "../checks/errors.ts";
import { abridge, show } from "../checks/text.ts";
import { printWith, sourceLine } from "../checks/warner.ts";
import type { Engine } from "./engine.ts";
import type { Event } from "./event.ts";
import { AWAITED } from "./flags.ts";
import type { ClaimRecord, TraceRecord } from "./observer.ts";
import type { Process } from "./process.ts";
import type { Revocable } from "./revocable.ts";
import { Timeout } from "./timeout.ts";
import { UnstartedJobs } from "./unstarted_jobs.ts";

/** The settings of debug mode. `debug: true` takes the defaults. */
export interface DebugOptions {
  /** A run stops with an error after this many events at one instant. Default 1,000,000. */
  maxEventsPerInstant?: number;
  /** Receives each warning. Default `console.warn`. */
  warn?: (message: string) => void;
}

type Named = ClaimRecord["resource"];

/** Who made an event, and where. The stack is formatted only if it comes to a warning. */
interface EventOrigin {
  process: Process | undefined;
  callSite: Error;
  /** Warnings come in the order that their events were made. */
  number: number;
}

/** How much of the delays that were asked for the clock has failed to count. */
interface Drift {
  asked: number;
  lost: number;
}

/** The processes of this many events before the limit are named as the ones that spin. */
const WITNESSED_EVENTS = 1000;
/** Tracing an event costs far more than running it, so a model that spins is not traced for long. */
const MOST_TRACED = 30_000;
/** A moment is this share of a run. At five times the limit in each, the run would never end. */
const [MOMENT, EVENTS_IN_A_MOMENT] = [1e-6, 5];
/** The clock may miscount this share of a delay. */
const BLUR = 0.01;
/** A random delay can be tiny by chance, but not this often in a row. */
const MOST_BLURRED = 20;

/** @internal Watches a model for common mistakes. It reads, and changes nothing. */
export class Debugger {
  /** When the run is to end, if that is known. A clock that only creeps towards it is then stopped. */
  horizon: number | undefined;
  readonly #engine: Engine;
  readonly #maxEvents: number;
  readonly #print: (message: string) => void;
  readonly #warned = new Set<string>();
  readonly #origins = new WeakMap<Event, EventOrigin>();
  /** By process, the events that it made and that may never be waited for. */
  readonly #made = new WeakMap<Process, Unawaited>();
  /** Those that have fired, or whose process has ended. */
  readonly #suspects = new Unawaited();
  readonly #drift: Drift = { asked: 0, lost: 0 };
  readonly #blurredInARow = new WeakMap<object, number>();
  readonly #requestCallSites = new WeakMap<Event, Error>();
  readonly #held = new WeakMap<Process, Map<Event, Set<Named>>>();
  readonly #spinners = new Set<Process>();
  readonly #jobs = new UnstartedJobs();
  #moment = { start: 0, end: -Infinity, events: 0 };
  #noted = 0;
  #instant = NaN;
  #events = 0;
  #step = -1;
  #timeoutsInStep = 0;

  constructor(engine: Engine, options: DebugOptions) {
    checkOptions("create environment", options, ["maxEventsPerInstant", "warn"]);
    const { maxEventsPerInstant = 1e6, warn = (message) => console.warn(message) } = options;
    checkFunction("create environment", "debug.warn", warn);
    this.#engine = engine;
    this.#print = warn;
    engine.warner.listener = printWith(warn);
    this.#maxEvents = maxEventsPerInstant === Infinity
      ? Infinity
      : checkCount("create environment", "debug.maxEventsPerInstant", maxEventsPerInstant);
  }

  noteTimeout(timeout: Timeout, delay: number): void {
    this.noteDelay(delay);
    this.noteUnawaited(timeout);
    const { steps } = this.#engine;
    this.#timeoutsInStep = steps === this.#step ? this.#timeoutsInStep + 1 : 1;
    this.#step = steps;
    if (this.#timeoutsInStep <= this.#maxEvents || this.#engine.env.activeProcess === undefined) {
      return;
    }
    throw new SpinError(
      `Stopped after more than ${this.#maxEvents} timeouts with no yield between them. Yield the ` +
        "timeout, or raise debug.maxEventsPerInstant",
    );
  }

  /** Warns if the clock is too large to count the delays of the model, or of one process. */
  noteDelay(delay: number): void {
    if (delay === 0 || delay === Infinity || !this.#isTracing) return;
    const { now, activeProcess = this } = this.#engine.env;
    const error = Math.abs(now + delay - now - delay);
    const drift = this.#drift;
    drift.asked += delay;
    drift.lost += error;
    const inARow = error > BLUR * delay ? (this.#blurredInARow.get(activeProcess) ?? 0) + 1 : 0;
    this.#blurredInARow.set(activeProcess, inARow);
    if (inARow === 0 || (inARow < MOST_BLURRED && drift.lost <= BLUR * drift.asked)) return;
    this.#warn(
      new Error(),
      `the clock, at ${now}, is too large to count a delay of ${delay}, made`,
      "count time from 0, or in whole numbers of a smaller unit",
    );
  }

  /** Notes an event that is pointless unless something waits for it. */
  noteUnawaited(event: Event): void {
    if (!this.#isTracing) return;
    const process = this.#engine.env.activeProcess;
    this.#origins.set(event, { process, callSite: new Error(), number: this.#noted++ });
    if (event.state !== "idle" && !(event instanceof Timeout)) this.suspect(event);
    if (process === undefined) return;
    if (!this.#made.has(process)) this.#made.set(process, new Unawaited());
    this.#made.get(process)!.add(event);
  }

  /** The event has fired, or is about to, and may have no waiter. */
  suspect(event: Event): void {
    if (this.#origins.has(event)) this.#suspects.add(event);
  }

  noteRequest(request: Event): void {
    if (this.#isTracing) this.#requestCallSites.set(request, new Error());
  }

  /** Notes what `use()` gave, which does nothing until it is run. */
  noteJob(job: Iterator<unknown>, { name }: Named): void {
    if (!this.#jobs.hasRoom) return;
    const process = this.#engine.env.activeProcess;
    this.#jobs.add(job, { what: `use() of ${show(name)}`, process, callSite: new Error() });
  }

  observe(record: TraceRecord): void {
    const { process } = record;
    if (process === undefined) return;
    if (record.type === "end") this.#noteEnd(process);
    else if (record.type === "wait") record.event._flags |= AWAITED;
    else if ("claim" in record) this.#track(record.type, process, record.claim, record.resource);
    if (this.#eventsLeft < WITNESSED_EVENTS) this.#spinners.add(process);
  }

  /** Counts an event, and returns whether the instant, or the moment, has had too many. */
  isSpinning(): boolean {
    const [{ now }, { horizon }] = [this.#engine, this];
    if (this.#instant !== now) {
      this.#instant = now;
      this.#events = 0;
      if (horizon !== undefined && now > this.#moment.end) {
        const length = MOMENT * (horizon < Infinity ? horizon : Math.max(now, 0.01));
        this.#moment = { start: now, end: now + length, events: 0 };
      }
      if (this.#spinners.size > 0 && this.#eventsLeft > WITNESSED_EVENTS) this.#spinners.clear();
    }
    this.#events++;
    if (horizon !== undefined) this.#moment.events++;
    return this.#eventsLeft < 0;
  }

  spinError(): Error {
    const names = abridge([...this.#spinners], 10, (process) => process._describe());
    const who = names.join(", ") || "callbacks or actions";
    const { start, events } = this.#moment;
    const message = this.#events > this.#maxEvents
      ? `Stopped after more than ${this.#maxEvents} events at time ${this.#instant}, in ${who}. ` +
        "Give the loop a delay above 0, or raise debug.maxEventsPerInstant"
      : `Stopped after ${events - 1} events that moved the clock only from ${start} to ` +
        `${this.#instant}, in ${who}. Look for a loop with a tiny delay, such as what rounding ` +
        "leaves of a remaining time";
    this.#events = this.#moment.events = 0;
    this.#spinners.clear();
    return new SpinError(message);
  }

  /** Waits for the end of a run, because a timeout may be yielded after it has fired. */
  warnOfForgotten(): void {
    const orAwait = this.#engine.bridge ? "; in async code, await env.promise() of it" : "";
    const forgotten = this.#suspects.take().filter((event) => this.#origins.has(event))
      .map((event) => ({ event, ...this.#origins.get(event)! }));
    for (const { event, process, callSite } of forgotten.sort((a, b) => a.number - b.number)) {
      if (event.state !== "processed" && process?.isAlive !== false) {
        this.#suspects.add(event);
        continue;
      }
      this.#origins.delete(event);
      const who = process?._describe() ?? "the model";
      this.#warn(
        callSite,
        `${who} made ${event._describe()} that nobody waited for`,
        `yield it${orAwait}`,
      );
    }
    for (const { what, process, callSite } of this.#jobs.forgotten()) {
      const who = process?._describe() ?? "the model";
      const cure = `put yield* before it, or pass it to env.process()${orAwait}`;
      this.#warn(callSite, `${who} never ran the ${what} that it called`, cure);
    }
  }

  get #isTracing(): boolean {
    const { now, steps } = this.#engine;
    if (now <= this.#moment.end && this.#moment.events > MOST_TRACED) return false;
    return (now !== this.#instant || this.#events <= MOST_TRACED) &&
      (steps !== this.#step || this.#timeoutsInStep <= MOST_TRACED);
  }

  get #eventsLeft(): number {
    const most = this.#maxEvents;
    return Math.min(most - this.#events, EVENTS_IN_A_MOMENT * most - this.#moment.events);
  }

  #track(type: string, process: Process, claim: Event, resource: Named): void {
    const callSite = this.#requestCallSites.get(claim);
    if (callSite === undefined) return;
    const isPointless = !wasAwaited(claim) && (claim as Revocable).mustBeAwaited();
    if (type === "withdraw" && claim.state === "idle" && isPointless) {
      const what = `${process._describe()} went on without ${claim._describe()}, requested`;
      this.#warn(callSite, what, "yield the request");
    }
    const held = this.#held.get(process) ?? new Map<Event, Set<Named>>();
    this.#held.set(process, held);
    const resources = held.get(claim) ?? new Set();
    if (type === "grant") resources.add(resource);
    else if (!(claim as Revocable).holds(resource)) resources.delete(resource);
    if (resources.size > 0) held.set(claim, resources);
    else held.delete(claim);
  }

  #noteEnd(process: Process): void {
    for (const event of this.#made.get(process)?.take() ?? []) this.#suspects.add(event);
    for (const [request, resources] of this.#held.get(process) ?? []) {
      if ((request as Revocable).owner !== process) continue;
      const names = [...resources].map(({ name }) => show(name)).join(", ");
      this.#warn(
        this.#requestCallSites.get(request)!,
        `${process._describe()} ended at time ${this.#engine.now} still holding ${names}, requested`,
        "release the request or end the outage, or declare it with `using`",
      );
    }
  }

  /** Warns once for each line of the model. */
  #warn(callSite: Error, what: string, cure: string): void {
    const line = sourceLine(callSite);
    if (this.#warned.has(cure + line)) return;
    this.#warned.add(cure + line);
    this.#print(`Tickless: ${what} at ${line}; ${cure}`);
  }
}

function wasAwaited(event: Event): boolean {
  return (event._flags & AWAITED) !== 0 || event._waiter !== null;
}

/** Events that nobody has waited for. The others are dropped now and then, to bound its size. */
class Unawaited {
  #events = new Set<Event>();
  #sweepAt = 64;

  add(event: Event): void {
    if (this.#events.add(event).size < this.#sweepAt) return;
    this.#events = new Set(this.take());
    this.#sweepAt = 64 + 2 * this.#events.size;
  }

  /** Empties it. */
  take(): Event[] {
    const events = [...this.#events];
    this.#events.clear();
    return events.filter((event) => !wasAwaited(event) && event.state !== "cancelled");
  }
}
