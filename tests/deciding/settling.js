// Models whose need of a warm-up is known, and a way to check them in this thread.
import { Resource } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";
import { defineModel } from "@tickless/sim/experiment";
import { check } from "../../src/experiment/deciding/check.ts";
import { readLogs } from "../../src/experiment/reality/read_logs.ts";
import { Plan } from "../../src/experiment/shared/plan.ts";
import { inThisThread } from "../../src/experiment/running/this_thread.ts";

export async function checked(model, options = {}) {
  return await check(
    new Plan(model, options),
    inThisThread(model),
    inThisThread(model),
    await readLogs(model),
  );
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

/** An office that opens on weekdays, in hours, by a calendar, by plans with a period, or by hand. */
export function weekdays(how, { warmUp = 168, duration = 26 * 168 } = {}) {
  const calendar = new Calendar({ start: "2027-01-04", timeZone: "Europe/London", unit: "hours" });
  const rota = (value) => [{ days: "Mon-Fri", from: "08:00", to: "16:00", value }];
  const days = [0, 1, 2, 3, 4].map((day) => ({ from: 24 * day + 8, to: 24 * day + 16 }));
  const isOpen = (time) => days.some(({ from, to }) => time % 168 >= from && time % 168 < to);
  return defineModel({
    warmUp,
    duration,
    timeUnit: "hours",
    setup({ env, random, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk", capacity: 2 }));
      const work = random.stream("work").exponential({ mean: 0.8 });
      const arrivals = random.stream("arrivals");
      const gap = arrivals.exponential({ rate: 1.5 });
      let next = () => env.now + gap();
      if (how === "calendar") {
        desk.follow(calendar.shifts(rota(2)));
        next = arrivals.arrivalTimes({ rates: calendar.rates(rota(1.5)) });
      } else if (how === "periods") {
        desk.follow([{ from: 8, to: 18, capacity: 2 }], { period: 24 });
        const rates = days.map((day) => ({ ...day, rate: 1.5 }));
        next = arrivals.arrivalTimes({ rates, period: 168 });
      }
      env.process(function* () {
        while (true) {
          yield env.timeout(next() - env.now);
          if (how !== "hand" || isOpen(env.now)) env.process(desk.use(work()));
        }
      });
    },
  });
}

/** M/M/1 with a mean service of 1. */
export function mm1(load, { service = 1, ...definition }) {
  return defineModel({
    setup({ env, random, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk" }));
      const gap = random.stream("arrivals").exponential({ rate: load });
      const work = random.stream("work").exponential({ mean: service });
      env.process(function* () {
        while (true) {
          yield env.timeout(gap());
          env.process(desk.use(work()));
        }
      });
    },
    ...definition,
  });
}
