import type { Event } from "./event.ts";
import { Interrupt } from "./interrupt.ts";

/** Where an error has been: the latest place, and before it those that it came through. */
interface Trail {
  error: Error;
  where: string;
  time: number;
  before: Trail | undefined;
}

/** A trail longer than twice this is shown by its two ends. */
const MOST_AT_EACH_END = 6;

/** The failures that nobody received, on their way out of `run()`. */
export class Failures {
  readonly #pending: unknown[] = [];
  /** By the event that carries the error, since one error can reach many waiters. */
  readonly #trails = new WeakMap<Event | Error, Trail>();

  get any(): boolean {
    return this.#pending.length > 0;
  }

  /** The failure of one event has reached another, a process or an operator. */
  pass(from: Event, to: Event): void {
    const trail = this.#trails.get(from);
    if (trail !== undefined) this.#trails.set(to, trail);
  }

  /** An error has ended a process, or else was thrown from the place described. */
  note(error: unknown, where: string, time: number, process?: Event): void {
    if (!(error instanceof Error)) return;
    const received = process && this.#trails.get(process);
    const before = received?.error === error ? received : undefined;
    this.#trails.set(process ?? error, { error, where, time, before });
  }

  /** Has `run()` throw `error`, which may be the failure of `event`. */
  add(error: unknown, now: number, event?: Event): void {
    if (error instanceof Error) {
      const trail = [event, error].map((key) => key && this.#trails.get(key))
        .find((each) => each?.error === error);
      annotate(error, trail === undefined ? `at time ${now}` : describe(trail));
    }
    this.#pending.push(error);
  }

  throwFirst(): void {
    if (this.any) throw this.#pending.shift();
  }
}

function describe(last: Trail): string {
  const places: string[] = [];
  for (let trail: Trail | undefined = last; trail !== undefined; trail = trail.before) {
    const when = trail.time === trail.before?.time ? "" : ` at time ${trail.time}`;
    places.push(`in ${trail.where}${when}`);
  }
  const hidden = places.length - 2 * MOST_AT_EACH_END;
  if (hidden > 1) places.splice(MOST_AT_EACH_END, hidden, `in ${hidden} more`);
  return places.reverse().join(", then ");
}

/** Makes `where` visible when the error is printed. Its message stays, as programs compare it. */
function annotate(error: Error, where: string): void {
  const define = (target: object, key: string, value: string) =>
    Reflect.defineProperty(target, key, { value, writable: true, configurable: true });

  if (error instanceof Interrupt) {
    const message = error._source?.uncaught(where) ??
      `Nothing caught an interrupt ${where}; use try/catch around the yield`;
    define(error, "message", message);
    define(error, "stack", String(error));
    return;
  }
  const note = `Raised ${where}`;
  if (error.stack?.includes(note)) return;
  define(error, "stack", `${error.stack ?? error}\n${note}`);
  // Deno prints an uncaught error's causes, but not what is added to its stack.
  if (!("Deno" in globalThis)) return;
  const chain = new Set([error]);
  for (const link of chain) {
    if (link.cause instanceof Error) chain.add(link.cause);
    else if (link.cause === undefined) define(link, "cause", note);
  }
}
