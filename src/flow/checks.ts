import { argumentError } from "../../mod.ts";

/** A length, a rate or a time. */
export function checkAmount(action: string, name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value < Infinity) return value;
  throw argumentError(action, name, value, "a finite number, 0 or more");
}

export function checkAboveZero(action: string, name: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw argumentError(action, name, value, "a finite number above 0");
}

/** An amount that may be endless. */
export function checkLimit(action: string, name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0) return value;
  throw argumentError(action, name, value, "0 or more, or Infinity");
}

export function checkFlag(action: string, name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw argumentError(action, name, value, "true or false");
}

/** In JavaScript, a misspelt option would be ignored. */
export function checkNames(action: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw argumentError(action, "options", options, `an object with any of ${names.join(", ")}`);
  }
  const name = Object.keys(options).find((name) => !names.includes(name));
  if (name) throw argumentError(action, "an option", name, `one of ${names.join(", ")}`);
}
