// The forms that a flag's value can have. Unless it is a list, the last one typed counts.

import { show } from "../checks/text.ts";
import { type Flag, UsageError } from "./command.ts";

export function toggle(help: string): Flag<boolean> {
  return { help, read: (given) => given.length > 0 };
}

export function text(value: string, help: string): Flag<string | undefined> {
  return { value, help, read: (given) => given.at(-1) };
}

export function texts(value: string, help: string): Flag<string[]> {
  return { value, help, read: (given) => given };
}

/** `parse` gives nothing for a text that is not what is `expected`. */
export function parsed<T>(
  value: string,
  help: string,
  expected: string,
  parse: (text: string) => T | undefined,
): Flag<T | undefined> {
  return {
    value,
    help,
    read: (given, name) =>
      given.length === 0
        ? undefined
        : parse(given.at(-1)!) ?? refuse(name, given.at(-1)!, expected),
  };
}

/** A list, whose `pattern` has a group for the name and one for the rest. */
export function pairs(
  value: string,
  help: string,
  pattern: RegExp,
  expected = value,
): Flag<[string, string][]> {
  return {
    value,
    help,
    read: (given, name) =>
      given.map((each) => {
        const [, key, rest] = pattern.exec(each) ?? refuse(name, each, expected);
        return [key, rest];
      }),
  };
}

export function oneOf<T extends string>(
  choices: readonly T[],
  help: string,
  value = choices.join("|"),
): Flag<T | undefined> {
  const expected = choices.map(show).join(" or ");
  return parsed(value, help, expected, (given) => choices.find((choice) => choice === given));
}

/** A `parse` for numbers that are written as `pattern` says. */
export function numberLike(pattern: RegExp): (text: string) => number | undefined {
  return (given) =>
    pattern.test(given) && Math.abs(+given) <= Number.MAX_SAFE_INTEGER ? +given : undefined;
}

export function whole(value: string, help: string): Flag<number | undefined> {
  return parsed(value, help, "a whole number", numberLike(/^\d+$/));
}

export function count(help: string): Flag<number | undefined> {
  return parsed("N", help, "a whole number, 1 or more", numberLike(/^0*[1-9]\d*$/));
}

export function time(help: string): Flag<number | undefined> {
  return parsed("T", help, "a time, 0 or more", numberLike(/^(\d+(\.\d*)?|\.\d+)(e\d+)?$/));
}

function refuse(name: string, given: string, expected: string): never {
  throw new UsageError(`${name} is ${show(given)}, expected ${expected}`);
}
