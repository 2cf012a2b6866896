import { checkCount, checkFunction, checkOptions } from "../checks/arguments.ts";
import { abridge, show } from "../checks/text.ts";
import type { Environment } from "./environment.ts";
import type { Event } from "./event.ts";
import { AWAITED } from "./flags.ts";
import type { ClaimRecord, TraceRecord } from "./observer.ts";
import type { Process } from "./process.ts";
import type { Timeout } from "./timeout.ts";

/** The settings of debug mode. `debug: true` takes the defaults. */
export interface DebugOptions {
  /** A run stops with an error after this many events at one instant. Default 1,000,000. */
  maxEventsPerInstant?: number;
  /** Receives each warning. Default `console.warn`. */
  warn?: (message: string) => void;
}

type Named = ClaimRecord["resource"];

/** Who made an event, and where. The stack is formatted only if it comes to a warning. */
interface Origin {
  process: Process | undefined;
  site: Error;
}

/** The processes of this many events before the limit are named as the ones that spin. */
const WITNESSED_EVENTS = 1000;

/** @internal Watches a model for common mistakes. It reads, and changes nothing. */
export class Debugger {
  readonly #env: Environment;
  readonly #maxEvents: number;
  readonly #print: (message: string) => void;
  readonly #warned = new Set<string>();
  readonly #unawaited = new Map<Event, Origin>();
  readonly #requestSites = new WeakMap<Event, Error>();
  readonly #held = new WeakMap<Process, Map<Event, Set<Named>>>();
  readonly #spinners = new Set<Process>();
  #sweepAt = 64;
  #instant = NaN;
  #events = 0;
  #step = -1;
  #timeoutsInStep = 0;

  constructor(env: Environment, options: DebugOptions) {
    checkOptions("create environment", options, ["maxEventsPerInstant", "warn"]);
    const { maxEventsPerInstant = 1e6, warn = (message) => console.warn(message) } = options;
    checkFunction("create environment", "debug.warn", warn);
    this.#env = env;
    this.#print = warn;
    this.#maxEvents = maxEventsPerInstant === Infinity
      ? Infinity
      : checkCount("create environment", "debug.maxEventsPerInstant", maxEventsPerInstant);
  }

  noteTimeout(timeout: Timeout, options: object | undefined): void {
    if (options !== undefined) this.noteOptions(options, ["priority", "keep"]);
    this.noteUnawaited(timeout);
    const { steps } = this.#env._agenda;
    this.#timeoutsInStep = steps === this.#step ? this.#timeoutsInStep + 1 : 1;
    this.#step = steps;
    if (this.#timeoutsInStep <= this.#maxEvents || this.#env.activeProcess === undefined) return;
    throw new Error(
      `Stopped after more than ${this.#maxEvents} timeouts with no yield between them. Yield the ` +
        "timeout, or raise debug.maxEventsPerInstant",
    );
  }

  /** Notes an event that is pointless unless something waits for it. */
  noteUnawaited(event: Event): void {
    if (this.#unawaited.size >= this.#sweepAt) this.#sweep();
    this.#unawaited.set(event, { process: this.#env.activeProcess, site: new Error() });
  }

  /** Options on a hot path are checked here alone, so that other runs do not pay for it. */
  noteOptions(options: object, known: readonly string[]): void {
    for (const name in options) {
      if (known.includes(name)) continue;
      this.#warn(new Error(), `the option ${show(name)} is ignored`, "check its spelling");
    }
  }

  noteRequest(request: Event): void {
    this.#requestSites.set(request, new Error());
  }

  observe(record: TraceRecord): void {
    const { process } = record;
    if (process === undefined) return;
    if (record.type === "end") this.#warnOfHeldUnits(process);
    else if (record.type === "wait") record.event._flags |= AWAITED;
    else if ("claim" in record) this.#track(record.type, process, record.claim, record.resource);
    if (this.#events > this.#maxEvents - WITNESSED_EVENTS) this.#spinners.add(process);
  }

  /** Counts an event, and returns whether the instant has had too many. */
  isSpinning(): boolean {
    if (this.#instant !== this.#env.now) {
      this.#instant = this.#env.now;
      this.#restartCount();
    }
    return ++this.#events > this.#maxEvents;
  }

  spinError(): Error {
    const names = abridge([...this.#spinners], 10, (process) => process._describe());
    this.#restartCount();
    return new Error(
      `Stopped after more than ${this.#maxEvents} events at time ${this.#instant}, in ` +
        `${names.join(", ") || "callbacks or actions"}. Give the loop a delay above 0, or raise ` +
        "debug.maxEventsPerInstant",
    );
  }

  /** Waits for the end of a run, because a timeout may be yielded after it has fired. */
  warnOfForgotten(): void {
    this.#sweep();
    for (const [event, { process, site }] of this.#unawaited) {
      if (event._state !== "processed" && process?.isAlive !== false) continue;
      this.#unawaited.delete(event);
      const who = process?._describe() ?? "the model";
      this.#warn(site, `${who} made ${event._describe()} that nobody waited for`, "yield it");
    }
  }

  #sweep(): void {
    for (const event of this.#unawaited.keys()) {
      if (wasAwaited(event) || event._state === "cancelled") this.#unawaited.delete(event);
    }
    this.#sweepAt = 64 + 2 * this.#unawaited.size;
  }

  #restartCount(): void {
    this.#events = 0;
    if (this.#spinners.size > 0) this.#spinners.clear();
  }

  #track(type: string, process: Process, claim: Event, resource: Named): void {
    const site = this.#requestSites.get(claim);
    if (site === undefined) return;
    if (type === "withdraw" && claim._state === "idle" && !wasAwaited(claim)) {
      const what = `${process._describe()} went on without ${claim._describe()}, requested`;
      this.#warn(site, what, "yield the request");
    }
    const held = this.#held.get(process) ?? new Map<Event, Set<Named>>();
    this.#held.set(process, held);
    const resources = held.get(claim) ?? new Set();
    if (type === "grant") resources.add(resource);
    else resources.delete(resource);
    if (resources.size > 0) held.set(claim, resources);
    else held.delete(claim);
  }

  #warnOfHeldUnits(process: Process): void {
    for (const [request, resources] of this.#held.get(process) ?? []) {
      const names = [...resources].map(({ name }) => show(name)).join(", ");
      this.#warn(
        this.#requestSites.get(request)!,
        `${process._describe()} ended at time ${this.#env.now} still holding ${names}, requested`,
        "release the request, or declare it with `using`",
      );
    }
  }

  /** Warns once for each line of the model. */
  #warn(site: Error, what: string, cure: string): void {
    const line = sourceLine(site);
    if (this.#warned.has(cure + line)) return;
    this.#warned.add(cure + line);
    this.#print(`Tickless: ${what} at ${line}; ${cure}`);
  }
}

function wasAwaited(event: Event): boolean {
  return (event._flags & AWAITED) !== 0 || event._waiter !== null;
}

/** The first place in the stack that is outside this library. */
function sourceLine(site: Error): string {
  const library = import.meta.url.replace(/kernel\/[^/]*$/, "");
  const places = site.stack?.match(/[^\s(@]*[/\\][^\n]*?:\d+:\d+/g) ?? [];
  return places.find((place) => !place.startsWith(library)) ?? places.at(-1) ?? "an unknown line";
}
