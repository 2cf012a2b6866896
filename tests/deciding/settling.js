// Models whose need of a warm-up is known, and a way to check them in this thread.
import { defineModel } from "@tickless/sim/experiment";
import { check } from "../../src/experiment/deciding/check.ts";
import { Plan } from "../../src/experiment/shared/plan.ts";
import { inThisThread } from "../../src/experiment/running/this_thread.ts";

export function checked(model, options = {}) {
  return check(new Plan(model, options), inThisThread(model), inThisThread(model));
}

/** The number waiting in M/M/1, as a chain of births and deaths, with a mean service of 1. */
export function queue({ load, waiting = 0, warmUp = 0, duration }) {
  return defineModel({
    warmUp,
    duration,
    setup({ env, random, stats }) {
      const length = stats.level("queue", waiting);
      const coin = random.stream("coin");
      const steps = random.stream("steps").poisson({ mean: 10 * (1 + load) });
      let present = waiting > 0 ? waiting + 1 : 0;
      // It is looked at every 10, which saves nineteen events in twenty.
      env.process(function* () {
        while (true) {
          yield env.timeout(10);
          for (let left = steps(); left > 0; left--) {
            present = coin.prng() < load / (1 + load) ? present + 1 : Math.max(present - 1, 0);
          }
          length.set(Math.max(present - 1, 0));
        }
      });
    },
  });
}

/** The exact bias of that queue's mean from `cut` to `end`, as a share, by stepping its chain. */
export function biasAfter({ load, waiting, duration: end }) {
  let chances = new Float64Array(2 * waiting + 200);
  chances[waiting + 1] = 1;
  const [up, steady] = [load / (1 + load), load * load / (1 - load)];
  const excess = Array.from({ length: Math.ceil((1 + load) * end / 4) }, () => {
    const next = new Float64Array(chances.length);
    let mean = 0;
    for (let n = 0; n < next.length - 1; n++) {
      next[n + 1] += up * chances[n];
      next[Math.max(n - 1, 0)] += (1 - up) * chances[n];
      mean += Math.max(n - 1, 0) * chances[n];
    }
    chances = next;
    return (mean - steady) / (1 + load);
  });
  return (cut) =>
    excess.slice(Math.floor(cut * (1 + load))).reduce((sum, each) => sum + each, 0) /
    ((end - cut) * steady);
}
