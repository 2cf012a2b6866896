import { isTicklessError } from "../checks/errors.ts";
import { userLineOf } from "../checks/stack.ts";
import { VERSION } from "../experiment/version.ts";
import { app } from "./app_command.ts";
import { checkModel } from "./check_command.ts";
import { clusterOptions, loadCluster } from "./cluster.ts";
import { type Invocation, parseFlags, UsageError } from "./flags.ts";
import { HELP } from "./help.ts";
import { readModel } from "./inputs.ts";
import { optimize } from "./optimize_command.ts";
import { run } from "./run_command.ts";
import { interruption, print, warn } from "./terminal.ts";
import { trace } from "./trace_command.ts";

/** Carries out a command line, and returns the exit code. */
export async function tickless(args: string[]): Promise<number> {
  const asksForHelp = args[0] === "help" || args.includes("--help") || args.includes("-h");
  if (asksForHelp || args.includes("--version")) {
    print(asksForHelp ? HELP : VERSION);
    return 0;
  }
  try {
    if (args.length === 0) throw new UsageError(`Expected a command\n\n${HELP}`);
    if (args[0] === "fit") {
      return await (await import("./fit_command.ts")).fitCommand(args.slice(1));
    }
    const flags = parseFlags(args);
    return await { run, check: checkModel, optimize, trace, worker, app }[flags.command](flags);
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

async function worker(flags: Invocation): Promise<number> {
  const options = clusterOptions(flags);
  await readModel(flags);
  const { clusterWorker } = await loadCluster();
  await clusterWorker(flags.model, {
    ...options,
    workers: flags.workers,
    signal: interruption(false),
  });
  return 0;
}
