import { invalid } from "../checks/arguments.ts";
import { show } from "../checks/text.ts";
import type { Environment } from "./environment.ts";
import type { Event } from "./event.ts";
import { CANCELLED, whyNotAnEvent } from "./misuse.ts";

/** The events that an operator waits for: an array, or a record of them by name. */
export type Operands = readonly Event[] | Readonly<Record<string, Event>>;

/** The type of an event's value. */
export type ValueOf<E> = E extends Event<infer T> ? T : never;

/** @internal The keys of a record of operands, or null for an array. */
export function keysOf(action: string, operands: Operands): string[] | null {
  if (Array.isArray(operands)) return null;
  if (typeof operands !== "object" || operands === null || Symbol.iterator in operands) {
    throw invalid(action, "the argument", operands, "an array or a record of events");
  }
  return Object.keys(operands);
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
