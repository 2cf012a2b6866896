// Reads a command line as its command describes it.

import { parseArgs } from "node:util";
import { show } from "../checks/text.ts";
import { type Command, type CommandLine, type Flags, flagsOf, UsageError } from "./command.ts";
import { commandNamed } from "./command_list.ts";

export { UsageError };

/** Throws a `UsageError` unless every value has the right form. */
export function parseFlags([name, ...args]: string[]): CommandLine<Flags, object> {
  const command = commandNamed(name);
  const { given, positionals } = tokenize(command, args);
  const operands = command.operands(positionals, name);
  const values = [...flagsOf(command)].map(([typed, { key, flag }]) => [
    key,
    flag.read(given.get(typed) ?? [], `--${typed}`),
  ]);
  return { command: name, ...operands, ...Object.fromEntries(values) };
}

/** Not in strict mode, whose messages run to several lines, and which refuses `--seed -1`. */
function tokenize(command: Command, args: string[]) {
  const flags = flagsOf(command);
  const standsAlone = (arg: string, at: number) =>
    arg.startsWith("--") && flags.get(arg.slice(2))?.flag.isValueOptional &&
    (args[at + 1] ?? "-").startsWith("-");
  const { tokens, positionals } = parseArgs({
    args: args.map((arg, at) => standsAlone(arg, at) ? `${arg}=` : arg),
    options: Object.fromEntries(
      [...flags].map(([name, { flag }]) => [name, { type: flag.value ? "string" : "boolean" }]),
    ),
    strict: false,
    tokens: true,
  });
  const given = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    const flag = flags.get(name)?.flag;
    if (flag === undefined) {
      const known = [...flags.keys()].map((each) => `--${each}`).join(", ");
      throw new UsageError(`Unknown flag ${show(rawName)} for ${command.name}, expected ${known}`);
    }
    if (flag.value === undefined) {
      if (value !== undefined) throw new UsageError(`--${name} takes no value`);
    } else if (!flag.isValueOptional && (!value || (!inlineValue && value.startsWith("--")))) {
      throw new UsageError(`--${name} needs a value`);
    }
    given.set(name, [...given.get(name) ?? [], value ?? ""]);
  }
  return { given, positionals };
}
