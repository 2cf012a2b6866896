import { builtin, hasBuiltins } from "../../data/builtin.ts";
import type { Outline } from "../model/model.ts";
import type { Outcome, Task } from "../shared/task.ts";

/** Gives the bytes that this thread's heap holds, and the most that it can. */
export type HeapGauge = () => { used: number; limit: number };

/** What V8 counts in its limit, but keeps for new objects. */
const YOUNG = 48 * 2 ** 20;
/** No model that fits takes this much while its clock covers so small a share of its run. */
const [SURGE, INSTANT] = [2 ** 30, 1e-7];

/** A browser has none, and Bun's heap has no limit of its own. */
export async function makeHeapGauge(): Promise<HeapGauge | undefined> {
  if (!hasBuiltins() || "Bun" in globalThis) return undefined;
  const v8 = await builtin("v8");
  return () => {
    const { used_heap_size: used, heap_size_limit: limit } = v8.getHeapStatistics();
    return { used, limit: limit - YOUNG };
  };
}

/**
 * Fails a replication that is bound to fill the heap. Call what it gives between quanta. Where a
 * full heap `isFatal` to the program, it also fails one that has nearly done so.
 */
export function guardHeap(
  gauge: HeapGauge | undefined,
  model: Outline,
  task: Task,
  isFatal: boolean,
): (time: number) => Outcome | undefined {
  const [warmUp, duration] = task.times?.map(Number) ?? [model.warmUp, model.duration];
  const began = performance.now();
  let [least, last, from] = [Infinity, NaN, { time: NaN, used: NaN }];
  return (time) => {
    if (gauge === undefined) return undefined;
    const { used, limit } = gauge();
    const isCrawling = time > last && time - from.time < INSTANT * (warmUp + duration) &&
      duration < Infinity;
    // What an earlier replication left is collected in time.
    if (!isCrawling || used < from.used) from = { time, used };
    [least, last] = [Math.min(least, used), time];
    const isFull = isFatal && used > 0.8 * limit && used - least > 0.25 * limit;
    if (!isFull && used - from.used < Math.min(SURGE, limit / 2)) return undefined;
    const message = isCrawling
      ? "It ran out of memory while its clock hardly moved. Look for a rate that is far too high, " +
        "or a mean that was given as a rate"
      : "It ran out of memory. Look for a queue or an array that grows without end";
    const stack = `${message}\nIt was stopped at model time ${time}`;
    const seconds = (performance.now() - began) / 1000;
    return { seconds, error: { message, stack }, cutShort: "death" };
  };
}
