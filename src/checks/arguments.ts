import { TicklessRangeError, TicklessTypeError } from "./errors.ts";
import { show } from "./text.ts";

const TWO_COPIES = ". It is one, but from another copy of Tickless: two copies are loaded. Run " +
  "the model with the copy that it imports, such as its project's own tickless command";

/**
 * The error for a bad argument, in the form of the library's own. The command shows it with the
 * line of the model, and no stack.
 *
 * @example
 * ```ts
 * import { argumentError } from "@tickless/sim";
 *
 * const { message } = argumentError("enter lift", "kg", -1, "0 or more");
 * console.log(message); // Cannot enter lift: kg is -1, expected 0 or more
 * ```
 */
export function invalid(action: string, name: string, value: unknown, expected: string): Error {
  // One or the other marks an environment, depending on the version that made it.
  const isOfCopy = expected === "an Environment" &&
    ["_engine", "_agenda"].some((key) => key in Object(value));
  const cure = isOfCopy ? TWO_COPIES : "";
  const message = `Cannot ${action}: ${name} is ${show(value)}, expected ${expected}${cure}`;
  return typeof value === "number"
    ? new TicklessRangeError(message)
    : new TicklessTypeError(message);
}

export function checkNotNegative(action: string, name: string, value: number): number {
  if (typeof value === "number" && value >= 0) return value;
  const cure = typeof value === "function" ? "; if it is a sampler, call it" : "";
  throw invalid(action, name, value, typeof value === "number" ? "0 or more" : `a number${cure}`);
}

export function checkFinite(action: string, name: string, value: number): number {
  if (Number.isFinite(value)) return value;
  throw invalid(action, name, value, "a finite number");
}

export function checkPositive(action: string, name: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw invalid(action, name, value, "a finite number above 0");
}

export function checkCount(action: string, name: string, value: number, least = 1): number {
  if (Number.isInteger(value) && value >= least) return value;
  throw invalid(action, name, value, `a whole number, ${least} or more`);
}

export function checkFunction(action: string, name: string, value: unknown): void {
  if (typeof value !== "function") throw invalid(action, name, value, "a function");
}

export function checkObject(action: string, name: string, value: unknown, example: string): void {
  if (typeof value === "object" && value !== null) return;
  throw invalid(action, name, value, `an object such as ${example}`);
}

/** Refuses an unknown name too: in JavaScript, a misspelt option would be ignored. */
export function checkOptions(action: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw invalid(action, "options", options, `an object with any of ${names.join(", ")}`);
  }
  for (const name in options) {
    if (!names.includes(name)) {
      throw invalid(action, "an option", name, `one of ${names.join(", ")}`);
    }
  }
}

export function checkPriority(action: string, priority: number = 0): number {
  if (typeof priority === "number" && !Number.isNaN(priority)) return priority;
  throw invalid(action, "priority", priority, "a number");
}

export function checkNotPast(action: string, time: number, now: number): number {
  if (typeof time === "number" && time >= now) return time;
  throw invalid(action, "time", time, `a number no earlier than now, which is ${now}`);
}

export function isCapacity(capacity: number, least: number): boolean {
  return capacity === Infinity || (Number.isInteger(capacity) && capacity >= least);
}

export function checkCapacity(
  action: string,
  capacity: number,
  least: number,
  name = "capacity",
): number {
  if (isCapacity(capacity, least)) return capacity;
  throw invalid(action, name, capacity, `a whole number, ${least} or more, or Infinity`);
}
