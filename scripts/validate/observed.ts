// How often `check` finds a mismatch with a made-up log: observed.ts SEEDS [PATTERN]
import process from "node:process";
import { compareLogs } from "../../src/experiment/reality/compare.ts";
import { readLogs } from "../../src/experiment/reality/read_logs.ts";
import { differs } from "../../src/experiment/reality/wording.ts";
import type { Model } from "../../src/experiment/model/model.ts";
import { Attempt } from "../../src/experiment/replication/attempt.ts";
import { Plan } from "../../src/experiment/shared/plan.ts";
import type { Outcome, Task } from "../../src/experiment/shared/task.ts";
import { loggedStays, loggedWaits, ward } from "../../tests/deciding/logs.js";
import { mm1 } from "../../tests/deciding/settling.js";

const [seeds, pattern] = [Number(process.argv[2] ?? 100), new RegExp(process.argv[3] ?? "")];
const queue = (count: number, model = {}) => (seed: number) =>
  mm1(0.8, {
    warmUp: 1000,
    duration: 12_500,
    observed: () => ({ "desk.wait": loggedWaits(seed, 0.8, count) }),
    ...model,
  });
const beds = (log: object, model = {}) => (seed: number) =>
  ward({ observed: () => ({ "beds.inUse": loggedStays(seed, log) }), ...model } as never);
const quiet = { rate: 0.1, stay: 2 };

const cases: Record<string, (seed: number) => Model> = {
  "10,000 waits, the true model": queue(10_000),
  "10,000 waits, the true model in runs of 2,000": queue(10_000, { warmUp: 200, duration: 2000 }),
  "200 waits, the true model": queue(200, { duration: 300 }),
  "10,000 waits, service 10% slower": queue(10_000, { service: 1.1 }),
  "10,000 waits, service 10% faster": queue(10_000, { service: 0.9 }),
  "26 weeks of stays, the true model": beds({}),
  "4 weeks of stays, the true model": beds({ weeks: 4 }, { duration: 168 * 5 }),
  "8 weeks of a near-empty room, the true model": beds({ weeks: 8, ...quiet }, quiet),
  "26 weeks, stays 10% longer in the log": beds({ stay: 26.4 }),
  "26 weeks, the peak 2 hours later in the log": beds({ peak: 12 }),
  "26 weeks, busy days (cv 0.3) in the log": beds({ dayCv: 0.3 }),
};

async function outcomeOf(model: Model, task: Task): Promise<Outcome> {
  const attempt = new Attempt(model, task);
  let outcome;
  while ((outcome = await attempt.advance()) === undefined);
  return outcome;
}

for (const [name, modelOf] of Object.entries(cases).filter(([name]) => pattern.test(name))) {
  const counts = { mismatch: 0, mean: 0, p90: 0, course: 0 };
  for (let seed = 1; seed <= seeds; seed++) {
    const model = modelOf(seed);
    const run = (tasks: Task[]) => Array.fromAsync(tasks, (task) => outcomeOf(model, task));
    const [found] = await compareLogs(await readLogs(model), new Plan(model, { seed }), [], run);
    counts.mismatch += +differs(found);
    for (const key of ["mean", "p90", "course"] as const) {
      counts[key] += +(found[key]?.agrees === false);
    }
  }
  console.log(`${name}: ${seeds} seeds;`, JSON.stringify(counts));
}
