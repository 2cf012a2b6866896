import { invalid } from "../checks/arguments.ts";
import { show } from "../checks/text.ts";
import type { Environment } from "./environment.ts";
import { Event } from "./event.ts";
import { CANCELLED, whyNotAnEvent } from "./misuse.ts";

/** The events that an operator waits for: an array or other iterable, or a record by name. */
export type Operands = readonly Event[] | Iterable<Event> | Readonly<Record<string, Event>>;

/** The type of an event's value. */
export type ValueOf<E> = E extends Event<infer T> ? T : never;

/** @internal */
export function isRecord(operands: unknown): boolean {
  return typeof operands === "object" && operands !== null && !(Symbol.iterator in operands);
}

/** @internal An event is iterable too, for `yield*`, but one on its own is a mistake. */
export function listOf(operands: Operands): Event[] {
  if (typeof operands === "object" && operands !== null && !(operands instanceof Event)) {
    return [...operands as Iterable<Event>];
  }
  throw invalid("create operator", "the argument", operands, "an array or a record of events");
}

/** @internal Why the events cannot be operands, if they cannot. */
export function faultIn(
  env: Environment,
  action: string,
  events: readonly Event[],
  keys: readonly string[] | null,
): Error | undefined {
  for (let index = 0; index < events.length; index++) {
    const event = events[index];
    const ours = event?._env === env;
    if (ours && event._state !== "cancelled") continue;
    const why = ours ? CANCELLED : whyNotAnEvent(event, "start it with env.process()");
    const message = `Cannot ${action} with operand ${show(keys?.[index] ?? index)}: ${why}`;
    return ours ? new Error(message) : new TypeError(message);
  }
}
