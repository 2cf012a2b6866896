// What every JavaScript contender shares. It runs as: FILE WORKLOAD SIZE, and prints one JSON line.
import { readFileSync } from "node:fs";
import process from "node:process";

/** The same generator as in simpy_models.py, so that every library gets the same numbers. */
export function exponential(seed, mean) {
  const state = Uint32Array.of(seed * 1_000_003);
  return () => {
    state[0] = Math.imul(state[0], 1664525) + 1013904223;
    return -mean * Math.log((state[0] + 0.5) / 4294967296);
  };
}

/**
 * Times a workload from the making of its model to its result, in a process with no warm-up but
 * for what `before` has under its name.
 */
export async function measure(workloads, before = {}) {
  const [name, size] = process.argv.slice(2);
  before[name]?.(Number(size));
  const start = performance.now();
  const result = await workloads[name](Number(size));
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, result, megabytes: peakKilobytes() / 1024 }));
}

/** On Linux, maxRSS starts from the parent's, so read this process's own figure. */
export function peakKilobytes() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}
