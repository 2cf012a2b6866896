// What a command says of itself. Parsing and the help follow from it.

import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";

/** A wrong command, as against a run that failed. */
export class UsageError extends TicklessError {}

export interface Flag<T = unknown> {
  /** What the help calls its value, such as `"FILE"`. A flag without one is a switch. */
  value?: string;
  /** Whether it may stand alone too, which gives it the value `""`. */
  isValueOptional?: boolean;
  help: string;
  /** `given` has a text for each time that the flag was typed, and `name` is `"--warm-up"`. */
  read(given: string[], name: string): T;
}

/** The key `warmUp` is typed as `--warm-up`. */
export type Flags = Record<string, Flag>;

export type FlagValues<F extends Flags> = { [K in keyof F]: ReturnType<F[K]["read"]> };

/** A command line that has been read. `O` is what its words without a flag gave. */
export type CommandLine<F extends Flags, O = { model: string }> =
  & { command: string }
  & O
  & FlagValues<F>;

export interface Command<F extends Flags = Flags, O extends object = object> {
  name: string;
  /** What follows the name in the help, such as `"MODEL [flags]"`. */
  usage: string;
  summary: string;
  /** Reads the words that belong to no flag. */
  operands(words: string[], command: string): O;
  flags: F;
  /** Gives the exit code. */
  action(line: CommandLine<F, O>): Promise<number>;
}

export function defineCommand<F extends Flags, O extends object>(
  command: Command<F, O>,
): Command<F, O> {
  return command;
}

/** A command's flags, by their names without the dashes in front. */
export function flagsOf({ flags }: Command): Map<string, { key: string; flag: Flag }> {
  return new Map(
    Object.entries(flags).map(([key, flag]) => [
      key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
      { key, flag },
    ]),
  );
}

/** The `operands` of a command that takes a model. */
export function oneModel([model, extra]: string[], command: string): { model: string } {
  if (!model) throw new UsageError(`Expected a model file after ${command}`);
  if (extra === undefined) return { model };
  throw new UsageError(
    `Expected one model file, but found ${show(extra)} too. A parameter is ` +
      "--set NAME=VALUE, and --json prints to standard output",
  );
}
