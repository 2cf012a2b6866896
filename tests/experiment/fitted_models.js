// Models whose inputs are fitted to made-up data with a known truth.
import { Random, Resource } from "@tickless/sim";
import { fit, fitRates } from "@tickless/sim/data";
import { defineModel } from "@tickless/sim/experiment";
import { arrivalsOf, CALENDAR, DAY, stampAt } from "../data/logs.js";
import { warningsOf } from "../helpers.js";

/** Without the warnings on standard error. */
export function quietly(make) {
  let made;
  warningsOf(() => made = make());
  return made;
}

export const drawn = (spec, length, seed = 1) =>
  Array.from({ length }, new Random(`data ${seed}`).sampler(spec));
export const bestFit = (values) => quietly(() => fit(values)[0]);
export const serviceOf = (size, seed) => bestFit(drawn("exponential(mean=1)", size, seed));

/** With a true mean service of 1, one server's wait is `rate / (1 - rate)`. */
export function queueWith(service, more = {}) {
  return defineModel({
    params: { rate: 0.7, servers: 1 },
    inputs: { service },
    warmUp: 100,
    duration: 1500,
    headline: ["desk.wait"],
    setup({ env, inputs, params, random, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk", capacity: params.servers }));
      const gap = random.stream("arrivals").exponential({ rate: params.rate });
      const time = random.stream("service").sampler(inputs.service);
      env.process(function* () {
        while (true) {
          yield env.timeout(gap());
          env.process(desk.use(time()));
        }
      });
    },
    ...more,
  });
}

export const CLINIC_ARRIVALS = [
  { from: "08:00", to: "16:00", value: 6 },
  { from: "10:00", to: "12:00", value: 4 },
];

export function rotaOf(days, seed, cv = 0) {
  const busy = new Random(`days ${seed}`).busyDays({ cv });
  const stamps = arrivalsOf(CLINIC_ARRIVALS, days, `log ${seed}`, busy).map(stampAt);
  return quietly(() => fitRates(stamps));
}

/** Two servers and a service of 10 minutes, for two weeks. `truth` stands in for the fitted rota. */
export function clinicWith(arrivals, truth) {
  return defineModel({
    calendar: CALENDAR,
    inputs: arrivals && { arrivals },
    duration: 14 * DAY,
    headline: ["desk.wait"],
    setup({ env, inputs, random, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk", capacity: 2 }));
      const rota = truth?.lines ?? inputs.arrivals;
      const scale = random.stream("days").busyDays({ cv: truth?.dayCv ?? rota.dayCv });
      const rates = CALENDAR.rates(rota, { scale });
      const next = random.stream("arrivals").arrivalTimes({ rates });
      const time = random.stream("service").exponential({ mean: 10 });
      env.process(function* () {
        while (true) {
          yield env.timeout(next() - env.now);
          env.process(desk.use(time()));
        }
      });
    },
  });
}
