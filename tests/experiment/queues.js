// Queues of several kinds, sound and not, for the hits and false alarms of the warnings.
import { Container, Resource, Store } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

/** One station whose services take 1 on average. `load` is a number, or a table over a day of 24. */
export function station(load, options) {
  const { warmUp = 0, duration, servers = 1, sd = 1, patience, classes = 1, open } = options;
  return defineModel({
    warmUp,
    duration,
    setup({ env, random, stats }) {
      const desk = stats.watch(new Resource(env, { name: "desk", capacity: servers }));
      if (open) desk.follow([{ ...open, capacity: servers }], { period: 24 });
      const inside = stats.level("inside");
      const table = Array.isArray(load) ? load : [[0, load]];
      const rates = table.map(([from, each]) => ({ from, rate: each * servers }));
      const next = random.stream("arrivals").arrivalTimes({ rates, period: 24 });
      const [work, others] = [random.stream("work"), random.stream("others")];
      const service = sd === 1 ? work.exponential({ mean: 1 }) : work.lognormal({ mean: 1, sd });
      const rank = others.integer({ min: 1, max: classes });
      const limit = patience ? others.exponential({ mean: patience }) : () => Infinity;
      function* customer(length) {
        inside.add(1);
        const request = desk.request({ priority: rank() });
        const { key } = yield* env.firstOf({ request, bored: env.timeout(limit()) });
        if (key === "request") yield env.timeout(length);
        request.release();
        inside.add(-1);
      }
      env.process(function* () {
        for (let time = next(); time < (options.closes ?? Infinity); time = next()) {
          yield env.timeout(time - env.now);
          env.process(customer(service()));
        }
      });
    },
  });
}

/** A store as the queue of an M/M/1. */
export function buffered(load, { warmUp = 0, duration }) {
  return defineModel({
    warmUp,
    duration,
    setup({ env, random, stats }) {
      const inbox = stats.watch(new Store(env, { name: "inbox" }));
      const gap = random.stream("arrivals").exponential({ rate: load });
      const service = random.stream("work").exponential({ mean: 1 });
      env.process(function* () {
        while (true) yield env.timeout(gap()), yield inbox.put(0);
      });
      env.process(function* () {
        while (true) yield inbox.get(), yield env.timeout(service());
      });
    },
  });
}

/** Orders of 1 at rate 1, from a tank that gets up to 10 × `supply` every 10. */
export function stocked(supply, { duration }) {
  return defineModel({
    duration,
    setup({ env, random, stats }) {
      const tank = stats.watch(new Container(env, { name: "tank", capacity: 20, level: 20 }));
      const gap = random.exponential({ rate: 1 });
      env.process(function* () {
        while (true) yield env.timeout(gap()), tank.get(1);
      });
      env.process(function* () {
        while (true) yield env.timeout(10), tank.put(Math.min(10 * supply, 20 - tank.level));
      });
    },
  });
}

const RUSH = [[0, 0.2], [8, 1.8], [14, 0.2]];
const STEADY = { warmUp: 1000, duration: 10_000 };

/** These deserve no warning. */
export const SOUND = {
  "M/M/1, load 0.9, 10,000 after a warm-up": station(0.9, STEADY),
  "M/M/1, load 0.9, 1,000 from empty": station(0.9, { duration: 1000 }),
  "M/M/1, load 0.95, 2,000 after a warm-up": station(0.95, { warmUp: 2000, duration: 2000 }),
  "M/M/1, load 0.5, 50 from empty": station(0.5, { duration: 50 }),
  "M/G/1, load 0.8, sd 3, 5,000": station(0.8, { warmUp: 500, duration: 5000, sd: 3 }),
  "M/M/10, load 0.9, three priorities, 300": station(0.9, {
    duration: 300,
    servers: 10,
    classes: 3,
  }),
  "Load 1.5, but the impatient leave, 500": station(1.5, { duration: 500, patience: 20 }),
  "A daily rush, 7 days": station(RUSH, { duration: 7 * 24, servers: 5 }),
  "A daily rush, ending at its peak on day 8": station(RUSH, { duration: 7 * 24 + 14, servers: 5 }),
  "Closed at night, 20 days": station(0.4, {
    duration: 480,
    servers: 3,
    open: { from: 6, to: 20 },
  }),
  "Load 1.5 until the doors close, run to its end": station(1.5, {
    duration: Infinity,
    closes: 200,
  }),
  "A store as the queue, load 0.8, 2,000": buffered(0.8, { duration: 2000 }),
  "A tank with 20% more supply than demand, 1,000": stocked(1.2, { duration: 1000 }),
};

/** These grow without end. */
export const OVERLOADED = {
  "M/M/1, load 1.2, 1,000": station(1.2, { duration: 1000 }),
  "M/M/1, load 1.2, 1,000 after a warm-up": station(1.2, { warmUp: 1000, duration: 1000 }),
  "M/M/1, load 1.05, 5,000": station(1.05, { duration: 5000 }),
  "M/M/1, load 1.05, 1,000": station(1.05, { duration: 1000 }),
  "M/G/1, load 1.2, sd 3, 2,000": station(1.2, { duration: 2000, sd: 3 }),
  "M/M/10, load 1.1, three priorities, 300": station(1.1, {
    duration: 300,
    servers: 10,
    classes: 3,
  }),
  "Closed at night, load 1.2, 20 days": station(0.7, {
    duration: 480,
    servers: 3,
    open: { from: 6, to: 20 },
  }),
  "A store as the queue, load 1.2, 1,000": buffered(1.2, { duration: 1000 }),
  "A tank with 20% less supply than demand, 1,000": stocked(0.8, { duration: 1000 }),
};

/** These end with a queue that the mean wait leaves out. With `closes`, all would be seen. */
export const CUT_SHORT = {
  "Load 1.5 for 100": station(1.5, { duration: 100 }),
  "Load 2 on 5 servers for 8": station(2, { duration: 8, servers: 5 }),
  "A rush that lasts until the end": station(RUSH, { duration: 14, servers: 5 }),
  "Closed for the last third": station(0.8, {
    duration: 24,
    servers: 5,
    open: { from: 0, to: 16 },
  }),
  "Load 1.3, three priorities, 200": station(1.3, { duration: 200, classes: 3 }),
};
