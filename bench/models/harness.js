// What every JavaScript contender shares. It runs as: FILE WORKLOAD SIZE, and prints one JSON line.
import { readFileSync } from "node:fs";
import process from "node:process";

/** The same generator as in simpy_models.py, so that every library gets the same numbers. */
export function exponential(seed, mean) {
  const state = Float64Array.of(seed);
  return () => {
    const product = state[0] * 48271;
    state[0] = product - Math.floor(product / 2147483647) * 2147483647;
    return -mean * Math.log(state[0] / 2147483647);
  };
}

/** Times a workload from the making of its model to its result, in a process with no warm-up. */
export function measure(workloads) {
  const [name, size] = process.argv.slice(2);
  const start = performance.now();
  const result = workloads[name](Number(size));
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, result, megabytes: peakKilobytes() / 1024 }));
}

/** On Linux, maxRSS starts from the parent's, so read this process's own figure. */
function peakKilobytes() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}
