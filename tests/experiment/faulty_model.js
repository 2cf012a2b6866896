// At time 7, a share of the replications go wrong in the way that `fault` names.
import { appendFileSync, existsSync } from "node:fs";
import process from "node:process";
import { defineModel } from "@tickless/sim/experiment";

const FAULTS = {
  throw() {
    throw new Error("chosen");
  },
  *instant(env) {
    while (true) yield env.timeout(0);
  },
  *endless(env) {
    while (true) yield env.timeout(1);
  },
  spin() {
    while (true);
  },
  objects() {
    for (const kept = [];;) kept.push({ at: kept.length + 0.5 });
  },
  // One growing block, which on Node ends the whole process and not just the thread.
  block() {
    for (const kept = [];;) kept.push(0.5);
  },
  exit: () => process.exit(0),
  kill: () => process.kill(process.pid, "SIGKILL"),
  killParent: () => process.kill(process.ppid, "SIGKILL") && FAULTS.spin(),
};

export default defineModel({
  params: { fault: "throw", share: 0.25, unless: "", pids: "" },
  duration: Infinity,
  setup({ env, params, random, stats }) {
    const draw = random.stream("draw").prng();
    stats.tally("draw").record(draw);
    env.process(function* () {
      yield env.timeout(7);
      if (draw >= params.share || (params.unless && existsSync(params.unless))) return;
      if (params.pids) appendFileSync(params.pids, `${process.pid}\n`);
      yield* FAULTS[params.fault](env);
    });
  },
});
