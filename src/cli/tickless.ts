import { isTicklessError } from "../checks/errors.ts";
import { userLineOf } from "../checks/stack.ts";
import { VERSION } from "../experiment/version.ts";
import { commandNamed } from "./command_list.ts";
import { parseFlags, UsageError } from "./flags.ts";
import { HELP } from "./help.ts";
import { print, warn } from "./terminal.ts";

/** Carries out a command line, and returns the exit code. */
export async function tickless(args: string[]): Promise<number> {
  const asksForHelp = args[0] === "help" || args.includes("--help") || args.includes("-h");
  if (asksForHelp || args.includes("--version")) {
    print(asksForHelp ? HELP : VERSION);
    return 0;
  }
  try {
    if (args.length === 0) throw new UsageError(`Expected a command\n\n${HELP}`);
    return await commandNamed(args[0]).action(parseFlags(args));
  } catch (error) {
    warn(`tickless: ${explain(error)}`);
    return error instanceof UsageError ? 2 : 1;
  }
}

/** Our own errors give cause and cure. Any other is the model's, whose author needs the stack. */
function explain(error: unknown): string {
  if (!isTicklessError(error)) return Object(error).stack ?? Object(error).message ?? String(error);
  const line = userLineOf(error);
  return line === undefined ? error.message : `${error.message}\n    at ${line}`;
}
