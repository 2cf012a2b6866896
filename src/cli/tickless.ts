import { TempFolder } from "../experiment/logging/temp_folder.ts";
import { VERSION } from "../experiment/version.ts";
import { commandNamed } from "./command_list.ts";
import { noteFailure, tellOfFailures } from "./failure.ts";
import { parseFlags, UsageError } from "./flags.ts";
import { HELP } from "./help.ts";
import { print } from "./terminal.ts";

/** Carries out a command line, and returns the exit code. */
export async function tickless(args: string[]): Promise<number> {
  const asksForHelp = args[0] === "help" || args.includes("--help") || args.includes("-h");
  if (asksForHelp || args.includes("--version")) {
    print(asksForHelp ? HELP : VERSION);
    return 0;
  }
  try {
    if (args.length === 0) throw new UsageError(`Expected a command\n\n${HELP}`);
    await TempFolder.removeAbandoned();
    const code = await commandNamed(args[0]).action(parseFlags(args));
    return tellOfFailures() ?? code;
  } catch (error) {
    noteFailure(error);
    return tellOfFailures()!;
  }
}
