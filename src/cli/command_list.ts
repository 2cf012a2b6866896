import { show } from "../checks/text.ts";
import { type Command, UsageError } from "./command.ts";
import app from "./commands/app.ts";
import check from "./commands/check.ts";
import fit from "./commands/fit.ts";
import optimize from "./commands/optimize.ts";
import run from "./commands/run.ts";
import trace from "./commands/trace.ts";
import worker from "./commands/worker.ts";

/** In the order of the help. They are listed, as a package on JSR cannot look into its folders. */
export const COMMANDS: readonly Command[] = [run, check, optimize, fit, app, trace, worker];

export function commandNamed(name: string): Command {
  const command = COMMANDS.find((each) => each.name === name);
  if (command !== undefined) return command;
  throw new UsageError(`The command is ${show(name)}, expected ${namesOf(COMMANDS, "or")}`);
}

/** "run, check and trace". */
export function namesOf(commands: readonly Command[], conjunction: "and" | "or"): string {
  return commands.map(({ name }) => name).join(", ").replace(/, (?!.*,)/, ` ${conjunction} `);
}
