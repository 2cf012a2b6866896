import { checkCount, checkFunction } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { Random } from "../random/random.ts";
import type { Scheduler } from "../schedulers/scheduler.ts";
import { findMistake, type Operation, type Placing } from "./scheduler_trial.ts";
import { shrink } from "./shrink.ts";

/** Options for {@linkcode checkScheduler}. */
export interface CheckSchedulerOptions {
  /** Chooses the operations. Default 1. */
  seed?: number;
  /** How many sequences to try, each longer than the last. Default 120. */
  runs?: number;
}

/**
 * Puts new schedulers from `factory` through seeded random operations. If one goes wrong, this
 * throws an error that lists the shortest wrong sequence that it can find.
 *
 * @example
 * ```ts
 * import { HeapScheduler } from "@tickless/sim";
 * import { checkScheduler } from "@tickless/sim/testing";
 *
 * checkScheduler(() => new HeapScheduler());
 * ```
 */
export function checkScheduler(
  factory: () => Scheduler,
  options: CheckSchedulerOptions = {},
): void {
  checkFunction("check scheduler", "factory", factory);
  const { seed = 1, runs = 120 } = options;
  checkCount("check scheduler", "runs", runs);
  const random = new Random(seed);
  for (let run = 0; run < runs; run++) {
    const operations = randomOperations(random, Math.min(4 + Math.floor(run * run / 16), 1000));
    const mistake = findMistake(factory(), operations);
    if (mistake === undefined) continue;
    const { calls, problem } = shrink(mistake, (fewer) => findMistake(factory(), fewer));
    throw new TicklessError(
      `The scheduler is wrong after ${calls.length} calls (seed ${seed}):\n  ` +
        `${calls.join("\n  ")} ${problem}`,
    );
  }
}

function randomOperations(random: Random, length: number): Operation[] {
  const { prng } = random;
  const below = (limit: number) => Math.floor(prng() * limit);
  // Ties, near ties, an even spread, a wide skew, and bursts.
  const gap = random.choice({
    items: [
      () => below(4),
      () => below(3) + below(3) * 4e-7,
      () => below(10_000) / 100,
      () => Number(`${1 + below(9)}e${below(18) - 9}`),
      () => 1000 * below(3) + below(100) / 1e4,
    ],
  })();
  const types = [
    "schedule",
    "unschedule",
    "massReschedule",
    "getImminent",
    "readFirst",
    "takeFirst",
  ];
  const nextType = random.choice({ items: types, weights: [3 + below(8), 1, 1, 1, 1, 3] });
  const drift = below(2);
  const times: number[] = [];
  let start = -below(2);
  const place = (id: number): Placing => {
    times[id] = below(20) === 0 ? Infinity : start + gap();
    return { id, time: times[id], rank: below(4) === 0 ? below(3) - 1 : 0 };
  };

  const operations = Array.from({ length }, (): Operation => {
    const type = times.length === 0 ? "schedule" : nextType();
    const recent = () => times.length - 1 - below(Math.min(times.length, 1 + below(200)));
    if (type === "schedule") return { type, placing: place(times.length) };
    if (type === "unschedule") return { type, id: recent() };
    if (type === "massReschedule") {
      const ids = new Set(Array.from({ length: 1 + below(4) }, recent));
      return { type, placings: [...ids].map(place) };
    }
    if (type === "getImminent") {
      const time = times[recent()];
      return { type, time: time < Infinity ? time : start, epsilon: [0, 1e-6, 1.005][below(3)] };
    }
    start += drift * below(2);
    return { type: type === "readFirst" ? type : "takeFirst" };
  });
  return [...operations, ...times.map((): Operation => ({ type: "takeFirst" }))];
}
