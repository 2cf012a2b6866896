// A runtime tells of an unhandled rejection only when the stack has emptied, and not whose it is.
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { hearRejections } from "../../kernel/async/host.ts";
import { UNHEARD } from "../../kernel/async/strays.ts";
import { describeError } from "./runner.ts";
import type { Outcome } from "../shared/task.ts";

/**
 * Runs `action` in a turn of its own, and gives its result, and the reasons of the rejections that
 * it left in that turn. `onEnd` is called as the turn ends.
 */
export type RejectionTrap = <T>(
  action: () => Promise<T> | T,
  onEnd: () => void,
) => Promise<[result: T, reasons: unknown[]]>;

/** A browser's catches nothing: the wait would be milliseconds, and a rejection ends nothing there. */
export async function makeTrap(): Promise<RejectionTrap> {
  if (!hasBuiltins()) return async (action) => [await action(), []];
  const { setImmediate } = await builtin("timers");
  return (action, onEnd) =>
    new Promise((resolve, reject) => {
      const reasons: unknown[] = [];
      let stopHearing: () => void;
      // Nothing of the program's can run between these two, so its own rejections stay its own.
      setImmediate(() => {
        stopHearing = hearRejections((reason) => reasons.push(reason));
        const result = (async () => await action())();
        Promise.all([result, ended]).then(([value]) => resolve([value, reasons]), reject);
      });
      const ended = new Promise((end) => setImmediate(() => end([stopHearing(), onEnd()])));
    });
}

/** The outcome of a replication that left these rejections. An error that it threw comes first. */
export function withRejections(outcome: Outcome, reasons: unknown[]): Outcome {
  if (reasons.length === 0 || outcome.error) return outcome;
  const { message, stack } = describeError(reasons[0]);
  return asFailure(outcome, { message: UNHEARD + message, stack: UNHEARD + stack });
}

export function asFailure(outcome: Outcome, error: Outcome["error"]): Outcome {
  return {
    seconds: outcome.seconds,
    error,
    evidence: { warnings: outcome.evidence?.warnings ?? [] },
    log: outcome.log,
    named: outcome.named,
  };
}
