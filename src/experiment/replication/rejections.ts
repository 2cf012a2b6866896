// A runtime tells of an unhandled rejection only when the stack has emptied, and not whose it is.
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { describeError } from "./runner.ts";
import type { Outcome } from "../shared/task.ts";

/** Runs `action`, and gives what it returned, and the reasons of the rejections that it left. */
export type RejectionTrap = <T>(action: () => T) => Promise<[result: T, reasons: unknown[]]>;

/** Until the function that it gives is called, unhandled rejections go to `hear` and end nothing. */
export function hearRejections(hear: (reason: unknown) => void): () => void {
  if (!("Deno" in globalThis)) {
    globalThis.process.on("unhandledRejection", hear);
    return () => void globalThis.process.off("unhandledRejection", hear);
  }
  const listener = (event: PromiseRejectionEvent) => {
    event.preventDefault();
    hear(event.reason);
  };
  globalThis.addEventListener("unhandledrejection", listener);
  return () => globalThis.removeEventListener("unhandledrejection", listener);
}

/** A browser's catches nothing: the wait would be milliseconds, and a rejection ends nothing there. */
export async function makeTrap(): Promise<RejectionTrap> {
  if (!hasBuiltins()) return (action) => Promise.resolve([action(), []]);
  const { setImmediate } = await builtin("timers");
  return (action) =>
    new Promise((resolve, reject) => {
      const reasons: unknown[] = [];
      let result: ReturnType<typeof action>, stopHearing: () => void;
      // Nothing of the program's can run between these two, so its own rejections stay its own.
      setImmediate(() => {
        stopHearing = hearRejections((reason) => reasons.push(reason));
        try {
          result = action();
        } catch (error) {
          reject(error);
        }
      });
      setImmediate(() => {
        stopHearing();
        resolve([result, reasons]);
      });
    });
}

/** The outcome of a replication that left these rejections. An error that it threw comes first. */
export function withRejections(outcome: Outcome, reasons: unknown[]): Outcome {
  if (reasons.length === 0 || outcome.error) return outcome;
  const { message, stack } = describeError(reasons[0]);
  const cause = "A promise was rejected, and nothing handled it: ";
  return {
    seconds: outcome.seconds,
    error: { message: cause + message, stack: cause + stack },
    evidence: { warnings: outcome.evidence?.warnings ?? [] },
    log: outcome.log,
    named: outcome.named,
  };
}
