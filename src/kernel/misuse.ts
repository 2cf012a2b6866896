import { TicklessTypeError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import { Event } from "./event.ts";

export const OTHER_ENVIRONMENT = "it belongs to another environment; use one for the whole model";
export const WAS_CANCELLED = "it was cancelled, so it will never happen. A timeout or claim that " +
  "is used again after a firstOf or an interrupt needs { keep: true }";

/** "Generator", "AsyncFunction", "Promise" and so on. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** Why `value` is not an event of the environment at hand, and what to do about it. */
export function whyNotAnEvent(value: unknown, generatorCure: string): string {
  if (value instanceof Event) return OTHER_ENVIRONMENT;
  const kind = kindOf(value);
  if (kind === "Generator") return `it is a generator, not an event; ${generatorCure}`;
  if (kind === "Promise") {
    return "it is a promise, not an event; use env.timeout() or env.event(), or for async code env.fromPromise()";
  }
  if (kind === "Number") {
    return `it is the number ${value}, not an event; use env.timeout(${value})${
      value === 0 ? ", or for a | b use env.firstOf()" : ""
    }`;
  }
  return `it is ${show(value)}, expected an event such as env.timeout(1)`;
}

export function notAGenerator(body: unknown): TypeError {
  const why = /^Async|^Promise$/.test(kindOf(body))
    ? "it is async, which runs outside model time; write function* and yield events, or call it yourself and await env.promise(event) in it"
    : `it is ${show(body)}, expected a generator or a generator function (function*)`;
  return new TicklessTypeError(`Cannot start process: ${why}`);
}
