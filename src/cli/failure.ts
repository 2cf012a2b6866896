import { isTicklessError } from "../checks/errors.ts";
import { userLineOf } from "../checks/stack.ts";
import { UsageError } from "./command.ts";
import { warn } from "./terminal.ts";

const failures = new Set<unknown>();

/** The command goes on, to save what it has, and fails in the end. */
export function noteFailure(error: unknown): void {
  failures.add(error);
}

/** Tells of all that went wrong, and gives the exit code if anything did. */
export function tellOfFailures(): number | undefined {
  for (const error of failures) warn(`tickless: ${explain(error)}`);
  if (failures.size === 0) return undefined;
  return [...failures].every((error) => error instanceof UsageError) ? 2 : 1;
}

/** Our own errors give cause and cure. Any other is the model's, whose author needs the stack. */
function explain(error: unknown): string {
  if (!isTicklessError(error)) return Object(error).stack ?? Object(error).message ?? String(error);
  const line = userLineOf(error);
  return line === undefined ? error.message : `${error.message}\n    at ${line}`;
}
