// For calls that warn of a bad option, because programs that pass one must keep running.
// A new call refuses it, with `checkOptions`.

import { show } from "./text.ts";
import type { Warner } from "./warner.ts";

/** Warns of each option that `call` does not take, and of options that are no object. */
export function noteOptions(
  warner: Warner,
  call: string,
  options: unknown,
  names: readonly string[],
): void {
  if (typeof options !== "object") return noteNoObject(warner, call, options, names);
  for (const name in options) {
    // Most calls give only the first, and `includes` is slow.
    if (name !== names[0]) noteOption(warner, call, name, options[name as never], names);
  }
}

function noteNoObject(warner: Warner, call: string, options: unknown, names: readonly string[]) {
  if (options === undefined) return;
  const what = `${call} ignores options that are a ${typeof options}`;
  warner.warn("option", what, `pass an object with any of ${names.join(", ")}`);
}

function noteOption(
  warner: Warner,
  call: string,
  name: string,
  value: unknown,
  names: readonly string[],
) {
  if (value === undefined || names.includes(name)) return;
  const cure = `${call} takes only ${names.join(", ")}`;
  warner.warn("option", `the option ${show(name)} is ignored`, cure);
}

/** Gives `readAs`, and warns if the option was given as anything but true or false. */
export function noteBoolean(
  warner: Warner,
  name: string,
  value: unknown,
  readAs: boolean = Boolean(value),
): boolean {
  if (typeof value !== "boolean" && value !== undefined && value !== null) {
    const what = `the option ${show(name)} is ${show(value)}, which is read as ${readAs}`;
    warner.warn("option", what, "pass true or false");
  }
  return readAs;
}
