import process from "node:process";
import { escapeControls } from "../checks/text.ts";
import type { Progress } from "../experiment/running/plan.ts";

const CLEAR_LINE = "\r\x1b[K";

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Writes to standard error, with no control character and no password of a URL. */
export function warn(text: string): void {
  const safe = text.replace(/(rediss?:\/\/)\S*@/gi, "$1").split("\n").map(escapeControls).join(
    "\n",
  );
  clearProgress();
  process.stderr.write(`${safe}\n`);
}

/** Draws a bar on a terminal, at most ten times a second. Elsewhere it stays silent. */
export function progressBar(): (progress: Progress) => void {
  const start = performance.now();
  let drawn = -Infinity;
  return ({ done, total }) => {
    const now = performance.now();
    if (!process.stderr.isTTY || now - drawn < 100) return;
    drawn = now;
    const bar = "█".repeat(Math.floor(24 * done / total)).padEnd(24, "░");
    const left = Math.ceil((now - start) / 1000 / done * (total - done));
    process.stderr.write(`${CLEAR_LINE}${bar} ${done}/${total}, ${left} s left`);
  };
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}

/**
 * Aborted by the first Ctrl-C or request to terminate. The second ends the process at once. A model
 * that spins `onThisThread` keeps every handler from running, so SIGTERM is then left to kill.
 */
export function interruption(onThisThread: boolean): AbortSignal {
  const controller = new AbortController();
  let first = Infinity;
  for (
    const name of onThisThread || process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM"]
  ) {
    process.on(name, () => {
      // A launcher such as npx passes on a Ctrl-C that the terminal has delivered already.
      if (performance.now() - first > 500) process.exit(130);
      first = Math.min(first, performance.now());
      controller.abort();
    });
  }
  return controller.signal;
}
