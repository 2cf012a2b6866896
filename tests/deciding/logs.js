// Made-up logs, from code that shares nothing with the models that they are set beside.
import { Random, Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

/** The waits of M/M/1 with a mean service of 1, by Lindley's recursion, after 1,000 others. */
export function loggedWaits(seed, load, count) {
  const draw = new Random(`log ${seed}`).exponential({ mean: 1 });
  let wait = 0;
  return Array.from(
    { length: 1000 + count },
    () => wait = Math.max(wait + draw() - draw() / load, 0),
  )
    .slice(1000);
}

/** Admissions an hour. A fifth more than `rate` on average, most of them in the eight from `peak`. */
const rateAt = (time, { rate = 0.5, peak = 10 }) =>
  rate * ((time + 24 - peak) % 24 < 8 ? 2.6 : 0.5);

/** The stays of a ward with room for all, in hours. With `dayCv`, some days are busier. */
export function loggedStays(seed, { weeks = 26, stay = 24, dayCv = 0, ...ward } = {}) {
  const random = new Random(`log ${seed}`);
  const length = random.lognormal({ mean: stay, sd: stay / 2 });
  const busy = dayCv > 0 ? random.gamma({ shape: dayCv ** -2, scale: dayCv ** 2 }) : () => 1;
  const stays = [];
  for (let [hour, factor] = [0, 1]; hour < 168 * weeks; hour++) {
    if (hour % 24 === 0) factor = busy();
    for (let left = random.poisson({ mean: factor * rateAt(hour, ward) })(); left > 0; left--) {
      const from = hour + random.prng();
      stays.push({ from, to: from + length() });
    }
  }
  return stays;
}

/** The model of that ward. */
export function ward({ rate, stay = 24, ...definition }) {
  return defineModel({
    timeUnit: "hours",
    warmUp: 168,
    duration: 168 * 13,
    setup({ env, random, stats }) {
      const beds = stats.watch(new Resource(env, { name: "beds", capacity: 100 }));
      const present = stats.level("present");
      const rates = [0, 10, 18].map((from) => ({ from, rate: rateAt(from, { rate }) }));
      const next = random.stream("arrivals").arrivalTimes({ rates, period: 24 });
      const length = random.stream("stays").lognormal({ mean: stay, sd: stay / 2 });
      function* patient(hours) {
        present.add(1);
        yield* beds.use(hours);
        present.add(-1);
        stats.tally("stay").record(hours);
      }
      env.process(function* () {
        while (true) {
          yield env.timeout(next() - env.now);
          env.process(patient(length()));
        }
      });
    },
    ...definition,
  });
}
