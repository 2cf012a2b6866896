import { show } from "../checks/text.ts";
import type { Progress, Unfinished } from "../experiment/shared/plan.ts";
import { drawProgress, warn } from "./terminal.ts";

/** Draws a bar on a terminal, at most ten times a second. A slow replication is named anywhere. */
export function showProgress(): (progress: Progress) => void {
  const start = performance.now();
  let drawn = -Infinity;
  return ({ done, total, slow }) => {
    if (slow !== undefined) {
      warn(`Still running: ${describeUnfinished(slow)}. If it may never end, use --time-limit`);
    }
    const now = performance.now();
    if (now - drawn < 100 || done === 0) return;
    drawn = now;
    const bar = "█".repeat(Math.floor(24 * done / total)).padEnd(24, "░");
    const left = Math.ceil((now - start) / 1000 / done * (total - done));
    drawProgress(`${bar} ${done}/${total}, ${left} s left`);
  };
}

export function describeUnfinished({ scenario, replication, seconds, time }: Unfinished): string {
  const where = time === undefined ? "" : `, at model time ${time}`;
  return `replication ${replication} of ${show(scenario)}, after ${seconds.toFixed(1)} s${where}`;
}
